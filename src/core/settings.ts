// The parts of a scene's schema that every kind of scene shares.
import * as v from 'valibot';
import { DECIMAL } from './decimal';
import { LIMITS } from './limits';
import { grouped } from './text';

/** Of the scene format. scene/scene.ts brings earlier ones up to date. */
export const VERSION = 2;

export function between(low: number, high: number): v.GenericSchema<number> {
  const message = `a number from ${grouped(low)} to ${grouped(high)}`;
  return v.pipe(v.number(message), v.minValue(low, message), v.maxValue(high, message));
}

export function count(low: number, high: number): v.GenericSchema<number> {
  return v.pipe(between(low, high), v.integer('a whole number'));
}

export function text(most: number): v.GenericSchema<string> {
  return v.pipe(v.string('text'), v.maxLength(most, `at most ${grouped(most)} characters`));
}

export function list<T extends v.GenericSchema>(
  item: T,
  least: number,
  most: number,
): v.GenericSchema<v.InferInput<T>[], v.InferOutput<T>[]> {
  const message = `a list of ${least} to ${grouped(most)} items`;
  return v.pipe(v.array(item, message), v.minLength(least, message), v.maxLength(most, message));
}

export const real = between(-LIMITS.magnitude, LIMITS.magnitude);
export const pair = v.strictTuple([real, real], 'two numbers');
const SPELT = 'a decimal number in quotes, such as "0.25"';
export const spelling = v.pipe(
  v.string(SPELT),
  v.maxLength(LIMITS.digits, `at most ${grouped(LIMITS.digits)} digits`),
  v.regex(DECIMAL, SPELT),
);
export const point = v.strictTuple([spelling, spelling], 'two decimal numbers in quotes');
export const radius = between(Number(`1e-${LIMITS.depth}`), LIMITS.magnitude);
export const seed = count(0, 2 ** 32 - 1);

export const EASINGS = ['linear', 'smooth', 'in', 'out', 'hold'] as const;

const keyframe = v.strictObject({
  t: between(0, 1),
  value: v.union([between(-1e280, 1e280), list(real, 2, 4), list(spelling, 2, 3)], 'a number or a list of numbers'),
  ease: v.optional(v.picklist(EASINGS), 'linear'),
});

const timeline = v.strictObject({
  frames: v.optional(count(1, LIMITS.frames), 120),
  fps: v.optional(between(1, 240), 30),
  shutter: v.optional(between(0, 1)),
  tracks: v.optional(v.record(text(100), list(keyframe, 1, 1000)), {}),
  pace: v.optional(list(between(0, 1), 2, 10_000)),
});

export const common = {
  $schema: v.optional(text(1000)),
  morphogen: v.picklist([1, VERSION], `format version 1 to ${VERSION}`),
  title: v.optional(text(1000), ''),
  note: v.optional(text(10_000), ''),
  size: v.optional(
    v.strictTuple([count(1, LIMITS.imageSide), count(1, LIMITS.imageSide)], '[width, height]'),
    [1024, 1024],
  ),
  transparent: v.optional(v.boolean('true or false'), false),
  timeline: v.optional(timeline),
};

export type Timeline = v.InferOutput<typeof timeline>;
export type Keyframe = v.InferOutput<typeof keyframe>;
