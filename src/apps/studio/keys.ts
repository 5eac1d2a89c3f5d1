// Keyframes as the sliders, the text and the timeline set them.
import type { Keyframe } from '../../core/settings';
import type { Path } from '../../scene/paths';
import { pacedTime, withKeyframe, withTrack } from '../../scene/timeline';
import { button } from './dom';
import type { Store } from './store';

/** A complex parameter has one track for both parts. */
export const newTrackFor = (path: string): string => path.replace(/(parameters\.[^.]+)\.0$/, '$1');

const trackFor = (store: Store, path: string): string => store.trackOver(path) ?? newTrackFor(path);

export const keysOf = (store: Store, track: string): Keyframe[] => store.scene.timeline?.tracks[track] ?? [];

function keyNow(store: Store, track: string): Keyframe | undefined {
  return keysOf(store, track).find(({ t }) => Math.abs(t - pacedTime(store.scene.timeline, store.time)) < 0.004);
}

/** Sets a key at the moment on show, or takes away the one that is there. */
export function toggleKey(store: Store, path: string, otherwise = 0): void {
  const { scene, time } = store;
  const track = trackFor(store, path);
  const there = keyNow(store, track);
  const value = (store.get(track as Path) as Keyframe['value'] | undefined) ?? otherwise;
  const others = keysOf(store, track).filter((key) => key !== there);
  store.commit(
    there ? withTrack(scene, track, others) : withKeyframe(scene, track, pacedTime(scene.timeline, time), value),
  );
  if (!there) store.showTimeline();
}

export function keyButton(
  store: Store,
  path: string,
  label: string,
  value: () => number,
  signal: AbortSignal,
): HTMLElement {
  const made = Object.assign(
    button('', () => toggleKey(store, path, value()), 'key'),
    { title: `Key ${label}`, ariaLabel: `Key ${label}` },
  );
  const show = (): void => {
    const track = trackFor(store, path);
    made.ariaPressed = String(Boolean(keyNow(store, track)));
    made.classList.toggle('moves', keysOf(store, track).length > 0);
  };
  store.on('change', show, signal);
  show();
  return made;
}

/** Shows after a click on a number in the text. `name` gives that number a setting of its own, and returns its path. */
export function numberKey(
  store: Store,
  signal: AbortSignal,
): { element: HTMLElement; offer: (written: string, name: () => string) => void } {
  let run = (): void => {};
  const element = Object.assign(
    button('', () => run(), 'plain'),
    { hidden: true },
  );
  store.on('change', () => (element.hidden = true), signal);
  const offer = (written: string, name: () => string): void => {
    Object.assign(element, { hidden: false, textContent: `◆ Key this ${written}` });
    run = () => toggleKey(store, name(), Number(written));
  };
  return { element, offer };
}
