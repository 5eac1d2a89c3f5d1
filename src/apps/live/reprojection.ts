// Slides a field's last picture to where it belongs in the newest view, until the next picture is drawn. It is a CSS
// transform, so it follows the pointer however busy the GPU is.
import { decimalDifference } from '../../core/decimal';
import type { Region } from '../../core/geometry';
import { cellAt, gridOf, offsetOf } from '../../field/job';
import { centreOf } from '../../field/place';
import type { Scene } from '../../scene/schema';

/** A still, and the CSS pixels of the canvas that it is framed in. */
export interface FramedScene {
  scene: Scene;
  frame: Region;
}

/** The CSS transform, about the top left, that puts a picture of one view of a field where it belongs in another. */
export function transformBetween(from?: FramedScene, to?: FramedScene): string {
  if (from?.scene.kind !== 'field' || to?.scene.kind !== 'field') return '';
  if (from.scene.formula !== to.scene.formula || from.scene.algebra || to.scene.algebra) return '';
  const was = gridOf(from.scene, [from.frame.width, from.frame.height]);
  const now = gridOf(to.scene, [to.frame.width, to.frame.height]);
  const placeOf = ({ scene, frame }: FramedScene): unknown[] => [scene.centre, frame.x, frame.y];
  if (JSON.stringify([was, placeOf(from)]) === JSON.stringify([now, placeOf(to)])) return '';
  const target = centreOf(to.scene);
  const shift = centreOf(from.scene).map((part, k) => decimalDifference(part, target[k]));
  const reproject = (x: number, y: number): number[] => {
    const offset = offsetOf(was, x - from.frame.x - 0.5, y - from.frame.y - 0.5).map((part, k) => part + shift[k]);
    const [column, row] = cellAt(now, offset);
    return [column + 0.5 + to.frame.x, row + 0.5 + to.frame.y];
  };
  const origin = reproject(0, 0);
  const right = reproject(1, 0).map((part, k) => part - origin[k]);
  const down = reproject(0, 1).map((part, k) => part - origin[k]);
  const scale = Math.hypot(...right);
  // After a large jump, the old picture is better left where it is.
  const isNear = scale > 1 / 16 && scale < 256 && Math.hypot(...origin) < 1e4 * scale;
  return isNear ? `matrix(${[...right, ...down, ...origin]})` : '';
}
