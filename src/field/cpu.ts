import type { Region } from '../core/geometry';
import { WAVE } from './compile/wasm/machine';
import { jitters, positionOf, type FieldJob } from './job';
import { cellKey } from './reference';
import { Wave } from './wave';

/** Runs a wave over every `step`th cell from a region's corner, as many as it is wide and high, row by row. */
export function sweep(
  wave: Wave,
  job: FieldJob,
  { x, y, width, height }: Region,
  step: number,
  collect: (first: number, count: number) => void,
): void {
  const across = new Float64Array(width);
  const left = x - (job.grid[0] - 1) / 2;
  for (let column = 0; column < width; column++) across[column] = job.centre[0] + (left + step * column) * job.pitch[0];
  for (let first = 0; first < width * height; first += WAVE) {
    const count = Math.min(WAVE, width * height - first);
    for (let lane = 0, column = first % width, row = Math.floor(first / width); lane < count; column = 0, row++) {
      const length = Math.min(width - column, count - lane);
      wave.x.set(across.subarray(column, column + length), lane);
      wave.y.fill(positionOf(job, 0, y + step * row)[1], lane, lane + length);
      if (jitters(job))
        for (let k = 0; k < length; k++) wave.keys[lane + k] = cellKey(job.seed, x + column + k, y + row);
      lane += length;
    }
    wave.run(count);
    collect(first, count);
  }
}

/** The cells of a region, or their types if the job wants no shades. */
export function iterateOnCpu(job: FieldJob, region: Region): Uint32Array {
  const wave = new Wave(job, 'cells');
  const cells = new Uint32Array(region.width * region.height);
  sweep(wave, job, region, 1, (first, count) => cells.set(wave.cells.subarray(0, count), first));
  return cells;
}
