// Keyframe interpolation. Zooms are geometric, so that the picture seems to approach at a constant speed, and they
// keep one point of the plane fixed on the screen. At a keyframe's own time the result is exactly its value.
import { decimalDifference, moved } from '../core/decimal';
import type { Interpolation } from '../core/declare';
import { clamp, mix } from '../core/geometry';
import type { Keyframe } from '../core/settings';

export type KeyValue = Keyframe['value'];

const EASE: Record<Keyframe['ease'], (t: number) => number> = {
  linear: (t) => t,
  smooth: (t) => t * t * (3 - 2 * t),
  in: (t) => t * t,
  out: (t) => t * (2 - t),
  hold: () => 0,
  jump: (t) => (t > 0 ? 1 : 0),
};

/** The keyframes on either side of a time, and the eased progress between them. Past either end, both are that end. */
function spanAt(keys: Keyframe[], t: number): { from: Keyframe; to: Keyframe; progress: number } {
  const next = keys.findIndex((key) => key.t > t);
  if (next <= 0) {
    const end = keys[next === 0 ? 0 : keys.length - 1];
    return { from: end, to: end, progress: 0 };
  }
  const from = keys[next - 1];
  const to = keys[next];
  return { from, to, progress: EASE[from.ease]((t - from.t) / (to.t - from.t)) };
}

/** Zooms from the interval a to the interval b, about the one point that has the same place in both. */
function zoomInterval([a0, a1]: number[], [b0, b1]: number[], t: number): number[] {
  const ratio = (b1 - b0) / (a1 - a0);
  const isPan = Math.abs(ratio - 1) < 1e-6;
  const remaining = isPan ? 1 - t : (ratio ** t - ratio) / (1 - ratio);
  const progress = isPan ? t : (1 - ratio ** t) / (1 - ratio);
  // Measure from the narrower end, which has the digits that matter.
  return ratio < 1 ? [mix(b0, a0, remaining), mix(b1, a1, remaining)] : [mix(a0, b0, progress), mix(a1, b1, progress)];
}

/** It never forms b/a, which may be past the range of f64. */
function mixGeometric(a: number, b: number, t: number): number {
  return t === 1 ? b : clamp(a ** (1 - t) * b ** t, Math.min(a, b), Math.max(a, b));
}

export function trackAt(interpolation: Interpolation | undefined, keys: Keyframe[], t: number): KeyValue {
  const { from, to, progress } = spanAt(keys, t);
  if (progress === 0) return from.value;
  if (typeof from.value === 'number' && typeof to.value === 'number')
    return (interpolation === 'geometric' ? mixGeometric : mix)(from.value, to.value, progress);
  // A parameter may be real at one keyframe and complex at the next.
  const partsAt = ({ value }: Keyframe): number[] => (typeof value === 'number' ? [value, 0] : value.map(Number));
  const a = partsAt(from);
  const b = partsAt(to);
  if (interpolation !== 'window') return a.map((part, k) => mix(part, b[k], progress));
  return [...zoomInterval(a, b, progress), ...zoomInterval(a.slice(2), b.slice(2), progress)];
}

/** The centre moves in step with the radius, in decimal arithmetic so that a deep zoom keeps its digits. */
export function centreAt(keys: Keyframe[], t: number, radiusAt: (t: number) => number): [string, string] {
  const { from, to, progress } = spanAt(keys, t);
  if (from === to || from.t === t) return from.value as [string, string];
  // Measure from the narrower end, which has the digits that matter.
  const zoomsIn = radiusAt(to.t) < radiusAt(from.t);
  const narrow = zoomsIn ? to : from;
  const wide = zoomsIn ? from : to;
  const least = radiusAt(narrow.t);
  const most = radiusAt(wide.t);
  const radius = radiusAt(t);
  const panned = zoomsIn ? 1 - progress : progress;
  const share = most > 1.001 * least ? (radius - least) / (most - least) : panned;
  return (narrow.value as string[]).map((part, k) =>
    moved(part, share * decimalDifference((wide.value as string[])[k] ?? part, part), radius),
  ) as [string, string];
}
