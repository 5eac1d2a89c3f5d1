// Takes a structure from grammar to geometry on either backend, and repeats only the stages whose inputs changed.
import { Cache } from '../core/cache';
import { mix, sum } from '../core/geometry';
import { viewOf, type View } from '../draw/view';
import { OPS, strideOf, type Grammar, type Letter } from '../grammar/model';
import { Derivation, mostSymbols, type Rewriter } from '../rewrite/derive';
import { foreseenLengths } from '../rewrite/size';
import type { Word } from '../rewrite/word';
import type { StructureScene } from '../scene/schema';
import { isEmpty, mixMeasures, type Geometry, type Measure } from '../turtle/geometry';
import { makesSegment, turtleProgram, type TurtleProgram } from '../turtle/program';
import { spellWhorls, whorledGrammar } from '../turtle/whorls';
import { partsOf, planOf, type Plan } from './plan';

export interface Stages<W extends { length: number }, Data> {
  rewriter: Rewriter<W>;
  mostSegments: number;
  read(word: W, letters: Letter[]): Promise<Word>;
  trace(word: W, program: TurtleProgram): Promise<{ geometry: Geometry<Data>; notes: string[] }>;
  /** A way to the geometry that needs no word, where there is one. */
  shortcut?(
    grammar: Grammar,
    angle: number,
    steps: number,
    look: Pick<Plan, 'tone' | 'orders'>,
  ): Omit<Drawing<Data>, 'notes'> | undefined;
  /** Called before something outlives the current piece of work. */
  keep(kept: W | Geometry<Data>): void;
}

export interface Drawing<Data> {
  geometry: Geometry<Data>;
  symbols: number;
  notes: string[];
}

function explainEmpty(grammar: Grammar, step: number, symbols: number): string {
  const names = grammar.letters
    .filter(({ action, bracket }) => action.op === OPS.NOTHING && !bracket)
    .map(({ name }) => name);
  if (symbols === 0) return `nothing to draw: every symbol has been erased by step ${step}`;
  if (grammar.letters.some(({ action }) => makesSegment(action.op)))
    return `nothing to draw: no symbol that draws is in the word at step ${step}; try another step`;
  return `nothing to draw: only F and G draw lines${names.length > 0 ? `; add "draw: ${[...new Set(names)].slice(0, 4).join(' ')}" to draw others` : ''}`;
}

export class Grower<W extends { length: number }, Data> {
  private readonly holders = new Map<W, number>();
  private readonly words: Cache<{ word: W; grammar: Grammar }>;
  private readonly drawings: Cache<Drawing<Data>>;
  private readonly measures = new Cache<Measure>(256);

  constructor(
    budget: number,
    private readonly destroy: (kept: W | Geometry<Data>) => void = () => {},
  ) {
    this.drawings = new Cache(budget, ({ geometry }) => destroy(geometry));
    this.words = new Cache(budget, ({ word }) => this.hold(word, -1));
  }

  clear(): void {
    for (const cache of [this.words, this.drawings, this.measures]) cache.clear();
  }

  /** One word can be in the cache twice: as it was derived, and as it is drawn. */
  private hold(word: W, change: number): void {
    const holders = (this.holders.get(word) ?? 0) + change;
    this.holders.set(word, holders);
    if (holders === 0 && this.holders.delete(word)) this.destroy(word);
  }

  private remember(stages: Stages<W, Data>, key: string, word: W, grammar: Grammar): { word: W; grammar: Grammar } {
    stages.keep(word);
    this.hold(word, 1);
    return this.words.set(key, { word, grammar }, 1e5 + word.length * (1 + 8 * strideOf(grammar.letters)));
  }

  async word(stages: Stages<W, Data>, { grammar, lineage, seed }: Plan, steps: number, stepwise = false): Promise<W> {
    let [step, known] = [steps + 1, undefined as W | undefined];
    while (!known && step > 0) known = this.words.get(`${lineage} ${--step}`)?.word;
    if (known && step === steps) return known;
    const word = await new Derivation(stages.rewriter, grammar, seed).word(steps, {
      from: known && { word: known, step },
      stepwise,
    });
    return this.remember(stages, `${lineage} ${steps}`, word, grammar).word;
  }

