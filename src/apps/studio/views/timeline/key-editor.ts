// The row that edits the chosen keyframe: its time, its value and its easing.
import { InputError } from '../../../../core/errors';
import { EASINGS, type Keyframe } from '../../../../core/settings';
import { formatSignificant } from '../../../../core/text';
import { pacedTime, withKeyframe } from '../../../../scene/timeline';
import { numberIn } from '../../../../scene/values';
import { box, button, labelled, select } from '../../dom';
import { runReportingErrors } from '../../notices';
import { keyframesOf } from '../../keyframes';
import type { Store } from '../../store';
import { typedField, type TypedBox } from '../../typed-box';
import { moveKey, removeKey } from './lane';

function valueIn(path: string, written: string): Keyframe['value'] {
  if (/\d,\d/.test(written))
    throw new InputError('write decimals with a point, and put a space after a comma between numbers');
  const parts = written.trim().split(/[\s,]+/);
  if (path === 'centre') return parts as [string, string];
  const numbers = parts.map((part) => (part ? Number(part.replace('−', '-')) : NaN));
  if (numbers.some(Number.isNaN)) throw new InputError(`"${written}" is not a number`);
  return numbers.length === 1 ? numbers[0] : numbers;
}

export function keyEditor(store: Store, path: string, k: number): TypedBox & { element: HTMLElement } {
  const key = (): Keyframe => keyframesOf(store, path)[k];
  const edit = (change: Partial<Keyframe>): void =>
    store.setTrack(path, keyframesOf(store, path).with(k, { ...key(), ...change }));
  const moveTo = (text: string): void => {
    const second = numberIn('At second', text);
    if (second < 0 || second > store.seconds)
      throw new InputError(`expected 0 to ${formatSignificant(store.seconds)}, found ${text}`);
    moveKey(store, path, k, second / store.seconds);
    store.settle();
  };
  const at = typedField('At second', { text: () => formatSignificant(key().t * store.seconds, 5), apply: moveTo });
  const value = typedField(
    'Value',
    {
      text: () =>
        [key().value]
          .flat()
          .map((part) => (typeof part === 'number' ? +part.toPrecision(15) : part))
          .join(', '),
      apply: (text) => edit({ value: valueIn(path, text) }),
    },
    10,
  );
  const ease = select(
    EASINGS,
    key().ease,
    () => void runReportingErrors(() => edit({ ease: ease.value as Keyframe['ease'] })),
  );
  const copy = (): void =>
    store.commit(withKeyframe(store.scene, path, pacedTime(store.scene.timeline, store.time), key().value));
  const refresh = (): void => {
    for (const field of [at, value]) field.refresh();
    ease.value = key().ease;
  };
  const element = box(
    'row',
    at.element,
    value.element,
    labelled('Then', ease),
    button('Copy to now', copy, 'plain'),
    button('Delete key', () => removeKey(store, path, k), 'plain'),
  );
  return { element, refresh, abandon: () => [at, value].forEach((field) => field.abandon()) };
}
