// Every tree that a non-deterministic system can grow, with its probability.
import { InputError } from '../../core/errors';
import { sum } from '../../core/geometry';
import { LIMITS } from '../../core/limits';
import { grouped } from '../../core/text';
import { planOf } from '../../structure/plan';
import { addObjects, spellMembrane, type Membrane, type MembraneSystem } from '../../structure/grammar/membrane/system';
import { strideOf } from '../../structure/grammar/model';
import type { Scene, StructureScene } from '../../scene/schema';
import { outcomesOf, requireIndependentObjects, requireStructure } from '../applicability';

export interface Forest {
  steps: number;
  cap: number;
  /** Likeliest first. `text` is the configuration or the word. */
  trees: { probability: number; text: string }[];
}

/** Distinct values by their text. */
type Spread<T> = Map<string, { value: T; probability: number }>;

class Enumeration<T> {
  step = 0;
  private work = 0;

  constructor(
    private readonly spell: (value: T) => string,
    private readonly join: (a: T, b: T) => T,
  ) {}

  add(spread: Spread<T>, value: T, probability: number): Spread<T> {
    const text = this.spell(value);
    spread.set(text, { value, probability: probability + (spread.get(text)?.probability ?? 0) });
    const advice = `the last step that fits is ${this.step - 1}`;
    if (spread.size > LIMITS.forestTrees)
      throw new InputError(`step ${this.step} has over the cap of ${grouped(LIMITS.forestTrees)} trees; ${advice}`);
    if ((this.work += text.length + 20) > 3e7)
      throw new InputError(`the trees of step ${this.step} are too large to list; ${advice}`);
    return spread;
  }

  certain(value: T): Spread<T> {
    return this.add(new Map(), value, 1);
  }

  /** Two independent choices, joined. */
  product(first: Spread<T>, second: Iterable<{ value: T; probability: number }>): Spread<T> {
    const spread: Spread<T> = new Map();
    for (const b of second)
      for (const a of first.values()) this.add(spread, this.join(a.value, b.value), a.probability * b.probability);
    return spread;
  }

  run(start: T, steps: number, advance: (value: T) => Spread<T>): Forest['trees'] {
    let spread = this.certain(start);
    while (this.step++ < steps) {
      const next: Spread<T> = new Map();
      for (const parent of spread.values())
        for (const child of advance(parent.value).values())
          this.add(next, child.value, parent.probability * child.probability);
      spread = next;
    }
    return [...spread]
      .map(([text, { probability }]) => ({ probability, text }))
      .sort((a, b) => b.probability - a.probability);
  }
}

function membraneTrees({ skin, rules, objects }: MembraneSystem, steps: number): Forest['trees'] {
  const texts = new WeakMap<Membrane, string>();
  // Children are spelt in sorted order, because order inside a membrane means nothing.
  const spell = (membrane: Membrane): string => {
    if (!texts.has(membrane)) {
      const parts = [
        spellMembrane({ ...membrane, children: [] }, objects).slice(1, -1),
        ...membrane.children.map(spell).sort(),
      ];
      texts.set(membrane, `[${parts.filter(Boolean).join(' ')}]`);
    }
    return texts.get(membrane) as string;
  };
  const join = (a: Membrane, b: Membrane, times = 1): Membrane => {
    const joined = { objects: new Map(a.objects), children: [...a.children, ...b.children] };
    for (const [name, count] of b.objects) addObjects(joined, name, count * times);
    return joined;
  };
  const all = new Enumeration(spell, join);
  const empty: Membrane = { objects: new Map(), children: [] };
  const advance = (membrane: Membrane): Spread<Membrane> => {
    let spread = all.certain(empty);
    for (const [name, count] of membrane.objects) {
      const own = rules.filter((rule) => rule.object === name);
      const choices = own.map(({ result, weight }) => ({
        value: result,
        probability: weight / sum(own.map((rule) => rule.weight)),
      }));
      const { value } = choices[0] ?? { value: { objects: new Map([[name, 1]]), children: [] } };
      if (choices.length <= 1 && value.children.length === 0)
        spread = all.product(spread, [{ value: join(empty, value, count), probability: 1 }]);
      else for (let k = 0; k < count; k++) spread = all.product(spread, choices);
    }
    for (const child of membrane.children) {
      spread = all.product(
        spread,
        [...advance(child).values()].map(({ value, probability }) => ({
          value: { ...empty, children: [value] },
          probability,
        })),
      );
    }
    return spread;
  };
  return all.run(skin, steps, advance);
}

function wordTrees(scene: StructureScene, steps: number): Forest['trees'] {
  const { grammar } = planOf(scene);
  if (strideOf(grammar.letters) > 0)
    throw new InputError('forest lists distinct words, and words with real parameters cannot be told apart exactly');
  const outcomes = outcomesOf(grammar, 'forest').map((own) =>
    own.map(({ successor, probability }) => ({ value: successor, probability })),
  );
  const all = new Enumeration<number[]>(
    (word) => word.map((symbol) => grammar.letters[symbol].name).join(''),
    (a, b) => a.concat(b),
  );
  const advance = (word: number[]): Spread<number[]> => {
    let spread = all.certain([]);
    // Symbols with one outcome are joined in runs.
    let run: number[] = [];
    for (const symbol of word) {
      if (outcomes[symbol].length === 1) run.push(...outcomes[symbol][0].value);
      else {
        spread = all.product(
          spread,
          outcomes[symbol].map(({ value, probability }) => ({ value: run.concat(value), probability })),
        );
        run = [];
      }
    }
    return all.product(spread, [{ value: run, probability: 1 }]);
  };
  return all.run(
    grammar.axiom.map(({ symbol }) => symbol),
    steps,
    advance,
  );
}

/** The forest after the scene's own `steps` setting, or after 2: the number of trees grows doubly exponentially. */
export function analyzeForest(given: Scene): Forest {
  const scene = requireStructure(given, 'forest');
  const steps = Math.floor(scene.steps ?? Math.min(2, planOf(scene).steps));
  if (steps > LIMITS.nesting) throw new InputError(`a forest of ${steps} steps is over the limit of ${LIMITS.nesting}`);
  const trees =
    scene.notation === 'membrane'
      ? membraneTrees(requireIndependentObjects(scene, 'forest'), steps)
      : wordTrees(scene, steps);
  return { steps, cap: LIMITS.forestTrees, trees };
}

/** A scene that draws one tree of the forest. */
export function treeScene(scene: StructureScene, text: string): StructureScene {
  const [pattern, name] =
    scene.notation === 'membrane'
      ? [/^[^\S\n]*([\p{L}\d]+[^\S\n]*:[^\S\n]*)?\[.*$/mu, 'start']
      : [/^[^\S\n]*(axiom|ω|start)\b.*$/im, 'axiom'];
  const line = `${name}${scene.notation === 'fractint' ? '' : ':'} ${text || '*'}`;
  const grammar = pattern.test(scene.grammar)
    ? scene.grammar.replace(pattern, () => line)
    : `${line}\n${scene.grammar}`;
  return { ...scene, grammar, steps: 0, timeline: undefined };
}
