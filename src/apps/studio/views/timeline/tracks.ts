// What can be animated, and edits of whole tracks.
import type { Keyframe } from '../../../../core/settings';
import { rounded } from '../../../../core/text';
import type { Path } from '../../../../scene/paths';
import type { Scene } from '../../../../scene/schema';
import { sweep } from '../../../../scene/timeline';
import { newTrackFor } from '../../keys';
import { knobsOf } from '../../knobs';
import type { Studio } from '../../studio';

/** Each path with its label. */
export function animatable(studio: Studio): string[][] {
  const { camera, centre } = studio.store.scene;
  const whole = !camera
    ? [centre ? ['radius', 'radius (zoom)'] : ['window', 'window (pan and zoom)'], ['v', 'v']]
    : [['camera.pan', 'pan'], ...(camera.target ? [['camera.target', 'flight']] : [])];
  return [...knobsOf(studio).map(({ path, label }) => [newTrackFor(path), label]), ...whole];
}

/** A new track starts with a visible move, so that Play shows something at once. */
export function newTrack(studio: Studio, path: string): Keyframe[] {
  const own = studio.store.get(path as Path) as number | number[] | undefined;
  const value =
    own ??
    knobsOf(studio)
      .find((knob) => knob.path === path)
      ?.value() ??
    0;
  if (Array.isArray(value))
    return sweep(
      value,
      value.map((part, k) => part + (path === 'window' ? 0.45 * (value[k ^ 1] - part) : 0.5)),
    );
  if (path === 'steps') return sweep(0, value);
  const ends: Record<string, number> = { radius: value / 1000, 'camera.yaw': value + 360, 'colour.offset': value + 1 };
  return sweep(value, ends[path] ?? +rounded(value + Math.max(1, Math.abs(value) / 2)));
}

/** The movie, and then the same backwards. */
export function thereAndBack({ timeline, ...rest }: Scene): Scene {
  if (!timeline) return rest;
  const reversed = (ease: Keyframe['ease'] = 'linear'): Keyframe['ease'] =>
    ease === 'in' ? 'out' : ease === 'out' ? 'in' : ease;
  const mirrored = (keys: Keyframe[]): Keyframe[] => {
    const back = keys.map((key, k) => ({ ...key, t: 1 - key.t / 2, ease: reversed(keys[k - 1]?.ease) })).reverse();
    return [...keys.filter(({ t }) => t < 1).map((key) => ({ ...key, t: key.t / 2 })), ...back];
  };
  const tracks = Object.fromEntries(Object.entries(timeline.tracks).map(([path, keys]) => [path, mirrored(keys)]));
  return { ...rest, timeline: { ...timeline, frames: 2 * timeline.frames, pace: undefined, tracks } };
}
