// One track: its curve, and its keys, which can be chosen and dragged.
import type { Interpolation } from '../../../../core/declare';
import { clamp, range } from '../../../../core/geometry';
import type { Keyframe } from '../../../../core/settings';
import { trackAt } from '../../../../scene/interpolate';
import { findSetting } from '../../../../scene/registry';
import { timelineOf, withTrack } from '../../../../scene/timeline';
import { box, button, stretchedPath, element, trackDrag } from '../../dom';
import { runReportingErrors } from '../../notices';
import { keyframesOf } from '../../keyframes';
import type { Store } from '../../store';

const SNAP_PIXELS = 7;

const lastFrame = ({ scene }: Store): number => Math.max(timelineOf(scene).frames - 1, 1);

/** A key cannot pass its neighbours. */
export function moveKey(store: Store, path: string, k: number, wanted: number): void {
  const keys = keyframesOf(store, path);
  const gap = 0.5 / lastFrame(store);
  const t = +clamp(wanted, k > 0 ? keys[k - 1].t + gap : 0, k + 1 < keys.length ? keys[k + 1].t - gap : 1).toFixed(6);
  store.change(withTrack(store.scene, path, keys.with(k, { ...keys[k], t })), 'timeline');
  store.seek(t);
}

export function removeKey(store: Store, path: string, k: number): void {
  store.setTrack(path, keyframesOf(store, path).toSpliced(k, 1));
}

/** Snaps a time to a whole second or another track's key if one is near, and otherwise to a frame. */
function snapped(store: Store, path: string, t: number, width: number): number {
  const others = Object.entries(store.scene.timeline?.tracks ?? {}).flatMap(([other, keys]) =>
    other === path ? [] : keys,
  );
  const marks = [
    ...others.map((key) => key.t),
    ...range(Math.min(Math.ceil(store.seconds), 60)).map((k) => k / store.seconds),
    1,
  ];
  return (
    marks.find((mark) => Math.abs(mark - t) * width < SNAP_PIXELS) ??
    Math.round(t * lastFrame(store)) / lastFrame(store)
  );
}

/** The SVG path of a track's first number, in a box of 100 by 100. A steady zoom is drawn as a straight line. */
function curveOf(interpolation: Interpolation | undefined, keys: Keyframe[]): string {
  const values = range(121).map((k) =>
    interpolation === 'centre' ? 0 : Number([trackAt(interpolation, keys, k / 120)].flat()[0]),
  );
  const heights = interpolation === 'geometric' ? values.map(Math.log) : values;
  const low = Math.min(...heights);
  const high = Math.max(...heights);
  return `M${heights.map((height, k) => `${k / 1.2} ${high > low ? 88 - (76 * (height - low)) / (high - low) : 50}`).join('L')}`;
}

export function lane(
  store: Store,
  path: string,
  label: string,
  chosen: number | undefined,
  choose: (k: number) => void,
): HTMLElement {
  const keys = keyframesOf(store, path);
  const strip = box('lane', stretchedPath(curveOf(findSetting(store.scene, path)?.animates, keys)));
  const markFor = ({ t }: Keyframe, k: number): HTMLElement => {
    const mark = button('', () => choose(k), 'key moves');
    Object.assign(mark, { ariaLabel: `Key ${k + 1} of ${label}`, ariaPressed: String(k === chosen) });
    mark.style.left = `${100 * t}%`;
    mark.onpointerdown = (event) => {
      const { left, width } = strip.getBoundingClientRect();
      let moved = false;
      const move = ({ clientX }: PointerEvent): void => {
        moved ||= Math.abs(clientX - event.clientX) > 3;
        if (moved)
          void runReportingErrors(() => moveKey(store, path, k, snapped(store, path, (clientX - left) / width, width)));
      };
      store.settle();
      trackDrag(event, move, () => {
        store.settle();
        choose(k);
      });
    };
    mark.onkeydown = ({ key }) => {
      const direction = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (direction) void runReportingErrors(() => moveKey(store, path, k, t + direction / lastFrame(store)));
      if (key === 'Delete' || key === 'Backspace') removeKey(store, path, k);
      store.settleSoon();
    };
    return mark;
  };
  strip.append(...keys.map(markFor));
  strip.onpointerdown = (event) => {
    if (event.target instanceof HTMLButtonElement) return;
    const { left, width } = strip.getBoundingClientRect();
    const seek = ({ clientX }: PointerEvent): void => store.seek(clamp((clientX - left) / width, 0, 1));
    seek(event);
    trackDrag(event, seek, () => {});
  };
  const remove = Object.assign(
    button('×', () => store.setTrack(path, [])),
    { ariaLabel: `Stop animating ${label}` },
  );
  return box('track-row', element('span', {}, label), strip, remove);
}
