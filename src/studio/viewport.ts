// Keeps the screen up with the scene: coarse and quick while it changes, sharp and supersampled at rest.
import { isAbort, messageOf } from '../core/errors';
import { clamp, type Size } from '../core/geometry';
import type { Engine } from '../engine/engine';
import type { Painted } from '../engine/types';
import { prepareForScrubbing } from '../field/gpu';
import { fieldJob } from '../field/job';
import type { Scene } from '../scene/schema';
import { byId } from './dom';
import { Screen } from './screen';
import type { Store } from './store';

export interface FrameReport {
  painted?: Painted;
  ms?: number;
  error?: string;
}

const REST_MS = 110;
/** A quick frame is allowed to finish although it is stale, or a steady drag would never show one. */
const PATIENCE_MS = 400;
const MOST_PATIENCE_MS = 3200;
const LARGEST_SIDE = 8192;

/** A structure is drawn a little smaller than in a file, to stand clear of the bars above and below. */
function onScreen(still: Scene): Scene {
  if (still.kind === 'field') return { ...still, transparent: false };
  const { zoom, pan } = still.camera;
  return {
    ...still,
    transparent: false,
    camera: { ...still.camera, zoom: 0.88 * zoom, pan: [pan[0] / 0.88, pan[1] / 0.88] },
  };
}

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    setTimeout(resolve, ms);
    signal.addEventListener('abort', () => resolve());
  });
}

export class Viewport {
  onFrame: (report: FrameReport) => void = () => {};
  private onFirstPicture = (): void => {};
  /** Whatever is not needed to show something waits for this. */
  readonly firstPicture = new Promise<void>((resolve) => (this.onFirstPicture = resolve));
  private readonly screen: Screen;
  private stale = new AbortController();
  private running = false;
  /** The pixels that a quick frame can afford, and the fineness of the last one. */
  private budget = 0;
  private fineness = 1;
  private lastCells = '';
  private patienceMs = PATIENCE_MS;

  constructor(
    private readonly store: Store,
    private readonly engine: Engine,
  ) {
    this.screen = new Screen(byId('stage'), engine);
    store.on('change', () => this.redraw());
    addEventListener('resize', () => this.redraw());
    this.watchDensity();
  }

  private watchDensity(): void {
    const changed = (): void => {
      this.redraw();
      this.watchDensity();
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener('change', changed, { once: true });
  }

  /** The part of the window, in CSS pixels from its top left, that the picture is framed in. It runs on under the panel. */
  get clear(): Size {
    const { left, top, width } = byId('panel').getBoundingClientRect();
    const size = width === 0 ? [innerWidth, innerHeight] : left > 0 ? [left, innerHeight] : [innerWidth, top];
    return size.map((side) => Math.max(side, 1)) as Size;
  }

  redraw(): void {
    this.stale.abort();
    if (!this.running) void this.run();
  }

  private async run(): Promise<void> {
    this.running = true;
    document.body.dataset.state = 'drawing';
    do {
      const { signal } = (this.stale = new AbortController());
      try {
        await this.draw(onScreen(this.store.still), signal);
      } catch (error) {
        if (!isAbort(error)) this.onFrame({ error: messageOf(error) });
      }
    } while (this.stale.signal.aborted);
    this.running = false;
    document.body.dataset.state = 'idle';
  }

  /** `density` is pixels to one CSS pixel. */
  private async frame(
    scene: Scene,
    density: number,
    samples: number,
    signal: AbortSignal,
  ): Promise<{ painted: Painted; ms: number }> {
    const started = performance.now();
    const size = [innerWidth, innerHeight].map((side) => Math.max(1, Math.round(side * density))) as Size;
    const [width, height] = this.clear;
    const framed: Size = [(width * size[0]) / innerWidth, (height * size[1]) / innerHeight];
    const painted = await this.screen.show({ ...scene, size: framed, samples }, size, signal);
    return { painted, ms: performance.now() - started };
  }

  private async quickFrame(scene: Scene, full: number, stale: AbortSignal): Promise<void> {
    const gpu = await this.engine.gpuFor(scene);
    const hardware = gpu && !gpu.software;
    const area = innerWidth * innerHeight * full * full;
    this.budget ||= hardware ? 1e6 : 4e4;
    // A change of colours keeps the grid, whose cells are at hand. A structure costs by its segments more than its pixels.
    const cells = JSON.stringify({ ...scene, colour: undefined });
    const recolouring = scene.kind === 'field' && cells === this.lastCells;
    if (!recolouring)
      this.fineness = clamp(
        2 ** (Math.floor(2 * Math.log2(this.budget / area)) / 4),
        scene.kind === 'field' ? 1 / 128 : 0.35 / full,
        1,
      );
    this.lastCells = cells;

    const patience = new AbortController();
    const timer = setTimeout(
      () => (stale.aborted ? patience.abort() : stale.addEventListener('abort', () => patience.abort())),
      this.patienceMs,
    );
    const [started, compiled] = [performance.now(), gpu?.compileMs ?? 0];
    try {
      this.onFrame(await this.frame(scene, full * this.fineness, 1, patience.signal));
    } finally {
      clearTimeout(timer);
      this.onFirstPicture();
      const ms = Math.max(1, performance.now() - started - ((gpu?.compileMs ?? 0) - compiled));
      // A large structure is slow at any resolution, and must still be shown now and then.
      this.patienceMs = scene.kind === 'field' ? PATIENCE_MS : clamp(3 * ms, PATIENCE_MS, MOST_PATIENCE_MS);
      if (!recolouring) this.budget = area * this.fineness ** 2 * clamp((hardware ? 15 : 55) / ms, 0.05, 3);
    }
  }

  private async draw(scene: Scene, stale: AbortSignal): Promise<void> {
    const full = Math.min(devicePixelRatio, LARGEST_SIDE / Math.max(innerWidth, innerHeight));
    await this.quickFrame(scene, full, stale);
    const gpu = await this.engine.gpuFor(scene);
    if (gpu && scene.kind === 'field') await prepareForScrubbing(gpu, fieldJob(scene, scene.size, 'all'));
    await pause(REST_MS, stale);
    // Dense screens need fewer samples a pixel for the same smoothness.
    const samples = Math.min(scene.samples, Math.ceil((1.2 * scene.samples) / full));
    for (const level of new Set([...(this.fineness < 1 && scene.kind === 'field' ? [1] : []), samples])) {
      stale.throwIfAborted();
      this.onFrame(await this.frame(scene, full, level, stale));
    }
  }
}
