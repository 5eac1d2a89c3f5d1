// Frames a hierarchy as a drawing from the word would be framed, and gives the camera a fixed-point transform.
import { clamp, scaled, whole, type Region } from '../../core/geometry';
import { framingBetween, stepsToFit, drawingViewOf, type DrawingView } from '../draw/view';
import { planOf, type StructurePlan } from '../plan';
import type { StructureScene } from '../settings';
import { emptyMeasure } from '../turtle/geometry';
import { HEADING, LEFT, UP } from '../turtle/state';
import { hierarchyAt, PRECISION_STEP, type CachedHierarchy } from './cache';
import type { FixedTransform } from './fixed-point';
import type { Hierarchy, Prototype } from './prototype';

/** An orthographic camera whose position keeps every digit of the scene's centre. */
export interface FixedCamera {
  /** From the turtle's coordinates to the camera's, whose origin is seen at `middle`. */
  worldToCamera: FixedTransform;
  /** Samples to one unit of length, and to one unit of line width. */
  scale: number;
  widthScale: number;
  /** In samples. Whatever lies outside `viewport` is culled. */
  middle: number[];
  viewport: Region;
}

export interface FramedHierarchy extends CachedHierarchy {
  plan: StructurePlan;
  view: DrawingView;
  camera: FixedCamera;
}

/**
 * Estimates the similarity dimension, which is 1 for a line and 2 for a curve that fills the plane: the power by which
 * the number of segments grows over two steps, against the drawing's size in segments. It sets the width of the pen.
 */
function similarityDimension(plan: StructurePlan, { root }: Hierarchy): number {
  const steps = Math.floor(plan.steps);
  if (plan.grammar.maps || steps < 2 || root.segments < 1000) return 1;
  const later = hierarchyAt(plan, steps).hierarchy.root;
  const earlier = hierarchyAt(plan, steps - 2).hierarchy.root;
  const sizeInSegments = ({ rmsRadius, segments, length }: Prototype): number => rmsRadius * (segments / length);
  const magnification = sizeInSegments(later) / sizeInSegments(earlier);
  return clamp(Math.log(later.segments / earlier.segments) / Math.log(magnification) || 1, 1, 4);
}

/** A hierarchy's usual precision serves views down to a radius of 2⁻³². */
function zoomBitsFor({ radius }: StructureScene): number {
  if (radius === undefined) return 0;
  return PRECISION_STEP * Math.max(0, Math.ceil((-Math.log2(radius) - 32) / PRECISION_STEP));
}

function worldToCameraOf({ centre, camera }: StructureScene, view: DrawingView, { fixed }: Hierarchy): FixedTransform {
  // A centre of two numbers keeps the depth of the fitted one.
  const target = view.centre.map((fitted, axis) => centre?.[axis] ?? fitted);
  // The columns of a transform are named for the turtle. Here HEADING, LEFT and UP are the x, y and z axes.
  const pitch = fixed.rotation({ from: LEFT, to: UP }, camera.pitch);
  const yaw = fixed.rotation({ from: HEADING, to: UP }, camera.yaw);
  const toOrigin = fixed.translation(target.map((coordinate) => -fixed.from(coordinate)));
  return fixed.compose(fixed.compose(pitch, yaw), toOrigin);
}

/** `drawn` is the region in pixels of all that will be drawn, which may reach past the scene's own size. */
export function frameHierarchy(scene: StructureScene, drawn = whole(scene.size)): FramedHierarchy {
  const plan = planOf(scene);
  const cached = hierarchyAt(plan, plan.steps, zoomBitsFor(scene));
  const { hierarchy, measure } = cached;
  const { root, isAttractor } = hierarchy;
  const measures = stepsToFit(scene, plan.steps).map((steps) =>
    steps === plan.steps ? measure : hierarchyAt(plan, steps).measure,
  );
  const framing = isAttractor
    ? measure
    : framingBetween(measures, measure, scene.camera.holdStep === undefined ? plan.steps % 1 : 0);
  const view = drawingViewOf(
    scene,
    { colourBy: plan.colourBy, settings: plan.grammar.turtle, letters: plan.grammar.letters },
    root.children.length > 0 ? framing : emptyMeasure(),
    { segments: root.segments, dimension: similarityDimension(plan, hierarchy) },
  );
  const camera: FixedCamera = {
    worldToCamera: worldToCameraOf(scene, view, hierarchy),
    scale: view.scale,
    widthScale: view.widthScale,
    middle: view.middle,
    viewport: scaled(drawn, scene.samples),
  };
  return { ...cached, plan, view, camera };
}
