// A doubtful pixel, from the 4×4 points of its lattice: the twin of shaders/field/edges/refine.wgsl.
import { squaredSize } from '../cells';
import type { FieldLook } from '../colour';
import type { FieldJob } from '../job';
import { greater, lesser, shareUpTo, within, type Coverage } from './coverage';
import { FARTHEST, type Rule } from './lattice';

/** From a square's first corner to each of them. */
const [SMALL, WHOLE] = [1, 3].map((side) => Int32Array.of(0, side, 4 * side, 5 * side));

export class Refiner {
  /** The caller puts the pixel's points here, row by row. */
  readonly points = new Float32Array(64);
  private readonly z = new Float64Array(32);
  /** What each point counts for, in squares that are no planes. */
  private readonly weights = new Float64Array(16);
  /** The level in the middle of a square, and its greater and lesser slope. */
  private readonly contour = new Float64Array(3);
  private readonly levels = new Float64Array(4);
  private readonly smooth: boolean;

  constructor(
    private readonly job: FieldJob,
    private readonly rule: Rule,
    private readonly look: FieldLook,
    private readonly coverage: Coverage,
  ) {
    this.smooth = job.shades === 'all';
  }

  private kindOf(point: number): number {
    return this.points[4 * point + 2] + (this.smooth ? this.points[4 * point + 3] : 0);
  }

  /** If one contour, and no other edge, parts the corners: finds it, and returns the step of those outside. Else 0. */
  private findContour(first: number, corners: Int32Array): number {
    const { points, z, levels, contour, rule } = this;
    let low = Infinity;
    let high = 0;
    for (let k = 0; k < 4; k++) {
      low = lesser(low, points[4 * (first + corners[k]) + 2]);
      high = greater(high, points[4 * (first + corners[k]) + 2]);
    }
    if (low <= 0 || high !== low + 1 || !rule.hasContours) return 0;
    for (let k = 0; k < 4; k++) {
      const point = first + corners[k];
      const outside = points[4 * point + 2] === low;
      const last = points[4 * point + 3];
      const size = outside
        ? squaredSize(this.job, z[2 * point], z[2 * point + 1])
        : lesser(last * rule.perLimit ** 2, 4);
      levels[k] = this.smooth ? +outside - last : (size - 1) / (size + 1);
    }
    const across = 0.5 * Math.abs(levels[3] - levels[0] + (levels[1] - levels[2]));
    const down = 0.5 * Math.abs(levels[3] - levels[0] - (levels[1] - levels[2]));
    contour[0] = 0.25 * (levels[0] + levels[1] + levels[2] + levels[3]);
    contour[1] = greater(greater(across, down), 1e-6);
    contour[2] = greater(lesser(across, down), 1e-6);
    return low;
  }

  private addSquare(first: number): void {
    const { points, z, coverage, weights, contour } = this;
    const n = points[4 * first + 2];
    if (n === points[4 * first + 6] && n === points[4 * first + 18] && n === points[4 * first + 22]) {
      for (let k = 0; k < 4; k++) {
        coverage.z[k] = z[2 * first + k];
        coverage.z[4 + k] = z[2 * first + 8 + k];
      }
      if (n > 0 && !this.rule.plotsAll && coverage.measure(4)) {
        if (this.smooth) for (let k = 0; k < 4; k++) coverage.addShares(this.kindOf(first + SMALL[k]), 1 / 36);
        else coverage.addShares(n, 1 / 9);
        return;
      }
    } else {
      const outer = this.findContour(first, SMALL);
      if (outer > 0) {
        const share = 0.5 + shareUpTo(contour[0], contour[1], contour[2]);
        let count = 0;
        for (let k = 0; k < 4; k++) count += +(points[4 * (first + SMALL[k]) + 2] === outer);
        for (let k = 0; k < 4; k++)
          weights[first + SMALL[k]] +=
            points[4 * (first + SMALL[k]) + 2] === outer ? share / count : (1 - share) / (4 - count);
        return;
      }
    }
    for (let k = 0; k < 4; k++) weights[first + SMALL[k]] += 0.25;
  }

  /** `turning` is about how far the angle of z moves from one point to the next. */
  private addPoint(point: number, weight: number, turning: number): void {
    const { coverage, look } = this;
    const n = this.points[4 * point + 2];
    if (n <= 0) return coverage.add(n === 0 ? look.stem : look.background, weight);
    if (this.rule.plotsAll) coverage.setShares(1, 1, 0);
    else {
      const x = Math.abs(this.z[2 * point]);
      const y = Math.abs(this.z[2 * point + 1]);
      const depth = 1 - lesser(x, y);
      const rise = lesser((depth + 0.06) * (1 / 0.68), 1);
      if (depth > 0) coverage.setShares(1, rise * rise * (3 - 2 * rise), 0.16 * depth * depth * depth);
      else coverage.setShares(0, 0, 0);
      const size = Math.sqrt(x * x + y * y);
      if (size * turning > 1) coverage.blur(1 / size, lesser(0.5 * (size * turning - 1), 1));
    }
    coverage.addShares(this.kindOf(point), weight);
  }

  /** Adds the pixel's colour to the coverage's total. */
  refine(): void {
    const { points, z, weights, rule } = this;
    for (let point = 0; point < 16; point++) {
      z[2 * point] = within(points[4 * point] * rule.perLimit, -FARTHEST, FARTHEST);
      z[2 * point + 1] = within(points[4 * point + 1] * rule.perLimit, -FARTHEST, FARTHEST);
      weights[point] = 0;
    }
    const most = rule.isIsotropic ? 0.75 : 0;
    const turning = this.findContour(0, WHOLE) > 0 ? lesser(most, 2 * this.contour[1]) : most;
    for (let first = 0; first < 11; first++) if ((first & 3) < 3) this.addSquare(first);
    for (let point = 0; point < 16; point++) if (weights[point] > 0) this.addPoint(point, weights[point] / 9, turning);
  }
}
