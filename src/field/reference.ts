// The f64 reference: one cell at a time, the formula as written, the platform's Math, and no shortcuts.
import type { Region } from '../core/geometry';
import { draw, uniform } from '../core/random';
import { add, complex, evaluator, isPole, multiply, parts, type Complex } from './arithmetic';
import { escapedCell, hasEscaped, typeOf } from './cells';
import { positionOf, type FieldJob } from './job';

/** May watch or change z. It is called with the starting value as step 0, and after every step. */
export type Observer = (z: Complex, n: number) => Complex;

export const LARGEST_OFFSET = 2 ** 48;

export function cellKey(seed: number, column: number, row: number): number {
  return draw(draw(seed, column), row);
}

/** One of the two coordinates, in (−1, 1), of a cell's disturbance at step n. */
export function jitter(key: number, n: number, axis: number): number {
  return 2 * uniform(draw(key, 2 * n + axis)) - 1;
}

export function cellFollower(job: FieldJob): (column: number, row: number, observe?: Observer) => number {
  const [formula, amplitude] = [job.formula, job.amplitude].map(evaluator);
  const variables = { ...job.constants };
  const disturbed = (z: Complex, key: number, n: number): Complex => {
    const [x, y] = parts(amplitude(variables));
    const shrink = Math.min(1, LARGEST_OFFSET / Math.max(Math.abs(x), Math.abs(y)));
    const size = Math.hypot(x, y) * shrink;
    return add(
      z,
      job.random ? complex(size * jitter(key, n, 0), size * jitter(key, n, 1)) : complex(x * shrink, y * shrink),
    );
  };
  return (column, row, observe = (z) => z) => {
    const key = cellKey(job.seed, column, row);
    let z = complex(...positionOf(job, column, row));
    variables.z = variables.pixel = z;
    variables.n = complex(0);
    if (job.mode === 'M1') z = disturbed(z, key, 0);
    variables.pixel = z = observe(z, 0);
    for (let n = 1; n <= job.iterations; n++) {
      const before = (variables.z = z);
      variables.n = complex(n);
      if (job.mode === 'M2') variables.w = disturbed(z, key, n);
      z = observe(formula(variables), n);
      if (isPole(z) || isPole(before)) return n;
      const [x, y] = parts(z);
      if (hasEscaped(job, x, y)) return escapedCell(job, n, ...parts(before), x, y);
    }
    return 0;
  };
}

const NUDGE = 2e-6;
const NUDGES = [complex(1 + NUDGE), complex(1, NUDGE), complex(1 - NUDGE), complex(1, -NUDGE)];

/** The type of each cell, and whether that type survives a relative nudge at every step, in each of four directions. */
export function referenceCells(job: FieldJob, region: Region): { types: Int32Array; steady: Uint8Array } {
  const follow = cellFollower(job);
  const types = new Int32Array(region.width * region.height);
  const steady = new Uint8Array(types.length);
  for (let k = 0; k < types.length; k++) {
    const [column, row] = [region.x + (k % region.width), region.y + Math.floor(k / region.width)];
    types[k] = typeOf(follow(column, row));
    steady[k] = +NUDGES.every((nudge) => typeOf(follow(column, row, (z) => multiply(z, nudge))) === types[k]);
  }
  return { types, steady };
}
