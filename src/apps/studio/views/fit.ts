// The dialog that fits a formula to a picture or a sketch.
import { fit, type Fit } from '../../../analysis/levin/fit/fit';
import { InputError } from '../../../core/errors';
import { formatInteger } from '../../../core/text';
import { box, button, element, trackDrag, text } from '../dom';
import { runReportingErrors } from '../notices';
import type { Studio } from '../studio';
import { openDialog } from './dialog';
import { thumbnail } from './tiles';

const CANVAS_SIDE = 256;
const SEARCH_SECONDS = 120;

function sketchPad(): { canvas: HTMLCanvasElement; context: CanvasRenderingContext2D; clear: () => void } {
  const canvas = element('canvas', {
    className: 'sketch',
    role: 'img',
    'aria-label': 'The picture to match. Drag to sketch.',
  });
  const context = canvas.getContext('2d', { willReadFrequently: true }) as CanvasRenderingContext2D;
  const clear = (): void => {
    Object.assign(canvas, { width: CANVAS_SIDE, height: CANVAS_SIDE });
    Object.assign(context, { fillStyle: '#fff' }).fillRect(0, 0, CANVAS_SIDE, CANVAS_SIDE);
  };
  const strokeTo = ({ clientX, clientY }: PointerEvent): void => {
    const { left, top, width } = canvas.getBoundingClientRect();
    // The small offset gives a single click a segment with a length, so that it leaves a dot.
    context.lineTo(((clientX - left) * canvas.width) / width, ((clientY - top) * canvas.width) / width + 0.01);
    context.stroke();
  };
  canvas.onpointerdown = (event) => {
    Object.assign(context, { lineWidth: 9, lineCap: 'round', lineJoin: 'round', fillStyle: '#000' }).beginPath();
    strokeTo(event);
    trackDrag(event, strokeTo, () => context.fill());
  };
  clear();
  return { canvas, context, clear };
}

export async function show(studio: Studio, file?: File): Promise<void> {
  const view = openDialog('Fit a formula');
  const { canvas, context, clear } = sketchPad();
  const results = box('tiles');
  const status = Object.assign(text('', 'faint'), { role: 'status' });
  let currentSearch = new AbortController();
  let hasShownMatches = false;
  view.signal.addEventListener('abort', () => currentSearch.abort());

  const showFit = async ({ matches, evaluations, seconds }: Fit): Promise<void> => {
    const thisSearch = currentSearch;
    const tiles = matches.map(async ({ scene, correlation }) =>
      element(
        'button',
        {
          type: 'button',
          className: 'tile',
          onclick: () =>
            runReportingErrors(() =>
              studio
                .create({ ...scene, size: scene.size.map((side) => 4 * side) as typeof scene.size })
                .then(view.close),
            ),
        },
        await thumbnail(studio, scene, 160, view.signal),
        element('b', {}, scene.formula),
        element('small', {}, `correlation ${correlation.toFixed(3)}`),
      ),
    );
    const buttons = await Promise.all(tiles);
    if (thisSearch !== currentSearch) return;
    results.replaceChildren(...buttons);
    hasShownMatches = true;
    status.textContent = `${formatInteger(evaluations)} candidates in ${Math.round(seconds)} s. Click one to open it.`;
  };
  const search = async (): Promise<void> => {
    currentSearch.abort();
    const thisSearch = (currentSearch = new AbortController());
    stop.hidden = false;
    hasShownMatches = false;
    status.textContent = 'Searching…';
    try {
      const options = {
        seconds: SEARCH_SECONDS,
        signal: thisSearch.signal,
        onFit: (bestSoFar: Fit) => void runReportingErrors(() => thisSearch === currentSearch && showFit(bestSoFar)),
      };
      const found = await fit(studio.engine, context.getImageData(0, 0, canvas.width, canvas.height), options);
      if (thisSearch === currentSearch) await showFit(found);
    } finally {
      if (thisSearch === currentSearch) stop.hidden = true;
      if (thisSearch === currentSearch && !hasShownMatches) status.textContent = '';
    }
  };
  const load = async (picture: File): Promise<void> => {
    const bitmap = await createImageBitmap(picture).catch(() => {
      throw new InputError(`${picture.name}: this cannot be read as a picture`);
    });
    const scale = CANVAS_SIDE / Math.max(bitmap.width, bitmap.height);
    Object.assign(canvas, { width: Math.ceil(bitmap.width * scale), height: Math.ceil(bitmap.height * scale) });
    context.drawImage(bitmap, 0, 0, canvas.width, canvas.height);
    await search();
  };
  const chooser = element('input', {
    type: 'file',
    accept: 'image/*',
    onchange: () => runReportingErrors(() => chooser.files?.[0] && load(chooser.files[0])),
  });
  const stop = Object.assign(
    button('Stop', () => currentSearch.abort(), 'plain'),
    { hidden: true },
  );
  view.body.append(
    text('Sketch an outline, or drop a picture here. Morphogen searches for biomorphs that look like it.'),
    canvas,
    box(
      'row',
      button('Search', search, 'primary'),
      stop,
      button('Choose a picture…', () => chooser.click(), 'plain'),
      button('Clear', clear, 'plain'),
    ),
    status,
    results,
  );
  if (file) await load(file);
}
