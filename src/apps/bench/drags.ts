// Frames as the studio makes them while a number is dragged: what they wait for, and how long they take.
import { range, whole, type Size } from '../../core/geometry';
import type { Engine } from '../../engine/engine';
import type { Gpu } from '../../gpu/gpu';
import { withValue } from '../../scene/paths';
import { presetScene } from '../../scene/presets';
import { median } from './median';

export interface DragTiming {
  name: string;
  /** This and the next three are medians over the timed frames. */
  ms: number;
  cpuMs: number;
  waits: number;
  waitsBeforePicture: number;
  /** The buffers and textures that were created, over all the timed frames. */
  created: number;
}

const SIZE: Size = [640, 400];
const WARM_UP = 3;

interface DragCase {
  name: string;
  preset: string;
  /** The setting that is dragged, its first value, and its change in each frame. */
  path: string;
  start: number;
  step: number;
}

export const DRAGS: DragCase[] = [
  { name: 'drag a field', preset: 'levin/22', path: 'v.0', start: 0.5, step: 0.01 },
  { name: 'drag an angle', preset: 'abop/1.24f', path: 'angle', start: 22, step: 0.1 },
  { name: 'drag the growth', preset: 'abop/1.31a', path: 'steps', start: 29.2, step: 0.02 },
  { name: 'drag a define', preset: 'plant/oak', path: 'defines.shrink', start: 0.8, step: 0.001 },
];

export async function measureDrag(
  engine: Engine,
  { latency, pool }: Gpu,
  { name, preset, path, start, step }: DragCase,
  frames: number,
  signal?: AbortSignal,
): Promise<DragTiming> {
  const scene = { ...presetScene(preset), size: SIZE, samples: 1 };
  const runs: Omit<DragTiming, 'name'>[] = [];
  for (const k of range(WARM_UP + frames)) {
    const frame = withValue(scene, path, start + k * step);
    const { pixelMs: cpuMs } = await engine.show(frame, whole(SIZE), () => {}, { signal, backend: 'cpu' });
    const started = performance.now();
    const waits = latency.waits;
    const created = pool.created;
    let waitsBeforePicture = 0;
    const present = (): number => (waitsBeforePicture = latency.waits - waits);
    await engine.show(frame, whole(SIZE), present, { signal });
    const ms = performance.now() - started;
    if (k >= WARM_UP)
      runs.push({ ms, cpuMs, waits: latency.waits - waits, waitsBeforePicture, created: pool.created - created });
  }
  return {
    name: `${name} (${preset})`,
    ms: median(runs.map((run) => run.ms)),
    cpuMs: median(runs.map((run) => run.cpuMs)),
    waits: median(runs.map((run) => run.waits)),
    waitsBeforePicture: median(runs.map((run) => run.waitsBeforePicture)),
    created: runs.reduce((all, run) => all + run.created, 0),
  };
}
