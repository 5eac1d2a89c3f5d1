// Moving about in a structure that is drawn from its forms.
import { clamp } from '../../core/geometry';
import type { StructureScene } from '../../scene/schema';
import type { Studio } from './studio';
import { onScreen } from './viewport';

/** As `moveField`. Returns false if the camera is to do it: the system is not endless, or nothing has been zoomed yet. */
export function moveStructure(
  { store, viewport, grammars }: Studio,
  from: number[],
  to: number[],
  factor: number,
): boolean {
  const scene = store.still as StructureScene;
  if (!grammars || !(scene.centre || (factor !== 1 && grammars.isEndless(scene)))) return false;
  if (!scene.centre && Object.keys(store.scene.timeline?.tracks ?? {}).some((path) => /^camera\.(zoom|pan)/.test(path)))
    return false;
  const size = viewport.clear;
  const before = grammars.placeIn(onScreen(scene) as StructureScene, size);
  const radius = clamp(before.radius / factor, 1e-270, 1e270);
  const pixels = size.map((side, k) => from[k] - side / 2 - (to[k] - side / 2) * (radius / before.radius));
  const place = grammars.shifted(scene, before, size, pixels, radius);
  const isStill = Object.keys(store.scene.timeline?.tracks ?? {}).length === 0 && store.time === 1;
  const grows = factor > 1 && isStill && !store.fixesDetail && grammars.isEndless(scene);
  store.set((grows && grammars.withMoreDetail({ ...scene, ...place }, size)) || place);
  return true;
}

/** How many times closer the view is than the whole drawing. */
export function closenessOf({ store, grammars }: Studio): number {
  const scene = store.still as StructureScene;
  if (!scene.radius || !grammars?.isEndless(scene)) return scene.camera.zoom;
  return grammars.placeIn({ ...scene, centre: undefined, radius: undefined }).radius / scene.radius;
}
