import { cosTurns, sinTurns } from '../core/geometry';

/** The unit vector from the subject towards a camera, or a sun, at these angles in degrees. */
export function towards(yaw: number, pitch: number): number[] {
  const level = cosTurns(pitch / 360);
  return [level * sinTurns(yaw / 360), sinTurns(pitch / 360), level * cosTurns(yaw / 360)];
}
