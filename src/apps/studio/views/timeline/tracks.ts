// What can be animated, and edits of whole tracks.
import { clamp } from '../../../../core/geometry';
import type { Keyframe } from '../../../../core/settings';
import { formatSignificant } from '../../../../core/text';
import { knobsOf } from '../../../../scene/knobs';
import { withoutNeutrals } from '../../../../scene/neutral';
import { valueAt, type SettingPath } from '../../../../scene/paths';
import { appliesTo, findSetting, SETTINGS } from '../../../../scene/registry';
import type { Scene } from '../../../../scene/schema';
import { sweep, trackObstacle } from '../../../../scene/timeline';
import { newTrackFor } from '../../keyframes';
import type { Store } from '../../store';

/** The tracks on offer, each as a path and a label: those of the sliders, and then other settings that have a label. */
export function animatable(store: Store): string[][] {
  const scene = withoutNeutrals(store.scene);
  const sliders = knobsOf(store).flatMap(({ path, label, entry }) =>
    entry.animates ? [[newTrackFor(path), label]] : [],
  );
  const others = SETTINGS[scene.kind].flatMap((entry) => {
    const { path, label } = entry;
    const canMove = appliesTo(scene, entry) && valueAt(scene, path) !== undefined && !trackObstacle(scene, path);
    return label && canMove && !sliders.some(([slider]) => slider === path) ? [[path, label]] : [];
  });
  return [...sliders, ...others];
}

/** A new track starts with a visible move, so that Play shows something at once. It stays within the setting's range. */
export function newTrack(store: Store, path: string): Keyframe[] {
  const knob = knobsOf(store).find((candidate) => candidate.path === path);
  const value = (store.get(path as SettingPath) as number | number[] | undefined) ?? knob?.value() ?? 0;
  const { period, limits = [-Infinity, Infinity] } = findSetting(store.scene, path) ?? {};
  const within = (number: number): number => clamp(number, ...limits);
  if (Array.isArray(value)) {
    // Each edge of a window moves towards the opposite one.
    const moved = value.map((part, k) => within(part + (path === 'window' ? 0.45 * (value[k ^ 1] - part) : 0.5)));
    return sweep(value, moved);
  }
  if (path === 'steps') return sweep(0, value);
  if (path === 'radius') return sweep(value, within(value / 1000));
  const stride = Math.max(1, Math.abs(value) / 2);
  const end = within(period ? value + period : +formatSignificant(value + stride));
  return sweep(value, end > value ? end : within(+formatSignificant(value - stride)));
}

/** The easing that makes the same motion backwards, for those that are not their own. */
const REVERSED: Partial<Record<Keyframe['ease'], Keyframe['ease']>> = {
  in: 'out',
  out: 'in',
  hold: 'jump',
  jump: 'hold',
};

/** Ping-pong: the movie, and then the same backwards. */
export function pingPong({ timeline, ...rest }: Scene): Scene {
  if (!timeline) return rest;
  const reversed = (ease: Keyframe['ease'] = 'linear'): Keyframe['ease'] => REVERSED[ease] ?? ease;
  const mirrored = (keys: Keyframe[]): Keyframe[] => {
    const back = keys.map((key, k) => ({ ...key, t: 1 - key.t / 2, ease: reversed(keys[k - 1]?.ease) })).reverse();
    return [...keys.filter(({ t }) => t < 1).map((key) => ({ ...key, t: key.t / 2 })), ...back];
  };
  const tracks = Object.fromEntries(Object.entries(timeline.tracks).map(([path, keys]) => [path, mirrored(keys)]));
  const there = timeline.pace?.map((t) => t / 2);
  const pace = there && [
    ...there,
    ...there
      .slice(0, -1)
      .map((t) => 1 - t)
      .reverse(),
  ];
  return { ...rest, timeline: { ...timeline, frames: 2 * timeline.frames, pace, tracks } };
}
