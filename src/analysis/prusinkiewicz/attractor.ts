import { whole } from '../../core/geometry';
import { drawOnCpu } from '../../structure/draw/cpu';
import { viewOf } from '../../structure/draw/view';
import { emptyGrammar } from '../../structure/grammar/model';
import type { StructureScene } from '../../scene/schema';
import { measureOf } from '../../structure/turtle/geometry';

/** RGBA for the points of an attractor, a dot each, coloured by part. */
export function attractorPixels(scene: StructureScene, points: number[][]): Uint8Array {
  const ends = Float32Array.from(points.flatMap(([x, y, z]) => [x, y, z, x, y, z]));
  const styles = Float32Array.from(points.flatMap(([, , , part]) => [1, 1, part, part]));
  const shape = { segments: points.length, ends, styles, triangles: 0, corners: new Float32Array(0) };
  const measure = measureOf(shape);
  const view = viewOf(scene, { tone: 'part', settings: { ...emptyGrammar().turtle, widthUnit: 'pixel' } }, measure);
  return drawOnCpu({ ...shape, measure }, { ...view, widthScale: 1.2 * scene.samples, tube: false }, whole(scene.size));
}
