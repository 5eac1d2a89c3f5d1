// Paints each pixel that its four corners settle, and refines the others: the twin of gather.wgsl and gpu.ts.
import { encode } from '../../core/colour';
import type { Region } from '../../core/geometry';
import type { FieldLook } from '../colour';
import { WAVE } from '../compile/wasm/machine';
import { sweep } from '../cpu';
import type { FieldJob } from '../job';
import { Wave } from '../wave';
import { Coverage, greater, lesser, within } from './coverage';
import { FARTHEST, ruleOf, type Rule } from './lattice';
import { Refiner } from './refine';

/** The points of a pixel's lattice, counted row by row, that are its corners; and the others. */
const CORNERS = [0, 3, 12, 15];
const INNER = Int32Array.of(1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14);
/** Lines this many limits out cover so little that their mean will do. */
const FAR = 60;

/** Fresh memory costs more than painting it, so one band's corners serve the next. */
let spare = new Float32Array(0);

class Band {
  readonly pixels: Uint8Array;
  private readonly corners: Float32Array;
  private readonly wave: Wave;
  private readonly rule: Rule;
  private readonly coverage: Coverage;
  private readonly refiner: Refiner;
  private readonly smooth: boolean;
  private readonly doubtful = new Int32Array(WAVE / INNER.length);

  constructor(
    private readonly job: FieldJob,
    private readonly region: Region,
    private readonly look: FieldLook,
  ) {
    const { x, y, width, height } = region;
    const length = 4 * (width + 1) * (height + 1);
    const corners = (this.corners = spare = spare.length < length ? new Float32Array(length) : spare);
    const wave = (this.wave = new Wave(job, 'points'));
    sweep(wave, job, { x: 3 * x, y: 3 * y, width: width + 1, height: height + 1 }, 3, (first, count) =>
      corners.set(wave.points.subarray(0, 4 * count), 4 * first),
    );
    this.pixels = new Uint8Array(4 * width * height);
    this.rule = ruleOf(job, look);
    this.coverage = new Coverage(look);
    this.refiner = new Refiner(job, this.rule, look, this.coverage);
    this.smooth = job.shades === 'all';
  }

  private flush(pixel: number): void {
    const { total } = this.coverage;
    encode(this.pixels, pixel, total, 1);
    total[0] = total[1] = total[2] = total[3] = 0;
  }

  private encoded(colour: number[]): number {
    this.coverage.add(colour, 1);
    this.flush(0);
    return new Int32Array(this.pixels.buffer)[0];
  }

  /** Finds the shares of a pixel whose corners, from `a` on and from `c` on, all escaped at one step. */
  private measure(a: number, c: number): boolean {
    const { corners, coverage } = this;
    const { perLimit, isIsotropic } = this.rule;
    const { z } = coverage;
    for (let k = 0; k < 2; k++) {
      z[k] = within(corners[a + k] * perLimit, -FARTHEST, FARTHEST);
      z[2 + k] = within(corners[a + 4 + k] * perLimit, -FARTHEST, FARTHEST);
      z[4 + k] = within(corners[c + k] * perLimit, -FARTHEST, FARTHEST);
      z[6 + k] = within(corners[c + 4 + k] * perLimit, -FARTHEST, FARTHEST);
    }
    if (coverage.measure(1)) return true;
    if (!isIsotropic) return false;
    let nearness = 0;
    for (let k = 0; k < 8; k += 2) {
      const size = z[k] * z[k] + z[k + 1] * z[k + 1];
      if (size <= FAR * FAR) return false;
      nearness += 0.25 / Math.sqrt(size);
    }
    coverage.setShares(0, 0, 0);
    coverage.blur(nearness, 1);
    return true;
  }

  /** The mean type of four corners with their fractions; or without the plotting test, 0 if they differ too much. */
  private smoothKind(a: number, c: number): number {
    const { corners, rule } = this;
    let [total, low, high] = [0, Infinity, 0];
    for (let k = 0; k < 4; k++) {
      const at = (k < 2 ? a : c) + 4 * (k & 1);
      const kind = corners[at + 2] + corners[at + 3];
      if (corners[at + 2] <= 0) return 0;
      total += kind;
      low = lesser(low, kind);
      high = greater(high, kind);
    }
    return rule.plotsAll && high - low > rule.gentle ? 0 : total / 4;
  }

  private refine(count: number): void {
    const { wave, doubtful, corners, refiner, region } = this;
    const { centre, pitch, grid } = this.job;
    const { width } = region;
    for (let k = 0, lane = 0; k < count; k++) {
      const left = 3 * (region.x + (doubtful[k] % width)) - (grid[0] - 1) / 2;
      const top = 3 * (region.y + Math.floor(doubtful[k] / width)) - (grid[1] - 1) / 2;
      for (let inner = 0; inner < INNER.length; inner++, lane++) {
        wave.x[lane] = centre[0] + (left + (INNER[inner] & 3)) * pitch[0];
        wave.y[lane] = centre[1] + (top + (INNER[inner] >> 2)) * pitch[1];
      }
    }
    wave.run(count * INNER.length);
    const [from, to] = [wave.points, refiner.points];
    for (let k = 0, at = 0; k < count; k++) {
      const first = doubtful[k] + Math.floor(doubtful[k] / width);
      for (let inner = 0; inner < INNER.length; inner++)
        for (let part = 0; part < 4; part++) to[4 * INNER[inner] + part] = from[at++];
      for (let corner = 0; corner < 4; corner++) {
        const source = 4 * (first + (corner & 1) + (corner >> 1) * (width + 1));
        for (let part = 0; part < 4; part++) to[4 * CORNERS[corner] + part] = corners[source + part];
      }
      refiner.refine();
      this.flush(doubtful[k]);
    }
  }

  paint(): void {
    const { corners, coverage, doubtful, smooth } = this;
    const { width, height } = this.region;
    const { plotsAll } = this.rule;
    const words = new Int32Array(this.pixels.buffer);
    const [stem, background] = [this.encoded(this.look.stem), this.encoded(this.look.background)];
    let waiting = 0;
    for (let row = 0, pixel = 0; row < height; row++) {
      for (let end = pixel + width; pixel < end; pixel++) {
        const a = 4 * (pixel + row);
        const c = a + 4 * (width + 1);
        const n = corners[a + 2];
        const alike = n === corners[a + 6] && n === corners[c + 2] && n === corners[c + 6];
        if (alike && n <= 0) {
          words[pixel] = n === 0 ? stem : background;
          continue;
        }
        let kind = 0;
        if (plotsAll) {
          coverage.setShares(1, 1, 0);
          kind = smooth ? this.smoothKind(a, c) : alike ? n : 0;
        } else if (alike && this.measure(a, c)) {
          // Less ink than this rounds away.
          if (coverage.shares[0] < 2 ** -14) {
            words[pixel] = background;
            continue;
          }
          kind = smooth ? this.smoothKind(a, c) : n;
        }
        if (kind > 0) {
          coverage.addShares(kind, 1);
          this.flush(pixel);
          continue;
        }
        doubtful[waiting++] = pixel;
        if (waiting < doubtful.length) continue;
        this.refine(waiting);
        waiting = 0;
      }
    }
    if (waiting > 0) this.refine(waiting);
  }
}

export function edgesOnCpu(job: FieldJob, region: Region, look: FieldLook): Uint8Array {
  const band = new Band(job, region, look);
  band.paint();
  return band.pixels;
}
