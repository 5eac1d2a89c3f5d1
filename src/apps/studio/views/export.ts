// The export dialog, which writes the scene as a picture, a model, an array or a movie.
import { isAbort, messageOf } from '../../../core/errors';
import { MOVIE_FORMATS, writeMovie } from '../../../files/write/movie';
import { timeLeft, type Progress } from '../../../files/write/sink';
import { STILL_FORMATS, writeStill } from '../../../files/write/still';
import { withMoment } from '../../../scene/playback';
import { checkScene, sceneToJson } from '../../../scene/scene';
import type { Scene } from '../../../scene/schema';
import { subjectOf, type SubjectKind } from '../../../scene/subject';
import { isAnimated, timelineOf, withHeldStep } from '../../../scene/timeline';
import { saveFile, saveFrames } from '../destination';
import { asTyped } from '../documents/document';
import { box, button, element, fileNameFor, labelled, numberInput, numberOf, select, text } from '../dom';
import { toast } from '../notices';
import { edgeChoices } from '../edges';
import { storeExportSettings, loadExportSettings } from '../documents/storage';
import type { Studio } from '../studio';
import { openDialog } from './dialog';
import { exportPreview, type ExportRequest } from './export-preview';

/** A size for print comes with its dpi. */
const SIZES: [size: string, label: string, dpi?: number][] = [
  ['1024x1024', 'Square'],
  ['1280x720', 'HD'],
  ['1920x1080', 'Full HD'],
  ['1080x1920', 'Phone, upright'],
  ['3840x2160', '4K'],
  ['7680x4320', '8K'],
  ['2480x3508', 'A4 at 300 dpi', 300],
  ['3508x4961', 'A3 at 300 dpi', 300],
  ['7016x9933', 'A1 poster at 300 dpi', 300],
];

type FormatChoice = [format: string, label: string];

const GLB: FormatChoice = ['glb', 'GLB model'];
const SOLID_MODELS: FormatChoice[] = [GLB, ['stl', 'STL for printing']];

/** What each kind of subject offers besides pictures: its models, and what its NumPy array holds. */
const OFFERS: Record<SubjectKind, { models: FormatChoice[]; array: string }> = {
  field: { models: [], array: 'cell types' },
  section: { models: SOLID_MODELS, array: 'cell types' },
  solid: { models: SOLID_MODELS, array: 'cell types' },
  structure: { models: [['svg', 'SVG for a plotter'], GLB], array: 'segments' },
};

const MOVIES: FormatChoice[] = [
  ['mp4', 'MP4 movie'],
  ['webm', 'WebM movie'],
  ['gif', 'GIF'],
  ['frames', 'Numbered PNG frames'],
];

const SCENE: FormatChoice = ['json', 'The scene'];

function formatsFor(scene: Scene, moves: boolean): FormatChoice[] {
  const { models, array } = OFFERS[subjectOf(scene).kind];
  const choices: FormatChoice[] = [
    ['png', 'PNG picture'],
    ...models,
    ...(moves ? MOVIES : []),
    ['npy', `NumPy ${array}`],
    SCENE,
  ];
  if (scene.kind === 'structure' && ['lsys', 'membrane', 'hogeweg'].includes(scene.notation))
    choices.push(['lsys', 'A .lsys grammar']);
  return choices;
}

function saveAs(
  { store, engine }: Studio,
  format: string,
  settings: Pick<Scene, 'size' | 'transparent'> & { samples?: number },
  timing: { frames?: number; fps?: number; shutter?: number },
  progress: Progress & { dpi?: number },
): Promise<void> {
  const name = fileNameFor(store.scene.title);
  /** All that there is of the work, for a file that can be opened again. */
  const whole = (scene: Scene): Scene => checkScene({ ...withMoment(scene, store.time), ...settings });
  if (format === 'json') {
    const json = sceneToJson(whole(asTyped(store.document.present)));
    return saveFile(`${name}.json`, (sink) => sink.write(new TextEncoder().encode(json)));
  }
  const still = checkScene({ ...store.still, ...settings });
  const stillFormat = STILL_FORMATS.find((known) => known === format);
  if (stillFormat)
    return saveFile(`${name}.${format}`, (sink) =>
      writeStill(engine, format === 'png' ? whole(store.scene) : still, stillFormat, sink, progress, [still]),
    );
  if (format === 'lsys' && still.kind === 'structure') {
    return saveFile(`${name}.lsys`, async (sink) =>
      sink.write(new TextEncoder().encode((await import('../../../files/write/lsys')).lsysOf(still))),
    );
  }
  const movie = checkScene({
    ...withHeldStep(store.movie),
    ...settings,
    timeline: { tracks: {}, ...store.movie.timeline, ...timing },
  });
  const movieFormat = MOVIE_FORMATS.find((known) => known === format);
  return movieFormat
    ? saveFile(`${name}.${format}`, (sink) => writeMovie(engine, movie, movieFormat, sink, progress))
    : saveFrames(engine, movie, name, progress);
}

/** A browser does not freeze a hidden page that holds a lock. Returns the function that releases it. */
function keepAwake(): () => void {
  const released = new AbortController();
  const held = new Promise((resolve) => released.signal.addEventListener('abort', resolve));
  void navigator.locks?.request('morphogen export', { mode: 'shared' }, () => held);
  addEventListener('beforeunload', (event) => event.preventDefault(), released);
  return () => released.abort();
}

