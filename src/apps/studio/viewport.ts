// Keeps the screen up to date with the scene, by progressive refinement: a coarse preview for every change, and once
// the changes pause, a sharp and antialiased picture. Only one frame is ever under way.
import { isAbort } from '../../core/errors';
import { clamp, type Size } from '../../core/geometry';
import type { Engine } from '../../engine/engine';
import { PreviewBackend } from '../../engine/preview-backend';
import { DynamicResolution } from '../../engine/resolution';
import type { Backend, ScreenFrame } from '../../engine/types';
import { FALLBACK_SAMPLES, fieldLook } from '../../field/colour';
import { prepareEdgesForScrubbing } from '../../field/edges/gpu';
import { latticeJob, usesCoverage } from '../../field/edges/lattice';
import { prepareForScrubbing } from '../../field/gpu';
import { fieldJob } from '../../field/job';
import type { Gpu } from '../../gpu/gpu';
import type { Scene } from '../../scene/schema';
import { subjectOf } from '../../scene/subject';
import { byId, toast } from './dom';
import { browserEngine } from './host';
import { uncoveredSize } from './room';
import { Screen } from './screen';
import type { Store } from './store';

export interface FrameReport {
  frame?: ScreenFrame;
  ms?: number;
  error?: unknown;
}

/** What the preview and the refined frames of one scene have in common. */
interface Redraw {
  scene: Scene;
  /** The scene as it was opened. The store keeps that object through every edit, and undo restores it. */
  identity: object;
  gpu?: Gpu;
  /** The finished picture's pixels to one CSS pixel. */
  fullDensity: number;
  /** Aborts when the scene changes again. */
  stale: AbortSignal;
}

/** A scene that has not changed for this long is at rest. */
const REST_MS = 110;
/** How long a preview may run although it is stale. Without this, a steady drag would never show one. */
const GRACE_MS = { least: 400, most: 3200 };
const LARGEST_SIDE = 8192;
/** A preview's least pixels to one CSS pixel. A structure's cost depends more on its segments than on its pixels. */
const MIN_DENSITY = { field: 1 / 16, structure: 0.35 };

/** The scale of a picture on screen. A phone's bars take up more of its screen. */
const screenScale = (): number => (innerWidth <= 760 ? 0.76 : 0.88);

/** Whatever has a camera is drawn a little smaller than in a file, to stand clear of the bars above and below. */
export function onScreen(still: Scene): Scene {
  if (!still.camera) return { ...still, transparent: false };
  const { zoom, pan } = still.camera;
  return {
    ...still,
    transparent: false,
    camera: { ...still.camera, zoom: screenScale() * zoom, pan: [pan[0] / screenScale(), pan[1] / screenScale()] },
  };
}

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    // If the scene has changed already, wait only for the page to paint.
    if (signal.aborted) requestAnimationFrame(() => resolve());
    setTimeout(resolve, ms);
    signal.addEventListener('abort', () => resolve());
  });
}

/** Returns a function that gives the milliseconds since this call, less those spent on compiling and on round trips. */
function startWorkTimer(gpu?: Gpu): () => number {
  const roundTripMs = gpu?.latency.roundTripMs ?? 0;
  const workClock = (): number =>
    performance.now() - (gpu ? gpu.pipelines.compileMs + gpu.latency.waits * roundTripMs : 0);
  const started = workClock();
  return () => workClock() - started;
}

export class Viewport {
  onFrame: (report: FrameReport) => void = () => {};
  private onFirstPicture = (): void => {};
  /** Whatever is not needed to show something waits for this. */
  readonly firstPicture = new Promise<void>((resolve) => (this.onFirstPicture = resolve));
  private readonly screen: Screen;
  private stale = new AbortController();
  private running = false;
  private readonly resolution = new DynamicResolution();
  private readonly previewBackend = new PreviewBackend();
  /** The last preview's fraction of each side of a full frame. */
  private previewScale = 1;
  private previewMovedToCpu = false;
  /** The last scene that was previewed, less its colours. */
  private lastCellsKey = '';
  private graceMs = GRACE_MS.least;

  readonly engine: Engine = browserEngine(() => {
    toast('The GPU was reset. Your scene is intact.');
    this.redraw();
  });

