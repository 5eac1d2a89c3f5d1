// Autocompletion for the formula editor, and the list of functions under it.
import { BUILT_IN, GREEK } from '../../expression/formula/names';
import { FUNCTIONS } from '../../field/compile/functions';
import { box, element } from './dom';

interface Completion {
  label: string;
  insert: string;
  about: string;
}

const MAX_SUGGESTIONS = 6;
const COMMENT = /#|\/\//;
const FUNCTION_CALLS: Completion[] = Object.entries(FUNCTIONS).flatMap(([label, { about }]) =>
  about ? [{ label, insert: `${label}(`, about }] : [],
);
const KEYWORDS: Completion[] = [
  { label: 'init:', insert: 'init: ', about: 'runs once, before the first step' },
  { label: 'until:', insert: 'until: ', about: 'a test that replaces the escape test' },
  { label: 'pixel', insert: 'pixel', about: "the cell's starting position" },
];
const PARAMETERS: Completion[] = [...GREEK]
  .filter(([name]) => name.length > 2 && !BUILT_IN.includes(name))
  .map(([label, letter]) => ({ label, insert: label, about: `the parameter ${letter}` }));

function insertText(input: HTMLTextAreaElement, text: string, from: number): void {
  input.setRangeText(text, from, input.selectionEnd, 'end');
  input.focus();
  input.dispatchEvent(new Event('input'));
}

/** The list of suggestions under the editor. `variables` gives the names that the formula itself defines. */
export function completionList(input: HTMLTextAreaElement, variables: () => string[]): HTMLElement {
  const list = element('div', { id: 'completions', role: 'listbox', 'aria-label': 'Completions', hidden: true });
  let suggestions: Completion[] = [];
  let selected = 0;
  let prefix = '';
  /** Enter begins a new line, unless the user has gone into the list with the arrow keys. */
  let isBrowsing = false;

  const accept = ({ insert }: Completion): void => insertText(input, insert, input.selectionStart - prefix.length);
  const show = (entries: Completion[], index = 0): void => {
    suggestions = entries;
    selected = index;
    list.hidden = entries.length === 0;
    const options = entries.map((entry, k) => {
      const onpointerdown = (event: Event): void => {
        event.preventDefault();
        accept(entry);
      };
      const attributes = { id: `completion-${k}`, role: 'option', 'aria-selected': String(k === index), onpointerdown };
      return element(
        'div',
        attributes,
        element('b', {}, entry.label),
        element('span', { className: 'faint' }, entry.about),
      );
    });
    list.replaceChildren(...options);
    input.setAttribute('aria-activedescendant', options[index]?.id ?? '');
  };

  input.setAttribute('aria-controls', list.id);
  input.addEventListener('input', () => {
    const { value, selectionStart: caret } = input;
    const line = value.slice(value.lastIndexOf('\n', caret - 1) + 1, caret);
    const isMidWord = /^\p{L}/u.test(value.slice(caret));
    prefix = COMMENT.test(line) || isMidWord ? '' : (/(?<!\\)[a-z]{2,}$/i.exec(line)?.[0] ?? '');
    isBrowsing = false;
    const userVariables = variables().map((label) => ({ label, insert: label, about: 'your variable' }));
    const matching = [...userVariables, ...FUNCTION_CALLS, ...KEYWORDS, ...PARAMETERS].filter(({ label }) =>
      label.startsWith(prefix.toLowerCase()),
    );
    const finished =
      !prefix ||
      document.activeElement !== input ||
      BUILT_IN.includes(prefix) ||
      matching.some(({ insert }) => insert === prefix);
    show(finished ? [] : matching.slice(0, MAX_SUGGESTIONS));
  });
  input.addEventListener('keydown', (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    // Once the caret has moved, the list would complete a word that is no longer before it.
    if (/^(Arrow(Left|Right)|Home|End|Page)/.test(event.key)) return show([]);
    if (list.hidden || !(step || ['Tab', 'Enter', 'Escape'].includes(event.key))) return;
    if (event.shiftKey || event.isComposing || (event.key === 'Enter' && !isBrowsing)) return show([]);
    event.preventDefault();
    isBrowsing = true;
    if (step) show(suggestions, (selected + step + suggestions.length) % suggestions.length);
    else if (event.key === 'Escape') show([]);
    else accept(suggestions[selected]);
  });
  for (const type of ['blur', 'pointerdown']) input.addEventListener(type, () => show([]));
  return list;
}

export function functionList(input: HTMLTextAreaElement): HTMLElement {
  const buttons = [...FUNCTION_CALLS, ...KEYWORDS].map(({ label, insert, about }) =>
    element(
      'button',
      { type: 'button', title: about, onclick: () => insertText(input, insert, input.selectionStart) },
      label,
    ),
  );
  return element(
    'details',
    { id: 'functions' },
    element('summary', { className: 'faint' }, 'Functions'),
    box('names', ...buttons),
  );
}
