// Turns drags, the wheel, pinches and keys on an element into moves of its picture.
import { clamp } from '../../core/geometry';
import type { ScreenPoint } from '../../scene/navigation';

/** Points are in CSS pixels from the top left of the canvas. */
export interface GestureTarget {
  /** Whether a drag orbits the picture, and does not move it. */
  isSpatial(): boolean;
  middle(): ScreenPoint;
  /** Takes the point at `from` to `to`, and magnifies by `factor` about it. */
  move(from: ScreenPoint, to: ScreenPoint, factor: number): void;
  orbit(from: ScreenPoint, to: ScreenPoint): void;
  fly(steps: number): void;
  reset(): void;
  /** The gesture is over. */
  settle(): void;
}

/** The wheel and the keys have no end of their own, so a pause this long ends them. */
const PAUSE_MS = 600;
/** A finger that moves less than this may be a tap, or the start of a scroll. */
const TOUCH_SLOP = 6;
/** What a key does: a drag of so many pixels, and a zoom. */
const KEY_MOVES = new Map<string, { dx?: number; dy?: number; zoom?: number }>([
  ['ArrowLeft', { dx: 40 }],
  ['ArrowRight', { dx: -40 }],
  ['ArrowUp', { dy: 40 }],
  ['ArrowDown', { dy: -40 }],
  ['+', { zoom: 1.25 }],
  ['=', { zoom: 1.25 }],
  ['-', { zoom: 0.8 }],
]);

/** Where an event lies in an element's content box, which a CSS transform may have scaled. */
function pointIn(element: HTMLElement, { clientX, clientY }: MouseEvent): ScreenPoint {
  const { left, top, width } = element.getBoundingClientRect();
  const { paddingLeft, paddingTop } = getComputedStyle(element);
  // An offset width is rounded, so a difference of under a pixel is no transform.
  const scale = Math.abs(width - element.offsetWidth) < 1 ? 1 : width / element.offsetWidth;
  return [
    (clientX - left) / scale - element.clientLeft - parseFloat(paddingLeft),
    (clientY - top) / scale - element.clientTop - parseFloat(paddingTop),
  ];
}

function attachPointers(element: HTMLElement, target: GestureTarget, signal: AbortSignal): void {
  const pointers = new Map<number, ScreenPoint>();
  let isDeliberate = false;
  /** The midpoint of the first two pointers, and the distance between them, which is 1 if there is only one. */
  const measure = (): { centre: ScreenPoint; spread: number } => {
    const [first, second = first] = pointers.values();
    const [x0, y0] = first;
    const [x1, y1] = second;
    return { centre: [(x0 + x1) / 2, (y0 + y1) / 2], spread: Math.hypot(x0 - x1, y0 - y1) || 1 };
  };
  const onDown = (event: PointerEvent): void => {
    if (event.isTrusted) element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pointIn(element, event));
    isDeliberate = event.pointerType !== 'touch' || pointers.size > 1;
  };
  const onMove = (event: PointerEvent): void => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    const point = pointIn(element, event);
    const dx = Math.abs(point[0] - last[0]);
    const dy = Math.abs(point[1] - last[1]);
    // The browser reports the first moves of a scroll before it takes the finger over.
    const mayScroll = element.style.touchAction !== 'none' && dy > dx;
    isDeliberate ||= Math.hypot(dx, dy) > TOUCH_SLOP && !mayScroll;
    if (!isDeliberate) return;
    const before = measure();
    pointers.set(event.pointerId, point);
    const after = measure();
    const orbits = pointers.size === 1 && event.buttons === 1 && !event.shiftKey && target.isSpatial();
    if (orbits) target.orbit(before.centre, after.centre);
    else target.move(before.centre, after.centre, after.spread / before.spread);
  };
  const onUp = (event: PointerEvent): void => {
    if (pointers.delete(event.pointerId) && pointers.size === 0) target.settle();
  };
  element.addEventListener('pointerdown', onDown, { signal });
  element.addEventListener('pointermove', onMove, { signal });
  element.addEventListener('pointerup', onUp, { signal });
  element.addEventListener('pointercancel', onUp, { signal });
  // A menu would swallow the end of a drag. The right button moves a picture that the left one orbits.
  const onMenu = (event: Event): void => (target.isSpatial() ? event.preventDefault() : pointers.clear());
  element.addEventListener('contextmenu', onMenu, { signal });
}

/** Returns whether the key means anything. */
function pressKey({ key, code, shiftKey }: KeyboardEvent, target: GestureTarget): boolean {
  const forwards = +(code === 'KeyW') - +(code === 'KeyS');
  const step = KEY_MOVES.get(key);
  if (step) {
    const { dx = 0, dy = 0, zoom = 1 } = step;
    const [x, y] = target.middle();
    if (zoom === 1 && !shiftKey && target.isSpatial()) target.orbit([x, y], [x + dx, y + dy]);
    else target.move([x, y], [x + dx, y + dy], zoom);
  } else if (forwards && target.isSpatial()) target.fly(forwards);
  else if (key.toLowerCase() === 'f') target.reset();
  else return false;
  return true;
}

/** If `isCooperative`, the page keeps the wheel and upright swipes until the element has the focus. */
export function attachGestures(
  element: HTMLElement,
  target: GestureTarget,
  isCooperative: boolean,
  signal: AbortSignal,
): void {
  let timer = 0;
  const settleSoon = (): void => {
    clearTimeout(timer);
    timer = window.setTimeout(() => target.settle(), PAUSE_MS);
  };
  const ownsScrolling = (): boolean => !isCooperative || (element.getRootNode() as Document).activeElement === element;
  const followFocus = (): void => void (element.style.touchAction = ownsScrolling() ? 'none' : 'pan-y');
  const { touchAction } = element.style;
  const wasFocusable = element.hasAttribute('tabindex');
  if (!wasFocusable) element.tabIndex = 0;
  followFocus();
  signal.addEventListener('abort', () => {
    clearTimeout(timer);
    element.style.touchAction = touchAction;
    if (!wasFocusable) element.removeAttribute('tabindex');
  });

  const onWheel = (event: WheelEvent): void => {
    // A pinch on a trackpad arrives as small wheel events with the control key held.
    if (!ownsScrolling() && !event.ctrlKey) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 32) * (event.ctrlKey ? 5 : 1);
    const point = pointIn(element, event);
    target.move(point, point, Math.exp(-clamp(pixels, -500, 500) / 500));
    settleSoon();
  };
  const onKey = (event: KeyboardEvent): void => {
    if (event.target !== element || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    if (isCooperative && event.key === 'Escape') return element.blur();
    if (!pressKey(event, target)) return;
    event.preventDefault();
    settleSoon();
  };
  attachPointers(element, target, signal);
  element.addEventListener('pointerdown', () => clearTimeout(timer), { signal });
  element.addEventListener('wheel', onWheel, { passive: false, signal });
  element.addEventListener('keydown', onKey, { signal });
  for (const type of ['focus', 'blur']) element.addEventListener(type, followFocus, { signal });
}
