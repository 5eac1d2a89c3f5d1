// Adds and removes keyframes, for the buttons beside the sliders, the numbers in the editors, and the timeline.
import type { Keyframe } from '../../core/settings';
import type { SettingPath } from '../../scene/paths';
import { keyframeAt, pacedTime, trackOver, withKeyframe } from '../../scene/timeline';
import { assignChanged, button } from './dom';
import type { Store } from './store';

/** A complex parameter has one track for both parts. */
export const newTrackFor = (path: string): string => path.replace(/(parameters\.[^.]+)\.0$/, '$1');

const trackFor = (store: Store, path: string): string => trackOver(store.scene, path) ?? newTrackFor(path);

export const keyframesOf = (store: Store, track: string): Keyframe[] => store.scene.timeline?.tracks[track] ?? [];

function keyframeAtPlayhead(store: Store, track: string): Keyframe | undefined {
  return keyframeAt(store.scene, track, pacedTime(store.scene.timeline, store.time));
}

/** Adds a keyframe at the playhead, or removes the one that is there. `fallback` is the value of an absent setting. */
function toggleKeyframe(store: Store, path: string, fallback = 0): void {
  store.settle();
  const { scene, time } = store;
  const track = trackFor(store, path);
  const existing = keyframeAtPlayhead(store, track);
  const value = (store.get(track as SettingPath) as Keyframe['value'] | undefined) ?? fallback;
  const others = keyframesOf(store, track).filter((key) => key !== existing);
  if (existing) return store.setTrack(track, others);
  store.commit(withKeyframe(scene, track, pacedTime(scene.timeline, time), value));
  store.showTimeline();
}

export function keyframeButton(
  store: Store,
  path: string,
  label: string,
  value: () => number,
  signal: AbortSignal,
): HTMLElement {
  const toggle = Object.assign(
    button('', () => toggleKeyframe(store, path, value()), 'key'),
    { title: `Key ${label}`, ariaLabel: `Key ${label}` },
  );
  const update = (): void => {
    const track = trackFor(store, path);
    assignChanged(toggle, { ariaPressed: String(Boolean(keyframeAtPlayhead(store, track))) });
    toggle.classList.toggle('moves', keyframesOf(store, track).length > 0);
  };
  store.on('change', update, signal);
  update();
  return toggle;
}

/**
 * A button that offers to animate a clicked number. `extract` turns that number into a setting, and returns its path.
 */
export function numberKeyframeButton(
  store: Store,
  signal: AbortSignal,
): { element: HTMLElement; offer: (literal: string, extract: () => string) => void } {
  let run = (): void => {};
  const element = Object.assign(
    button('', () => run(), 'plain'),
    { hidden: true },
  );
  store.on('change', () => assignChanged(element, { hidden: true }), signal);
  const offer = (literal: string, extract: () => string): void => {
    Object.assign(element, { hidden: false, textContent: `◆ Key this ${literal}` });
    run = () => toggleKeyframe(store, extract(), Number(literal));
  };
  return { element, offer };
}
