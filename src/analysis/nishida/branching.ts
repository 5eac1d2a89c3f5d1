// Exact moments of a multitype branching process. Differentiating the generating functions of Nishida's Theorem 4
// twice gives m' = m·M and C' = Mᵀ·C·M + Σₐ mₐ·Cₐ, where Cₐ is the covariance of what one a becomes.
import { InputError } from '../../core/errors';
import { range } from '../../core/geometry';
import { refuseOver } from '../../core/limits';

export type Counts = Map<number, number>;

export interface Process {
  start: Counts;
  /** For each type, what it may become. */
  offspring: { probability: number; counts: Counts }[][];
}

export interface Distribution {
  mean: number[];
  covariance: Float64Array[];
}

export interface Moment {
  mean: number;
  variance: number;
}

export function countsFrom(types: Iterable<number>): Counts {
  const counts: Counts = new Map();
  for (const type of types) counts.set(type, (counts.get(type) ?? 0) + 1);
  return counts;
}

/** The averaged growth matrix, a sparse row for each type. */
export function growthRows({ offspring }: Process): Counts[] {
  return offspring.map((choices) => {
    const row: Counts = new Map();
    for (const { probability, counts } of choices)
      for (const [type, count] of counts) row.set(type, (row.get(type) ?? 0) + probability * count);
    return row;
  });
}

/** Calls `visit` with the distribution at each step, and returns the last. */
export function evolve(process: Process, steps: number, visit?: (distribution: Distribution) => void): Distribution {
  const size = process.offspring.length;
  const rows = growthRows(process).map((row) => [...row]);
  refuseOver(2e9, steps * size * rows.flat().length, 'operations for these moments');
  const zeros = (): Float64Array[] => range(size).map(() => new Float64Array(size));
  /** (A·M)ᵀ. */
  const timesGrowth = (matrix: Float64Array[]): Float64Array[] => {
    const product = zeros();
    rows.forEach((row, k) =>
      row.forEach(([j, weight]) => matrix.forEach((line, i) => (product[j][i] += line[k] * weight))),
    );
    return product;
  };
  let state: Distribution = { mean: range(size).map((type) => process.start.get(type) ?? 0), covariance: zeros() };
  for (let step = 1; step <= steps; step++) {
    visit?.(state);
    const next = { mean: range(size).fill(0), covariance: timesGrowth(timesGrowth(state.covariance)) };
    state.mean.forEach((expected, type) => {
      for (const [child, weight] of rows[type]) next.mean[child] += expected * weight;
      for (const { probability, counts } of process.offspring[type].length > 1 ? process.offspring[type] : []) {
        const deviations = rows[type].map(([child, weight]) => [child, (counts.get(child) ?? 0) - weight]);
        for (const [i, a] of deviations)
          for (const [j, b] of deviations) next.covariance[i][j] += expected * probability * a * b;
      }
    });
    if (next.mean.some((value, k) => !(value + next.covariance[k][k] < 1e300))) {
      throw new InputError(`the moments at step ${step} are too large for f64; the last step that fits is ${step - 1}`);
    }
    state = next;
  }
  visit?.(state);
  return state;
}

/** Of the sum of the counts of some types. */
export function momentOf({ mean, covariance }: Distribution, types: number[]): Moment {
  const moment = { mean: 0, variance: 0 };
  for (const i of types) {
    moment.mean += mean[i];
    for (const j of types) moment.variance += covariance[i][j];
  }
  return { ...moment, variance: Math.max(0, moment.variance) };
}
