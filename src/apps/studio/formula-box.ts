// A text box for the formula, under a mirror of its text in which numbers can be dragged and a fault is marked.
import { InputError, messageOf } from '../../core/errors';
import { parseFormula } from '../../expression/formula/tokens';
import { print } from '../../expression/tree';
import type { FieldScene } from '../../scene/schema';
import { box, element } from './dom';
import { NUMBER_IN_TEXT, scrub } from './scrub';
import { keepDraft } from './storage';
import type { Store } from './store';

export function formulaBox(store: Store, signal: AbortSignal): HTMLElement {
  const formula = (): string => (store.scene as FieldScene).formula;
  const input = element('textarea', {
    id: 'formula',
    spellcheck: false,
    autocapitalize: 'off',
    'aria-label': 'Formula',
    'aria-describedby': 'reading',
  });
  const mirror = element('div', { className: 'mirror', 'aria-hidden': 'true' });
  const reading = element('p', { id: 'reading', 'aria-live': 'polite' });

  const numberAt = (written: string, at: number): HTMLElement => {
    const [before, after] = [input.value.slice(0, at), input.value.slice(at + written.length)];
    const replace = (text: string): void => {
      input.value = before + text + after;
      read();
    };
    const end = (moved: boolean): void => {
      store.settle();
      if (moved) return;
      input.focus();
      input.setSelectionRange(at, at + written.length);
    };
    const onpointerdown = (event: PointerEvent): void => {
      store.settle();
      scrub(event, written, { decimals: 2, replace, end });
    };
    return element('span', { className: 'number', title: 'Drag to change', onpointerdown }, written);
  };

  const show = (faultAt?: number): void => {
    const text = `${input.value} `;
    if (faultAt !== undefined)
      return mirror.replaceChildren(
        text.slice(0, faultAt),
        element('span', { className: 'fault' }, text[faultAt]),
        text.slice(faultAt + 1),
      );
    const between = text.split(NUMBER_IN_TEXT);
    mirror.replaceChildren(
      between[0],
      ...[...text.matchAll(NUMBER_IN_TEXT)].flatMap((match, k) => [numberAt(match[0], match.index), between[k + 1]]),
    );
  };

  /** Text that does not parse stays in the box and out of the scene, so the last picture stays too. */
  const read = (): void => {
    try {
      const { blend } = store.scene as FieldScene;
      const target = blend ? `, morphing into ${print(parseFormula(blend.formula))}` : '';
      Object.assign(reading, {
        className: 'reading faint',
        textContent: `Read as z → ${print(parseFormula(input.value))}${target}`,
      });
      show();
      if (input.value !== formula()) store.set({ formula: input.value });
    } catch (error) {
      Object.assign(reading, { className: 'reading error', textContent: messageOf(error) });
      show(error instanceof InputError ? error.place?.offset : undefined);
    }
    input.ariaInvalid = String(reading.classList.contains('error'));
    store.draft = keepDraft(formula(), input.value, store.draft);
  };

  input.oninput = () => {
    read();
    store.settleSoon();
  };
  input.addEventListener('keydown', (event) => event.key === 'Enter' && event.preventDefault());
  const reset = (text: string): void => {
    input.value = text;
    read();
  };
  store.on('open', () => store.scene.kind === 'field' && reset(store.draft ?? formula()), signal);
  reset(store.draft ?? formula());
  return element('div', {}, box('formula', input, mirror), reading);
}
