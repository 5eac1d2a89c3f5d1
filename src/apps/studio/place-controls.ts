// The text boxes for a field's centre and radius, which keep every digit of a deep zoom.
import type GUI from 'lil-gui';
import { InputError } from '../../core/errors';
import { normaliseTypography } from '../../core/text';
import { placedField } from '../../scene/field-navigation';
import type { FieldScene } from '../../scene/schema';
import { radiusIn } from '../../scene/values';
import { centredViewOf } from '../../scene/zoom';
import type { Store } from './store';
import { TextBox } from './typed-box';

function centreIn(text: string): [string, string] {
  const parts = normaliseTypography(text)
    .trim()
    .split(/\s*,\s*|\s+/);
  if (parts.length !== 2) throw new InputError('expected two numbers, such as -0.5, 0.25');
  return [parts[0], parts[1]];
}

export function addPlaceControls(folder: GUI, store: Store): void {
  const place = (): ReturnType<typeof centredViewOf> => centredViewOf(store.still as FieldScene, store.frameSize());
  const go = (to: Partial<FieldScene>): void => {
    const { time, document } = store;
    const shown = { scene: store.scene as FieldScene, time, size: store.frameSize(), addsDetail: document.addsDetail };
    store.commit(placedField(shown, to));
  };
  const boxes = [
    new TextBox(folder, 'centre', {
      text: () => place().centre.join(', '),
      apply: (text) => go({ centre: centreIn(text) }),
    }),
    new TextBox(folder, 'radius', {
      text: () => String(+place().radius.toPrecision(store.scene.radius ? 15 : 6)),
      apply: (text) => go({ radius: radiusIn('radius', text) }),
    }),
  ];
  for (const { input } of boxes) input.addEventListener('focus', () => input.select());
}
