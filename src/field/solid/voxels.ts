// A solid field as voxels; the twin of shaders/field/solid/fill.wgsl. A voxel is one word: a byte for how full it is,
// a byte for the share of stem cells, and two for the mean type in sixteenths.
import { BLOCK } from '../../../shaders/field/solid/voxels.wgsl';
import { WAVE } from '../compile/wasm/machine';
import type { FieldJob } from '../job';
import { Wave } from '../wave';
import { LATTICE, POINTS, type Cube } from './view';

/** Follows points, given in voxels, a wave at a time. `found` hears of each that holds matter: one more than its type. */
class Follower {
  private readonly wave: Wave;
  private readonly owners = new Int32Array(WAVE);
  private count = 0;

  constructor(
    job: FieldJob,
    private readonly cube: Cube,
    private readonly found: (owner: number, matter: number) => void,
  ) {
    this.wave = new Wave(job, 'cells');
  }

  add(owner: number, across: number, up: number, deep: number): void {
    const { wave, cube } = this;
    const x = (2 * across) / cube.side - 1;
    const y = (2 * up) / cube.side - 1;
    const z = (2 * deep) / cube.side - 1;
    if (cube.isBall && x * x + y * y + z * z > 1) return;
    wave.x[this.count] = x;
    wave.y[this.count] = y;
    wave.depths[this.count] = z;
    this.owners[this.count++] = owner;
    if (this.count === WAVE) this.finish();
  }

  finish(): void {
    const { wave, count } = this;
    if (count > 0) wave.run(count);
    for (let lane = 0; lane < count; lane++) {
      const type = wave.cells[lane] | 0;
      if (type === 0 || type > this.cube.peel) this.found(this.owners[lane], type + 1);
    }
    this.count = 0;
  }
}

/** The voxels of so many planes from the first. */
export function slabOnCpu(job: FieldJob, cube: Cube, first: number, planes: number): Uint32Array {
  const { side } = cube;
  const across = side + 1;
  const corners = new Uint32Array(across * across * (planes + 1));
  const coarse = new Follower(job, cube, (at, matter) => (corners[at] = matter));
  for (let z = 0, at = 0; z <= planes; z++)
    for (let y = 0; y < across; y++) for (let x = 0; x < across; x++) coarse.add(at++, x, y, first + z);
  coarse.finish();

  const voxels = new Uint32Array(side * side * planes);
  const [filled, stems, refined] = [0, 1, 2].map(() => new Uint8Array(voxels.length));
  const count = (at: number, matter: number): void => {
    filled[at]++;
    stems[at] += +(matter === 1);
    voxels[at] += matter - 1;
  };
  const fine = new Follower(job, cube, count);
  const offsets = [0, 1, 2, 3, 4, 5, 6, 7].map((k) => ((k >> 2) * across + ((k >> 1) & 1)) * across + (k & 1));
  const part = (k: number, axis: number): number => (((k * LATTICE[axis]) % POINTS) + 0.5) / POINTS;
  for (let z = 0, at = 0; z < planes; z++) {
    for (let y = 0; y < side; y++) {
      for (let x = 0, corner = (z * across + y) * across; x < side; x++, at++, corner++) {
        let full = 0;
        for (let k = 0; k < 8; k++) full += +(corners[corner + offsets[k]] > 0);
        if (full === 8) for (let k = 0; k < 8; k++) count(at, corners[corner + offsets[k]]);
        if (full % 8 === 0) continue;
        refined[at] = 1;
        for (let k = 0; k < POINTS; k++) fine.add(at, x + part(k, 0), y + part(k, 1), first + z + part(k, 2));
      }
    }
  }
  fine.finish();
  for (let at = 0; at < voxels.length; at++) {
    if (filled[at] === 0) continue;
    const type = Math.min((16 * voxels[at]) / Math.max(filled[at] - stems[at], 1), 65535);
    voxels[at] =
      ((255 * filled[at]) / (refined[at] ? POINTS : 8)) | (((255 * stems[at]) / filled[at]) << 8) | (type << 16);
  }
  return voxels;
}

export function flagBlocks(voxels: Uint32Array, { side, blocks }: Cube): void {
  const blockOf = (k: number): number => (Math.min(Math.max(k, 0), side - 1) / BLOCK) | 0;
  for (let z = 0, at = 0; z < side; z++) {
    for (let y = 0; y < side; y++) {
      for (let x = 0; x < side; x++) {
        if (voxels[at++] === 0) continue;
        for (let k = blockOf(z - 1); k <= blockOf(z + 1); k++)
          for (let j = blockOf(y - 1); j <= blockOf(y + 1); j++)
            for (let i = blockOf(x - 1); i <= blockOf(x + 1); i++)
              voxels[side * side * side + (k * blocks + j) * blocks + i] = 1;
      }
    }
  }
}
