// Play, loop and the scrubber.
import { isAnimated, timelineOf } from '../../scene/timeline';
import { box, button, byId, element, iconButton } from './dom';
import type { Studio } from './studio';

const PLAY = 'M5 3l8 5-8 5z';
const PAUSE = 'M5.5 3v10M10.5 3v10';
const LOOP = 'M2.5 8V7a3 3 0 0 1 3-3h8l-2-2M13.5 8v1a3 3 0 0 1-3 3h-8l2 2';

/** Returns the function that plays or pauses. */
export function attachTransport({ store, view }: Studio, editKeyframes: () => void): () => void {
  const scrubber = element('input', {
    id: 'time',
    type: 'range',
    min: '0',
    max: '1',
    'aria-label': 'Time',
  });
  const track = box('track', scrubber);
  const clock = element('output');
  const moves = (): boolean => !store.fault && isAnimated(store.scene.kind === 'structure' ? store.movie : store.scene);

  let shownKey = '';
  const show = (): void => {
    const key = JSON.stringify([store.time, store.scene.timeline, moves(), view.playing, view.loop]);
    if (key === shownKey) return;
    shownKey = key;
    // Every frame of a long movie can be reached.
    scrubber.step = String(10 ** -Math.max(3, Math.ceil(Math.log10(timelineOf(store.scene).frames))));
    scrubber.value = String(store.time);
    scrubber.disabled = !moves();
    clock.value = `${(store.time * store.seconds).toFixed(1)} s`;
    play.querySelector('path')?.setAttribute('d', view.playing ? PAUSE : PLAY);
    play.title = play.ariaLabel = view.playing ? 'Pause' : 'Play';
    loop.ariaPressed = String(view.loop);
    const times = new Set(
      Object.values(store.scene.timeline?.tracks ?? {}).flatMap((keys) =>
        keys.map(({ t }) => Math.round(200 * t) / 200),
      ),
    );
    const marks = [...times].map((t) => {
      const mark = element('i');
      mark.style.left = `calc(8px + (100% - 16px) * ${t})`;
      return mark;
    });
    for (const mark of track.querySelectorAll('i')) mark.remove();
    track.append(...marks);
  };
  const toggle = (): void => {
    if (view.playing) view.pause();
    else if (moves()) view.play();
    else editKeyframes();
  };

  const play = iconButton('Play', PLAY, toggle);
  const loop = iconButton('Loop', LOOP, () => {
    view.loop = !view.loop;
    show();
  });
  scrubber.oninput = () => {
    const time = scrubber.valueAsNumber;
    view.pause();
    store.seek(time);
  };
  byId('transport').append(play, loop, track, clock, button('Timeline', editKeyframes));
  store.on('change', show);
  view.addEventListener('play', show);
  view.addEventListener('pause', show);
  store.on('open', () => view.pause());
  // Otherwise a drag would leave a keyframe at every moment that passed.
  store.on('keyframe', () => view.pause());
  show();
  return toggle;
}
