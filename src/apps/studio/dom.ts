// Small builders. Text only ever enters the page as text nodes.
import { isAbort, messageOf } from '../../core/errors';
import type { Size } from '../../core/geometry';

type Child = Node | string | false | undefined;

/** Keys with a hyphen are attributes, and the rest are properties. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<Omit<HTMLElementTagNameMap[K], 'style'>> & { [attribute: `${string}-${string}`]: string } = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  for (const [key, value] of Object.entries(properties)) {
    if (key.includes('-')) made.setAttribute(key, String(value));
    else Object.assign(made, { [key]: value });
  }
  made.append(...children.filter((child): child is Node | string => Boolean(child)));
  return made;
}

export const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
export const box = (className: string, ...children: Child[]): HTMLDivElement =>
  element('div', { className }, ...children);
export const text = (content: string, className = ''): HTMLParagraphElement => element('p', { className }, content);

let toastTimer = 0;

export function toast(message: string): void {
  document.querySelector('.toast')?.remove();
  const note = element('div', { className: 'toast', role: 'alert', onclick: () => note.remove() }, message);
  (document.querySelector('dialog[open]') ?? document.body).append(note);
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => note.remove(), 3000 + 60 * message.length);
}

/** Runs something that the user asked for, and tells them if it fails. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (!isAbort(error)) toast(messageOf(error));
  }
}

export function button(label: string, action: () => unknown, className = ''): HTMLButtonElement {
  return element('button', { type: 'button', className, onclick: () => void attempt(action) }, label);
}

/** A button that shows a line drawing on a grid of 16. */
export function iconButton(label: string, path: string, action: () => unknown): HTMLButtonElement {
  const made = Object.assign(button('', action, 'icon'), { title: label });
  made.setAttribute('aria-label', label);
  made.append(svgElement('svg', { viewBox: '0 0 16 16' }, svgElement('path', { d: path })));
  return made;
}

export function labelled(label: string, control: HTMLElement): HTMLLabelElement {
  control.setAttribute('aria-label', label);
  return element('label', { className: 'field' }, label, control);
}

export function numberInput(value: number, onchange: () => void = () => {}): HTMLInputElement {
  return element('input', { type: 'number', step: 'any', value: String(value), onchange });
}

/** Each option is its own label, or a value and a label. */
export function select(
  options: readonly (string | string[])[],
  value: string,
  onchange: () => void = () => {},
): HTMLSelectElement {
  const pairs = options.map((option) => (typeof option === 'string' ? [option, option] : option));
  return element(
    'select',
    { onchange },
    ...pairs.map(([own, label]) => element('option', { value: own, selected: own === value }, label)),
  );
}

export function paintCanvas(canvas: HTMLCanvasElement, pixels: Uint8Array, [width, height]: Size): HTMLCanvasElement {
  Object.assign(canvas, { width, height });
  const data = new Uint8ClampedArray(pixels.buffer as ArrayBuffer, pixels.byteOffset, 4 * width * height);
  canvas.getContext('2d')?.putImageData(new ImageData(data, width, height), 0, 0);
  return canvas;
}

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function fileNameFor(title: string): string {
  return (
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, '-')
      .slice(0, 60)
      .replace(/^-|-$/g, '') || 'morphogen'
  );
}

export async function copy(content: string, what: string): Promise<void> {
  await navigator.clipboard.writeText(content);
  toast(`${what} copied`);
}

/** Follows one pointer until it is lifted, wherever it goes and whatever becomes of the element under it. */
export function follow(
  start: PointerEvent,
  move: (event: PointerEvent) => void,
  end: (event: PointerEvent) => void,
): void {
  const over = new AbortController();
  const own = (handle: (event: PointerEvent) => void) => (event: PointerEvent) =>
    event.pointerId === start.pointerId && handle(event);
  const finish = own((event) => {
    over.abort();
    end(event);
  });
  // A touch is otherwise lost when the element that it began on is rebuilt.
  if (start.pointerType === 'touch') document.body.setPointerCapture(start.pointerId);
  addEventListener('pointermove', own(move), over);
  addEventListener('pointerup', finish, over);
  addEventListener('pointercancel', finish, over);
}

export function svgElement(tag: string, attributes: Record<string, string | number>, ...children: Node[]): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** A path on a grid of 100, which stretches to its box. */
export function drawing(d: string): SVGElement {
  return svgElement(
    'svg',
    { viewBox: '0 0 100 100', preserveAspectRatio: 'none', 'aria-hidden': 'true' },
    svgElement('path', { d }),
  );
}

/** Rebuilds a part of the page, and gives the focus back to the control of the same name. */
export function keepingFocus(holder: HTMLElement, rebuild: () => void): void {
  const nameOf = (own: Element): string =>
    `${own.tagName} ${own.ariaLabel ?? (own.closest('.lil-controller')?.querySelector('.lil-name') ?? own).textContent}`;
  const { activeElement } = document;
  const focused = activeElement && holder.contains(activeElement) && nameOf(activeElement);
  rebuild();
  if (!focused) return;
  const controls = [...holder.querySelectorAll<HTMLElement>('input, select, button, [tabindex]')];
  (controls.find((own) => nameOf(own) === focused) ?? byId('stage')).focus({ preventScroll: true });
}
