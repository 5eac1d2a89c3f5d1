// The twin of shaders/field/colour.wgsl.
import { clamp, type Region } from '../core/geometry';
import { encode, linearFromHex, rampAt, type Rgba } from '../draw/colour';
import { backgroundOf, gradientOf, rampOf } from '../draw/palettes';
import { SHADINGS, type FieldScene } from '../scene/schema';
import { PLOTTED } from './cells';

export const SMOOTH = SHADINGS.indexOf('smooth');
export const DEPTH = SHADINGS.indexOf('depth');

export interface FieldLook {
  background: Rgba;
  stem: Rgba;
  ink: Rgba;
  ramp: Float32Array;
  samples: number;
  shading: number;
  /** The ramp entry of type 1, and the entries from one type to the next. */
  start: number;
  stride: number;
}

export function fieldLook({ colour, samples, transparent, plotTest }: FieldScene): FieldLook {
  const gradient = gradientOf(colour.palette);
  const ramp = rampOf(gradient);
  const entries = ramp.length / 4;
  const stem = linearFromHex(gradient.stem);
  return {
    ...{ background: backgroundOf(gradient, transparent), stem, ink: stem, ramp, samples },
    // Without the plotting test there is no depth inside it.
    shading: colour.shading === 'depth' && !plotTest ? SMOOTH : SHADINGS.indexOf(colour.shading),
    start: (colour.offset - Math.floor(colour.offset)) * entries,
    stride: entries / colour.period,
  };
}

export function colourCells(cells: Uint32Array, { width, height }: Region, look: FieldLook): Uint8Array {
  const { samples, shading, ink } = look;
  const pixels = new Uint8Array(width * height * 4);
  const [total, hue] = [new Float64Array(4), new Float64Array(4)];
  const [stem, background] = [Float64Array.from(look.stem), Float64Array.from(look.background)];
  hue[3] = 1;
  const colourOf = (cell: number): Float64Array => {
    if (!(cell & PLOTTED)) return cell === 0 ? stem : background;
    const fraction = shading === SMOOTH ? ((cell >>> 18) & 127) / 127 : 0;
    rampAt(look.ramp, look.start + ((cell & (PLOTTED - 1)) - 1 + fraction) * look.stride, hue);
    if (shading !== DEPTH) return hue;
    const depth = (cell >>> 25) / 127;
    const rise = clamp((depth + 0.06) / 0.68, 0, 1);
    for (let k = 0; k < 3; k++) {
      const lit = hue[k] + (1 - hue[k]) * 0.16 * depth * depth * depth;
      hue[k] = ink[k] + (lit - ink[k]) * rise * rise * (3 - 2 * rise);
    }
    return hue;
  };
  for (let row = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      total[0] = total[1] = total[2] = total[3] = 0;
      for (let y = 0; y < samples; y++) {
        const first = ((row * samples + y) * width + column) * samples;
        for (let x = 0; x < samples; x++) {
          const colour = colourOf(cells[first + x]);
          for (let k = 0; k < 4; k++) total[k] += colour[k];
        }
      }
      encode(pixels, row * width + column, total, samples * samples);
    }
  }
  return pixels;
}
