// Draws one state of a view by progressive refinement: a quick picture at once, and when the changes pause, a sharp and
// antialiased one. It learns from each picture's time how many pixels the next quick one can afford.
import { clamp, type Region, type Size } from '../../core/geometry';
import type { Engine } from '../../engine/engine';
import { PreviewBackend } from '../../engine/preview-backend';
import { DynamicResolution } from '../../engine/resolution';
import { messagesOf, type Backend, type ScreenFrame } from '../../engine/types';
import { FALLBACK_SAMPLES, fieldLook } from '../../field/colour';
import { prepareEdgesForScrubbing } from '../../field/edges/gpu';
import { latticeJob, usesCoverage } from '../../field/edges/lattice';
import { prepareForScrubbing } from '../../field/gpu';
import { fieldJob } from '../../field/job';
import type { Gpu } from '../../gpu/gpu';
import type { Scene } from '../../scene/schema';
import { subjectOf } from '../../scene/subject';
import type { FramedScene } from './reprojection';
import type { Surface, SurfaceLayout } from './surface';
import type { ViewFrame } from './types';

/** One state of a view. */
export interface Redraw extends FramedScene {
  layout: SurfaceLayout;
  /** An object that stays the same through every edit of one opened scene. */
  identity: object;
  /** Aborts when this picture is no longer wanted. */
  stale: AbortSignal;
}

export interface RefinementListener {
  /** The surface is about to hold a picture of this. */
  onPresent(drawn: FramedScene): void;
  onFrame(frame: ViewFrame): void;
}

interface Pass {
  /** The fraction of each side of a finished picture. */
  scale: number;
  /** Undefined for edges by coverage. */
  samples?: number;
  finished: boolean;
  signal: AbortSignal;
  backend?: Backend;
}

/** A scene that has not changed for this long is at rest. */
const REST_MS = 110;
/** How long a preview may run although it is stale. Without this, a steady drag would never show one. */
const GRACE_MS = { least: 400, most: 3200 };
/** A preview's least pixels to one CSS pixel. A structure's cost depends more on its segments than on its pixels. */
const MIN_DENSITY = { field: 1 / 16, structure: 0.35 };

const densityOf = ({ cssSize, pixels }: SurfaceLayout): number => pixels[0] / cssSize[0];
const areaOf = ({ pixels: [width, height] }: SurfaceLayout): number => width * height;

/**
 * A canvas of `size` pixels as a region about the picture, and the picture's own size in those pixels. The region begins
 * at a whole pixel, and the picture's size takes up the rounding, so that its centre stays put at every resolution.
 */
function placed({ frame, layout: { cssSize } }: Redraw, size: Size): { region: Region; framed: Size } {
  const along = (start: number, length: number, axis: number): { origin: number; side: number } => {
    const inPixels = (css: number): number => (css * size[axis]) / cssSize[axis];
    const origin = Math.floor(inPixels(start));
    return { origin, side: inPixels(length) + 2 * (inPixels(start) - origin) };
  };
  const across = along(frame.x, frame.width, 0);
  const down = along(frame.y, frame.height, 1);
  const [width, height] = size;
  return { region: { x: 0 - across.origin, y: 0 - down.origin, width, height }, framed: [across.side, down.side] };
}

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms);
    const end = (): void => {
      clearTimeout(timer);
      resolve();
    };
    // If the scene has changed already, wait only for the page to paint.
    if (signal.aborted) requestAnimationFrame(end);
    else signal.addEventListener('abort', end);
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

export class Refinement {
  private readonly resolution = new DynamicResolution();
  private readonly previewBackend = new PreviewBackend();
  /** The last preview's fraction of each side of a full frame. */
  private previewScale = 1;
  private previewMovedToCpu = false;
  /** The last scene that was previewed, less its colours. */
  private lastCellsKey = '';
  /** The formula whose kernels for dragging have been compiled on `preparedGpu`, less its numbers. */
  private preparedKey = '';
  private preparedGpu?: Gpu;
  private graceMs = GRACE_MS.least;
  private preview = new AbortController();

  constructor(
    private readonly engine: Engine,
    private readonly surface: Surface,
    private readonly listener: RefinementListener,
  ) {}

  /**
   * A preview, a pause, and the finished picture. Between them it measures the GPU and compiles the kernels of the next
   * drag. Failures of those extras are ignored, since a frame that needs them will report the fault.
   */
  async draw(redraw: Redraw): Promise<void> {
    const { scene, stale } = redraw;
    const gpu = await this.engine.gpuFor(scene);
    if (gpu && !gpu.latency.isMeasured) await this.whenGpuIsFree(gpu, () => gpu.latency.measure(Infinity));
    const recolouring = await this.drawPreview(redraw, gpu);
    if (gpu) await this.prepareForScrubbing(gpu, scene).catch(() => {});
    await pause(REST_MS, stale);
    stale.throwIfAborted();
    if (gpu && !gpu.throughput.isCalibrated) await this.whenGpuIsFree(gpu, () => gpu.throughput.calibrate(Infinity));
    await this.refine(redraw, gpu, recolouring);
    if (gpu && scene.kind === 'field' && usesCoverage(scene) && !stale.aborted)
      await prepareEdgesForScrubbing(gpu, latticeJob(scene, fieldLook(scene)), fieldLook(scene)).catch(() => {});
    // If another view is drawing, this takes too long, and the next short wait corrects it.
    if (!stale.aborted) await gpu?.latency.measure().catch(() => {});
  }

  /** Gives up a preview at once, without its time of grace. */
  abandonPreview(): void {
    this.preview.abort();
  }

