import { InputError } from '../core/errors';
import { paste, tilesOf, whole, type Region } from '../core/geometry';
import type { View } from '../draw/view';
import { precisionNeeded } from '../field/job';
import { Batch } from '../gpu/batch';
import { Gpu, GpuFault, type Tuning } from '../gpu/gpu';
import type { Grammar } from '../grammar/model';
import type { Word } from '../rewrite/word';
import type { FieldScene, Scene, StructureScene } from '../scene/schema';
import { Fields } from './fields';
import type { GpuStructures } from './gpu-structures';
import type { Drawing } from './grower';
import type { Backend, Painted, PaintOptions } from './types';
import { Workers, type Threads } from './workers';

export interface EngineOptions {
  backend: Backend;
  /** Gives a device, at the start and again after one is lost. */
  acquire?: () => Promise<GPUDevice | undefined>;
  threads?: Threads;
  /** Keeps results for scrubbing, and keeps long CPU work off the calling thread. */
  interactive?: boolean;
  tuning?: Tuning;
  wait?: Gpu['wait'];
  /** Hears what the user should know, such as a change of backend. */
  notify?: (message: string) => void;
}

/** It may end in a function that collects a read-back, which then overlaps the next piece of work. */
type GpuWork<T> = (batch: Batch) => Promise<T | (() => Promise<T>)>;

const ATTEMPTS = 3;
/** The side of a tile, in samples. Its buffers and textures are within WebGPU's default limits. */
const TILE_SAMPLES = 4096;

