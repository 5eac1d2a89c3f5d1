// A cell is one word: the step at which it escaped (0 for a stem cell), whether it is plotted, and two 7-bit shades.
import { clamp } from '../core/geometry';
import { LIMITS } from '../core/limits';
import type { FieldJob } from './job';

export const PLOTTED = 1 << 17;
/** Under the rule `both`, one part can grow without end. A z with a part past this has escaped. */
export const TOO_LARGE = LIMITS.magnitude;

export function typeOf(cell: number): number {
  return cell & PLOTTED ? cell & (PLOTTED - 1) : cell === 0 ? 0 : -1;
}

/** Turns cells into their types, in place. */
export function typesOf(cells: Uint32Array): Int32Array {
  const types = new Int32Array(cells.buffer, cells.byteOffset, cells.length);
  for (let k = 0; k < types.length; k++) types[k] = typeOf(types[k]);
  return types;
}

export function hasEscaped({ escape, limit }: FieldJob, x: number, y: number): boolean {
  if (escape === 'modulus') return x * x + y * y > limit * limit;
  const larger = Math.max(Math.abs(x), Math.abs(y));
  return escape === 'either' ? larger > limit : Math.min(Math.abs(x), Math.abs(y)) > limit || larger > TOO_LARGE;
}

function height(job: FieldJob, x: number, y: number): number {
  const [a, b] = [Math.min(x * x, 2 ** 120), Math.min(y * y, 2 ** 120)];
  return Math.log(1 + Math.log(1 + (job.escape === 'modulus' ? a + b : Math.max(a, b))) * Math.LOG2E) * Math.LOG2E;
}

function fractionOf(job: FieldJob, fromX: number, fromY: number, x: number, y: number): number {
  const start = height(job, fromX, fromY);
  return clamp((height(job, job.limit, 0) - start) / Math.max(height(job, x, y) - start, 1e-6), 0, 1) * 127 + 0.5;
}

/** The cell that escaped at step n, going from (fromX, fromY) to (x, y). */
export function escapedCell(job: FieldJob, n: number, fromX: number, fromY: number, x: number, y: number): number {
  const nearest = Math.min(Math.abs(x), Math.abs(y));
  if (nearest >= job.limit && job.plotTest) return n;
  const cell = n | PLOTTED | (nearest < job.limit ? (127.5 - (127 * nearest) / job.limit) << 25 : 0);
  return job.shades === 'all' ? cell | (fractionOf(job, fromX, fromY, x, y) << 18) : cell;
}
