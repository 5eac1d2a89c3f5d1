// Monte Carlo estimates of the statistics by which Nishida (1980) compares simulated cypresses with living ones.
//
// All specimens are derived as one word. Where the grammar is a branching process, each estimate stands beside the
// exact value that it converges to.
import { InputError } from '../../core/errors';
import { range, sum } from '../../core/geometry';
import { LIMITS, refuseOver } from '../../core/limits';
import type { Engine } from '../../engine/engine';
import { planOf } from '../../structure/plan';
import { strideOf } from '../../structure/grammar/model';
import type { Scene } from '../../scene/schema';
import { whyNotIndependent, requireStructure } from '../applicability';
import { repeatAxiom, specimensIn } from '../specimens';
import type { MeanAndVariance } from './branching';
import { countLevels, exactLevels, type LevelCounts } from './levels';
import { analyzeMoments } from './moments';

/** The mean and variance of a ratio, over the specimens in which its denominator is not 0. */
export interface RatioStatistic extends MeanAndVariance {
  specimens: number;
  /** The ratio of the totals over all specimens, and the exact value that this tends to. */
  pooled: number;
  exact?: number;
}

export interface Sample {
  specimens: number;
  steps: number;
  backend: 'gpu' | 'cpu';
  length: MeanAndVariance & { exact?: MeanAndVariance };
  /** How many specimens have each length. */
  histogram: [length: number, specimens: number][];
  levels: {
    level: number;
    symbols: MeanAndVariance & { exact?: MeanAndVariance };
    relativeSize: RatioStatistic;
    irregularity: RatioStatistic;
    doubleBranching: RatioStatistic;
  }[];
  /** The highest level in any specimen, which may be past the last of `levels`. */
  deepestLevel: number;
  /** Why there are no exact values, if there are none. */
  note?: string;
}

const MAX_LEVELS = 6;

/** The sample mean, and the unbiased sample variance. */
function sampleMoments(values: number[]): MeanAndVariance {
  const mean = sum(values) / Math.max(values.length, 1);
  return { mean, variance: sum(values.map((value) => (value - mean) ** 2)) / Math.max(values.length - 1, 1) };
}

function ratioStatistic(
  numerators: number[],
  denominators: number[],
  exactNumerator?: MeanAndVariance,
  exactDenominator?: MeanAndVariance,
): RatioStatistic {
  const ratios = numerators.flatMap((value, k) => (denominators[k] > 0 ? [value / denominators[k]] : []));
  const exact = exactNumerator && exactDenominator?.mean ? exactNumerator.mean / exactDenominator.mean : undefined;
  return {
    ...sampleMoments(ratios),
    specimens: ratios.length,
    pooled: sum(numerators) / (sum(denominators) || 1),
    exact,
  };
}

/** Derives many specimens as one batch, and gives Nishida's three statistics for each branching level. */
export async function analyzeSample(
  engine: Engine,
  input: Scene,
  specimens = 10_000,
  signal?: AbortSignal,
): Promise<Sample> {
  const scene = requireStructure(input, 'sample');
  if (scene.notation === 'membrane')
    throw new InputError(
      'sample counts symbols in order along an axis, and objects in a membrane have no order; use moments or forest',
    );
  if (!Number.isInteger(specimens) || specimens < 2)
    throw new InputError('a sample needs a whole number of specimens, 2 or more');
  refuseOver(LIMITS.specimens, specimens, 'specimens');
  const plan = planOf(scene);
  const steps = Math.floor(plan.steps);
  const batch = repeatAxiom(plan.grammar, specimens);
  const word = await engine.derive(batch, plan.seed, steps, { signal }).catch((error) => {
    throw error instanceof InputError ? new InputError(`${specimens} specimens together: ${error.message}`) : error;
  });
  const lengths: number[] = [];
  const countsBySpecimen: LevelCounts[][] = [];
  let deepestLevel = 0;
  const stride = strideOf(batch.letters);
  for (const specimen of specimensIn(word, batch.letters)) {
    lengths.push(specimen.length);
    const counts = countLevels(specimen, batch.letters, stride);
    deepestLevel = Math.max(deepestLevel, counts.length - 1);
    countsBySpecimen.push(counts.slice(0, MAX_LEVELS));
  }
  const depth = countsBySpecimen.reduce((most, levels) => Math.max(most, levels.length), 1);
  const reason = whyNotIndependent(plan.grammar);
  const exact = reason ? [] : exactLevels(plan.grammar, steps, depth);
  const column = (level: number, name: keyof LevelCounts): number[] =>
    countsBySpecimen.map((levels) => levels[level]?.[name] ?? 0);
  const histogram = new Map<number, number>();
  for (const length of lengths) histogram.set(length, (histogram.get(length) ?? 0) + 1);
  return {
    specimens,
    steps,
    backend: (await engine.gpuFor()) ? 'gpu' : 'cpu',
    length: { ...sampleMoments(lengths), exact: reason ? undefined : analyzeMoments(scene).length },
    histogram: [...histogram].sort(([a], [b]) => a - b),
    levels: range(depth).map((level) => ({
      level,
      symbols: { ...sampleMoments(column(level, 'symbols')), exact: exact[level]?.symbols },
      relativeSize: ratioStatistic(
        column(level, 'symbols'),
        column(0, 'symbols'),
        exact[level]?.symbols,
        exact[0]?.symbols,
      ),
      irregularity: ratioStatistic(column(level, 'irregularities'), column(level, 'points')),
      doubleBranching: ratioStatistic(
        column(level, 'doubles'),
        column(level, 'points'),
        exact[level]?.doubles,
        exact[level]?.points,
      ),
    })),
    deepestLevel,
    note: reason && `there are no exact values, because ${reason}`,
  };
}
