// Changes that the command line and the studio both make to a scene.
import type { KeyValue } from './interpolate';
import { withoutNeutrals } from './neutral';
import { valueAt, withValue, type SettingValues } from './paths';
import { findSetting } from './registry';
import { checkScene } from './scene';
import type { Scene } from './schema';
import { subjectOf } from './subject';
import { isAnimated, pacedTime, settingsAt, sweep, timelineOf, trackOver, withKeyframe, withTrack } from './timeline';

/** One part of a keyed tuple, such as `v.0`, takes the value in every key. The other parts go on moving. */
function withPartInKeys<T extends Scene>(scene: T, path: string, part: unknown): T {
  const track = trackOver(scene, path);
  if (!track || track === path) return scene;
  const index = Number(path.slice(track.length + 1));
  const keys = timelineOf(scene).tracks[track].map((key) => {
    // A parameter may be real at one key and complex at the next.
    const parts: unknown[] = typeof key.value === 'number' ? [key.value, 0] : key.value;
    return { ...key, value: parts.map((old, k) => (k === index ? part : old)) as KeyValue };
  });
  return withTrack(scene, track, keys);
}

/** Sets a value for the whole movie: any keyframes that it had are dropped. */
export function withSetting<T extends Scene>(scene: T, path: string, value: unknown): T {
  const changed = withPartInKeys(withValue(scene, path, value), path, value);
  const tracks = Object.keys(scene.timeline?.tracks ?? {}).filter(
    (track) => track === path || track.startsWith(`${path}.`),
  );
  return tracks.reduce((rest, track) => withTrack(rest, track, []), changed);
}

/** Sets values at one moment. A setting that has keyframes gets one there, and any other has the value throughout. */
export function withValuesAt<T extends Scene>(scene: T, time: number, values: SettingValues): T {
  return Object.entries(values).reduce((edited, [path, value]) => {
    const track = trackOver(edited, path);
    if (!track) return withValue(edited, path, value);
    const keyed = valueAt(withValue(settingsAt(edited, time), path, value), track) as KeyValue;
    return withKeyframe(edited, track, pacedTime(edited.timeline, time), keyed);
  }, scene);
}

/** A sweep through one period, whose last frame is followed by its first. */
export function withLoop<T extends Scene>(scene: T, path: 'camera.yaw' | 'wind.phase'): T {
  const start = valueAt(scene, path) as number;
  const { period = 0 } = findSetting(scene, path) ?? {};
  const { frames } = timelineOf(scene);
  return withTrack(scene, path, sweep(start, start + (period * (frames - 1)) / frames));
}

/** The scene as a movie. If it has no keyframes, a solid turns, and a structure sways in its wind or grows. */
export function asMovie<T extends Scene>(scene: T, steps: () => number): T {
  if (subjectOf(scene).kind === 'solid' && !isAnimated(scene)) return withLoop(scene, 'camera.yaw');
  if (scene.kind !== 'structure' || scene.notation === 'ifs' || isAnimated(scene)) return scene;
  if (valueAt(withoutNeutrals(scene), 'wind')) return withLoop(scene, 'wind.phase');
  return withTrack(scene, 'steps', sweep(0, scene.steps ?? steps()));
}

/** `checkScene`, for a scene whose kind is known. */
export function checked<T extends Scene>(scene: T): T {
  return checkScene(scene) as T;
}
