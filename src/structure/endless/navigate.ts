// Panning and zooming in an endless structure. Centres are decimal strings, so they keep their digits at any depth.
import { mat4d, vec3d } from 'wgpu-matrix';
import { moved } from '../../core/decimal';
import { type Size } from '../../core/geometry';
import { LIMITS } from '../../core/limits';
import { drawingViewOf } from '../draw/view';
import { planOf } from '../plan';
import { featureNeedingWord, type StructureScene } from '../settings';
import { emptyMeasure } from '../turtle/geometry';
import { transformPoint, translationOf, type Vector3 } from '../turtle/transform';
import { frameHierarchy, type FixedCamera, type FramedHierarchy } from './camera';
import { Culler, type Instance } from './cull';
import { instancingObstacle } from './eligibility';
import { hierarchyAt } from './cache';
import { decimalPlacesFor, followPath, worldSizeOf, type PathNode } from './paths';
import type { Hierarchy, Prototype } from './prototype';

type Centre = NonNullable<StructureScene['centre']>;

/** The square centre ± radius, in the turtle's coordinates. */
export type ZoomWindow = {
  centre: Centre;
  radius: number;
};

type WindowAtStep = ZoomWindow & { steps: number };

/** In pixels. When lines are this long, a zoom takes another step. */
const LONG_LINE = 14;
/** As a share of the view's radius. A centre this near to a vertex snaps to it. */
const SNAP_DISTANCE = 1e-4;
const MOST_STEPS_AT_ONCE = 6;

export const isEndless = (scene: StructureScene): boolean =>
  scene.method !== 'word' && !featureNeedingWord(scene) && !instancingObstacle(planOf(scene));

/** Moves a window so many pixels right and down, in a picture of this size, and gives it a new radius. */
export function panWindow(
  scene: StructureScene,
  { centre, radius }: ZoomWindow,
  size: Size,
  [right, down]: number[],
  newRadius = radius,
): ZoomWindow {
  // Only the camera's orientation is wanted. Its transpose takes the picture's axes to the world.
  const { toCamera, scale } = drawingViewOf(
    { ...scene, centre, radius: 1, size: [2, 2], samples: 1 },
    { colourBy: 'part', settings: planOf(scene).grammar.turtle },
    emptyMeasure(),
  );
  const pixelSize = (2 * radius) / Math.min(...size) / scale;
  const offset = vec3d.scale(vec3d.transformMat4Upper3x3([right, down, 0], mat4d.transpose(toCamera)), pixelSize);
  const newCentre = centre.map((coordinate, axis) => moved(coordinate, offset[axis], newRadius));
  return { centre: newCentre as Centre, radius: newRadius };
}

/** The window that shows what the scene's camera does, in a picture of this size. */
export function zoomWindowOf(scene: StructureScene, size: Size = scene.size): ZoomWindow {
  if (scene.centre && scene.radius) return { centre: scene.centre, radius: scene.radius };
  const { view, measure } = frameHierarchy({ ...scene, size, samples: 1 });
  const radius = Math.min(...size) / 2 / view.scale;
  const isFlat = measure.low[2] === measure.high[2] && scene.camera.yaw === 0 && scene.camera.pitch === 0;
  const centre = view.centre.slice(0, isFlat ? 2 : 3).map((coordinate) => moved('0', coordinate, radius)) as Centre;
  const pan = size.map((side, axis) => side / 2 - view.middle[axis]);
  return panWindow(scene, { centre, radius }, size, pan);
}

/** The instance whose point, as `pointOf` picks it, is seen nearest to the middle of the picture. */
function nearestToMiddle(
  instances: Instance[],
  { middle: [middleX, middleY] }: FixedCamera,
  pointOf: (prototype: Prototype) => Vector3,
): Instance | undefined {
  const distance = ({ transform, prototype }: Instance): number => {
    const [x, y] = transformPoint(transform, pointOf(prototype));
    return Math.hypot(x - middleX, y - middleY);
  };
  return instances.toSorted((a, b) => distance(a) - distance(b))[0];
}

/** The deepest node on an instance's path that exists at both steps, as it is at each. */
function counterparts(instance: Instance, current: Hierarchy, next: Hierarchy): { before: PathNode; after: PathNode } {
  const slots: number[] = [];
  for (let path = instance.path; path; path = path.parent) slots.unshift(path.slot);
  const before = followPath(current, slots);
  const after = followPath(next, slots);
  const depth = Math.min(before.length, after.length) - 1;
  return { before: before[depth], after: after[depth] };
}