  /** A measurement would otherwise count the work of other views. */
  private whenGpuIsFree(gpu: Gpu, measure: () => Promise<void>): Promise<void> {
    return this.engine.device.between(() => gpu.latency.drain().then(measure)).catch(() => {});
  }

  private async prepareForScrubbing(gpu: Gpu, scene: Scene): Promise<void> {
    const subject = subjectOf(scene);
    if (subject.kind !== 'field') return;
    const { formula, blend, escape, perturbation, numbering } = subject.scene;
    const key = JSON.stringify([
      formula,
      blend?.formula,
      blend && blend.amount % 1 > 0,
      escape,
      perturbation,
      numbering,
    ]);
    if (key === this.preparedKey && gpu === this.preparedGpu) return;
    await prepareForScrubbing(gpu, fieldJob(subject.scene, scene.size, 'all'));
    Object.assign(this, { preparedKey: key, preparedGpu: gpu });
  }

  private async drawFrame(redraw: Redraw, gpu: Gpu | undefined, pass: Pass): Promise<ScreenFrame> {
    const { engine, surface, listener } = this;
    const { scene, layout } = redraw;
    const { scale, samples, finished, signal, backend } = pass;
    const started = performance.now();
    const size = layout.pixels.map((side) => Math.max(1, Math.round(side * scale))) as Size;
    const { region, framed } = placed(redraw, size);
    const format = { size, transparent: scene.transparent };
    if (gpu && backend !== 'cpu') surface.prepare(gpu);
    const frame = await engine.show(
      { ...scene, size: framed, samples } as Scene,
      region,
      (batch, picture) => {
        surface.present(batch, picture, format);
        batch.record(() => listener.onPresent(redraw));
      },
      { signal, backend },
    );
    if (frame.pixels) {
      await surface.presentPixels(frame.pixels, format);
      listener.onPresent(redraw);
    }
    const { symbols, segments } = frame;
    const [width, height] = size;
    const adapter = (await engine.device.opened())?.label;
    const ms = performance.now() - started;
    listener.onFrame({
      finished,
      width,
      height,
      backend: frame.backend,
      adapter,
      ms,
      notes: messagesOf(frame),
      symbols,
      segments,
    });
    return frame;
  }

  /** The samples a side of the finished picture. Dense screens need fewer for the same smoothness. */
  private finestSamples({ scene, layout }: Redraw): number | undefined {
    const { samples = FALLBACK_SAMPLES } = scene;
    if (scene.kind === 'field' && usesCoverage(scene)) return undefined;
    return Math.min(samples, Math.ceil((1.2 * samples) / densityOf(layout)));
  }

  /** Draws a quick frame, and learns from its time. Returns whether only the colours changed, so that nothing was iterated. */
  private async drawPreview(redraw: Redraw, gpu?: Gpu): Promise<boolean> {
    const { scene, layout, identity, stale } = redraw;
    const cellsKey = JSON.stringify([{ ...scene, colour: undefined }, layout]);
    const recolouring = subjectOf(scene).kind === 'field' && cellsKey === this.lastCellsKey;
    const minScale = Math.min(1, MIN_DENSITY[scene.kind] / densityOf(layout));
    if (!recolouring) this.previewScale = this.resolution.scale(gpu, areaOf(layout), minScale);
    this.lastCellsKey = cellsKey;
    const backend = this.engine.backend === 'auto' ? this.previewBackend.choose(identity, scene, gpu) : undefined;
    this.previewMovedToCpu = backend === 'cpu';
    const scale = this.previewScale;
    const finished = scale === 1 && !this.previewMovedToCpu && this.finestSamples(redraw) === 1;

    const overdue = (this.preview = new AbortController());
    const timer = setTimeout(
      () => (stale.aborted ? overdue.abort() : stale.addEventListener('abort', () => overdue.abort())),
      this.graceMs,
    );
    const workMs = startWorkTimer(gpu);
    let frame: ScreenFrame | undefined;
    try {
      frame = await this.drawFrame(redraw, gpu, { scale, samples: 1, finished, signal: overdue.signal, backend });
    } finally {
      clearTimeout(timer);
      const ms = workMs();
      this.previewBackend.record(identity, frame?.backend ?? backend ?? 'gpu', ms);
      // A large structure is slow at any resolution, and must still be shown now and then.
      this.graceMs = clamp(scene.kind === 'field' ? 0 : 3 * ms, GRACE_MS.least, GRACE_MS.most);
      const gpuUsed = frame?.backend === 'cpu' ? undefined : gpu;
      if (!recolouring && (frame || overdue.signal.aborted))
        await this.resolution.recordPreview(gpuUsed, areaOf(layout) * scale ** 2, frame?.pixelMs ?? ms);
    }
    return recolouring;
  }

  /** Draws the frames at rest. A field whose preview was coarse first gets one at full size, with one sample a pixel. */
  private async refine(redraw: Redraw, gpu: Gpu | undefined, recolouring: boolean): Promise<void> {
    const { scene, layout, stale } = redraw;
    const finest = this.finestSamples(redraw);
    const previewWasFull = this.previewScale === 1 && !this.previewMovedToCpu;
    for (const samples of new Set([...(this.previewScale < 1 && scene.kind === 'field' ? [1] : []), finest])) {
      stale.throwIfAborted();
      if (samples === 1 && previewWasFull) continue;
      const pass = { scale: 1, samples, finished: samples === finest, signal: stale };
      const { backend, pixelMs } = await this.drawFrame(redraw, gpu, pass);
      const count = areaOf(layout) * (samples ?? 1) ** 2;
      if (!recolouring) this.resolution.recordAtRest(backend === 'gpu' ? gpu : undefined, count, pixelMs);
    }
  }
}
