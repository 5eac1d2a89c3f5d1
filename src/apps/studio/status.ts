// The status line: the backend, the zoom, the time and the size of the last frame, and any notes or error.
import { messageOf, TooLarge } from '../../core/errors';
import { formatCount, formatApproximate } from '../../core/text';
import { threadCount } from '../../hosts/web/host';
import { withSetting } from '../../scene/edit';
import { undefinedIfInvalid } from '../../scene/version-1';
import type { ViewFrame } from '../live';
import { button, byId, element } from './dom';
import { magnificationOf } from './framing';
import type { Store } from './store';

const capitalised = (note: string): string => note[0].toUpperCase() + note.slice(1);
const noteElement = (note: string, role: string | null = null): HTMLElement =>
  element('b', { role }, capitalised(note));

function describeBackend({ backend, adapter }: ViewFrame): string {
  if (backend === 'gpu') return `WebGPU on ${adapter}`;
  const count = threadCount();
  const threads = `CPU, ${count} thread${count > 1 ? 's' : ''}`;
  return adapter ? threads : `No WebGPU here, so this runs on the ${threads}`;
}

/** The notes of the last finished picture. A quick one may have others, and the picture would jump to make way for them. */
let notes: string[] = [];

/** While the picture moves, the line changes only this often. Faster, it could not be read, and would slow the page. */
const QUICK_FRAME_MS = 250;
let shownAt = -Infinity;

function show(facts: string, shownNotes = notes): void {
  byId('status').replaceChildren(...shownNotes.map((note) => noteElement(note)), element('span', {}, facts));
}

export function showFrame(store: Store, frame: ViewFrame): void {
  const { ms, symbols, segments = 0 } = frame;
  const isStale = byId('stage').classList.contains('stale');
  if (!frame.finished && !isStale && performance.now() < shownAt + QUICK_FRAME_MS) return;
  shownAt = performance.now();
  const zoom = formatApproximate(undefinedIfInvalid(() => magnificationOf(store)) ?? 1);
  const facts = [
    describeBackend(frame),
    ...(zoom === '1' ? [] : [`×${zoom}`]),
    `${ms < 10 ? ms.toFixed(1) : Math.round(ms)} ms`,
    ...(symbols === undefined ? [] : [formatCount(symbols, 'symbol'), formatCount(segments, 'segment')]),
  ];
  if (frame.finished) ({ notes } = frame);
  byId('stage').classList.remove('stale');
  show(facts.join(' · '));
}

export const showProgress = (message: string): void => show(message);

export function showError(store: Store, error: unknown): void {
  // What is still on the screen belongs to an earlier scene.
  byId('stage').classList.add('stale');
  const fittingStep = error instanceof TooLarge ? error.fits : undefined;
  const goToFittingStep = (): void => store.commit(withSetting(store.scene, 'steps', fittingStep));
  byId('status').replaceChildren(
    noteElement(messageOf(error), 'alert'),
    fittingStep === undefined ? '' : button(`Go to step ${fittingStep}`, goToFittingStep, 'primary'),
  );
}
