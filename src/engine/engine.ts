// The one entry point of the studio, the command line and the library. It only assembles the parts:
//   device.ts     the GPU, its queue of work, and recovery from faults
//   backends.ts   the choice between GPU and CPU
//   painters.ts   how each kind of scene is drawn, and the cached results
//   operations/   what callers ask for
import { whole, type Region } from '../core/geometry';
import type { SolidScene } from '../field/settings';
import type { Gpu } from '../gpu/gpu';
import type { FieldScene, Scene, StructureScene } from '../scene/schema';
import type { Grammar } from '../structure/grammar/model';
import type { Word } from '../structure/grammar/word';
import { Backends, type RunOptions } from './backends';
import { Device, type DeviceOptions, type GpuWork } from './device';
import { cellTypePieces, cellTypes } from './operations/cells';
import type { EngineContext } from './operations/context';
import { fullDrawing, mergedOutline, type FramedDrawing, type FramedOutline } from './operations/drawings';
import { paintStill, paintTile, showFrame, type PixelOptions } from './operations/pictures';
import { solidVoxels } from './operations/voxels';
import { wordOfGrammar, wordOfScene, type WordOptions } from './operations/words';
import { Painters } from './painters';
import type { Backend, PaintedTile, Present, ScreenFrame } from './types';
import { Workers, type Threads } from './workers';

export interface EngineOptions extends DeviceOptions {
  backend: Backend;
  /** A device that others may use too, and that the caller closes. Otherwise the engine makes one from these options. */
  device?: Device;
  threads?: Threads;
  /** A pool of those threads that others use too, and that the caller closes. Otherwise the engine starts its own. */
  workers?: Workers;
  /** Caches results for scrubbing, and keeps long CPU work off the calling thread. */
  interactive?: boolean;
}

export class Engine {
  readonly device: Device;
  /** The threads that share the CPU's work on fields, solids and files. */
  readonly workers: Workers;
  private readonly context: EngineContext;
  private readonly stopWatchingDevice: () => void;

  constructor(private readonly options: EngineOptions) {
    const { threads, interactive = false } = options;
    this.device = options.device ?? new Device(options);
    this.workers = options.workers ?? new Workers(threads);
    const structureWorker = new Workers(interactive && threads ? { ...threads, count: 1 } : undefined);
    const painters = new Painters(this.workers, structureWorker, interactive);
    const backends = new Backends(
      options.backend,
      this.device,
      (scene) => painters.for(scene).assess(scene),
      (message) => this.notify(message),
    );
    const notify = (messages: string[]): void => messages.forEach((message) => this.notify(message));
    this.context = { backends, painters, structureWorker, notify };
    this.stopWatchingDevice = this.device.onReset(() => painters.clear());
  }

  /** The backend of every call that names none. */
  get backend(): Backend {
    return this.context.backends.preferred;
  }

  set backend(backend: Backend) {
    this.context.backends.preferred = backend;
  }

  /** Reports the progress of a long reference orbit. */
  onReference(listener: (done: number, total: number) => void): void {
    this.context.painters.fields.onReference = listener;
  }

  /** Tells the user something. */
  notify(message: string): void {
    this.options.notify?.(message);
  }

  /** The GPU that a scene is to run on, or undefined for the CPU. */
  gpuFor(scene?: Scene, backend?: Backend): Promise<Gpu | undefined> {
    return this.context.backends.gpuFor(scene, backend);
  }

  /** Runs a caller's own work on the chosen backend, with the same fallback as the engine's. */
  either<T>(scene: Scene | undefined, options: RunOptions, onGpu: GpuWork<T>, onCpu: () => Promise<T>): Promise<T> {
    return this.context.backends.either(scene, options, onGpu, onCpu);
  }

  /** One tile of a still scene, no larger than `stillTiles` makes them. Its notes are returned, and not told. */
  paint(scene: Scene, tile: Region, options: RunOptions = {}): Promise<PaintedTile> {
    return paintTile(this.context, scene, tile, options);
  }

  /** RGBA rows of a still scene, or of a part of it. */
  pixels(scene: Scene, region = whole(scene.size), options: PixelOptions = {}): Promise<Uint8Array> {
    return paintStill(this.context, scene, region, options);
  }

  /** A frame for a screen, which may extend past the scene's own size. On the GPU its pixels never leave the device. */
  show(scene: Scene, region: Region, present: Present, options: RunOptions = {}): Promise<ScreenFrame> {
    return showFrame(this.context, scene, region, present, options);
  }

  /** The type of each cell, row by row. The region must fit one GPU buffer. */
  types(scene: FieldScene, region = whole(scene.size), options: RunOptions = {}): Promise<Int32Array> {
    return cellTypes(this.context, scene, region, options);
  }

  /** The same in consecutive pieces, for a caller that need not pay to join them. */
  typePieces(scene: FieldScene, region: Region, options: RunOptions): Promise<Int32Array[]> {
    return cellTypePieces(this.context, scene, region, options);
  }

  /** A solid's voxels, at its full grid. */
  voxels(scene: SolidScene, options: RunOptions = {}): Promise<Uint32Array> {
    return solidVoxels(this.context, scene, options);
  }

  word(scene: StructureScene, options: WordOptions = {}): Promise<Word> {
    return wordOfScene(this.context, scene, options);
  }

  /** The word of a grammar that no scene describes, such as a batch of specimens. */
  derive(grammar: Grammar, seed: number, steps: number, options: RunOptions = {}): Promise<Word> {
    return wordOfGrammar(this.context, grammar, seed, steps, options);
  }

  /** Every line and triangle of a structure. */
  drawing(scene: StructureScene, options: RunOptions = {}): Promise<FramedDrawing> {
    return fullDrawing(this.context, scene, options);
  }

  /** The lines of a structure as a picture shows them, with whatever is under `detail` pixels merged. */
  outline(scene: StructureScene, detail: number, signal?: AbortSignal): Promise<FramedOutline> {
    return mergedOutline(this.context, scene, detail, signal);
  }

  /** Drops every cached result, so that the next work starts from nothing but compiled shaders. */
  async forget(): Promise<void> {
    const { painters } = this.context;
    await this.device.idle();
    painters.clear();
    await painters.structures.forget();
  }

  /** Ends its own threads. A device of its own is destroyed, and a shared one frees the memory of the caches. */
  async close(): Promise<void> {
    if (!this.options.workers) this.workers.close();
    this.context.structureWorker.close();
    if (!this.options.device) return this.device.close();
    await this.device.idle();
    this.context.painters.clear();
    this.stopWatchingDevice();
    await this.device.freeUnusedMemory();
  }
}
