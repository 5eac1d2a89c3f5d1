// The fast f64 path. Each SIMD lane takes a new cell the moment its last one is decided, so none waits for another.
import type { Region } from '../core/geometry';
import { escapedCell, hasEscaped } from './cells';
import type { FieldJob } from './job';
import { cellKey, jitter } from './reference';
import { LANES } from './simd/assemble';
import { BEFORE, COUNT, JITTER, LANDMARK, machineFor, PIXEL, POLE, STOPPED, Z, type Machine } from './simd/machine';

/** The steps between two looks at the lanes, when none of them stops. */
const BURST = 24;

function setJitter(memory: Float64Array, lane: number, key: number, n: number): void {
  memory[JITTER + lane] = jitter(key, n, 0);
  memory[JITTER + LANES + lane] = jitter(key, n, 1);
}

/** The starting points under M1, as x, y pairs; x is NaN where the amplitude has a pole. */
function disturbedStarts(
  job: FieldJob,
  region: Region,
  { memory, disturb }: Machine,
  xs: Float64Array,
  ys: Float64Array,
): Float64Array {
  const total = region.width * region.height;
  const starts = new Float64Array(2 * (total + LANES));
  for (let first = 0; first < total; first += LANES) {
    for (let lane = 0; lane < LANES; lane++) {
      const index = Math.min(first + lane, total - 1);
      const [column, row] = [index % region.width, Math.floor(index / region.width)];
      memory[Z + lane] = memory[PIXEL + lane] = xs[column];
      memory[Z + LANES + lane] = memory[PIXEL + LANES + lane] = ys[row];
      memory[COUNT + lane] = 0;
      setJitter(memory, lane, cellKey(job.seed, region.x + column, region.y + row), 0);
    }
    disturb(1);
    for (let lane = 0; lane < LANES; lane++) {
      starts[2 * (first + lane)] = memory[POLE + lane] === 0 ? memory[Z + lane] : NaN;
      starts[2 * (first + lane) + 1] = memory[Z + LANES + lane];
    }
  }
  return starts;
}

export function iterateOnCpu(job: FieldJob, region: Region): Uint32Array {
  const { width, height } = region;
  const { iterations } = job;
  const machine = machineFor(job);
  const { memory, advance } = machine;
  const axis = (k: number, first: number, length: number): Float64Array =>
    new Float64Array(length).map((_, index) => job.centre[k] + (first + index - (job.grid[k] - 1) / 2) * job.pitch[k]);
  const [xs, ys] = [axis(0, region.x, width), axis(1, region.y, height)];
  const starts = job.mode === 'M1' ? disturbedStarts(job, region, machine, xs, ys) : undefined;
  const jitters = job.mode === 'M2' && job.random;

  const total = width * height;
  const cells = new Uint32Array(total);
  const held = new Int32Array(LANES).fill(-1);
  const nextLandmark = new Int32Array(LANES);
  const keys = new Uint32Array(LANES);
  let [next, column, row, remaining] = [0, 0, 0, total];
  memory.fill(1, STOPPED, STOPPED + LANES);

  while (remaining > 0) {
    let most = jitters ? 1 : BURST;
    for (let lane = 0; lane < LANES; lane++) {
      let n = memory[COUNT + lane] | 0;
      let x = memory[Z + lane];
      let y = memory[Z + LANES + lane];
      if (memory[STOPPED + lane] !== 0 || n >= iterations) {
        const index = held[lane];
        if (index >= 0) {
          remaining--;
          if (memory[POLE + lane] !== 0 || (starts && Number.isNaN(starts[2 * index]))) cells[index] = n;
          else if (hasEscaped(job, x, y))
            cells[index] = escapedCell(job, n, memory[BEFORE + lane], memory[BEFORE + LANES + lane], x, y);
        }
        held[lane] = next < total ? next : -1;
        if (next < total) {
          x = starts ? starts[2 * next] || 0 : xs[column];
          y = starts ? starts[2 * next + 1] : ys[row];
          if (jitters) keys[lane] = cellKey(job.seed, region.x + column, region.y + row);
          next++;
          if (++column === width) {
            column = 0;
            row++;
          }
        } else x = y = NaN; // NaN fails every test, so a lane with no cell never interrupts the others.
        memory[Z + lane] = memory[PIXEL + lane] = x;
        memory[Z + LANES + lane] = memory[PIXEL + LANES + lane] = y;
        memory[COUNT + lane] = n = nextLandmark[lane] = 0;
      }
      if (n >= nextLandmark[lane]) {
        memory[LANDMARK + lane] = x;
        memory[LANDMARK + LANES + lane] = y;
        nextLandmark[lane] = n + (n >> 1) + 1;
      }
      if (jitters) setJitter(memory, lane, keys[lane], n + 1);
      if (iterations - n < most) most = iterations - n;
    }
    advance(most);
  }
  return cells;
}
