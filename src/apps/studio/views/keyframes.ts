import { InputError } from '../../../core/errors';
import { rounded } from '../../../core/text';
import { withValue } from '../../../scene/paths';
import { EASINGS, type Keyframe } from '../../../core/settings';
import type { Scene } from '../../../scene/schema';
import type { Path } from '../../../scene/paths';
import { sweep, withKeyframe, withTrack } from '../../../scene/timeline';
import { attempt, box, button, element, labelled, numberInput, select, text } from '../dom';
import { knobsOf } from '../knobs';
import type { Studio } from '../studio';
import { openDialog } from './dialog';

function valueIn(path: string, written: string): Keyframe['value'] {
  if (/\d,\d/.test(written))
    throw new InputError('write decimals with a point, and put a space after a comma between numbers');
  if (path === 'centre') return written.trim().split(/[\s,]+/) as [string, string];
  const numbers = written
    .trim()
    .split(/[\s,]+/)
    .map((part) => (part ? Number(part.replace('−', '-')) : NaN));
  if (numbers.some(Number.isNaN)) throw new InputError(`"${written}" is not a number`);
  return numbers.length === 1 ? numbers[0] : numbers;
}

export function show(studio: Studio): void {
  const { store } = studio;
  const { body } = openDialog('Keyframes', 'small');
  const commit = (scene: () => Scene): Promise<void> => attempt(() => store.commit(scene())).then(build);
  // Rebuilding would swallow the click or the Tab that ended the edit, so it is done only if the rows have changed.
  const edit = (scene: () => Scene, reorders = false): Promise<void> =>
    attempt(() => {
      store.commit(scene());
      if (reorders) build();
    });
  const keysOf = (path: string): Keyframe[] => store.scene.timeline?.tracks[path] ?? [];
  const whole = !store.scene.camera
    ? [store.scene.centre ? ['radius', 'radius (zoom)'] : ['window', 'window (pan and zoom)'], ['v', 'v']]
    : [['camera.pan', 'pan'], ...(store.scene.camera.target ? [['camera.target', 'flight']] : [])];
  const choices = [
    ...knobsOf(studio).map(({ path, label }) => [path.replace(/(parameters\.[^.]+)\.0$/, '$1'), label]),
    ...whole,
  ];
  const nameOf = (path: string): string => choices.find(([own]) => own === path)?.[1] ?? path;
  const now = (path: string): Keyframe['value'] =>
    (store.get(path as Path) as Keyframe['value'] | undefined) ??
    knobsOf(studio)
      .find((knob) => knob.path === path)
      ?.value() ??
    0;

  const keyRow = (path: string, keys: Keyframe[], k: number): HTMLElement => {
    const edited = (): Keyframe => ({
      t: time.valueAsNumber,
      value: valueIn(path, value.value),
      ease: ease.value as Keyframe['ease'],
    });
    const changed = (): Scene =>
      withTrack(
        store.scene,
        path,
        keysOf(path)
          .with(k, edited())
          .sort((a, b) => a.t - b.t),
      );
    const update = (): unknown =>
      edit(changed, time.valueAsNumber < keysOf(path)[k - 1]?.t || time.valueAsNumber > keysOf(path)[k + 1]?.t);
    const time = numberInput(keys[k].t, update);
    const value = element('input', { value: [keys[k].value].flat().join(', '), size: 14, onchange: update });
    const ease = select(EASINGS, keys[k].ease, update);
    const remove = Object.assign(
      button('×', () => commit(() => withTrack(store.scene, path, keysOf(path).toSpliced(k, 1)))),
      { ariaLabel: 'Remove this keyframe' },
    );
    return box('row keyframe', labelled('Time', time), labelled('Value', value), labelled('Then', ease), remove);
  };

  /** A new track starts with a visible move, so that Play shows something at once. */
  const newTrack = (path: string): Keyframe[] => {
    const value = now(path) as number | number[];
    if (path === 'radius') return sweep(value, Number(value) / 1000);
    if (path === 'steps') return sweep(0, value);
    if (path === 'camera.yaw') return sweep(value, Number(value) + 360);
    if (path === 'window' && Array.isArray(value))
      return sweep(
        value,
        value.map((edge, k) => edge + 0.45 * (value[k ^ 1] - edge)),
      );
    return sweep(
      value,
      Array.isArray(value) ? value.map((part) => part + 0.5) : +rounded(value + Math.max(1, Math.abs(value) / 2)),
    );
  };

  function build(): void {
    const { frames = 120, fps = 30, tracks = {} } = store.scene.timeline ?? {};
    const focused = [...body.querySelectorAll('input, select, button')].indexOf(document.activeElement as Element);
    const setting = (label: string, path: string, value: number): HTMLElement => {
      const input = numberInput(value, () => edit(() => withValue(store.scene, path, input.valueAsNumber)));
      return labelled(label, input);
    };
    const choice = select(
      // Two tracks for one number would hide each other.
      choices.filter(
        ([path]) =>
          !Object.keys(tracks).some((track) => `${path}.`.startsWith(`${track}.`) || track.startsWith(`${path}.`)),
      ),
      '',
    );
    const sections = Object.entries(tracks).map(([path, keys]) => {
      const addNow = button(
        `Add one at ${rounded(store.time, 3)}`,
        () => commit(() => withKeyframe(store.scene, path, store.time, now(path))),
        'plain',
      );
      return box(
        'stack',
        box('row', element('h3', {}, nameOf(path)), addNow),
        ...keys.map((_, k) => keyRow(path, keys, k)),
      );
    });
    const hint =
      store.scene.kind === 'structure'
        ? 'With no keyframes, a structure grows from its axiom.'
        : 'Nothing moves yet. Choose something to animate.';
    body.replaceChildren(
      text(
        sections.length > 0
          ? 'Time runs from 0 to 1. Moving a slider or the picture sets a keyframe at the moment on show.'
          : hint,
        'faint',
      ),
      box(
        'row',
        labelled('Setting', choice),
        button('Animate', () => commit(() => withTrack(store.scene, choice.value, newTrack(choice.value))), 'primary'),
        setting('Frames', 'timeline.frames', frames),
        setting('Frames a second', 'timeline.fps', fps),
      ),
      ...sections,
    );
    body.querySelectorAll<HTMLElement>('input, select, button')[focused]?.focus();
  }
  build();
}
