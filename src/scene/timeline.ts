// A scene's timeline: which tracks it may have, the still scene at each time, and edits of its keyframes.
import { InputError } from '../core/errors';
import { clamp, mix, range } from '../core/geometry';
import { DEFAULT_FPS, DEFAULT_FRAMES, type Keyframe, type Timeline } from '../core/settings';
import { centreAt, trackAt, type KeyValue } from './interpolate';
import { offValueOf, withoutNeutrals } from './neutral';
import { valueAt, withValue } from './paths';
import { findSetting } from './registry';
import type { FieldScene, Scene } from './schema';

/** A time that is closer to a keyframe than this, and than half a frame, is that keyframe's. */
const SAME_TIME = 0.004;

/** Why the scene cannot have a track for this path, if it cannot. */
export function trackObstacle(scene: Scene, path: string): string | undefined {
  const entry = findSetting(scene, path);
  const noSuchNumber = `this ${scene.kind} has no such number to animate`;
  if (!entry?.animates || entry.names) return noSuchNumber;
  if (entry.group && !valueAt(scene, entry.group.path))
    return `${noSuchNumber}, since it has no \`${entry.group.path}\``;
  const isCentred = scene.centre !== undefined;
  const isHidden = path === 'centre' || path === 'radius' ? !isCentred : path === 'window' && isCentred;
  return isHidden ? `this view is ${isCentred ? '' : 'not '}given by a centre and a radius` : undefined;
}

/** Throws an `InputError` unless each track's keyframes are in order, and hold values that its setting accepts. */
export function checkTimeline(scene: Scene): void {
  for (const [path, keys] of Object.entries(scene.timeline?.tracks ?? {})) {
    const fail = (message: string): InputError => new InputError(`timeline.tracks.${path}: ${message}`);
    const obstacle = trackObstacle(scene, path);
    if (obstacle) throw fail(obstacle);
    const { counts = [], limits = [], isDecimal = false, animatesParts } = findSetting(scene, path) ?? {};
    const [low = -Infinity, high = Infinity] = limits;
    // Another track may move one of its parts, so the number of parts cannot change.
    const lengths = animatesParts ? [(valueAt(scene, path) as number[]).length] : counts;
    keys.forEach(({ t, value }, k) => {
      const parts = [value].flat();
      const numbers = parts.map(Number);
      if (isDecimal !== (typeof parts[0] === 'string'))
        throw fail(`expected numbers ${isDecimal ? 'in' : 'without'} quotes at t = ${t}`);
      if (k > 0 && t <= keys[k - 1].t) throw fail('keyframes must be in order of t');
      if (!lengths.includes(parts.length)) throw fail(`expected ${lengths.join(' or ')} numbers at t = ${t}`);
      if (numbers.some((part) => part < low || part > high)) throw fail(`expected ${low} to ${high} at t = ${t}`);
      if (path === 'window' && isEmptyWindow(numbers)) throw fail(`the window at t = ${t} is empty`);
    });
  }
}

export const isEmptyWindow = ([x0, x1, y0, y1]: number[]): boolean => !(x0 < x1 && y0 < y1);

/** The centre and radius at a time on the tracks. A field is anchored at the deeper of the keyframes around it. */
function centredViewAt(scene: Scene, t: number): Pick<FieldScene, 'centre' | 'radius' | 'anchor'> {
  const { centre: centres, radius: radii } = scene.timeline?.tracks ?? {};
  const radiusAt = (time: number): number => (radii ? trackAt('geometric', radii, time) : scene.radius) as number;
  const at = (time: number): NonNullable<FieldScene['anchor']> => ({
    centre: centres ? centreAt(centres, time, radiusAt) : (scene.centre as [string, string]),
    radius: radiusAt(time),
  });
  if (!radii || scene.kind !== 'field') return at(t);
  const next = radii.findIndex((key) => key.t > t);
  const around = next < 0 ? radii.slice(-2) : radii.slice(Math.max(next - 1, 0), next + 1);
  return { ...at(t), anchor: at(around.reduce((a, b) => (b.value < a.value ? b : a)).t) };
}

/** The time on the tracks that the movie has reached at time t. */
export function pacedTime(timeline: Timeline | undefined, t: number): number {
  const pace = timeline?.pace;
  if (!pace) return t;
  const position = clamp(t, 0, 1) * (pace.length - 1);
  const index = Math.min(Math.floor(position), pace.length - 2);
  return mix(pace[index], pace[index + 1], position - index);
}

