// The settings that every kind of scene has. See declare.ts for how they are declared.
import * as v from 'valibot';
import { between, decimalString, list, onOrOff, real, setting, text, wholeBetween } from './declare';
import { LIMITS } from './limits';

/** The version of the scene format. scene/scene.ts brings earlier ones up to date. */
export const VERSION = 2;

/** The largest coordinate of a structure, and so the largest number in any keyframe. */
export const MAX_COORDINATE = 1e280;

export const DEFAULT_FRAMES = 120;
export const DEFAULT_FPS = 30;

export const EASINGS = ['linear', 'smooth', 'in', 'out', 'hold', 'jump'] as const;

export const seed = wholeBetween(0, 2 ** 32 - 1);
export const samples = wholeBetween(1, LIMITS.samples);

const keyframe = v.strictObject({
  t: between(0, 1),
  value: v.union(
    [between(-MAX_COORDINATE, MAX_COORDINATE), list(real, 2, 4), list(decimalString, 2, 3)],
    'a number or a list of numbers',
  ),
  ease: v.optional(v.picklist(EASINGS), 'linear'),
});

const timeline = v.strictObject({
  /** The length of the movie. */
  frames: setting(wholeBetween(1, LIMITS.frames), { default: DEFAULT_FRAMES, unit: 'frames' }),
  /** The speed of the movie. */
  fps: setting(between(1, 240), { default: DEFAULT_FPS, unit: 'frames a second' }),
  /** Motion blur, over this share of the time between two frames. */
  shutter: setting(between(0, 1), { neutral: 0 }),
  /** Keyframes `{t, value, ease}`, by the path of the setting that they move. */
  tracks: setting(v.record(text(100), list(keyframe, 1, 1000)), { default: {} }),
  /** The times on the tracks that the movie passes at even intervals. */
  pace: setting(list(between(0, 1), 2, 10_000), { neutral: [0, 1] }),
});

const imageSide = wholeBetween(1, LIMITS.imageSide);

export const commonSettings = {
  $schema: v.optional(text(1000)),
  morphogen: v.picklist([1, VERSION], `format version 1 to ${VERSION}`),
  /** The scene's name. */
  title: setting(text(1000), { default: '' }),
  /** A description, which the studio shows under the title. */
  note: setting(text(10_000), { default: '' }),
  /** The size of the picture. */
  size: setting(v.strictTuple([imageSide, imageSide], '[width, height]'), {
    default: [1024, 1024],
    unit: 'pixels',
    parts: ['width', 'height'],
  }),
  /** Leaves out the background. */
  transparent: setting(onOrOff, { default: false }),
  /** Makes the scene a [movie](movies.md#the-timeline). */
  timeline: setting(timeline),
  /** The moment of the movie that a still shows, and that a screen opens at. The studio writes it into links and files. */
  time: setting(between(0, 1)),
};

export type Timeline = v.InferOutput<typeof timeline>;
export type Keyframe = v.InferOutput<typeof keyframe>;
