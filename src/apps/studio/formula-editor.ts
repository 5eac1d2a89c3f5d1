// The formula editor: a text area under a mirror of its text, in which numbers can be dragged and errors are marked.
import type { InputError } from '../../core/errors';
import { variablesOf } from '../../expression/formula/model';
import { formulaOf, freeNames, numbersIn, readingOf } from '../../field/formula';
import type { FieldScene } from '../../scene/schema';
import { undefinedIfInvalid } from '../../scene/version-1';
import { completionList, functionList } from './completion';
import { withFormula } from './documents/typing';
import { box, element } from './dom';
import { numberKeyframeButton } from './keyframes';
import { scrub } from './scrub';
import type { Store } from './store';

/** Puts a mark for its number at the start of each line. */
function withLineNumbers(pieces: (string | Node)[]): (string | Node)[] {
  const mark = (): HTMLElement => element('i', { className: 'line-number' });
  const lines = (text: string): (string | Node)[] =>
    text.split('\n').flatMap((line, k) => (k > 0 ? ['\n', mark(), line] : [line]));
  return [mark(), ...pieces.flatMap((piece) => (typeof piece === 'string' ? lines(piece) : [piece]))];
}

/** The text with its fault marked, if that lies in the formula and not in another of the scene's texts. */
function withFaultMarked(text: string, { place }: InputError): (string | Node)[] {
  if (!place || text.split('\n')[place.line - 1]?.trimEnd() !== place.lineText.trimEnd()) return [text];
  const { offset } = place;
  // A line's end has no width to mark.
  const marked = text[offset] === '\n' ? '' : text[offset];
  return [text.slice(0, offset), element('span', { className: 'fault' }, marked), text.slice(offset + marked.length)];
}

export function formulaEditor(store: Store, signal: AbortSignal): HTMLElement {
  const scene = (): FieldScene => store.scene as FieldScene;
  const input = element('textarea', {
    id: 'formula',
    spellcheck: false,
    autocapitalize: 'off',
    'aria-label': 'Formula',
    'aria-describedby': 'reading',
  });
  const mirror = element('div', { className: 'mirror', 'aria-hidden': 'true' });
  const reading = element('p', { id: 'reading', 'aria-live': 'polite' });
  const doubts = element('p', { id: 'doubts', className: 'reading doubt', 'aria-live': 'polite' });

  const keyframeOffer = numberKeyframeButton(store, signal);
  /** Replaces a literal by a new parameter with its value, and returns that parameter's path. */
  const extractParameter = (before: string, literal: string, after: string): string => {
    const used = [...freeNames(formulaOf(scene())), ...variablesOf(formulaOf(scene()))];
    const name = [...'abdghkmpqrs', 'a1', 'a2', 'a3'].find((candidate) => !used.includes(candidate)) ?? 'a99';
    const text = before + (/[\p{L}\d]$/u.test(before) || /^[\p{L}\d(]/u.test(after) ? `(${name})` : name) + after;
    store.change(withFormula({ ...scene(), parameters: { ...scene().parameters, [name]: Number(literal) } }, text));
    return `parameters.${name}`;
  };

  const draggableNumber = (literal: string, at: number): HTMLElement => {
    const before = input.value.slice(0, at);
    const after = input.value.slice(at + literal.length);
    const replace = (text: string): void => store.type(before + text + after);
    const end = (moved: boolean): void => {
      store.settle();
      if (moved) return;
      input.focus();
      input.setSelectionRange(at, at + literal.length);
      keyframeOffer.offer(literal, () => extractParameter(before, literal, after));
    };
    const onpointerdown = (event: PointerEvent): void => {
      store.settle();
      scrub(event, literal, { decimals: 2, replace, end });
    };
    return element('span', { className: 'number', title: 'Drag to change', onpointerdown }, literal);
  };

  const withNumbersMarked = (text: string): (string | Node)[] => {
    const numbers = numbersIn(text, formulaOf(scene()));
    return [
      ...numbers.flatMap(({ at, end }, k) => [
        text.slice(numbers[k - 1]?.end ?? 0, at),
        draggableNumber(text.slice(at, end), at),
      ]),
      text.slice(numbers.at(-1)?.end ?? 0),
    ];
  };

  let shownKey = '';
  const show = (): void => {
    if (store.scene.kind !== 'field') return;
    const { text } = store;
    const fault = store.draftFault ?? store.fault;
    const { parameters, blend } = scene();
    if (shownKey === (shownKey = JSON.stringify([text, fault?.message, Object.keys(parameters), blend?.formula])))
      return;
    // Assigning the same text would move the caret.
    if (input.value !== text) input.value = text;
    const read = fault ? undefined : readingOf(scene(), '\n');
    reading.className = `reading ${fault ? 'error' : 'faint'}`;
    reading.textContent = fault?.message ?? `Read as${read?.text.includes('\n') ? '\n' : ' '}${read?.text}`;
    doubts.textContent = read?.doubts.join('\n') ?? '';
    mirror.replaceChildren(
      ...withLineNumbers(fault ? withFaultMarked(`${text} `, fault) : withNumbersMarked(`${text} `)),
    );
    editor.classList.toggle('long', text.includes('\n') || text.length > 60);
    editor.classList.toggle('numbered', text.includes('\n'));
    input.ariaInvalid = String(Boolean(fault));
  };

  input.oninput = () => {
    store.type(input.value);
    store.settleSoon();
  };
  store.on('change', show, signal);
  const variables = (): string[] =>
    (undefinedIfInvalid(() => variablesOf(formulaOf(scene()))) ?? []).filter((name) => /^[a-z]+$/.test(name));
  const editor = box('formula', input, mirror, completionList(input, variables));
  show();
  return element('div', {}, editor, keyframeOffer.element, reading, doubts, functionList(input));
}