  private async drawnWord(
    stages: Stages<W, Data>,
    plan: Plan,
    step: number,
    between: boolean,
  ): Promise<{ word: W; grammar: Grammar }> {
    const key = `${plan.lineage} ${step} ${between}`;
    const known = this.words.get(key);
    if (known) return known;
    const derivation = new Derivation(stages.rewriter, plan.grammar, plan.seed);
    const source = await this.word(stages, plan, step);
    const { word, grammar } = between
      ? await derivation.between(source, step)
      : { word: await derivation.forDrawing(source, step), grammar: plan.grammar };
    return this.remember(stages, key, word, grammar);
  }

  private async trace(stages: Stages<W, Data>, plan: Plan, steps: number): Promise<Drawing<Data>> {
    const step = Math.floor(steps);
    const fraction = steps - step;
    const { letters, homomorphism } = plan.grammar;
    const counted = (symbol: number): boolean =>
      homomorphism.rules.length === 0 && makesSegment(letters[symbol].action.op);
    foreseenLengths(plan.grammar, Math.ceil(steps), [
      { what: 'segments', limit: stages.mostSegments, counted },
      { what: 'symbols', limit: mostSymbols(plan.grammar, stages.rewriter.maxBytes) },
    ]);
    const { tone, orders } = plan;
    const look = { tone, orders, parts: tone === 'part' ? partsOf(plan.grammar, step, fraction > 0) : [] };
    const quick = fraction === 0 && stages.shortcut?.(plan.grammar, plan.angle, step, look);
    if (quick) return { ...quick, notes: [] };

    const { word, grammar } = await this.drawnWord(stages, plan, step, fraction > 0);
    if (!grammar.turtle.whorled)
      return {
        ...(await stages.trace(word, turtleProgram(grammar, plan.angle, fraction, look))),
        symbols: word.length,
      };
    const commands = stages.rewriter.load(
      spellWhorls(await stages.read(word, grammar.letters), grammar, plan.angle, fraction),
    );
    return {
      ...(await stages.trace(commands, turtleProgram(whorledGrammar(grammar), 0, 0, look))),
      symbols: word.length,
    };
  }

  private keyOf({ lineage, angle, tone, orders }: Plan, steps: number): string {
    return [lineage, steps, angle, tone, orders].join(' ');
  }

  async drawing(stages: Stages<W, Data>, plan: Plan, steps: number): Promise<Drawing<Data>> {
    const key = this.keyOf(plan, steps);
    const known = this.drawings.get(key);
    if (known) return known;
    // Whatever is too large to stay goes now, before its replacement is made.
    this.drawings.makeRoom(0);
    const drawing = await this.trace(stages, plan, steps);
    const { geometry } = drawing;
    if (isEmpty(geometry.measure)) drawing.notes.push(explainEmpty(plan.grammar, steps, drawing.symbols));
    stages.keep(geometry);
    this.measures.set(key, geometry.measure);
    return this.drawings.set(key, drawing, sum([1e5, 40 * geometry.segments, 48 * geometry.triangles]));
  }

  private async measure(stages: Stages<W, Data>, plan: Plan, steps: number): Promise<Measure> {
    return this.measures.get(this.keyOf(plan, steps)) ?? (await this.drawing(stages, plan, steps)).geometry.measure;
  }

  /** The drawing of a scene, and the view of it. Between two steps the camera glides from one's fit to the next's. */
  async scene(stages: Stages<W, Data>, scene: StructureScene): Promise<Drawing<Data> & { view: View }> {
    const plan = planOf(scene);
    const { holdStep } = scene.camera;
    const fraction = holdStep === undefined ? plan.steps % 1 : 0;
    const before = await this.measure(stages, plan, holdStep ?? plan.steps - fraction);
    const measure =
      fraction > 0 ? mixMeasures(before, await this.measure(stages, plan, Math.ceil(plan.steps)), fraction) : before;
    const drawing = await this.drawing(stages, plan, plan.steps);
    // On the way a curve can swing outside both fits. The camera makes room, except right beside a whole step.
    const own = drawing.geometry.measure;
    const give = Math.min(1, 16 * fraction * (1 - fraction));
    const low = measure.low.map((value, k) => mix(value, Math.min(value, own.low[k]), give));
    const high = measure.high.map((value, k) => mix(value, Math.max(value, own.high[k]), give));
    return {
      ...drawing,
      view: viewOf(scene, { tone: plan.tone, settings: plan.grammar.turtle }, { ...measure, low, high }),
    };
  }
}
