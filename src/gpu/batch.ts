// A batch is the unit of GPU work: a list of commands, and the pooled resources that they use. Commands are encoded
// only when the batch is submitted, so all the pipelines that they name compile in parallel. Every resource goes back
// to the pool at the end of its scope or of the batch, unless a cache has retained it.
import { GROUP } from '../../shaders/gpu/thread.wgsl';
import type { Size } from '../core/geometry';
import type { Gpu } from './gpu';
import { groupsFor } from './grid';
import type { Pipeline, RenderTargets } from './pipelines';
import type { PooledFormat, PooledResource } from './pool';
import { Readback } from './readback';
import type { Workgroups, Recorder } from './recorder';
import { Scheduler } from './scheduler';
import { extended, type Complete, type Parts, type Task } from './shader';

type Command = (recorder: Recorder) => void;

/** Where in a texture a tile of the finished picture goes. */
export interface Placement {
  picture: GPUTexture;
  placing: { origin: number[] };
}

/** What launching a kernel costs, in steps of a formula. */
const DISPATCH_STEPS = 2e4;

const storageUsage = (): number => GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;

export class Batch {
  readonly scheduler: Scheduler;
  readonly readback: Readback = new Readback(this);
  private readonly commands: (Command | Promise<Command>)[] = [];
  private readonly owned = new Set<PooledResource>();
  /** The owned resources that last until the batch ends, whatever scope made them. */
  private readonly unscoped = new Set<PooledResource>();
  private discardHandlers: (() => void)[] = [];
  private readonly constants = new Map<ArrayBufferView, GPUBuffer>();

  private constructor(
    readonly gpu: Gpu,
    readonly signal?: AbortSignal,
  ) {
    this.scheduler = new Scheduler(this, gpu);
  }

  /** Submits what `work` records. Whatever it has not retained goes back to the pool, even if it fails. */
  static async run<T>(gpu: Gpu, work: (batch: Batch) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const batch = new Batch(gpu, signal);
    gpu.pool.beginBatch();
    try {
      const result = await work(batch);
      await batch.submit();
      return result;
    } finally {
      for (const handler of batch.discardHandlers) handler();
      gpu.recorder.reset();
      batch.free([...batch.owned]);
      gpu.pool.trim();
    }
  }

  /** Takes charge of a resource, which goes back to the pool when the current scope ends. */
  adopt<T extends PooledResource>(resource: T): T {
    this.owned.add(resource);
    return resource;
  }

  /** Hands a resource over to the caller, who must release it to the pool. */
  retain<T extends PooledResource>(resource: T): T {
    this.owned.delete(resource);
    return resource;
  }

  /** `handler` runs if the commands recorded so far are never submitted. A cache uses it to evict what they were to fill. */
  onDiscard(handler: () => void): void {
    this.discardHandlers.push(handler);
  }

  /** Runs `work` and frees its temporaries at once, except those that `survivors` picks from its result. */
  async scope<T>(
    work: () => Promise<T>,
    survivors: (result: T) => (PooledResource | undefined)[] = () => [],
  ): Promise<T> {
    const surviving = new Set<PooledResource | undefined>(this.owned);
    try {
      const result = await work();
      for (const resource of survivors(result)) surviving.add(resource);
      return result;
    } finally {
      this.free([...this.owned].filter((resource) => !surviving.has(resource) && !this.unscoped.has(resource)));
    }
  }

  /** Releases those of the resources that this batch owns. */
  free(resources: (PooledResource | undefined)[]): void {
    for (const resource of resources) if (resource && this.owned.delete(resource)) this.gpu.pool.release(resource);
  }

  /** A storage buffer, which is not cleared. */
  buffer(label: string, bytes: number, usage = 0): GPUBuffer {
    return this.adopt(this.gpu.pool.buffer(label, bytes, storageUsage() | usage));
  }

  zeroed(label: string, bytes: number, usage = 0): GPUBuffer {
    const buffer = this.buffer(label, bytes, usage);
    if (bytes > 0) this.record(({ encoder }) => encoder.clearBuffer(buffer, 0, Math.ceil(bytes / 4) * 4));
    return buffer;
  }

  /** A buffer that outlives every scope. */
  unscopedBuffer(label: string, bytes: number): GPUBuffer {
    const buffer = this.buffer(label, bytes);
    this.unscoped.add(buffer);
    return buffer;
  }

  /** `writeBuffer` overtakes every command that is not yet submitted, so this takes a buffer that none of them uses. */
  upload(label: string, data: ArrayBufferView, usage = 0, capacity = data.byteLength): GPUBuffer {
    const { pool, device } = this.gpu;
    const buffer = this.adopt(pool.buffer(label, capacity, storageUsage() | usage, true));
    const bytes = new Uint8Array(data.buffer as ArrayBuffer, data.byteOffset, data.byteLength);
    const aligned = bytes.length & ~3;
    // Deno crashes on an empty write.
    if (aligned > 0) device.queue.writeBuffer(buffer, 0, bytes, 0, aligned);
    const rest = Uint8Array.from({ length: 4 }, (_, k) => bytes[aligned + k] ?? 0);
    if (aligned < bytes.length) device.queue.writeBuffer(buffer, aligned, rest);
    return buffer;
  }

