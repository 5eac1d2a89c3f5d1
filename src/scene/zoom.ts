// Views that are given by a centre and a radius, and movies that zoom into them.
import { exceedsF64 } from '../core/decimal';
import type { Size } from '../core/geometry';
import type { Keyframe } from '../core/settings';
import { gridOf } from '../field/job';
import { centreOf, radiusOf } from '../field/place';
import type { FieldScene, Scene } from './schema';
import { isAnimated, sweep, withTrack } from './timeline';

/** A doubling of the magnification takes so many frames, unless the scene says how long it is. */
const FRAMES_AN_OCTAVE = 10;

type Place = Required<Pick<FieldScene, 'centre' | 'radius'>>;

/** The place that shows the same in a picture of this size. */
export function placeOf(scene: FieldScene, size: Size = scene.size): Place {
  const shown = (Math.min(...size) * gridOf(scene, size).pitch[0]) / 2;
  return { centre: centreOf(scene), radius: scene.radius ?? (scene.fit === 'stretch' ? radiusOf(scene) : shown) };
}

/** The same scene by its centre and radius, keyframes included. */
export function centred(scene: FieldScene, size: Size = scene.size): FieldScene {
  if (scene.centre) return scene;
  const keys = scene.timeline?.tracks.window;
  const still = { ...scene, ...placeOf(scene, size) };
  if (!keys) return still;
  const track = (name: keyof Place): Keyframe[] =>
    keys.map((key) => ({
      ...key,
      value: placeOf({ ...scene, window: key.value as FieldScene['window'] }, size)[name],
    }));
  return withTrack(withTrack(withTrack(still, 'window', []), 'centre', track('centre')), 'radius', track('radius'));
}

/** The same scene by its window, which a centre and a radius no longer hide. */
export function windowed(scene: FieldScene): FieldScene {
  const still = { ...scene, centre: undefined, radius: undefined, anchor: undefined };
  return scene.timeline ? withTrack(withTrack(still, 'centre', []), 'radius', []) : still;
}

export function zoomBetween<T extends Scene>(scene: T, ...[from, to]: Required<Pick<T, 'centre' | 'radius'>>[]): T {
  const [start, end] = [from, to] as Place[];
  const frames =
    scene.timeline?.frames ??
    Math.max(120, Math.round(FRAMES_AN_OCTAVE * Math.abs(Math.log2(start.radius) - Math.log2(end.radius))));
  const timed = {
    ...scene,
    ...end,
    ...(scene.kind === 'field' && { anchor: undefined }),
    timeline: { fps: 30, tracks: {}, ...scene.timeline, frames },
  };
  return withTrack(
    withTrack(withTrack(timed, 'window', []), 'centre', sweep(start.centre, end.centre)),
    'radius',
    sweep(start.radius, end.radius),
  );
}

/** A movie from the scene's window to the place where it is now. */
export function zoomFromWindow(scene: FieldScene, to = placeOf(scene)): FieldScene {
  const from = placeOf(windowed(scene));
  // A target outside the window would never come into view.
  const isInside = to.centre.every((part, k) => Math.abs(Number(part) - Number(from.centre[k])) < from.radius);
  return zoomBetween(scene, isInside ? from : { ...from, centre: to.centre }, to);
}

/** A field that has been zoomed into, and has no keyframes, moves by zooming there. */
export function asZoom(scene: FieldScene): FieldScene {
  return !isAnimated(scene) && radiusOf(scene) < radiusOf(windowed(scene)) / 4 ? zoomFromWindow(scene) : scene;
}

/** Keeps the full spellings of a setting's numbers, where f64 has rounded them. */
export function withDigits(scene: FieldScene, path: string, spellings: string[]): FieldScene {
  const others = Object.entries(scene.digits ?? {}).filter(([own]) => own !== path && !own.startsWith(`${path}.`));
  const own = spellings
    .map((text, k) => [spellings.length > 1 ? `${path}.${k}` : path, text])
    .filter(([, text]) => exceedsF64(text));
  return { ...scene, digits: others.length + own.length > 0 ? Object.fromEntries([...others, ...own]) : undefined };
}