export function show(studio: Studio): void {
  const { scene, movie, fault, draftFault } = studio.store;
  const view = openDialog('Export', 'small');
  const last = loadExportSettings();
  const [startWidth, startHeight] = last?.size ?? scene.size;
  const width = numberInput(startWidth);
  const height = numberInput(startHeight);
  const dpi = numberInput(last?.dpi ?? 300);
  const dpiField = labelled('DPI', dpi);
  const thumbnail = exportPreview(studio, view.signal);
  const order = (): ExportRequest => ({
    format: format.value,
    size: [numberOf(width), numberOf(height)],
    frames: movieRow.hidden ? 1 : numberOf(frames),
    // With none, a PNG has no print size.
    dpi: dpi.valueAsNumber,
  });
  const edges = select(
    edgeChoices(scene).map((choice) => choice.map(String)),
    String(scene.samples ?? 0),
  );
  const shutter = numberInput(movie.timeline?.shutter ?? 0);
  const frames = numberInput(timelineOf(movie).frames);
  const fps = numberInput(timelineOf(movie).fps);
  const transparent = element('input', { type: 'checkbox', checked: scene.transparent });
  const movieRow = box(
    'row',
    labelled('Frames', frames),
    labelled('Frames a second', fps),
    labelled('Motion blur, 0 to 1', shutter),
  );
  const transparentField = labelled('Transparent', transparent);
  const showFields = (): void => {
    movieRow.hidden = !MOVIES.some(([name]) => name === format.value);
    transparentField.hidden = !['png', 'svg', 'frames'].includes(format.value);
    dpiField.hidden = format.value !== 'png';
    thumbnail.show(order);
  };
  const format = select(fault ? [SCENE] : formatsFor(scene, isAnimated(movie)), last?.format ?? 'png');
  view.body.addEventListener('change', () => start.hidden || showFields());
  const size = select([['', 'Other'], ...SIZES.map(([value, label]) => [value, label])], '', () => {
    const [sides, , printDpi] = SIZES.find(([known]) => known === size.value) ?? [];
    if (sides) [width.value, height.value] = sides.split('x');
    if (printDpi) dpi.value = String(printDpi);
  });
  const nameSize = (): void => {
    const matches = ([sides, , printDpi]: (typeof SIZES)[number]): boolean =>
      sides === `${width.value}x${height.value}` && (!printDpi || printDpi === dpi.valueAsNumber);
    size.value = SIZES.find(matches)?.[0] ?? '';
  };
  for (const input of [width, height, dpi]) input.oninput = nameSize;
  nameSize();
  const bar = element('progress', { hidden: true, 'aria-label': 'Progress' });
  const report = Object.assign(text('', 'faint'), { role: 'status' });

  let job = new AbortController();
  view.signal.addEventListener('abort', () => {
    if (start.hidden) toast('The export was cancelled.');
    job.abort();
  });
  view.body.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter' || !(event.target instanceof HTMLInputElement)) return;
    // The focus moves to Cancel, which the rest of this key press would then click.
    event.preventDefault();
    if (!start.hidden) start.click();
  });
  const setBusy = (busy: boolean): void => {
    start.hidden = busy;
    cancel.hidden = !busy;
    bar.hidden = !busy;
    (view.body.parentElement as HTMLElement).ariaBusy = busy ? 'true' : null;
    (busy ? cancel : start).focus();
  };
  const run = async (): Promise<void> => {
    const { signal } = (job = new AbortController());
    const started = performance.now();
    const onProgress = (value: number, max: number): void => {
      Object.assign(bar, { max, value });
      report.textContent = `${value} of ${max} ${movieRow.hidden ? 'rows' : 'frames'} ${timeLeft(started, value, max)}`;
    };
    const allowSleep = keepAwake();
    setBusy(true);
    Object.assign(report, { className: 'faint', textContent: 'Starting…' });
    try {
      const settings = {
        size: order().size,
        samples: Number(edges.value) || undefined,
        transparent: transparent.checked,
      };
      const timing = movieRow.hidden
        ? {}
        : { frames: numberOf(frames), fps: numberOf(fps), shutter: numberOf(shutter) || undefined };
      await saveAs(studio, format.value, settings, timing, {
        signal,
        onProgress,
        dpi: dpi.value ? dpi.valueAsNumber : undefined,
      });
      report.textContent = 'Done.';
      storeExportSettings(order());
    } catch (error) {
      Object.assign(
        report,
        isAbort(error) ? { textContent: 'Cancelled.' } : { className: 'error', textContent: messageOf(error) },
      );
    }
    allowSleep();
    setBusy(false);
  };
  const start = button('Save', run, 'primary');
  const cancel = Object.assign(
    button('Cancel', () => job.abort(), 'plain'),
    { hidden: true },
  );
  view.body.append(
    thumbnail.element,
    box('row', labelled('Format', format), labelled('Size', size)),
    box(
      'row',
      labelled('Width', width),
      labelled('Height', height),
      dpiField,
      labelled('Edges', edges),
      transparentField,
    ),
    movieRow,
    (fault ?? draftFault)
      ? text(
          fault
            ? 'The scene has a fault, so it can be saved only as a scene.'
            : 'The text has a fault. Only “The scene” holds it as typed; other formats show the last text that could be read.',
          'error',
        )
      : '',
    isAnimated(movie) ? '' : text('For a movie, add keys in the timeline first.', 'faint'),
    bar,
    box('row', start, cancel, report),
  );
  showFields();
}
