import * as v from 'valibot';
import { LIMITS } from '../core/limits';
import { between, common, count, pair, point, radius, real, seed, spelling, text } from '../core/settings';
import { PARAMETER } from '../expression/formula/names';
import { camera, light, palette } from '../view/settings';
import { SHADINGS } from './shadings';

export const ESCAPES = ['modulus', 'either', 'both'] as const;
export const PERTURBATIONS = ['M0', 'M1', 'M2'] as const;
export const ALGEBRAS = ['triplex', 'quaternion', 'bicomplex'] as const;

const TRAPS = ['point', 'cross', 'ring'] as const;
export const INSIDES = ['maxiter', 'zmag', 'bof60', 'bof61', 'epsiloncross', 'atan', ...TRAPS] as const;
export const OUTSIDES = ['iter', 'real', 'imag', 'mult', 'summ', 'atan', ...TRAPS] as const;

const colourNumber = count(0, 255);
const orOneOf = (names: readonly string[]): string => `a colour number from 0 to 255, or one of ${names.join(', ')}`;

const numbering = v.strictObject({
  inside: v.optional(v.union([colourNumber, v.picklist(INSIDES)], orOneOf(INSIDES)), 0),
  outside: v.optional(v.union([colourNumber, v.picklist(OUTSIDES)], orOneOf(OUTSIDES)), 'iter'),
  biomorph: v.optional(colourNumber),
  decomp: v.optional(count(0, 256)),
  logmap: v.optional(count(-1e9, 1e9)),
  /** The highest colour, and the slope. */
  potential: v.optional(pair),
  /** The version of Fractint to match, such as 1960 for 19.6. Old ones are a colour off in two places. */
  release: v.optional(count(0, 9999)),
});

const parameters = v.optional(
  v.record(
    v.pipe(v.string(), v.regex(PARAMETER, 'one small letter, perhaps with a number')),
    v.union([real, pair], 'a number or [re, im]'),
  ),
  {},
);
const formula = text(LIMITS.formulaLength);

const solid = v.strictObject({
  /** Types up to this one are taken away. */
  peel: v.optional(count(0, LIMITS.iterations), 1),
  /** How far from the window's centre a plane lies. Whatever is beyond it is cut away. */
  cut: v.optional(real),
  /** The way that the plane faces, in the terms of the camera's yaw and pitch. */
  cutYaw: v.optional(real, 0),
  cutPitch: v.optional(real, 0),
  /** Shows that plane alone, as a flat field. */
  section: v.optional(v.boolean('true or false'), false),
  shape: v.optional(v.picklist(['ball', 'box']), 'ball'),
  grid: v.optional(count(16, LIMITS.solidGrid), 192),
});

export const fieldSchema = v.strictObject({
  ...common,
  kind: v.literal('field'),
  /** Point samples along each side of a pixel. Without it, edges are drawn by coverage. */
  samples: v.optional(count(1, LIMITS.samples)),
  formula,
  parameters,
  v: v.optional(v.union([pair, v.strictTuple([real, real, real])], 'two numbers, or three for a solid field'), [0, 0]),
  /** It makes the field solid, and only then do the next three apply. */
  algebra: v.optional(v.picklist(ALGEBRAS)),
  solid: v.optional(solid),
  camera: v.optional(camera),
  light: v.optional(light),
  window: v.optional(v.strictTuple([real, real, real, real], '[x0, x1, y0, y1]'), [-2, 2, -2, 2]),
  /** Together they take the place of the window. */
  centre: v.optional(point),
  radius: v.optional(radius),
  /** Degrees, anticlockwise. */
  rotation: v.optional(between(-1e6, 1e6)),
  /** A deeper place in this view, whose reference orbit serves it. The frames of a zoom share one. */
  anchor: v.optional(v.strictObject({ centre: point, radius })),
  /** By their paths, the full spellings of numbers that f64 would round. */
  digits: v.optional(v.record(text(100), spelling)),
  fit: v.optional(v.picklist(['contain', 'stretch']), 'contain'),
  limit: v.optional(between(1e-6, LIMITS.magnitude), 100),
  iterations: v.optional(count(1, LIMITS.iterations), 30),
  escape: v.optional(v.picklist(ESCAPES), 'modulus'),
  plotTest: v.optional(v.boolean('true or false'), true),
  seed: v.optional(seed, 1),
  perturbation: v.optional(
    v.strictObject({
      mode: v.optional(v.picklist(PERTURBATIONS), 'M0'),
      amplitude: v.optional(formula, '0.05'),
      random: v.optional(v.boolean('true or false'), true),
    }),
    {},
  ),
  /** Colours cells by number, and not by their type. */
  numbering: v.optional(numbering),
  blend: v.optional(v.strictObject({ formula, parameters, amount: v.optional(real, 0) })),
  colour: v.optional(
    v.strictObject({
      palette: v.optional(palette, 'plate'),
      shading: v.optional(v.picklist(SHADINGS), 'depth'),
      offset: v.optional(between(-1e4, 1e4), 0),
      period: v.optional(between(0.01, 1e6), 8),
    }),
    {},
  ),
});

export type FieldScene = v.InferOutput<typeof fieldSchema>;
export type SolidScene = FieldScene & Required<Pick<FieldScene, 'algebra' | 'solid' | 'camera' | 'light' | 'samples'>>;

export const isSolid = (scene: { kind: string; algebra?: string }): scene is SolidScene => scene.algebra !== undefined;
/** Whether it is seen through the camera, and not as a section. */
export const showsSolid = (scene: { kind: string }): scene is SolidScene => isSolid(scene) && !scene.solid.section;