/** What a window shows: the instances in it, the one nearest its middle, and the length of that one's lines in pixels. */
interface Sighting extends FramedHierarchy {
  culler: Culler;
  visible: Instance[];
  nearest: Instance;
  lineLength: number;
}

function sightingOf(scene: StructureScene, size: Size): Sighting | undefined {
  const framed = frameHierarchy({ ...scene, size, samples: 1 });
  if (framed.hierarchy.root.children.length === 0) return undefined;
  const culler = new Culler(framed.hierarchy, framed.camera);
  const visible = culler.refine([culler.root], Math.min(...size) / 2);
  const nearest = nearestToMiddle(visible, framed.camera, ({ centre }) => centre);
  if (!nearest) return undefined;
  const lineLength = (nearest.scale * nearest.prototype.length) / nearest.prototype.segments;
  return { ...framed, culler, visible, nearest, lineLength };
}

/**
 * The window that shows, in another hierarchy, the part that `current` shows in this one. A step or an angle moves and
 * enlarges everything, so the part is found again by its path.
 */
function counterpartWindow(sighting: Sighting, current: ZoomWindow, next: Hierarchy): ZoomWindow | undefined {
  const { hierarchy, camera, culler, visible, nearest } = sighting;
  // The window grows as much as the nearest instance does.
  const { before, after } = counterparts(nearest, hierarchy, next);
  const growth = worldSizeOf(next, after) / worldSizeOf(hierarchy, before);
  if (!(growth > 0 && growth < Infinity)) return undefined;
  const radius = current.radius * growth;

  // It is anchored to the nearest vertex, since a vertex stays on the drawing at every later step and a centroid does not.
  const vertex = nearestToMiddle(culler.refine(visible, LONG_LINE / 2), camera, () => [0, 0, 0]) ?? nearest;
  const anchor = counterparts(vertex, hierarchy, next);
  const oldAnchor = translationOf(anchor.before.toWorld);
  const newAnchor = translationOf(anchor.after.toWorld);
  const { fixed } = hierarchy;
  const offset = current.centre.map((coordinate, axis) => fixed.toNumber(fixed.from(coordinate) - oldAnchor[axis]));
  // Without snapping, rounding would carry the centre off the vertex, and a long zoom would end in empty space.
  const offsetScale = Math.hypot(...offset) < current.radius * SNAP_DISTANCE ? 0 : growth;
  const centre = offset.map((component, axis) =>
    moved(next.fixed.toDecimal(newAnchor[axis], decimalPlacesFor(radius)), component * offsetScale, radius),
  );
  return { centre: centre as Centre, radius };
}

/** If the lines in view have grown long, gives the window that shows the same part of the structure one step later. */
function windowAtNextStep(scene: StructureScene, size: Size): WindowAtStep | undefined {
  const sighting = sightingOf(scene, size);
  if (!sighting || sighting.lineLength < LONG_LINE) return undefined;
  const { hierarchy, plan, nearest } = sighting;
  if (hierarchy.isAttractor || plan.steps % 1 > 0 || plan.steps >= LIMITS.endlessSteps) return undefined;
  const next = hierarchyAt(plan, plan.steps + 1).hierarchy;
  const { before, after } = counterparts(nearest, hierarchy, next);
  const grows = after.prototype.segments > before.prototype.segments;
  const window = grows ? counterpartWindow(sighting, zoomWindowOf(scene, size), next) : undefined;
  return window && { ...window, steps: plan.steps + 1 };
}

/** The window that shows the same part after a change of steps or numbers, unless that shows less than a whole line. */
export function windowAfterChange(before: StructureScene, after: StructureScene, size: Size): ZoomWindow | undefined {
  const sighting = sightingOf(before, size);
  const next = frameHierarchy(after).hierarchy;
  const window = sighting && counterpartWindow(sighting, zoomWindowOf(before, size), next);
  const lineLength = (window && sightingOf({ ...after, ...window }, size)?.lineLength) ?? Infinity;
  return lineLength < Math.max(...size) ? window : undefined;
}

/** The same part of the structure after as many more steps as make its lines short again, if any are needed. */
export function withMoreDetail(scene: StructureScene, size: Size): WindowAtStep | undefined {
  let deepest: WindowAtStep | undefined;
  for (let taken = 0; taken < MOST_STEPS_AT_ONCE; taken++) {
    const next = windowAtNextStep({ ...scene, ...deepest }, size);
    if (!next) break;
    deepest = next;
  }
  return deepest;
}
