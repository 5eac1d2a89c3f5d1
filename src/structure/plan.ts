import { Cache } from '../core/cache';
import { sum } from '../core/geometry';
import { growing } from './grammar/growth';
import { OPS, usesOp, type Grammar } from './grammar/model';
import { grammarKey, grammarOf } from './grammar/notations';
import { morphismOf } from './grammar/size';
import type { StructureScene } from './settings';
import { makesSegment, MOST_PARTS, type TurtleProgram } from './turtle/program';

/** A structure scene with its grammar read and its overrides applied. */
export interface Plan {
  grammar: Grammar;
  /** Names the sequence of words. */
  lineage: string;
  steps: number;
  seed: number;
  angle: number;
  tone: TurtleProgram['tone'];
  orders?: [number, number];
}

/** Settings that leave the words as they are. */
const WORDLESS = /^((?:angle|steps): )[\d.]+$/gm;
const lineages = new Cache<number>(64);
let lineageCount = 0;

function toneOf({ colour, files }: StructureScene, grammar: Grammar): Plan['tone'] {
  const { letters, turtle } = grammar;
  if (grammar.maps) return 'part';
  if (colour.by === 'part' && (!morphismOf(grammar) || grammar.homomorphism.rules.length > 0)) return 'position';
  if (colour.by !== 'auto') return colour.by;
  if (usesOp(letters, OPS.COLOUR) || files) return 'index';
  return turtle.whorled || letters.some(({ bracket }) => bracket) ? 'order' : 'position';
}

export function planOf(scene: StructureScene): Plan {
  const grammar = grammarOf(scene);
  const { steps = grammar.steps, seed = grammar.seed, angle = grammar.angle } = scene;
  // Other programs' dialects can read the angle in their rules.
  const text = grammar.liberties?.length ? scene.grammar : scene.grammar.replace(WORDLESS, '$1');
  const lineage = `${lineages.obtain(grammarKey({ ...scene, grammar: text }), () => lineageCount++)} ${seed}`;
  // A model that runs in order has nothing between two steps.
  return {
    grammar,
    lineage,
    steps: grammar.ordered ? Math.floor(steps) : steps,
    seed,
    angle,
    tone: toneOf(scene, grammar),
    orders: scene.line.orders,
  };
}

/**
 * Where the self-similar parts begin in the word: the descendants of each symbol of the first word with several.
 * With `between`, the word is the one that overlaps this step with the next.
 */
export function partsOf(grammar: Grammar, steps: number, between: boolean): number[] {
  const morphism = morphismOf(grammar) ?? [];
  const overlap = between ? morphismOf(growing(grammar)) : undefined;
  let word = grammar.axiom.map(({ symbol }) => symbol);
  const drawing = (depth: number): { lengths: number[]; draws: number[] } => {
    let lengths = morphism.map((_, symbol) => overlap?.[symbol].length ?? 1);
    let draws = grammar.letters.map(({ action }) => +makesSegment(action.op));
    for (let k = 0; k < depth; k++)
      [lengths, draws] = [lengths, draws].map((of) => morphism.map((image) => sum(image.map((symbol) => of[symbol]))));
    return { lengths, draws };
  };
  let sizes = drawing(steps);
  for (let depth = steps; depth > Math.max(0, steps - 4) && word.filter((symbol) => sizes.draws[symbol]).length < 2;) {
    word = word.flatMap((symbol) => morphism[symbol]);
    sizes = drawing(--depth);
  }
  let position = 0;
  const starts = word.flatMap((symbol) => {
    position += sizes.lengths[symbol];
    return sizes.draws[symbol] ? [position - sizes.lengths[symbol]] : [];
  });
  return starts.slice(1, MOST_PARTS + 1);
}
