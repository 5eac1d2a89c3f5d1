// Dragging, the wheel, pinching and arrow keys on the picture.
import { clamp, type Size } from '../../core/geometry';
import type { Settings } from '../../scene/paths';
import type { StructureScene } from '../../scene/schema';
import type { Studio } from './studio';
import { byId } from './dom';
import { moveStructure } from './structure-travel';
import { moveField } from './travel';

type Point = [number, number];

function movedCamera({ camera }: StructureScene, size: Size, from: Point, to: Point, factor: number): Settings {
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
    const scene = store.still;
    if (scene.kind === 'field') moveField(store, viewport.clear, from, to, zoom);
    else if (!orbit) {
      if (!moveStructure(studio, from, to, zoom)) store.set(movedCamera(scene, viewport.clear, from, to, zoom));
    } else
      store.set({
        'camera.yaw': scene.camera.yaw - 0.4 * (to[0] - from[0]),
        'camera.pitch': clamp(scene.camera.pitch + 0.4 * (to[1] - from[1]), -90, 90),
      });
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
    if (
      !zoom ||
      event.ctrlKey ||
      event.metaKey ||
      event.altKey ||
      (event.target !== stage && event.target !== document.body)
    )
      return;
    const [x, y] = viewport.clear.map((side) => side / 2);
    move([x, y], [x + dx, y + dy], zoom, isSpatial() && zoom === 1 && !event.shiftKey);
    store.settleSoon();
  });
}
