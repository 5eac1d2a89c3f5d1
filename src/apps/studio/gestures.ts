// Dragging, the wheel, pinching and arrow keys on the picture.
import { clamp, type Size } from '../../core/geometry';
import type { Settings } from '../../scene/paths';
import type { CameraSettings } from '../../view/settings';
import { towards } from '../../view/towards';
import type { Studio } from './studio';
import { byId } from './dom';
import { moveStructure } from './structure-travel';
import { moveField } from './travel';

type Point = [number, number];

function movedCamera(camera: CameraSettings, size: Size, from: Point, to: Point, factor: number): Settings {
  const zoom = clamp(camera.zoom * factor, 0.05, 1000);
  const fromCentre = (point: Point, k: number): number => ((point[k] - size[k] / 2) * (k ? -1 : 1)) / Math.min(...size);
  return {
    'camera.zoom': zoom,
    'camera.pan': camera.pan.map(
      (pan, k) => pan + fromCentre(to, k) / zoom - fromCentre(from, k) / camera.zoom,
    ) as Point,
  };
}

export function attachGestures(studio: Studio): void {
  const { store, viewport, isSpatial } = studio;
  const stage = byId('stage');
  const pointers = new Map<number, Point>();
  const move = (from: Point, to: Point, zoom: number, orbit = false): void => {
    const camera = store.get('camera');
    if (!camera) moveField(store, viewport.clear, from, to, zoom);
    else if (orbit)
      store.set({
        'camera.yaw': camera.yaw - 0.4 * (to[0] - from[0]),
        'camera.pitch': clamp(camera.pitch + 0.4 * (to[1] - from[1]), -90, 90),
      });
    else if (store.scene.kind === 'field' || !moveStructure(studio, from, to, zoom))
      store.set(movedCamera(camera, viewport.clear, from, to, zoom));
  };
  const fly = (forwards: number): void => {
    const { yaw, pitch, zoom, fov, target = [0, 0, 0] } = store.get('camera') as CameraSettings;
    const moved = towards(yaw, pitch).map((part, k) => +(target[k] - (0.12 * forwards * part) / zoom).toFixed(5));
    // Without perspective, moving along the line of sight would show nothing.
    store.set({ 'camera.target': moved as CameraSettings['target'], ...(!fov && { 'camera.fov': 30 }) });
  };
  const grip = (): { centre: Point; spread: number } => {
    const [a, b = a] = pointers.values();
    return { centre: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], spread: Math.hypot(a[0] - b[0], a[1] - b[1]) || 1 };
  };

  stage.onpointerdown = (event) => {
    if (pointers.size === 0) store.settle();
    stage.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
  };
  stage.onpointermove = (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = grip();
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
    const after = grip();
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
    // A pinch on a trackpad comes as a fine wheel with the control key.
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 32) * (event.ctrlKey ? 5 : 1);
    const point: Point = [event.clientX, event.clientY];
    move(point, point, Math.exp(-clamp(pixels, -500, 500) / 500));
    store.settleSoon();
  };
  stage.addEventListener('wheel', onWheel, { passive: false });

  const KEYS = new Map(
    Object.entries({
      ArrowLeft: [40, 0, 1],
      ArrowRight: [-40, 0, 1],
      ArrowUp: [0, 40, 1],
      ArrowDown: [0, -40, 1],
      '+': [0, 0, 1.25],
      '=': [0, 0, 1.25],
      '-': [0, 0, 0.8],
    }),
  );
  addEventListener('keydown', (event) => {
    const [dx, dy, zoom] = KEYS.get(event.key) ?? [];
    const forwards = isSpatial() ? +(event.code === 'KeyW') - +(event.code === 'KeyS') : 0;
    const isElsewhere = event.target !== stage && event.target !== document.body;
    if (!(zoom || forwards) || event.ctrlKey || event.metaKey || event.altKey || isElsewhere) return;
    const [x, y] = viewport.clear.map((side) => side / 2);
    if (forwards) fly(forwards);
    else move([x, y], [x + dx, y + dy], zoom, isSpatial() && zoom === 1 && !event.shiftKey);
    store.settleSoon();
  });
}
