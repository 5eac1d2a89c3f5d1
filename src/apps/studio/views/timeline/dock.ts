// The timeline, docked under the picture.
import { InputError } from '../../../../core/errors';
import { range } from '../../../../core/geometry';
import { LIMITS } from '../../../../core/limits';
import type { Timeline } from '../../../../core/settings';
import { formatSignificant } from '../../../../core/text';
import { checked } from '../../../../scene/edit';
import { withValue } from '../../../../scene/paths';
import { isAnimated, timelineOf } from '../../../../scene/timeline';
import { numberIn } from '../../../../scene/values';
import { box, button, byId, element, keepingFocus, labelled, select, text } from '../../dom';
import { keyframesOf } from '../../keyframes';
import type { Studio } from '../../studio';
import { typedField, type TypedBox } from '../../typed-box';
import { keyEditor } from './key-editor';
import { lane } from './lane';
import { animatable, newTrack, pingPong } from './tracks';

/** Set while the dock is open. Aborting it closes the dock. */
let life: AbortController | undefined;

function ruler(seconds: number): HTMLElement {
  const step = [0.1, 0.5, 1, 2, 5, 10, 30, 60].find((interval) => seconds / interval <= 8) ?? Math.ceil(seconds / 8);
  const ticks = range(Math.floor(seconds / step) + 1).map((k) => {
    const tick = element('small', {}, `${formatSignificant(k * step)} s`);
    tick.style.left = `${(100 * k * step) / seconds}%`;
    return tick;
  });
  return box('track-row', element('span'), box('ruler', ...ticks));
}

export function show(studio: Studio): void {
  if (life) return life.abort();
  const { store } = studio;
  const { signal } = (life = new AbortController());
  const rows = element('div');
  const editor = element('div');
  /** The chosen key is known by its time. An index would pass to the next key when this one is deleted. */
  let chosen: { path: string; t: number; count: number; index: number } | undefined;
  /** What the lanes were last built for. */
  let built: string | undefined;
  let editing: { key: string; box?: TypedBox } | undefined;

  const timeline = (): Timeline => timelineOf(store.scene);
  const lengthField = (
    label: string,
    value: () => number,
    apply: (number: number) => void,
  ): ReturnType<typeof typedField> =>
    typedField(label, { text: () => formatSignificant(value(), 6), apply: (typed) => apply(numberIn(label, typed)) });
  const setLength = (key: 'frames' | 'fps') => (number: number) =>
    store.commit(withValue(store.scene, `timeline.${key}`, number));
  const setSeconds = (seconds: number): void => {
    const { fps } = timeline();
    const frames = Math.round(seconds * fps);
    if (frames < 1 || frames > LIMITS.frames)
      throw new InputError(
        `expected ${formatSignificant(1 / fps, 2)} to ${Math.floor(LIMITS.frames / fps)}, found ${seconds}`,
      );
    setLength('frames')(frames);
  };
  const lengths = [
    lengthField('Seconds', () => store.seconds, setSeconds),
    lengthField('Frames', () => timeline().frames, setLength('frames')),
    lengthField('Frames a second', () => timeline().fps, setLength('fps')),
  ];
  const choice = select([], '');
  const animate = (): void => store.setTrack(choice.value, newTrack(store, choice.value));
  const bounce = (): void => {
    const { time } = store;
    const both = checked(pingPong(store.movie));
    chosen &&= { ...chosen, t: chosen.t / 2 };
    store.commit(both);
    // The same picture is now at half the time.
    if (isAnimated(store.scene)) store.seek(time / 2);
  };
  const tools = box(
    'row',
    button('Ping-pong', bounce, 'plain'),
    ...lengths.map((field) => field.element),
    box('row adding', labelled('Add a track for', choice), button('Animate', animate, 'plain')),
    Object.assign(
      button('×', () => life?.abort(), 'close'),
      { ariaLabel: 'Close' },
    ),
  );
  const dock = element('section', { id: 'timeline', className: 'card', 'aria-label': 'Timeline' }, tools, rows, editor);

  const choose = (path: string, index: number): void => {
    const keys = keyframesOf(store, path);
    chosen = keys[index] && { path, t: keys[index].t, count: keys.length, index };
    store.seek(chosen?.t ?? store.time);
  };
  /** A key that has moved keeps its index. Where keys have come or gone, it keeps its time, or else it has gone itself. */
  const followChosen = (): void => {
    if (!chosen) return;
    const { path, t, count } = chosen;
    const keys = keyframesOf(store, path);
    const index = keys.length === count ? chosen.index : keys.findIndex((key) => key.t === t);
    chosen = keys[index] && { path, t: keys[index].t, count: keys.length, index };
  };
  const updateEditor = (): void => {
    const key = `${chosen?.path} ${chosen?.index}`;
    // Rebuilding the editor under the user's hands would swallow the click or the Tab that ended an edit.
    if (key === editing?.key) return editing.box?.refresh();
    editing?.box?.abandon();
    const made = chosen && keyEditor(store, chosen.path, chosen.index);
    editing = { key, box: made };
    keepingFocus(editor, () => editor.replaceChildren(made?.element ?? ''));
  };
  const update = (): void => {
    const paths = Object.keys(timeline().tracks);
    const labels = animatable(store);
    dock.style.setProperty('--now', `${100 * store.time}%`);
    followChosen();
    updateEditor();
    for (const field of lengths) field.refresh();
    if (built === (built = JSON.stringify([store.scene.timeline, chosen, labels]))) return;
    // Two tracks for one number would hide each other.
    const free = labels.filter(
      ([path]) => !paths.some((track) => `${path}.`.startsWith(`${track}.`) || track.startsWith(`${path}.`)),
    );
    const index = free.findIndex(([path]) => path === choice.value);
    choice.replaceChildren(...select(free, '').children);
    choice.selectedIndex = Math.max(index, 0);
    const lanes = paths.map((path) =>
      lane(
        store,
        path,
        labels.find(([offered]) => offered === path)?.[1] ?? path,
        chosen?.path === path ? chosen.index : undefined,
        (k) => choose(path, k),
      ),
    );
    const hint = `${store.scene.kind === 'structure' ? 'With no keys, a structure grows.' : 'Nothing moves yet.'} Press Animate, or ◇ beside a slider.`;
    keepingFocus(rows, () =>
      rows.replaceChildren(...(lanes.length > 0 ? [ruler(store.seconds), ...lanes] : [text(hint, 'faint')])),
    );
  };
  signal.addEventListener('abort', () => {
    life = undefined;
    dock.remove();
  });
  let shown = store.document;
  const onChange = (): void => {
    if (shown !== (shown = store.document)) chosen = undefined;
    update();
  };
  store.on('change', onChange, signal);
  update();
  byId('footer').append(dock);
}
