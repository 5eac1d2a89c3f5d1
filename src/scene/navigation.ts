// What a drag, a turn of the wheel or a key does to a scene. Points are in CSS pixels from the top left of its frame.
import { clamp } from '../core/geometry';
import type { CameraSettings } from '../view/settings';
import { towards } from '../view/towards';
import { withValuesAt } from './edit';
import { movedField } from './field-navigation';
import { grammarTools } from './grammar-loader';
import type { FieldScene, Scene } from './schema';
import type { Shown } from './playback';
import { subjectOf } from './subject';
import { settingsAt } from './timeline';

export type ScreenPoint = [x: number, y: number];

const ORBIT_DEGREES_PER_PIXEL = 0.4;
/** One step of a flight, in radii of the subject at zoom 1. */
const FLIGHT_STEP = 0.12;

const cameraOf = ({ scene, time }: Shown): CameraSettings => settingsAt(scene, time).camera as CameraSettings;

/** Whether a drag orbits the picture, and does not move it. */
export function isSpatial(scene: Scene): boolean {
  return scene.kind === 'field'
    ? subjectOf(scene).kind === 'solid'
    : Boolean(scene.light ?? grammarTools?.hasDepth(scene));
}

function movedCamera(shown: Shown, from: ScreenPoint, to: ScreenPoint, factor: number): Scene {
  const camera = cameraOf(shown);
  const [width, height] = shown.size;
  const zoom = clamp(camera.zoom * factor, 0.05, 1000);
  // The camera's pan is measured from the centre, with y up, in units of the shorter side.
  const inPanUnits = ([x, y]: ScreenPoint, magnification: number): { x: number; y: number } => ({
    x: (x - width / 2) / Math.min(width, height) / magnification,
    y: (height / 2 - y) / Math.min(width, height) / magnification,
  });
  const before = inPanUnits(from, camera.zoom);
  const after = inPanUnits(to, zoom);
  const [panX, panY] = camera.pan;
  return withValuesAt(shown.scene, shown.time, {
    'camera.zoom': zoom,
    'camera.pan': [panX + after.x - before.x, panY + after.y - before.y],
  });
}

/** Takes the point at `from` to `to`, and magnifies by `factor` about it. */
export function moved(shown: Shown, from: ScreenPoint, to: ScreenPoint, factor: number): Scene {
  const { scene } = shown;
  if (!scene.camera) return movedField(shown as Shown<FieldScene>, from, to, factor);
  const zoomed = scene.kind === 'structure' && grammarTools?.movedStructure({ ...shown, scene }, from, to, factor);
  return zoomed || movedCamera(shown, from, to, factor);
}

export function orbited(shown: Shown, [fromX, fromY]: ScreenPoint, [toX, toY]: ScreenPoint): Scene {
  const { yaw, pitch } = cameraOf(shown);
  return withValuesAt(shown.scene, shown.time, {
    'camera.yaw': yaw - ORBIT_DEGREES_PER_PIXEL * (toX - fromX),
    'camera.pitch': clamp(pitch + ORBIT_DEGREES_PER_PIXEL * (toY - fromY), -90, 90),
  });
}

/** Moves the camera so many steps along its line of sight. */
export function flown(shown: Shown, steps: number): Scene {
  const { yaw, pitch, zoom, fov, target = [0, 0, 0] } = cameraOf(shown);
  const ahead = towards(yaw, pitch).map((part, k) => +(target[k] - (FLIGHT_STEP * steps * part) / zoom).toFixed(5));
  // Without perspective, moving along the line of sight would show nothing.
  return withValuesAt(shown.scene, shown.time, {
    'camera.target': ahead as CameraSettings['target'],
    ...(!fov && { 'camera.fov': 30 }),
  });
}
