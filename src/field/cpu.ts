// The fast f64 path. A wave of cells advances a few steps together in WebAssembly. Then the decided ones leave and
// the others close ranks, so that no SIMD lane waits long for its neighbours.
import { range, type Region } from '../core/geometry';
import { escapedCell } from './cells';
import { repeats, type FieldJob } from './job';
import { cellKey, jitter } from './reference';
import { COUNT, JITTER, machineFor, NEXT, PIXEL, POLE, ROW, STATE, STOPPED, WAVE } from './compile/wasm/machine';
import { trapOf } from './trap';

class Wave {
  readonly cells: Uint32Array;
  private readonly machine: ReturnType<typeof machineFor>;
  private readonly memory: Float64Array;
  /** The cell in each lane. */
  private readonly held = new Int32Array(WAVE);
  private readonly trap: number[];
  /** The rows that go with a lane when it moves, besides z; and where the state's landmark lies. */
  private readonly carried: number[];
  private readonly landmark: number;
  private readonly seeksCycles: boolean;

  constructor(
    private readonly job: FieldJob,
    private readonly region: Region,
  ) {
    this.cells = new Uint32Array(region.width * region.height);
    this.machine = machineFor(job);
    this.memory = this.machine.memory;
    this.trap = trapOf(job);
    this.seeksCycles = repeats(job) && this.trap[2] === 0 && job.iterations > 50;
    const { stateRows, readsPixel } = this.machine;
    this.landmark = STATE + stateRows * ROW;
    const rows = range((this.seeksCycles ? 2 : 1) * stateRows).map((row) => STATE + row * ROW);
    this.carried = [...rows.slice(2), ...(readsPixel ? [PIXEL, PIXEL + ROW] : [])];
  }

  private place(first: number, lanes: number): void {
    const { memory, held, region } = this;
    const { centre, pitch, grid } = this.job;
    const [left, top] = [region.x - (grid[0] - 1) / 2, region.y - (grid[1] - 1) / 2];
    for (let lane = 0, column = first % region.width, row = Math.floor(first / region.width); lane < lanes; row++) {
      const y = centre[1] + (top + row) * pitch[1];
      for (; column < region.width && lane < lanes; column++, lane++) {
        memory[STATE + lane] = centre[0] + (left + column) * pitch[0];
        memory[STATE + ROW + lane] = y;
        held[lane] = first + lane;
      }
      column = 0;
    }
    memory.fill(0, COUNT, COUNT + lanes);
  }

  /** An orbit that returns exactly to a state it has been in can never escape (Brent's cycle test). */
  private hasReturned(lane: number): boolean {
    const { memory, landmark } = this;
    for (let at = lane; at < landmark - STATE; at += ROW)
      if (memory[STATE + at] !== memory[landmark + at]) return false;
    return true;
  }

  private drawJitter(lanes: number, n: number): void {
    const { memory, held, region, job } = this;
    for (let lane = 0; lane < lanes; lane++) {
      const key = cellKey(
        job.seed,
        region.x + (held[lane] % region.width),
        region.y + Math.floor(held[lane] / region.width),
      );
      memory[JITTER + lane] = jitter(key, n, 0);
      memory[JITTER + ROW + lane] = jitter(key, n, 1);
    }
  }

  /** Records the cells that have stopped, drops those that have settled, and returns how many are left. */
  private sift(lanes: number, mayHaveSettled: boolean): number {
    const { memory, held, cells, job, carried, seeksCycles } = this;
    const { hasPoles } = this.machine;
    const [trapX, trapY, trapSize] = mayHaveSettled ? this.trap : [0, 0, 0];
    const cycles = seeksCycles && mayHaveSettled;
    let kept = 0;
    for (let lane = 0; lane < lanes; lane++) {
      const x = memory[STATE + lane];
      const y = memory[STATE + ROW + lane];
      if (memory[STOPPED + lane] !== 0) {
        const n = (memory[COUNT + lane] + 1) | 0;
        cells[held[lane]] =
          hasPoles && memory[POLE + lane] !== 0
            ? n
            : escapedCell(job, n, x, y, memory[NEXT + lane], memory[NEXT + ROW + lane]);
        continue;
      }
      if ((x - trapX) * (x - trapX) + (y - trapY) * (y - trapY) < trapSize) continue;
      if (cycles && this.hasReturned(lane)) continue;
      for (let k = 0; k < carried.length; k++) memory[carried[k] + kept] = memory[carried[k] + lane];
      memory[STATE + kept] = x;
      memory[STATE + ROW + kept] = y;
      held[kept++] = held[lane];
    }
    return kept;
  }

  run(first: number, count: number): void {
    const { job, machine, memory } = this;
    const jitters = job.mode === 'M2' && job.random;
    let lanes = count;
    this.place(first, lanes);
    if (machine.begin) {
      if (job.mode === 'M1') this.drawJitter(lanes, 0);
      machine.begin(lanes, 1);
      if (machine.hasPoles) lanes = this.sift(lanes, false);
    } else if (machine.readsPixel) memory.copyWithin(PIXEL, STATE, STATE + 2 * ROW);
    for (let n = 0, nextLandmark = 0; lanes > 0 && n < job.iterations;) {
      if (this.seeksCycles && n >= nextLandmark) {
        memory.copyWithin(this.landmark, STATE, this.landmark);
        nextLandmark = 2 * n + 16;
      }
      // Bursts lengthen with age. They also vary, so that sooner or later one ends on each point of a cycle.
      const steps = jitters ? 1 : Math.min(machine.burst + Math.min(n >> 2, 40 + (n % 7)), job.iterations - n);
      if (jitters) this.drawJitter(lanes, n + 1);
      machine.advance(lanes, steps);
      lanes = this.sift(lanes, true);
      memory.fill((n += steps), COUNT, COUNT + lanes);
    }
  }
}

export function iterateOnCpu(job: FieldJob, region: Region): Uint32Array {
  const wave = new Wave(job, region);
  const total = wave.cells.length;
  for (let first = 0; first < total; first += WAVE) wave.run(first, Math.min(WAVE, total - first));
  return wave.cells;
}
