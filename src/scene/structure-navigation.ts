// Zooms into an endless structure by its centre and radius, and keeps that zoom on the drawing when the drawing changes.
import { clamp, type Size } from '../core/geometry';
import { isEndless, panWindow, windowAfterChange, withMoreDetail, zoomWindowOf } from '../structure/endless/navigate';
import { grammarKey, grammarOf } from '../structure/grammar/notations';
import { printGrammar } from '../structure/grammar/print';
import { planOf } from '../structure/plan';
import { isSpatial } from '../structure/turtle/program';
import { HEADING, LEFT } from '../structure/turtle/state';
import { withSetting, withValuesAt } from './edit';
import { stillOnShow, type Shown } from './playback';
import type { StructureScene } from './schema';
import { isAnimated } from './timeline';
import { undefinedIfInvalid } from './version-1';

/** The offset of z within each vector of a transform. */
const Z = 2;

/** Whether a structure leaves the plane. */
export function hasDepth(scene: StructureScene): boolean {
  const { letters, turtle, defines, maps } = grammarOf(scene);
  if (maps)
    return maps.some(({ transform: motion }) => motion[Z] !== 0 || motion[HEADING + Z] !== 0 || motion[LEFT + Z] !== 0);
  return isSpatial({ letters, settings: turtle }) || (Boolean(turtle.whorled) && 'spiral' in defines);
}

/**
 * Moves the point under the pixel `from` to the pixel `to`, and zooms by `factor`. It gives undefined if the camera's own
 * pan and zoom are to do that: the system is not endless, nothing has been zoomed yet, or the timeline animates them.
 */
export function movedStructure(
  shown: Shown<StructureScene>,
  from: number[],
  to: number[],
  factor: number,
): StructureScene | undefined {
  const { scene, time, size, addsDetail } = shown;
  const still = stillOnShow(scene, time, () => grammarOf(scene).steps) as StructureScene;
  const movesCamera = Object.keys(scene.timeline?.tracks ?? {}).some((path) => /^camera\.(zoom|pan)/.test(path));
  // The window is in the turtle's coordinates, so one that is set part-way through a growth would miss the other steps.
  const isGrowing = planOf(still).steps !== planOf(scene).steps || scene.timeline?.tracks.steps;
  if (!still.centre && (factor === 1 || movesCamera || isGrowing || !isEndless(still))) return undefined;
  const before = zoomWindowOf(still, size);
  const radius = clamp(before.radius / factor, 1e-270, 1e270);
  const offset = size.map((side, k) => from[k] - side / 2 - (to[k] - side / 2) * (radius / before.radius));
  const after = panWindow(still, before, size, offset, radius);
  const addsSteps = factor > 1 && addsDetail && !isAnimated(scene) && time === 1 && isEndless(still);
  return withValuesAt(scene, time, {
    ...((addsSteps && withMoreDetail({ ...still, ...after }, size)) || after),
    stepsBeforeZoom: scene.stepsBeforeZoom ?? planOf(scene).steps,
  });
}

/** How many times closer the view is than the whole drawing. */
export function closenessOf(still: StructureScene): number {
  if (!still.radius || !isEndless(still)) return still.camera.zoom;
  return zoomWindowOf({ ...still, centre: undefined, radius: undefined }).radius / still.radius;
}

/** The whole structure, without the steps that zooming added. */
export function unzoomed(scene: StructureScene): StructureScene {
  const { stepsBeforeZoom, ...rest } = withSetting(withSetting(scene, 'centre', undefined), 'radius', undefined);
  if (stepsBeforeZoom === undefined) return rest;
  return { ...rest, steps: stepsBeforeZoom === grammarOf(scene).steps ? undefined : stepsBeforeZoom };
}

/** Equal for grammars that differ only in their numbers, comments and layout. */
const rulesOf = (scene: StructureScene): string =>
  printGrammar(grammarOf(scene))
    .join()
    .replace(/\d[\d.]*(e[-+]?\d+)?/g, '');

/**
 * An edit of the steps, the angle or the grammar moves the drawing from under a zoomed view. The view follows the part
 * that it showed. Where that part is gone, it shows the whole structure.
 */
export function withZoomFollowing(before: StructureScene, edited: StructureScene, size: Size): StructureScene {
  const drawingKey = (scene: StructureScene): string => [grammarKey(scene), scene.steps, scene.angle].join();
  const isPlaceEdited = String([before.centre, before.radius]) !== String([edited.centre, edited.radius]);
  if (!edited.centre || isPlaceEdited || drawingKey(before) === drawingKey(edited)) return edited;

  const { steps } = planOf(edited);
  const areStepsEdited = steps !== planOf(before).steps;
  const after = areStepsEdited ? { ...edited, stepsBeforeZoom: steps } : edited;
  if (rulesOf(before) !== rulesOf(after)) return unzoomed(after);
  // A movie's keys say where its view is.
  if (['centre', 'radius', 'steps'].some((path) => after.timeline?.tracks[path])) return after;
  if (!isEndless(before) || !isEndless(after)) return areStepsEdited ? unzoomed(after) : after;
  const window = undefinedIfInvalid(() => windowAfterChange(before, after, size));
  return window ? { ...after, ...window } : unzoomed(after);
}
