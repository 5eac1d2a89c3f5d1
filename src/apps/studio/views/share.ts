// The dialog that gives a scene's link, command and embed code, and manages the saves in this browser.
import { commandFor } from '../../../scene/command';
import { linkFragment } from '../../../scene/link';
import { withMoment } from '../../../scene/playback';
import { checkScene } from '../../../scene/scene';
import { isAnimated } from '../../../scene/timeline';
import { undefinedIfInvalid } from '../../../scene/version-1';
import { asTyped } from '../documents/document';
import { box, button, copyToClipboard, element, fileNameFor, labelled, text } from '../dom';
import { toast } from '../notices';
import type { Studio } from '../studio';
import { openDialog } from './dialog';

export function show(studio: Studio): void {
  const { store, saves, keeper } = studio;
  const { body, close } = openDialog('Save and share', 'small');
  const copyable = (label: string, value: string): HTMLElement => {
    const input = element('input', { value, readOnly: true, onfocus: () => input.select() });
    const field = labelled(label, input);
    field.style.flex = '1';
    return box(
      'row',
      field,
      Object.assign(
        button('Copy', () => copyToClipboard(value, label), 'plain'),
        { ariaLabel: `Copy the ${label.toLowerCase()}` },
      ),
    );
  };
  const name = element('input', { value: store.scene.title || 'Untitled', maxLength: 200 });
  const list = box('saves');
  const showSaves = (): void => {
    const row = (saved: string): HTMLElement => {
      const remove = (): void => {
        if (confirm(`Delete "${saved}"?`)) saves.delete(saved);
        keeper.keep(store.document);
        showSaves();
      };
      return box(
        'row',
        button(saved, () => studio.open(saves.load(saved)).then(close)),
        Object.assign(button('×', remove), { ariaLabel: `Delete ${saved}` }),
      );
    };
    list.replaceChildren(...saves.names.map(row));
  };
  const saveUnderName = (): void => {
    const title = name.value.trim() || 'Untitled';
    if (saves.names.includes(title) && !confirm(`Replace "${title}"?`)) return;
    saves.save(title, withMoment({ ...asTyped(store.document.present), title }, store.time));
    store.commit({ ...store.scene, title });
    showSaves();
    toast(`Saved as "${title}"`);
  };
  name.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter') return;
    event.preventDefault();
    saveButton.click();
  });
  const saveButton = button('Save in this browser', saveUnderName, 'primary');
  const dependsOnTime = isAnimated(store.scene) || (store.scene.kind === 'structure' && store.time < 1);
  // Text that is too long for a scene can only be left out.
  const typed = undefinedIfInvalid(() => checkScene(asTyped(store.document.present)));
  const fragment = linkFragment(withMoment(typed ?? store.scene, store.time));
  const fault = store.draftFault ?? store.fault;
  const page = location.origin + location.pathname;
  const warning = typed
    ? 'The link and a save hold it as it was typed, and open for repair.'
    : 'The link holds the last text that could be read.';
  body.append(
    fault ? text(`The text has a fault: ${fault.message}. ${warning}`, 'error') : '',
    copyable('Link', page + fragment),
    fault
      ? ''
      : copyable(
          'Command',
          commandFor(store.scene, `${fileNameFor(store.scene.title)}.png`, dependsOnTime ? store.time : undefined),
        ),
    fault
      ? ''
      : copyable(
          'Embed',
          `<iframe src="${page}?embed${fragment}" title="Morphogen" width="640" height="480"></iframe>`,
        ),
    text('The link holds the whole scene, and nothing is sent anywhere.', 'faint'),
    box('row', labelled('Name', name), saveButton),
    list,
  );
  showSaves();
}