/** Chooses a backend for each piece of work, runs one at a time on the GPU, and recovers from its faults. */
export class Engine {
  readonly workers: Workers;
  backend: Backend;
  private readonly helper: Workers;
  private readonly fields: Fields;
  private structures?: GpuStructures;
  private current?: Promise<Gpu | undefined>;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: EngineOptions) {
    const { threads, interactive } = options;
    this.backend = options.backend;
    this.workers = new Workers(threads);
    this.helper = new Workers(interactive && threads ? { ...threads, count: 1 } : undefined);
    this.fields = new Fields(this.workers, interactive ? 400e6 : 0);
  }

  notify(message: string): void {
    this.options.notify?.(message);
  }

  /** The device, whatever the backend, or undefined if there is none. */
  async device(): Promise<Gpu | undefined> {
    const asked = this.current;
    if ((await asked)?.lost && asked === this.current) {
      this.current = undefined;
      this.forgetGpu();
    }
    const open = async (): Promise<Gpu | undefined> => {
      const device = await this.options.acquire?.();
      return device && new Gpu(device, this.options.tuning, this.options.wait);
    };
    return (this.current ??= open());
  }

  /** The device that a scene is to run on, or undefined for the CPU. */
  async gpuFor(scene?: Scene, backend = this.backend, notes: string[] = []): Promise<Gpu | undefined> {
    const precision = scene?.kind === 'field' ? precisionNeeded(scene, scene.size) : 'f32';
    if (precision === 'more')
      notes.push('this zoom is past the precision of f64, so neighbouring pixels merge into blocks');
    if (scene?.kind === 'field' && scene.escape === 'both' && scene.plotTest)
      notes.push('a cell that escapes on both parts always fails the plotting test; turn that off (plotTest=false)');
    if (backend === 'cpu') return undefined;
    const gpu = await this.device();
    if (!gpu && backend === 'gpu') throw new InputError('there is no WebGPU adapter; use the CPU backend');
    if (!gpu || precision === 'f32') return gpu;
    if (backend === 'gpu')
      notes.push("this zoom is past the GPU's f32, so the picture has blocks; the auto backend moves to f64");
    else notes.push("this zoom is past the GPU's f32, so it runs on the CPU in f64");
    return backend === 'gpu' ? gpu : undefined;
  }

  /** Runs GPU work when the work before it is done. After a lost device or a failed allocation it starts afresh. */
  async onGpu<T>(work: GpuWork<T>, signal?: AbortSignal): Promise<T> {
    const turn = async (): Promise<T | (() => Promise<T>)> => {
      signal?.throwIfAborted();
      const gpu = await this.device();
      if (!gpu) throw new GpuFault('the GPU device was lost, and no other is to be had');
      return gpu.guard(() => Batch.run(gpu, work, signal));
    };
    for (let attempt = 1; ; attempt++) {
      const started = this.queue.then(turn);
      // What was kept during a fault may be invalid.
      this.queue = started.catch((error) => error instanceof GpuFault && this.forgetGpu());
      try {
        const result = await started;
        return result instanceof Function ? await result() : result;
      } catch (error) {
        if (!(error instanceof GpuFault) || attempt === ATTEMPTS) throw error;
        if (attempt === 1) this.notify(`${error.message}; trying again`);
      }
    }
  }

  /** Under `auto`, work that the GPU cannot finish goes to the CPU. */
  private async either<T>(
    scene: Scene | undefined,
    { backend = this.backend, signal, notes = [] }: { backend?: Backend; signal?: AbortSignal; notes?: string[] },
    gpu: GpuWork<T>,
    cpu: () => Promise<T>,
  ): Promise<T> {
    if (!(await this.gpuFor(scene, backend, notes))) return cpu();
    try {
      return await this.onGpu(gpu, signal);
    } catch (error) {
      if (!(error instanceof GpuFault) || backend === 'gpu') throw error;
      this.notify(`${error.message}; using the CPU instead`);
      return cpu();
    }
  }

  async gpuStructures(): Promise<GpuStructures> {
    const { GpuStructures } = await import('./gpu-structures');
    return (this.structures ??= new GpuStructures(this.helper));
  }

  /** One tile of a still scene, no larger than `tilesFor` makes them. */
  async paint(
    scene: Scene,
    region: Region,
    { signal, present, backend }: PaintOptions & { backend?: Backend } = {},
  ): Promise<Painted> {
    const notes: string[] = [];
    const onGpu: GpuWork<Painted> = async (batch) => {
      const { texture, ...painted } =
        scene.kind === 'field'
          ? { backend: 'gpu' as const, notes: [], texture: await this.fields.paintOnGpu(batch, scene, region) }
          : await (await this.gpuStructures()).paint(batch, scene, region);
      if (!present) {
        const collect = batch.requestPixels(texture);
        return async () => ({ ...painted, pixels: await collect() });
      }
      present(batch, texture, region);
      await batch.finish();
      return painted;
    };
    const onCpu = async (): Promise<Painted> =>
      scene.kind === 'field'
        ? { backend: 'cpu', notes: [], pixels: await this.fields.paintOnCpu(scene, region, signal) }
        : this.helper.run('paint', [scene, region], signal);
    const painted = await this.either(scene, { signal, notes, backend }, onGpu, onCpu);
    return { ...painted, notes: [...notes, ...painted.notes] };
  }

  tilesFor(scene: Scene, region: Region): Region[] {
    const side = Math.min(2048, Math.floor(TILE_SAMPLES / scene.samples));
    return tilesOf(region, side, side);
  }

  /** RGBA rows of a still scene, or of a part of it. */
  async pixels(
    scene: Scene,
    region = whole(scene.size),
    options: { signal?: AbortSignal; backend?: Backend; expectEmpty?: boolean; quiet?: boolean } = {},
  ): Promise<Uint8Array> {
    const tiles = this.tilesFor(scene, region);
    const pixels = new Uint8Array(tiles.length > 1 ? 4 * region.width * region.height : 0);
    for (const tile of tiles) {
      const painted = await this.paint(scene, tile, options);
      for (const note of options.quiet ? [] : painted.notes)
        if (!(options.expectEmpty && note.startsWith('nothing to draw'))) this.notify(note);
      if (tiles.length === 1) return painted.pixels as Uint8Array;
      paste(pixels, region, painted.pixels as Uint8Array, tile);
    }
    return pixels;
  }

  /** The type of each cell, one sample a pixel. The region must fit one buffer. */
  async types(
    scene: FieldScene,
    region = whole(scene.size),
    options: { signal?: AbortSignal; backend?: Backend } = {},
  ): Promise<Int32Array> {
    const notes: string[] = [];
    const onGpu = (batch: Batch): Promise<Int32Array> => this.fields.typesOnGpu(batch, scene, region);
    const types = await this.either(scene, { ...options, notes }, onGpu, () =>
      this.fields.typesOnCpu(scene, region, options.signal),
    );
    notes.forEach((note) => this.notify(note));
    return types;
  }

  word(
    scene: StructureScene,
    options: { signal?: AbortSignal; backend?: Backend; stepwise?: boolean } = {},
  ): Promise<Word> {
    const { stepwise = false, signal } = options;
    const onGpu = async (batch: Batch): Promise<Word> => (await this.gpuStructures()).word(batch, scene, stepwise);
    return this.either(scene, options, onGpu, () => this.helper.run('word', [scene, stepwise], signal));
  }

  async drawing(
    scene: StructureScene,
    options: { signal?: AbortSignal; backend?: Backend } = {},
  ): Promise<Drawing<Float32Array> & { view: View }> {
    const onGpu = async (batch: Batch): Promise<Drawing<Float32Array> & { view: View }> =>
      (await this.gpuStructures()).drawing(batch, scene);
    const drawing = await this.either(scene, options, onGpu, () => this.helper.run('drawing', [scene], options.signal));
    drawing.notes.forEach((note) => this.notify(note));
    return drawing;
  }

  /** A word of a grammar that no scene describes, such as a batch of specimens. */
  derive(
    grammar: Grammar,
    seed: number,
    steps: number,
    options: { signal?: AbortSignal; backend?: Backend } = {},
  ): Promise<Word> {
    const onGpu = async (batch: Batch): Promise<Word> =>
      (await this.gpuStructures()).wordOf(batch, grammar, seed, steps);
    return this.either(undefined, options, onGpu, () =>
      this.helper.run('wordOf', [grammar, seed, steps], options.signal),
    );
  }

  private forgetGpu(): void {
    this.fields.clear();
    this.structures?.clear();
  }

  /** Drops every kept result, so that the next work starts from nothing but compiled shaders. */
  async forget(): Promise<void> {
    await this.queue;
    this.forgetGpu();
    await this.helper.run('forget', []);
  }

  async close(): Promise<void> {
    this.workers.close();
    this.helper.close();
    await this.queue;
    (await this.current?.catch(() => undefined))?.device.destroy();
  }
}