  constructor(private readonly store: Store) {
    this.screen = new Screen(byId('stage'), this.engine);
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

  /** The part of the window, in CSS pixels from its top left, that the picture is framed in. The canvas extends under the panel. */
  get uncoveredSize(): Size {
    return uncoveredSize();
  }

  redraw(): void {
    this.stale.abort();
    const { scene } = this.store;
    this.screen.anticipate({ scene: scene.kind === 'field' ? this.store.still : scene, size: this.uncoveredSize });
    if (!this.running) void this.run();
  }

  private async run(): Promise<void> {
    this.running = true;
    document.body.dataset.state = 'drawing';
    do {
      const { signal } = (this.stale = new AbortController());
      try {
        await this.draw(onScreen(this.store.still), this.store.home, signal);
      } catch (error) {
        if (!isAbort(error)) this.onFrame({ error });
      }
    } while (this.stale.signal.aborted);
    this.running = false;
    document.body.dataset.state = 'idle';
  }

  /** Draws and shows one frame. `density` is its pixels to one CSS pixel. */
  private async drawFrame(
    scene: Scene,
    density: number,
    samples: number | undefined,
    options: { signal: AbortSignal; backend?: Backend },
  ): Promise<FrameReport & { frame: ScreenFrame }> {
    const started = performance.now();
    const size = [innerWidth, innerHeight].map((side) => Math.max(1, Math.round(side * density))) as Size;
    const [width, height] = this.uncoveredSize;
    const framed: Size = [(width * size[0]) / innerWidth, (height * size[1]) / innerHeight];
    const frame = await this.screen.show({ ...scene, size: framed, samples } as Scene, size, [width, height], options);
    return { frame, ms: performance.now() - started };
  }

  /** Draws a quick frame, and learns from its time. Returns whether only the colours changed, so that nothing was iterated. */
  private async preview({ scene, identity, gpu, fullDensity, stale }: Redraw): Promise<boolean> {
    const fullPixels = innerWidth * innerHeight * fullDensity ** 2;
    const cellsKey = JSON.stringify({ ...scene, colour: undefined });
    const recolouring = subjectOf(scene).kind === 'field' && cellsKey === this.lastCellsKey;
    const minScale = Math.min(1, MIN_DENSITY[scene.kind] / fullDensity);
    if (!recolouring) this.previewScale = this.resolution.scale(gpu, fullPixels, minScale);
    this.lastCellsKey = cellsKey;
    const backend = this.previewBackend.choose(identity, scene, gpu);
    this.previewMovedToCpu = backend === 'cpu';

    const overdue = new AbortController();
    const timer = setTimeout(
      () => (stale.aborted ? overdue.abort() : stale.addEventListener('abort', () => overdue.abort())),
      this.graceMs,
    );
    const workMs = startWorkTimer(gpu);
    let frame: ScreenFrame | undefined;
    try {
      const report = await this.drawFrame(scene, fullDensity * this.previewScale, 1, {
        signal: overdue.signal,
        backend,
      });
      frame = report.frame;
      this.onFrame(report);
    } finally {
      clearTimeout(timer);
      this.onFirstPicture();
      const ms = workMs();
      this.previewBackend.record(identity, frame?.backend ?? backend ?? 'gpu', ms);
      // A large structure is slow at any resolution, and must still be shown now and then.
      this.graceMs = clamp(scene.kind === 'field' ? 0 : 3 * ms, GRACE_MS.least, GRACE_MS.most);
      const gpuUsed = frame?.backend === 'cpu' ? undefined : gpu;
      if (!recolouring && (frame || overdue.signal.aborted))
        await this.resolution.recordPreview(gpuUsed, fullPixels * this.previewScale ** 2, frame?.pixelMs ?? ms);
    }
    return recolouring;
  }

  /** Draws the frames at rest. A field whose preview was coarse first gets one at full size, with one sample a pixel. */
  private async refine({ scene, gpu, fullDensity, stale }: Redraw, recolouring: boolean): Promise<void> {
    const { samples: asked = FALLBACK_SAMPLES } = scene;
    const byCoverage = scene.kind === 'field' && usesCoverage(scene);
    // Dense screens need fewer samples a pixel for the same smoothness.
    const finest = byCoverage ? undefined : Math.min(asked, Math.ceil((1.2 * asked) / fullDensity));
    const previewWasFull = this.previewScale === 1 && !this.previewMovedToCpu;
    for (const samples of new Set([...(this.previewScale < 1 && scene.kind === 'field' ? [1] : []), finest])) {
      stale.throwIfAborted();
      if (samples === 1 && previewWasFull) continue;
      const report = await this.drawFrame(scene, fullDensity, samples, { signal: stale });
      const { backend, pixelMs } = report.frame;
      const count = innerWidth * innerHeight * (fullDensity * (samples ?? 1)) ** 2;
      if (!recolouring) this.resolution.recordAtRest(backend === 'gpu' ? gpu : undefined, Math.ceil(count), pixelMs);
      this.onFrame(report);
    }
  }

  /**
   * A preview, a pause, and the finished picture. Between them it measures the GPU and compiles the kernels of the next
   * drag. Failures of those extras are ignored, since a frame that needs them will report the fault.
   */
  private async draw(scene: Scene, identity: object, stale: AbortSignal): Promise<void> {
    const fullDensity = Math.min(devicePixelRatio, LARGEST_SIDE / Math.max(innerWidth, innerHeight));
    const gpu = await this.engine.gpuFor(scene);
    const redraw = { scene, identity, gpu, fullDensity, stale };
    await gpu?.latency.measure(Infinity).catch(() => {});
    const recolouring = await this.preview(redraw);
    const subject = subjectOf(scene);
    if (gpu && subject.kind === 'field')
      await prepareForScrubbing(gpu, fieldJob(subject.scene, scene.size, 'all')).catch(() => {});
    await pause(REST_MS, stale);
    if (!stale.aborted) await gpu?.throughput.calibrate(Infinity).catch(() => {});
    await this.refine(redraw, recolouring);
    if (gpu && scene.kind === 'field' && usesCoverage(scene) && !stale.aborted)
      await prepareEdgesForScrubbing(gpu, latticeJob(scene, fieldLook(scene)), fieldLook(scene)).catch(() => {});
    if (!stale.aborted) await gpu?.latency.measure().catch(() => {});
  }
}
