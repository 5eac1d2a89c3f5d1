// The length of one axis of each branching level by its age: Figure 5 and Table 4 of Nishida (1980), for any grammar.
//
// With the side branches cut from every successor, an axis is a branching process of its own, and branching.ts gives
// its exact moments. Each level starts as the first side branch that the level before it can make.
import { range } from '../../core/geometry';
import { InputError } from '../../core/errors';
import type { Scene } from '../../scene/schema';
import { planOf } from '../../structure/plan';
import { symbolNames, successorDistributions, requireStructure } from '../applicability';
import { countTypes, propagateMoments, momentsOfTotal, type MeanAndVariance } from './branching';

export interface Growth {
  stepsPerWeek: number;
  levels: {
    level: number;
    /** What the first axis of this level starts as. */
    start: string;
    /**
     * The number of its symbols at each age in steps. `paper` is the mean for Nishida's cypress, and only that notation
     * has it.
     */
    curve: (MeanAndVariance & { weeks: number; paper?: number })[];
  }[];
  /** Whether the last of `levels` has side branches of its own. */
  goesDeeper: boolean;
}

const STEPS_PER_WEEK = 0.856;
const MAX_LEVELS = 4;

/** The mean of the paper's equation 21, with the cypress's probabilities. */
function paperMeanOfLevel2(k: number): number {
  const p1 = 0.6;
  const p2 = 0.5;
  const p3 = 0.35;
  const q1 = 1 - p1;
  const q2 = 1 - p2;
  const early = ((q1 ** k - 1) * (p3 * p1 - p1 * p2 + p2 * p3 - p2)) / (p1 * p2);
  return 1 + k * p3 + early + (p1 * (p3 - p2) * (q1 ** k - q2 ** k)) / (p2 * (q1 - q2));
}

/** The paper's mean length of an axis, for levels 0 to 2. */
const PAPER_MEANS: ((step: number) => number)[] = [(k) => 1 + 0.61 * k, (k) => 1 + k, paperMeanOfLevel2];

export function analyzeGrowth(input: Scene): Growth {
  const scene = requireStructure(input, 'growth');
  if (scene.notation === 'membrane') throw new InputError('growth follows axes of symbols, and membranes have none');
  const { grammar, steps } = planOf(scene);
  const { letters } = grammar;
  const outcomes = successorDistributions(grammar, 'growth');
  const names = symbolNames(letters);
  /** The symbols on a word's main axis, and the contents of its first side branch. */
  const splitAxis = (word: number[]): { axis: number[]; branch: number[] } => {
    const split = { axis: [] as number[], branch: [] as number[] };
    let depth = 0;
    let branches = 0;
    for (const symbol of word) {
      const { bracket } = letters[symbol];
      branches += +(depth === 0 && bracket > 0);
      if (depth === 0 && bracket === 0) split.axis.push(symbol);
      if (branches === 1 && depth > 0 && depth + bracket > 0) split.branch.push(symbol);
      depth += bracket;
    }
    return split;
  };
  const offspring = outcomes.map((choices) =>
    choices.map(({ probability, successor }) => ({ probability, counts: countTypes(splitAxis(successor).axis) })),
  );
  const levels: Growth['levels'] = [];
  let word = grammar.axiom.map(({ symbol }) => symbol);
  for (let level = 0; level < MAX_LEVELS && word.length > 0; level++) {
    const { axis } = splitAxis(word);
    const curve: Growth['levels'][number]['curve'] = [];
    propagateMoments({ start: countTypes(axis), offspring }, Math.floor(steps), (moments) =>
      curve.push({
        weeks: curve.length / STEPS_PER_WEEK,
        ...momentsOfTotal(moments, range(letters.length)),
        paper: scene.notation === 'nishida' ? PAPER_MEANS[level]?.(curve.length) : undefined,
      }),
    );
    levels.push({ level, start: axis.map((symbol) => names[symbol]).join(''), curve });
    // The next level starts as a branch of this word, or else of a successor of some symbol that this axis can reach.
    const reached = new Set(axis);
    for (const symbol of reached)
      for (const { counts } of offspring[symbol]) counts.forEach((_, child) => reached.add(child));
    const words = [word, ...[...reached].flatMap((symbol) => outcomes[symbol].map(({ successor }) => successor))];
    word = words.map((source) => splitAxis(source).branch).find(({ length }) => length > 0) ?? [];
  }
  return { stepsPerWeek: STEPS_PER_WEEK, levels, goesDeeper: word.length > 0 };
}