/** Every setting's value at time t, neutral ones included, for an editor to show. */
export function settingsAt<T extends Scene>(scene: T, t: number): T {
  const { timeline, ...rest } = scene;
  delete rest.time;
  const time = pacedTime(timeline, t);
  let still = rest as T;
  for (const [path, keys] of Object.entries(timeline?.tracks ?? {})) {
    if (path === 'centre' || path === 'radius') {
      still = { ...still, ...centredViewAt(scene, time) };
      continue;
    }
    const entry = findSetting(scene, path);
    const value = trackAt(entry?.animates, keys, time);
    still = withValue(still, path, entry?.isWhole ? Math.round(value as number) : value);
  }
  return still;
}

/** The scene with `camera.hold` worked out: a growing structure that holds its frame is fitted to its highest step. */
export function withHeldStep<T extends Scene>(scene: T): T {
  if (scene.kind !== 'structure' || scene.camera.hold === undefined) return scene;
  const { hold, ...camera } = scene.camera;
  const steps = scene.timeline?.tracks.steps;
  if (hold && steps && !scene.centre) camera.holdStep ??= Math.ceil(Math.max(...steps.map(({ value }) => +value)));
  return { ...scene, camera };
}

/** The still picture at time t, from 0 to 1. It depends on nothing but the scene and t. */
export function sceneAt<T extends Scene>(scene: T, t: number): T {
  return settingsAt(withHeldStep(withoutNeutrals(scene)), t);
}

/** How many stills make a frame whose shutter is open for the whole time between two frames. */
const EXPOSURES_PER_FRAME = 16;

/** The stills whose mean is the picture at time t. They are evenly spread over the time that the shutter is open. */
export function exposureAt<T extends Scene>(scene: T, t: number): T[] {
  const { shutter = 0, frames = 1 } = scene.timeline ?? {};
  if (shutter === 0 || frames === 1 || !isAnimated(scene)) return [sceneAt(scene, t)];
  const count = Math.max(2, Math.ceil(EXPOSURES_PER_FRAME * shutter));
  return range(count).map((k) => sceneAt(scene, clamp(t + (shutter * ((k + 0.5) / count - 0.5)) / (frames - 1), 0, 1)));
}

export function frameTime(frame: number, frames: number): number {
  return frames > 1 ? frame / (frames - 1) : 0;
}

export function isAnimated(scene: Scene): boolean {
  return Object.keys(scene.timeline?.tracks ?? {}).length > 0;
}

/** The scene's timeline, or the one that it gets with its first track. */
export function timelineOf(scene: Scene): Timeline {
  return { frames: DEFAULT_FRAMES, fps: DEFAULT_FPS, ...scene.timeline, tracks: scene.timeline?.tracks ?? {} };
}

/** The track that moves a path: its own, or that of the tuple that it is a part of. */
export function trackOver(scene: Scene, path: string): string | undefined {
  return Object.keys(scene.timeline?.tracks ?? {}).find((track) => path === track || path.startsWith(`${track}.`));
}

/** Replaces a track. With no keyframes, it removes the track. */
export function withTrack<T extends Scene>(scene: T, path: string, keys: Keyframe[]): T {
  const tracks = { ...scene.timeline?.tracks, [path]: keys };
  const moving = { ...scene, timeline: { ...timelineOf(scene), tracks } };
  if (keys.length === 0) {
    delete tracks[path];
    return scene.timeline ? moving : scene;
  }
  // A scene with no wind is one whose wind is 0, so the strength can have keyframes in either.
  const entry = findSetting(scene, path);
  const off = entry && offValueOf(entry);
  return off !== undefined && valueAt(scene, path) === undefined ? withValue(moving, path, off) : moving;
}

export function sweep(from: KeyValue, to: KeyValue): Keyframe[] {
  return [from, to].map((value, t) => ({ t, value, ease: 'linear' }));
}

/** The keyframe that a track has at t, if any. */
export function keyframeAt(scene: Scene, path: string, t: number): Keyframe | undefined {
  const { frames, tracks } = timelineOf(scene);
  const distance = (key: Keyframe): number => Math.abs(key.t - t);
  const near = (tracks[path] ?? []).filter((key) => distance(key) < Math.min(SAME_TIME, 0.5 / frames));
  return near.sort((a, b) => distance(a) - distance(b))[0];
}

/** Sets the value of a track at t, in the keyframe that is there or in a new one. */
export function withKeyframe<T extends Scene>(scene: T, path: string, t: number, value: KeyValue): T {
  const keys = scene.timeline?.tracks[path] ?? [];
  const near = keyframeAt(scene, path, t);
  const key: Keyframe = { t: +t.toFixed(6), ease: 'linear', ...near, value };
  return withTrack(
    scene,
    path,
    [...keys.filter((other) => other !== near), key].sort((a, b) => a.t - b.t),
  );
}
