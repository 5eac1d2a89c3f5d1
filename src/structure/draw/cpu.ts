import type { Region } from '../../core/geometry';
import { foreshortenSegment, project } from '../../view/camera';
import type { Geometry } from '../turtle/geometry';
import { Canvas, type AddDrop } from './canvas';
import { Sunlit } from './sunlit';
import { isStaged, radiusOf, type View } from './view';

/** A lit view needs its `volume`. */
export function drawOnCpu(
  { segments, ends, styles, triangles, corners, measure }: Geometry,
  view: View,
  region: Region,
  { addMore, volume }: { addMore?: (add: AddDrop) => void; volume?: Float32Array } = {},
): Uint8Array {
  const isLevel = measure.low[2] === measure.high[2] && view.rows[2][0] === 0 && view.rows[2][1] === 0;
  const isFlat = isLevel && triangles === 0 && !view.tube && !view.bead && !isStaged(view);
  const inDepth = view.eye[2] > 0;
  const canvas = new Canvas(view, region, isFlat, view.light && volume && new Sunlit(view, view.light, volume));
  for (let t = 0; t < triangles; t++) canvas.triangle(corners, 12 * t);
  const [top, bottom] = [region.y, region.y + region.height].map((side) => side * view.samples);
  const [downX, downY, downZ, shift] = view.rows[1];
  const origin = shift - downX * view.centre[0] - downY * view.centre[1] - downZ * view.centre[2];
  const rowOf = (at: number): number => origin + downX * ends[at] + downY * ends[at + 1] + downZ * ends[at + 2];
  const [thinnest, widest] = [measure.thinnest, measure.widest].map((width) => radiusOf(view, width));
  const margin = Math.max(widest * Math.max(view.bead, 1), radiusOf(view, -measure.ball)) + 3 * view.samples;
  // Solid lines go first, since they may hide thin ones.
  for (const solid of !inDepth && thinnest > 0.501 && measure.ball === 0 ? [true] : [true, false]) {
    for (let k = 0; k < segments; k++) {
      const s = solid && isFlat ? segments - 1 - k : k;
      const from = rowOf(6 * s);
      const to = rowOf(6 * s + 3);
      if (!inDepth && (Math.max(from, to) < top - margin || Math.min(from, to) > bottom + margin)) continue;
      canvas.a[3] = radiusOf(view, styles[4 * s]);
      canvas.b[3] = radiusOf(view, styles[4 * s + 1]);
      if (!inDepth && canvas.isSolid !== solid) continue;
      project(view, ends, 6 * s, canvas.a);
      project(view, ends, 6 * s + 3, canvas.b);
      if (inDepth && !(foreshortenSegment(view, canvas.a, canvas.b) && canvas.isSolid === solid)) continue;
      if (solid) canvas.line(styles[4 * s + 2], styles[4 * s + 3]);
      else canvas.splat((styles[4 * s + 2] + styles[4 * s + 3]) / 2);
    }
  }
  addMore?.(canvas.drop);
  return canvas.resolve();
}
