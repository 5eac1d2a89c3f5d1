// Helpers that build and update the DOM. Text enters the page only as text nodes, so a scene cannot inject markup.
import { InputError } from '../../core/errors';
import type { Size } from '../../core/geometry';
import { runReportingErrors, toast } from './notices';

type Child = Node | string | false | undefined;

/** After Back, a browser would put into a control what it held in an earlier visit, which may be of another scene. */
export const neverRestore = (control: Element): void => control.setAttribute('autocomplete', 'off');

/** Keys with a hyphen are attributes, and the rest are properties. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<Omit<HTMLElementTagNameMap[K], 'style'>> & { [attribute: `${string}-${string}`]: string } = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const node = document.createElement(tag);
  if (/^(input|select|textarea)$/.test(tag)) neverRestore(node);
  for (const [key, value] of Object.entries(properties)) {
    if (key.includes('-')) node.setAttribute(key, String(value));
    else Object.assign(node, { [key]: value });
  }
  node.append(...children.filter((child): child is Node | string => Boolean(child)));
  return node;
}

export const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
export const box = (className: string, ...children: Child[]): HTMLDivElement =>
  element('div', { className }, ...children);
export const text = (content: string, className = ''): HTMLParagraphElement => element('p', { className }, content);

export function button(label: string, action: () => unknown, className = ''): HTMLButtonElement {
  return element('button', { type: 'button', className, onclick: () => void runReportingErrors(action) }, label);
}

/** A button that shows an SVG path in a 16×16 view box. */
export function iconButton(label: string, path: string, action: () => unknown): HTMLButtonElement {
  const node = Object.assign(button('', action, 'icon'), { title: label });
  node.setAttribute('aria-label', label);
  node.append(svgElement('svg', { viewBox: '0 0 16 16' }, svgElement('path', { d: path })));
  return node;
}

export function labelled(label: string, control: HTMLElement): HTMLLabelElement {
  control.setAttribute('aria-label', label);
  return element('label', { className: 'field' }, label, control);
}

export function numberInput(value: number, onchange: () => void = () => {}): HTMLInputElement {
  return element('input', { type: 'number', step: 'any', value: String(value), onchange });
}

/** The number in a box. An empty box is refused by its label, and never read as NaN. */
export function numberOf({ valueAsNumber, ariaLabel }: HTMLInputElement): number {
  if (Number.isFinite(valueAsNumber)) return valueAsNumber;
  throw new InputError(`${ariaLabel} needs a number.`);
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
    ...pairs.map(([optionValue, label]) =>
      element('option', { value: optionValue, selected: optionValue === value }, label),
    ),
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

export async function copyToClipboard(content: string, what: string): Promise<void> {
  await navigator.clipboard.writeText(content);
  toast(`${what} copied`);
}

/** Tracks a drag until its pointer is lifted, even if it leaves the element that it began on, or that is removed. */
export function trackDrag(
  start: PointerEvent,
  move: (event: PointerEvent) => void,
  end: (event: PointerEvent) => void,
): void {
  const listeners = new AbortController();
  const forThisPointer = (handle: (event: PointerEvent) => void) => (event: PointerEvent) =>
    event.pointerId === start.pointerId && handle(event);
  const finish = forThisPointer((event) => {
    listeners.abort();
    end(event);
  });
  // A touch is otherwise lost when the element that it began on is rebuilt.
  if (start.pointerType === 'touch') document.body.setPointerCapture(start.pointerId);
  addEventListener('pointermove', forThisPointer(move), listeners);
  addEventListener('pointerup', finish, listeners);
  addEventListener('pointercancel', finish, listeners);
}

export function svgElement(tag: string, attributes: Record<string, string | number>, ...children: Node[]): SVGElement {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/** An SVG path in a 100×100 view box, which stretches to fill its container. */
export function stretchedPath(d: string): SVGElement {
  return svgElement(
    'svg',
    { viewBox: '0 0 100 100', preserveAspectRatio: 'none', 'aria-hidden': 'true' },
    svgElement('path', { d }),
  );
}

/** Rebuilds a part of the page, and gives the focus back to the control of the same name. */
export function keepingFocus(holder: HTMLElement, rebuild: () => void): void {
  const nameOf = (control: Element): string =>
    `${control.tagName} ${control.ariaLabel ?? (control.closest('.lil-controller')?.querySelector('.lil-name') ?? control).textContent}`;
  const { activeElement } = document;
  const focused = activeElement && holder.contains(activeElement) && nameOf(activeElement);
  rebuild();
  if (!focused) return;
  const controls = [...holder.querySelectorAll<HTMLElement>('input, select, button, [tabindex]')];
  (controls.find((control) => nameOf(control) === focused) ?? byId('stage')).focus({ preventScroll: true });
}

/** Sets only the properties that differ. Setting a text to what it is would still make the browser lay the page out. */
export function assignChanged<T extends object>(target: T, properties: Partial<T>): void {
  for (const name in properties)
    if (target[name] !== properties[name]) target[name] = properties[name] as T[typeof name];
}
