import * as v from 'valibot';
import { LIMITS } from '../core/limits';
import { between, list, pair, real } from '../core/settings';

const hex = v.pipe(v.string('a colour such as "#a0522d"'), v.regex(/^#[0-9a-fA-F]{6}$/, 'a colour such as "#a0522d"'));

export const PALETTE_NAMES = [
  'plate',
  'abyss',
  'ember',
  'cyanotype',
  'safe',
  'grey',
  'garden',
  'autumn',
  'blossom',
] as const;

const gradient = v.strictObject({
  colours: list(hex, 1, LIMITS.paletteColours),
  positions: v.optional(list(between(0, 1), 1, LIMITS.paletteColours)),
  /** Without it, colours blend in linear light. */
  blend: v.optional(v.literal('perceptual')),
  background: v.optional(hex, '#f4ecd8'),
  stem: v.optional(hex, '#2b2118'),
});
export const palette = v.union(
  [v.picklist(PALETTE_NAMES), gradient],
  `${PALETTE_NAMES.join(', ')}, or {"colours": ["#rrggbb", …]}`,
);

export type Gradient = v.InferOutput<typeof gradient>;
export type Palette = v.InferOutput<typeof palette>;

export const cameraSettings = {
  yaw: v.optional(real, 0),
  pitch: v.optional(real, 0),
  zoom: v.optional(between(0.01, 1000), 1),
  pan: v.optional(pair, [0, 0]),
  /** Degrees across the picture's shorter side. Without it, or at 0, there is no perspective. */
  fov: v.optional(between(0, 120)),
  /** What the camera looks at and orbits, from the middle of the subject and in its radii. */
  target: v.optional(v.strictTuple([real, real, real], 'three numbers')),
};
export const camera = v.strictObject(cameraSettings);

export const light = v.strictObject({
  /** Where the sun stands, in the terms of the camera's yaw and pitch. */
  azimuth: v.optional(real, -50),
  elevation: v.optional(between(5, 90), 55),
  sun: v.optional(between(0, 10), 1),
  sky: v.optional(between(0, 10), 1),
  /** The sun's width in degrees, which softens the shadow on the ground. */
  softness: v.optional(between(0, 20), 2),
  ground: v.optional(v.boolean('true or false'), true),
});

export type CameraSettings = v.InferOutput<typeof camera>;
export type LightSettings = v.InferOutput<typeof light>;
