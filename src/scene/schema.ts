import * as v from 'valibot';
import { LIMITS } from '../core/limits';
import { grouped } from '../core/text';

function between(low: number, high: number): v.GenericSchema<number> {
  const message = `a number from ${grouped(low)} to ${grouped(high)}`;
  return v.pipe(v.number(message), v.minValue(low, message), v.maxValue(high, message));
}

function count(low: number, high: number): v.GenericSchema<number> {
  return v.pipe(between(low, high), v.integer('a whole number'));
}

function text(most: number): v.GenericSchema<string> {
  return v.pipe(v.string('text'), v.maxLength(most, `at most ${grouped(most)} characters`));
}

function list<T extends v.GenericSchema>(
  item: T,
  least: number,
  most: number,
): v.GenericSchema<v.InferInput<T>[], v.InferOutput<T>[]> {
  const message = `a list of ${least} to ${grouped(most)} items`;
  return v.pipe(v.array(item, message), v.minLength(least, message), v.maxLength(most, message));
}

const real = between(-LIMITS.magnitude, LIMITS.magnitude);
const pair = v.strictTuple([real, real], 'two numbers');
const parameters = v.optional(
  v.record(
    v.pipe(v.string(), v.regex(/^[a-zα-ω]$/, 'one small letter')),
    v.union([real, pair], 'a number or [re, im]'),
  ),
  {},
);
const hex = v.pipe(v.string('a colour such as "#a0522d"'), v.regex(/^#[0-9a-fA-F]{6}$/, 'a colour such as "#a0522d"'));
const formula = text(LIMITS.formulaLength);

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
export const EASINGS = ['linear', 'smooth', 'in', 'out', 'hold'] as const;
export const ESCAPES = ['modulus', 'either', 'both'] as const;
export const SHADINGS = ['bands', 'smooth', 'depth'] as const;
export const COLOURINGS = ['index', 'order', 'position', 'part'] as const;
const NOTATIONS = ['lsys', 'fractint', 'cpfg', 'hogeweg', 'nishida', 'membrane'] as const;
export const PERTURBATIONS = ['M0', 'M1', 'M2'] as const;

const gradient = v.strictObject({
  colours: list(hex, 1, LIMITS.paletteColours),
  positions: v.optional(list(between(0, 1), 1, LIMITS.paletteColours)),
  background: v.optional(hex, '#f4ecd8'),
  stem: v.optional(hex, '#2b2118'),
});
const palette = v.union(
  [v.picklist(PALETTE_NAMES), gradient],
  `${PALETTE_NAMES.join(', ')}, or {"colours": ["#rrggbb", …]}`,
);

const keyframe = v.strictObject({
  t: between(0, 1),
  value: v.union([real, list(real, 2, 4)], 'a number or a list of numbers'),
  ease: v.optional(v.picklist(EASINGS), 'linear'),
});

const timeline = v.strictObject({
  frames: v.optional(count(1, LIMITS.frames), 120),
  fps: v.optional(between(1, 240), 30),
  tracks: v.optional(v.record(text(100), list(keyframe, 1, 1000)), {}),
  pace: v.optional(list(between(0, 1), 2, 10_000)),
});

const common = {
  $schema: v.optional(text(1000)),
  morphogen: v.literal(1, 'format version 1'),
  title: v.optional(text(1000), ''),
  note: v.optional(text(10_000), ''),
  size: v.optional(
    v.strictTuple([count(1, LIMITS.imageSide), count(1, LIMITS.imageSide)], '[width, height]'),
    [1024, 1024],
  ),

  transparent: v.optional(v.boolean('true or false'), false),
  timeline: v.optional(timeline),
};
const seed = count(0, 2 ** 32 - 1);

const field = v.strictObject({
  ...common,
  kind: v.literal('field'),
  samples: v.optional(count(1, LIMITS.samples), 3),
  formula,
  parameters,
  v: v.optional(pair, [0, 0]),
  window: v.optional(v.strictTuple([real, real, real, real], '[x0, x1, y0, y1]'), [-2, 2, -2, 2]),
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

const structure = v.strictObject({
  ...common,
  kind: v.literal('structure'),
  samples: v.optional(count(1, LIMITS.samples), 2),
  notation: v.optional(v.picklist(NOTATIONS), 'lsys'),
  grammar: text(LIMITS.fileBytes),
  view: v.optional(text(LIMITS.fileBytes)),
  steps: v.optional(between(0, LIMITS.steps)),
  angle: v.optional(real),
  seed: v.optional(seed),
  defines: v.optional(v.record(text(100), real), {}),
  camera: v.optional(
    v.strictObject({
      yaw: v.optional(real, 0),
      pitch: v.optional(real, 0),
      zoom: v.optional(between(0.01, 1000), 1),
      pan: v.optional(pair, [0, 0]),
      holdStep: v.optional(count(0, LIMITS.steps)),
    }),
    {},
  ),
  line: v.optional(
    v.strictObject({
      width: v.optional(between(0.01, 100), 1),
      look: v.optional(v.picklist(['auto', 'flat', 'tube']), 'auto'),
      orders: v.optional(v.strictTuple([count(0, 1e9), count(0, 1e9)], '[lowest, highest]')),
    }),
    {},
  ),
  colour: v.optional(
    v.strictObject({
      palette: v.optional(palette, 'garden'),
      by: v.optional(v.picklist(['auto', ...COLOURINGS]), 'auto'),
      offset: v.optional(between(-1e4, 1e4), 0),
    }),
    {},
  ),
});

export const sceneSchema = v.variant('kind', [field, structure], '"field" or "structure"');

export type FieldScene = v.InferOutput<typeof field>;
export type StructureScene = v.InferOutput<typeof structure>;
/** A picture or a movie, with every default filled in. */
export type Scene = FieldScene | StructureScene;
/** A scene as it may be written, with defaults left out. */
export type SceneInput = v.InferInput<typeof sceneSchema>;
export type Gradient = v.InferOutput<typeof gradient>;
export type Palette = v.InferOutput<typeof palette>;
export type Timeline = v.InferOutput<typeof timeline>;
export type Keyframe = v.InferOutput<typeof keyframe>;
