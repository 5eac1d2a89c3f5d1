// Pans, zooms and orbits the picture by dragging, the wheel, pinching and the keyboard.
import { clamp, type Size } from '../../core/geometry';
import type { SettingValues } from '../../scene/paths';
import { subjectOf } from '../../scene/subject';
import type { CameraSettings } from '../../view/settings';
import { towards } from '../../view/towards';
import type { Studio } from './studio';
import { byId } from './dom';
import { moveStructure } from './structure-navigation';
import { moveField } from './field-navigation';

/** In CSS pixels from the top left of the window. */
type ScreenPoint = [x: number, y: number];

const ORBIT_DEGREES_PER_PIXEL = 0.4;
/** What a key does: a drag of so many pixels, and a zoom. */
const KEY_MOVES = new Map<string, { dx?: number; dy?: number; zoom?: number }>([
  ['ArrowLeft', { dx: 40 }],
  ['ArrowRight', { dx: -40 }],
  ['ArrowUp', { dy: 40 }],
  ['ArrowDown', { dy: -40 }],
  ['+', { zoom: 1.25 }],
  ['=', { zoom: 1.25 }],
  ['-', { zoom: 0.8 }],
]);

/** The pan and zoom that take the point at `from` to `to`, and magnify by `factor` about it. */
function panAndZoom(
  camera: CameraSettings,
  size: Size,
  from: ScreenPoint,
  to: ScreenPoint,
  factor: number,
): SettingValues {
  const [width, height] = size;
  const zoom = clamp(camera.zoom * factor, 0.05, 1000);
  // The camera's pan is measured from the centre, with y up, in units of the shorter side.
  const inPanUnits = ([x, y]: ScreenPoint, magnification: number): { x: number; y: number } => ({
    x: (x - width / 2) / Math.min(width, height) / magnification,
    y: (height / 2 - y) / Math.min(width, height) / magnification,
  });
  const before = inPanUnits(from, camera.zoom);
  const after = inPanUnits(to, zoom);
  const [panX, panY] = camera.pan;
  return { 'camera.zoom': zoom, 'camera.pan': [panX + after.x - before.x, panY + after.y - before.y] };
}

function orbited({ yaw, pitch }: CameraSettings, [fromX, fromY]: ScreenPoint, [toX, toY]: ScreenPoint): SettingValues {
  return {
    'camera.yaw': yaw - ORBIT_DEGREES_PER_PIXEL * (toX - fromX),
    'camera.pitch': clamp(pitch + ORBIT_DEGREES_PER_PIXEL * (toY - fromY), -90, 90),
  };
}

export function attachGestures(studio: Studio): void {
  const { store, viewport } = studio;
  const isSpatial = (): boolean =>
    store.scene.kind === 'field'
      ? subjectOf(store.scene).kind === 'solid'
      : Boolean(store.scene.light ?? studio.grammars?.hasDepth(store.scene));
  const stage = byId('stage');
  const pointers = new Map<number, ScreenPoint>();
  const move = (from: ScreenPoint, to: ScreenPoint, zoom: number, orbit = false): void => {
    const camera = store.get('camera');
    if (!camera) moveField(store, viewport.uncoveredSize, from, to, zoom);
    else if (orbit) store.set(orbited(camera, from, to));
    else if (store.scene.kind === 'field' || !moveStructure(studio, from, to, zoom))
      store.set(panAndZoom(camera, viewport.uncoveredSize, from, to, zoom));
  };
  const dolly = (forwards: number): void => {
    const { yaw, pitch, zoom, fov, target = [0, 0, 0] } = store.get('camera') as CameraSettings;
    const moved = towards(yaw, pitch).map(
      (component, k) => +(target[k] - (0.12 * forwards * component) / zoom).toFixed(5),
    );
    // Without perspective, moving along the line of sight would show nothing.
    store.set({ 'camera.target': moved as CameraSettings['target'], ...(!fov && { 'camera.fov': 30 }) });
  };
  /** The midpoint of the first two pointers, and the distance between them, which is 1 if there is only one. */
  const measurePointers = (): { centre: ScreenPoint; spread: number } => {
    const [first, second = first] = pointers.values();
    const [x0, y0] = first;
    const [x1, y1] = second;
    return { centre: [(x0 + x1) / 2, (y0 + y1) / 2], spread: Math.hypot(x0 - x1, y0 - y1) || 1 };
  };

  stage.onpointerdown = (event) => {
    if (pointers.size === 0) store.settle();
    stage.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
  };
  stage.onpointermove = (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = measurePointers();
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
    const after = measurePointers();
    move(
      before.centre,
      after.centre,
      after.spread / before.spread,
      isSpatial() && pointers.size === 1 && event.buttons === 1 && !event.shiftKey,
    );
  };
  stage.onpointerup = stage.onpointercancel = (event) => {
    if (pointers.delete(event.pointerId) && pointers.size === 0) store.settle();
  };
  stage.addEventListener('contextmenu', (event) => isSpatial() && event.preventDefault());
  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    // A pinch on a trackpad arrives as small wheel events with the control key held.
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 32) * (event.ctrlKey ? 5 : 1);
    const point: ScreenPoint = [event.clientX, event.clientY];
    move(point, point, Math.exp(-clamp(pixels, -500, 500) / 500));
    store.settleSoon();
  };
  stage.addEventListener('wheel', onWheel, { passive: false });

  addEventListener('keydown', (event) => {
    const { dx = 0, dy = 0, zoom = 1 } = KEY_MOVES.get(event.key) ?? {};
    const forwards = isSpatial() ? +(event.code === 'KeyW') - +(event.code === 'KeyS') : 0;
    const isElsewhere = event.target !== stage && event.target !== document.body;
    if (!(KEY_MOVES.has(event.key) || forwards) || event.ctrlKey || event.metaKey || event.altKey || isElsewhere)
      return;
    const [width, height] = viewport.uncoveredSize;
    const x = width / 2;
    const y = height / 2;
    if (forwards) dolly(forwards);
    else move([x, y], [x + dx, y + dy], zoom, isSpatial() && zoom === 1 && !event.shiftKey);
    store.settleSoon();
  });
}
