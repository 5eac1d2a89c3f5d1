// The deep-zoom commands: zoom in on detail automatically, and turn a zoom into a movie or a loop.
import { dive } from '../../../analysis/dive';
import { InputError } from '../../../core/errors';
import { LIMITS } from '../../../core/limits';
import type { FieldScene, Scene, StructureScene } from '../../../scene/schema';
import { asLoopingZoom, asStructureZoom } from '../../../scene/structure-zoom';
import { isAnimated, withTrack } from '../../../scene/timeline';
import { centredViewOf, withWindowView, zoomFromWindow } from '../../../scene/zoom';
import { homeWindow } from '../framing';
import { toast } from '../notices';
import { showProgress } from '../status';
import type { Studio } from '../studio';

const RADIUS_FACTOR = 1e-9;

function requireFlatField({ store }: Studio): FieldScene {
  const { still } = store;
  if (still.kind !== 'field' || still.algebra) throw new InputError('only a flat field can be dived into');
  return still;
}

/** Any change that the user makes meanwhile ends the dive. */
export async function diveDeeper(studio: Studio): Promise<void> {
  const { store, engine } = studio;
  const from = { ...requireFlatField(studio), ...centredViewOf(requireFlatField(studio), store.frameSize()) };
  const controller = new AbortController();
  store.on('change', () => controller.abort(), controller.signal);
  const onProgress = (done: number, total: number): void =>
    showProgress(`Diving: ${Math.round((100 * done) / total)}%`);
  const targetRadius = Math.max(from.radius * RADIUS_FACTOR, Number(`1e-${LIMITS.depth}`));
  const { centre, radius, iterations } = await dive(engine, from, targetRadius, {
    signal: controller.signal,
    onProgress,
  });
  controller.signal.throwIfAborted();
  const scene = withWindowView(store.scene as FieldScene);
  store.commit({
    ...withTrack(scene, 'window', []),
    centre,
    radius,
    iterations: store.document.addsDetail ? iterations : scene.iterations,
  });
}

function showMovie({ store }: Studio, movie: Scene, time: number): void {
  store.commit(movie);
  store.seek(time);
  toast(`The zoom takes ${movie.timeline?.frames} frames. Play it, or export it.`);
}

export function makeZoomMovie(studio: Studio): void {
  const { store } = studio;
  if (store.scene.kind === 'structure') {
    if (!store.scene.centre) throw new InputError('zoom in first, with the wheel');
    return showMovie(studio, asStructureZoom(store.still as StructureScene), 1);
  }
  const here = centredViewOf(requireFlatField(studio), store.frameSize());
  const { timeline, ...scene } = { ...(store.scene as FieldScene), window: homeWindow(store) };
  const movie = zoomFromWindow({ ...scene, timeline: isAnimated(store.scene) ? timeline : undefined }, here);
  showMovie(studio, movie, 1);
}

export function makeLoop(studio: Studio): void {
  const { store } = studio;
  if (store.scene.kind !== 'structure') throw new InputError('only a structure has a zoom that loops');
  showMovie(studio, asLoopingZoom(store.scene), 0);
}