  /** Data that no kernel changes is uploaded once, however often this batch asks. */
  constant(label: string, data: ArrayBufferView, usage = 0): GPUBuffer {
    const buffer = this.constants.get(data) ?? this.upload(label, data, usage);
    this.constants.set(data, buffer);
    this.unscoped.add(buffer);
    return buffer;
  }

  /** It may be larger than asked, unless it must be `exact`. */
  texture(label: string, size: Size, format: PooledFormat, usage: number, exact = false): GPUTexture {
    return this.adopt(this.gpu.pool.texture(label, size, format, usage | GPUTextureUsage.TEXTURE_BINDING, exact));
  }

  /** A finished picture, which kernels write and a screen or a file receives. */
  picture(size: Size): GPUTexture {
    return this.texture('picture', size, 'rgba8unorm', GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.COPY_SRC);
  }

  record(command: Command | Promise<Command>): void {
    // If one pipeline is rejected, the others are never awaited.
    if (command instanceof Promise) command.catch(() => {});
    this.commands.push(command);
  }

  /** A null binding is one that the kernel never touches with these constants. WebGPU still needs a buffer for each. */
  private withPlaceholders(bindings: object): object {
    const placeholders = Object.entries(bindings)
      .filter(([, value]) => value === null)
      .map(([name]) => [name, this.buffer('unused', 0)] as const);
    this.free(placeholders.map(([, buffer]) => buffer));
    return { ...bindings, ...Object.fromEntries(placeholders) };
  }

  /** One dispatch, which the scheduler does not see. It must be short, or be a slice that the scheduler asked for. */
  dispatch<const P extends Parts>(task: Task<P> & Complete<P>, groups: Workgroups): void {
    if (typeof groups[0] === 'number' && groups[0] * groups[1] === 0) return;
    const bindings = this.withPlaceholders(task.bindings);
    const ready = this.gpu.pipelines.kernel(task);
    this.record(ready.then((kernel) => (recorder: Recorder) => recorder.dispatch(kernel, bindings, groups)));
  }

  /** Runs a thread for each of `total` items of `cost` steps, in the scheduler's slices; see shaders/gpu/slice.wgsl. */
  dispatchSliced<const P extends Parts>(
    task: Task<P, 'slice'> & Complete<P>,
    total: number,
    cost: number,
  ): Promise<void> {
    return this.scheduler.run({ total, cost: cost + DISPATCH_STEPS / total, grain: GROUP }, (first, end) =>
      this.dispatch(extended(task, { bindings: { slice: { first, end } } }) as Task<[]>, groupsFor(end - first)),
    );
  }

  /** One render pass. `begin` describes it when it is encoded, and `draw` finds the pipeline and bindings set. */
  render<const P extends Parts>(
    task: Task<P> & Complete<P>,
    targets: RenderTargets,
    begin: () => GPURenderPassDescriptor,
    draw: (pass: GPURenderPassEncoder) => void,
  ): void {
    const bindings = this.withPlaceholders(task.bindings);
    const encode = (pipeline: Pipeline<GPURenderPipeline>) => (recorder: Recorder) => {
      const group = recorder.bind(pipeline, bindings);
      const pass = recorder.encoder.beginRenderPass({
        ...begin(),
        timestampWrites: this.gpu.stopwatch?.timestampsForPass(),
      });
      pass.setPipeline(pipeline.compiled);
      pass.setBindGroup(0, group);
      draw(pass);
      pass.end();
    };
    this.record(this.gpu.pipelines.renderPipeline(task, targets).then(encode));
  }

  /** Encodes and submits the commands so far. It waits for their pipelines to compile, but not for the GPU. */
  async submit(): Promise<void> {
    const { recorder, pool, scopes } = this.gpu;
    const commands = await Promise.all(this.commands.splice(0));
    if (commands.length > 0)
      scopes.around(() => {
        for (const command of commands) command(recorder);
        recorder.submit();
      });
    this.discardHandlers = [];
    pool.trim();
  }

  /** Waits until the GPU is idle. It throws if the work has been aborted. */
  async finish(): Promise<void> {
    await this.submit();
    await this.gpu.latency.drain();
    this.scheduler.drained();
    this.signal?.throwIfAborted();
  }

  /** Waits once for all that `readback` has been asked for. */
  async collect(): Promise<void> {
    if (!this.readback.pending) return;
    await this.readback.collect();
    this.scheduler.drained();
  }

  /** The first bytes of a buffer, at the cost of one wait. */
  async read(buffer: GPUBuffer, bytes: number): Promise<Uint8Array<ArrayBuffer>> {
    const data = this.readback.request(buffer, bytes);
    await this.collect();
    this.signal?.throwIfAborted();
    return data();
  }
}

/** Views bytes from the GPU as an array of another type, without copying. */
export function viewAs<T>(
  ArrayType: { new (buffer: ArrayBuffer, offset: number, length: number): T; BYTES_PER_ELEMENT: number },
  { buffer, byteOffset, length }: Uint8Array<ArrayBuffer>,
): T {
  return new ArrayType(buffer, byteOffset, length / ArrayType.BYTES_PER_ELEMENT);
}
