// How much of a square passes the plotting test: the twin of shaders/field/edges/coverage.wgsl.
// The differences between four corners give z's derivatives both ways, for any formula. Where z is near enough to a
// plane, each of its parts is spread over the square as a trapezium, and the share within the limit has a closed form.
import { rampAt } from '../../core/colour';
import { DEPTH, type FieldLook } from '../colour';

/** The mean of the two shades across a whole band. */
const [BAND_LIT, BAND_WHITE] = [0.719554, 0.04];

// Math.min and Math.max must also order NaNs and zeros, and are several times slower.
export const lesser = (a: number, b: number): number => (b < a ? b : a);
export const greater = (a: number, b: number): number => (b > a ? b : a);
export const within = (x: number, low: number, high: number): number => (x < low ? low : x > high ? high : x);

/** The share of a square between the middle and x, for a value that changes by `wide` one way and `narrow` the other. */
export function shareUpTo(x: number, wide: number, narrow: number): number {
  const reach = lesser(Math.abs(x), 0.5 * (wide + narrow));
  const corner = reach - 0.5 * (wide - narrow);
  const share = (corner > 0 ? reach - (0.5 * corner * corner) / narrow : reach) / wide;
  return x < 0 ? -share : share;
}

/** The integrals of the two shades, from the middle of a band to a place within ±1. */
function litUpTo(x: number): number {
  const depth = 1 - Math.abs(x);
  const rise = (depth + 0.06) * (1 / 0.68);
  const lit = rise < 1 ? 0.72 - 0.68 * rise * rise * rise * (1 - 0.5 * rise) : 1 - depth;
  return x < 0 ? -lit : lit;
}

function whiteUpTo(x: number): number {
  const square = (1 - Math.abs(x)) * (1 - Math.abs(x));
  return (x < 0 ? -0.04 : 0.04) * (1 - square * square);
}

/** Measures one square or point after another, and adds up their colours. */
export class Coverage {
  /** Linear and premultiplied. */
  readonly total = new Float64Array(4);
  /** The shares that are plotted, that have their hue and no ink, and that are white. */
  readonly shares = new Float64Array(3);
  /** A value of z for each corner, in limits: x and y for top left, top right, bottom left and bottom right. */
  readonly z = new Float64Array(8);
  private readonly hue = new Float64Array(4);
  private kind = NaN;

  constructor(private readonly look: FieldLook) {}

  setShares(plotted: number, lit: number, white: number): void {
    this.shares[0] = plotted;
    this.shares[1] = lit;
    this.shares[2] = white;
  }

  /** Moves the shares towards their mean over all angles, for a z whose size is 1/`nearness` limits. */
  blur(nearness: number, amount: number): void {
    const { shares } = this;
    const mean = lesser((4 / Math.PI) * nearness, 1);
    shares[0] += amount * (mean - shares[0]);
    shares[1] += amount * (mean * BAND_LIT - shares[1]);
    shares[2] += amount * (mean * BAND_WHITE - shares[2]);
  }

  /** One part of z against the band from −1 to 1. */
  private addBand(middle: number, across: number, down: number): void {
    const { shares } = this;
    const wide = greater(greater(across, down), 1e-6);
    const narrow = greater(lesser(across, down), 1e-6);
    const inside = Math.abs(middle) + 0.5 * (wide + narrow) <= 1;
    const covered = inside ? 1 : shareUpTo(1 - middle, wide, narrow) + shareUpTo(1 + middle, wide, narrow);
    const reach = greater(0.5 * Math.sqrt(wide * wide + narrow * narrow), 0.004);
    const low = within(middle - reach, -1, 0.996);
    const high = within(middle + reach, -0.996, 1);
    const scale = covered / (high - low);
    shares[0] += covered - shares[0] * covered;
    shares[1] = greater(shares[1], scale * (litUpTo(high) - litUpTo(low)));
    shares[2] = greater(shares[2], scale * (whiteUpTo(high) - whiteUpTo(low)));
  }

  /** Finds the shares of the square whose corners are `z`, unless z is too far from a plane there. */
  measure(slack: number): boolean {
    const { z } = this;
    const fallX = z[6] - z[0];
    const fallY = z[7] - z[1];
    const riseX = z[2] - z[4];
    const riseY = z[3] - z[5];
    const acrossX = 0.5 * Math.abs(fallX + riseX);
    const acrossY = 0.5 * Math.abs(fallY + riseY);
    const downX = 0.5 * Math.abs(fallX - riseX);
    const downY = 0.5 * Math.abs(fallY - riseY);
    const middleX = 0.25 * (z[0] + z[6] + (z[2] + z[4]));
    const middleY = 0.25 * (z[1] + z[7] + (z[3] + z[5]));
    const twistX = z[0] + z[6] - (z[2] + z[4]);
    const twistY = z[1] + z[7] - (z[3] + z[5]);
    const slope = greater(acrossX * acrossX + acrossY * acrossY, downX * downX + downY * downY);
    if (twistX * twistX + twistY * twistY > 0.09 * slack * slope + 1e-4) return false;
    if (slope > 0.25 * slack * (middleX * middleX + middleY * middleY) + 1e-4) return false;
    this.setShares(0, 0, 0);
    if (Math.abs(middleX) - 0.5 * (acrossX + downX) < 1) this.addBand(middleX, acrossX, downX);
    if (Math.abs(middleY) - 0.5 * (acrossY + downY) < 1) this.addBand(middleY, acrossY, downY);
    return true;
  }

  add(colour: ArrayLike<number>, weight: number): void {
    for (let k = 0; k < 4; k++) this.total[k] += weight * colour[k];
  }

  /** Adds the colour that the shares make, for a type that may have a fraction. */
  addShares(kind: number, weight: number): void {
    const { look, hue, total, shares } = this;
    const { background, ink } = look;
    const plotted = shares[0];
    if (plotted === 0) return this.add(background, weight);
    if (kind !== this.kind) rampAt(look.ramp, look.start + ((this.kind = kind) - 1) * look.stride, hue);
    const lit = look.shading === DEPTH ? shares[1] : plotted;
    const white = look.shading === DEPTH ? shares[2] : 0;
    for (let k = 0; k < 3; k++)
      total[k] += weight * (background[k] * (1 - plotted) + ink[k] * (plotted - lit) + hue[k] * (lit - white) + white);
    total[3] += weight * (background[3] * (1 - plotted) + plotted);
  }
}
