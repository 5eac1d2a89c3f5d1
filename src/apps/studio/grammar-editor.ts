// The grammar editor, built on CodeMirror: line numbers, diagnostics, and numbers that can be dragged.
import { defaultKeymap } from '@codemirror/commands';
import { bracketMatching } from '@codemirror/language';
import { setDiagnostics, type Diagnostic } from '@codemirror/lint';
import type { Text } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import type { InputError } from '../../core/errors';
import { withNumberNamed, withoutOverrides } from '../../scene/grammar-edits';
import type { StructureScene } from '../../scene/schema';
import { grammarListing, grammarOf, warningsOf } from '../../structure/grammar/notations';
import { button, element } from './dom';
import { highlighting } from './grammar-highlighting';
import { numberKeyframeButton } from './keyframes';
import { scrub } from './scrub';
import type { Store } from './store';

const SHOWN_WARNINGS = 3;

/** Replaces only what lies between the common prefix and suffix, so that the cursor and the scroll position stay. */
function minimalEdit(old: string, text: string): { from: number; to: number; insert: string } {
  let from = 0;
  let suffixLength = 0;
  const maxLength = Math.min(old.length, text.length);
  while (from < maxLength && old[from] === text[from]) from++;
  while (from + suffixLength < maxLength && old.at(-1 - suffixLength) === text.at(-1 - suffixLength)) suffixLength++;
  return { from, to: old.length - suffixLength, insert: text.slice(from, text.length - suffixLength) };
}

function faultMark(doc: Text, { place, message }: InputError): Diagnostic {
  const line = doc.line(Math.min(place?.line ?? 1, doc.lines));
  const from = Math.min(line.from + (place?.column ?? 1) - 1, line.to);
  return { from, to: Math.min(from + 1, line.to), severity: 'error', message };
}

function warningMarks(doc: Text, scene: StructureScene): Diagnostic[] {
  return grammarOf(scene).warnings.map(({ at, message }) => {
    const from = Math.min(at, doc.length);
    return { from, to: doc.lineAt(from).to, severity: 'warning', message };
  });
}

function warningsText(scene: StructureScene): string {
  const more = grammarOf(scene).warnings.length - SHOWN_WARNINGS;
  return [...warningsOf(scene).slice(0, SHOWN_WARNINGS), ...(more > 0 ? [`${more} more are underlined.`] : [])].join(
    '\n',
  );
}

/** Says which of the text's numbers are not the ones in effect, and why. */
function overridesNote(store: Store, signal: AbortSignal): HTMLElement {
  const bySliders = element('span');
  const byKeys = element('p', { className: 'reading faint' });
  const handBack = button(
    "Use the text's",
    () => store.commit(withoutOverrides(store.scene as StructureScene)),
    'plain',
  );
  const sliders = element('p', { className: 'reading faint' }, bySliders, handBack);
  const update = (): void => {
    const { finished } = store;
    if (finished.kind !== 'structure') return;
    const { steps, angle, seed, defines, timeline } = finished;
    const keyed = Object.keys(timeline?.tracks ?? {}).flatMap(
      (path) => /^(?:steps|angle|seed|defines\.(.+))$/.exec(path)?.findLast(Boolean) ?? [],
    );
    const overridden = Object.entries({ steps, angle, seed, ...defines }).filter(
      ([name, value]) => value !== undefined && !keyed.includes(name),
    );
    sliders.hidden = overridden.length === 0;
    bySliders.textContent = sliders.hidden
      ? ''
      : `Set by the sliders instead: ${overridden.map((pair) => pair.join(' ')).join(', ')} `;
    byKeys.textContent =
      keyed.length > 0
        ? `Moved by keys in the timeline: ${keyed.join(', ')}. Editing one here sets its key at this moment.`
        : '';
  };
  store.on('change', update, signal);
  update();
  return element('div', { id: 'overrides' }, sliders, byKeys);
}

export function grammarEditor(store: Store, signal: AbortSignal): HTMLElement {
  const scene = (): StructureScene => store.scene as StructureScene;
  const reading = element('p', { id: 'reading', 'aria-live': 'polite' });
  const summary = element('summary');
  const understood = element('pre');
  const details = element('details', { id: 'understood', className: 'reading faint' }, summary, understood);
  let scrubbing = false;
  /** True while the editor takes the store's text, which must not be read back as typing. */
  let following = false;
  let shown: { text: string; fault?: string } | undefined;

  const onTyped = (): void => {
    store.type(view.state.doc.toString());
    if (!scrubbing) store.settleSoon();
  };
  const show = (): void => {
    if (store.scene.kind !== 'structure') return;
    const { text } = store;
    const fault = store.draftFault ?? store.fault;
    if (text === shown?.text && fault?.message === shown.fault) return;
    shown = { text, fault: fault?.message };
    const held = view.state.doc.toString();
    following = true;
    if (held !== text) view.dispatch({ changes: minimalEdit(held, text) });
    following = false;
    const { doc } = view.state;
    view.dispatch(setDiagnostics(view.state, fault ? [faultMark(doc, fault)] : warningMarks(doc, scene())));
    reading.className = `reading ${fault ? 'error' : 'faint'}`;
    reading.textContent = fault?.message ?? warningsText(scene());
    const assumptions = fault ? undefined : grammarOf(scene()).importAssumptions;
    details.hidden = !assumptions;
    summary.textContent = assumptions?.length ? `How it was read: ${assumptions.join('; ')}` : 'How it was read';
    understood.textContent = assumptions ? grammarListing(scene()).join('\n') : '';
  };

  const keyframeOffer = numberKeyframeButton(store, signal);
  const pointerdown = (event: PointerEvent): boolean => {
    const number = (event.target as HTMLElement).closest('.number');
    if (!number) return false;
    const from = view.posAtDOM(number);
    const literal = number.textContent ?? '';
    let { length } = literal;
    store.settle();
    scrubbing = true;
    scrub(event, literal, {
      // A count stays whole. Any other number moves finely, however it is written.
      decimals: /^\s*(steps|seed|derivation|maximum|angle\s+\d|n\s*=)/i.test(view.state.doc.lineAt(from).text)
        ? 0
        : Number(literal) < 5
          ? 2
          : 1,
      replace: (insert) => {
        view.dispatch({ changes: { from, to: from + length, insert } });
        length = insert.length;
      },
      end: (moved) => {
        scrubbing = false;
        store.settle();
        if (moved) return;
        view.dispatch({ selection: { anchor: from, head: from + length } });
        view.focus();
        if (store.draftFault ?? store.fault) return;
        keyframeOffer.offer(literal, () => {
          const [withDefine, path] = withNumberNamed({ ...scene(), grammar: store.text }, from, literal);
          store.change(withDefine);
          return path;
        });
      },
    });
    return true;
  };

  const view = new EditorView({
    doc: store.text,
    extensions: [
      highlighting(scene().notation),
      lineNumbers(),
      bracketMatching(),
      keymap.of(defaultKeymap),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Grammar', 'aria-describedby': 'reading' }),
      EditorView.domEventHandlers({ pointerdown }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && !following && onTyped()),
    ],
  });
  store.on('change', show, signal);
  signal.addEventListener('abort', () => view.destroy());
  show();
  return element('div', {}, view.dom, keyframeOffer.element, reading, details, overridesNote(store, signal));
}
