// What a picture gives away about its formula.
import { range, sum } from '../../../core/geometry';
import { correlationOf, type Ink } from './ink';

export interface Hints {
  /** Where the origin may be, as the window's centre in radii. */
  centres: number[][];
  /** It is its own mirror image from top to bottom, as it is when v is real. */
  mirrored: boolean;
  /** The leading power of z, if the spikes tell: zᵖ has 4p of them. */
  degree?: number;
}

export function hintsOn({ size: [width, height], values }: Ink): Hints {
  const radius = Math.max(width, height) / 2;
  const total = sum(values);
  const x = sum(values.map((value, at) => value * ((at % width) + 0.5))) / total;
  const y = sum(values.map((value, at) => value * (Math.floor(at / width) + 0.5))) / total;
  const flipped = values.map((_, at) => values[(height - 1 - Math.floor(at / width)) * width + (at % width)]);
  const spikesAt = (share: number): number => {
    const reach = share * Math.min(x, y, width - x, height - y);
    const ring = range(1440).map(
      (k) =>
        values[
          Math.floor(y + reach * Math.sin((k * Math.PI) / 720)) * width +
            Math.floor(x + reach * Math.cos((k * Math.PI) / 720))
        ] > 0.5,
    );
    return ring.filter((inked, k) => inked && !ring.at(k - 1)).length;
  };
  const spikes = [0.98, 0.9, 0.8].map(spikesAt).find((count) => count >= 8 && count <= 40 && count % 4 === 0);
  return {
    centres: [
      [0, 0],
      [(width / 2 - x) / radius, (y - height / 2) / radius],
    ],
    mirrored: correlationOf(values, flipped) > 0.98,
    degree: spikes && spikes / 4,
  };
}
