// The two containers that views open in: a modal dialog, and a card beside the picture.
import { isAbort, messageOf } from '../../../core/errors';
import { box, button, byId, element, text } from '../dom';
import { moveNoticesTo } from '../notices';

export interface ViewContainer {
  header: HTMLElement;
  body: HTMLElement;
  /** Aborts when the view closes. */
  signal: AbortSignal;
  close: () => void;
}

function closeButton(close: () => void): HTMLElement {
  return Object.assign(button('×', close, 'close'), { ariaLabel: 'Close' });
}

export function closeDialog(): void {
  document.querySelector<HTMLDialogElement>('dialog[open]')?.close();
}

export function openDialog(title: string, size: 'small' | 'large' = 'large'): ViewContainer {
  closeDialog();
  const lifetime = new AbortController();
  const close = (): void => dialog.close();
  const header = element('header', {}, element('h2', {}, title), closeButton(close));
  const body = box('body');
  const dialog = element('dialog', { className: `card ${size}`, 'aria-label': title }, header, body);
  dialog.onclose = () => {
    lifetime.abort();
    // The next dialog may have taken them already.
    if (dialog.querySelector('#notices')) moveNoticesTo(document.body);
    dialog.remove();
  };
  dialog.addEventListener('pointerdown', ({ target }) => target === dialog && !dialog.ariaBusy && close());
  document.body.append(dialog);
  dialog.showModal();
  moveNoticesTo(dialog);
  Object.assign(body, { tabIndex: -1 }).focus();
  return { header, body, signal: lifetime.signal, close };
}

const openCards = new Map<string, () => void>();

/** A small view beside the picture. Asking for one that is open closes it instead. */
export function toggleCard(title: string): ViewContainer | undefined {
  if (openCards.has(title)) return void openCards.get(title)?.();
  const lifetime = new AbortController();
  const close = (): void => {
    lifetime.abort();
    card.remove();
    openCards.delete(title);
  };
  const header = element('header', {}, element('h3', {}, title), closeButton(close));
  const body = element('div');
  const card = element('section', { className: 'card', 'aria-label': title }, header, body);
  byId('cards').append(card);
  requestAnimationFrame(() => card.scrollIntoView({ block: 'nearest' }));
  openCards.set(title, close);
  addEventListener('keydown', ({ key }) => key === 'Escape' && !document.querySelector('dialog') && close(), lifetime);
  return { header, body, signal: lifetime.signal, close };
}

/** Builds a view's content in `body`. The signal aborts when that content is replaced or closed. */
export type ContentBuilder = (body: HTMLElement, signal: AbortSignal) => unknown;

/** Returns a function that replaces the content of `holder`. It aborts the last build, and shows any error in place. */
export function contentReplacer(holder: HTMLElement, lifetime: AbortSignal): (build: ContentBuilder) => void {
  let current = new AbortController();
  lifetime.addEventListener('abort', () => current.abort());
  return async (build) => {
    current.abort();
    const { signal } = (current = new AbortController());
    const body = box('stack');
    const waiting = text('Working…', 'faint working');
    holder.replaceChildren(body, waiting);
    try {
      // Yield first, so that the browser can show the message before a long synchronous build.
      await new Promise((resolve) => setTimeout(resolve));
      await build(body, signal);
    } catch (error) {
      if (!isAbort(error))
        body.append(
          text(
            messageOf(error).replace(/^./, (letter) => letter.toUpperCase()),
            'error',
          ),
        );
    }
    waiting.remove();
  };
}

/** Returns the function that builds the chosen tab again. */
export function addTabs(
  { header, body, signal }: ViewContainer,
  tabs: Record<string, ContentBuilder>,
  first = Object.keys(tabs)[0],
): () => void {
  let chosen = first;
  const refill = contentReplacer(body, signal);
  const choose = (name: string): void => {
    chosen = name;
    for (const [tabName, tab] of buttons) tab.ariaPressed = String(tabName === name);
    refill(tabs[name]);
  };
  const buttons = new Map(Object.keys(tabs).map((name) => [name, button(name, () => choose(name))]));
  header.append(box('tabs', ...buttons.values()));
  choose(first);
  return () => choose(chosen);
}
