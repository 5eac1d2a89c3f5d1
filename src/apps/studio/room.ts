// Works out how much of each edge of the window the controls cover. The picture is framed in the rest.
import type { Region } from '../../core/geometry';
import type { Inset, View } from '../live';
import { byId } from './dom';
import type { Store } from './store';

/** A card is left to cover the drawing if making way would leave it narrower than this. */
const LEAST_WIDTH = 200;

/** The place of an element, if it is there and shown. */
function boundsOf(selector: string): DOMRect | undefined {
  const bounds = document.querySelector(selector)?.getBoundingClientRect();
  return bounds?.width && bounds.height ? bounds : undefined;
}

/** A field fills the window, and only its middle need be clear. A drawing has an outline, which nothing may cover. */
function coveredEdges(hasOutline: boolean): Inset {
  const panel = boundsOf('#panel');
  const isPanelBelow = panel?.left === 0;
  const besides = [
    isPanelBelow ? undefined : panel,
    boundsOf('#language'),
    hasOutline ? boundsOf('#toolbar .icons') : undefined,
  ];
  const isAtRight = (bounds?: DOMRect): bounds is DOMRect =>
    Boolean(bounds && bounds.left > innerWidth / 2 && bounds.height > bounds.width / 2);
  const right = Math.min(innerWidth, ...besides.filter(isAtRight).map((bounds) => bounds.left));
  const footer = boundsOf(hasOutline ? '#footer' : '#transport');
  const bottom = footer && (hasOutline || isPanelBelow || boundsOf('#timeline')) ? footer.top : innerHeight;
  const top = hasOutline ? (boundsOf('#toolbar')?.bottom ?? 0) : 0;
  const cards = hasOutline ? boundsOf('#cards') : undefined;
  const left = cards && right - cards.right >= LEAST_WIDTH ? cards.right : 0;
  return [top, innerWidth - right, innerHeight - bottom, left].map((side) =>
    Math.max(0, Math.round(side)),
  ) as unknown as Inset;
}

/** Reports the covered edges whenever they change. Returns a function that measures them at once. */
export function watchRoom(store: Store, report: (inset: Inset) => void): () => void {
  let last = '';
  const update = (): void => {
    const inset = coveredEdges(store.scene.camera !== undefined);
    if (last !== (last = String(inset))) report(inset);
  };
  const watcher = new ResizeObserver(update);
  for (const id of ['stage', 'panel', 'toolbar', 'footer', 'cards']) watcher.observe(byId(id));
  // These come before the observer of sizes, so the page is never called idle with a stale picture.
  const changes = new MutationObserver(update);
  for (const id of ['cards', 'footer']) changes.observe(byId(id), { childList: true });
  for (const node of [document.body, byId('panel')]) changes.observe(node, { attributeFilter: ['class', 'hidden'] });
  return update;
}

/** The part of the window that the picture is framed in. */
export function frameOf({ inset: [top, right, bottom, left] }: View): Region {
  return {
    x: left,
    y: top,
    width: Math.max(1, innerWidth - left - right),
    height: Math.max(1, innerHeight - top - bottom),
  };
}
