// The GPU device, its queue of work, and recovery from faults. Several engines may share one.
//
// Work runs one piece at a time, because WebGPU's error scopes belong to the whole device and could not otherwise
// say which piece had failed. After a fault all GPU memory is released, before any other piece can use it, and the
// failed piece is run again from its start.
import { Batch } from '../gpu/batch';
import { GpuFault, GpuRefusal, ShaderRejection } from '../gpu/faults';
import { Gpu, type Tuning } from '../gpu/gpu';
import type { Waiter } from '../gpu/latency';

export interface DeviceOptions {
  /** Gives a device, at the start and again after one is lost. */
  acquire?: () => Promise<GPUDevice | undefined>;
  /** Someone else's device, to use before any other. It is never destroyed here. */
  borrowed?: GPUDevice;
  /** Is called once a device has been lost, unless `close` destroyed it. */
  onLost?: () => void;
  tuning?: Tuning;
  wait?: Waiter;
  /** Receives what the user should know, such as a change of backend. */
  notify?: (message: string) => void;
}

/** It may return a function that collects its result. That runs outside the queue, and so overlaps the next work. */
export type GpuWork<T> = (batch: Batch) => Promise<T | (() => Promise<T>)>;

const MAX_ATTEMPTS = 3;

export class Device {
  private current?: Promise<Gpu | undefined>;
  private queue: Promise<unknown> = Promise.resolve();
  private borrowed?: GPUDevice;
  private isClosed = false;
  private readonly resetListeners = new Set<() => void>();

  constructor(private readonly options: DeviceOptions) {
    this.borrowed = options.borrowed;
  }

  /** Calls the listener whenever what is cached on the GPU may have become invalid. Returns a way to unsubscribe. */
  onReset(listener: () => void): () => void {
    this.resetListeners.add(listener);
    return () => void this.resetListeners.delete(listener);
  }

  /** Opens the GPU on first use, and again after it is lost. Undefined if there is none. */
  async gpu(): Promise<Gpu | undefined> {
    const { current } = this;
    // Another caller may have replaced the lost device during the wait.
    if ((await current)?.lost && current === this.current) {
      this.current = undefined;
      this.reset();
    }
    return (this.current ??= this.open());
  }

  /** The GPU, if one has been opened. */
  async opened(): Promise<Gpu | undefined> {
    return this.current?.catch(() => undefined);
  }

  /** Runs GPU work when the work before it is done. After a lost device or a failed allocation it starts afresh. */
  async run<T>(work: GpuWork<T>, signal?: AbortSignal): Promise<T> {
    const runOnce = async (): Promise<T | (() => Promise<T>)> => {
      signal?.throwIfAborted();
      const gpu = await this.gpu();
      if (!gpu) throw new GpuFault('the GPU device was lost, and no other is to be had');
      return gpu.guard(() => Batch.run(gpu, work, signal));
    };
    for (let attempt = 1; ; attempt++) {
      const started = this.queue.then(runOnce);
      this.queue = started.catch((error) => (error instanceof GpuFault ? this.recover() : undefined));
      try {
        const result = await started;
        return result instanceof Function ? await result() : result;
      } catch (error) {
        if (!(error instanceof GpuFault) || error instanceof GpuRefusal || attempt === MAX_ATTEMPTS) throw error;
        if (attempt === 1 && !(error instanceof ShaderRejection))
          this.options.notify?.(`${error.message}; trying again`);
      }
    }
  }

  /** Runs a task between two pieces of work, on the GPU if one is open. */
  between(task: (gpu?: Gpu) => unknown): Promise<void> {
    const done = this.queue.then(async () => void (await task(await this.opened())));
    this.queue = done.catch(() => {});
    return done;
  }

  /** Destroys the memory that no cache holds. With nobody left to hear of a reset, there is no cache. */
  freeUnusedMemory(): Promise<void> {
    return this.between((gpu) => (this.resetListeners.size > 0 ? gpu?.pool.dropIdle() : gpu?.releaseMemory()));
  }

  /** Settles when all the work that is queued now has ended. */
  async idle(): Promise<void> {
    await this.queue;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.between((gpu) => (gpu?.isBorrowed ? gpu.releaseMemory() : gpu?.device.destroy()));
  }

  private async open(): Promise<Gpu | undefined> {
    const { acquire, tuning, wait, onLost } = this.options;
    const { borrowed } = this;
    this.borrowed = undefined;
    const device = borrowed ?? (await acquire?.());
    if (!device) return undefined;
    const gpu = new Gpu(device, tuning, wait, device === borrowed);
    // The Gpu has begun to listen first, and so is marked as lost by then.
    void device.lost.then(() => this.isClosed || onLost?.());
    return gpu;
  }

  private reset(): void {
    for (const listener of this.resetListeners) listener();
  }

  private async recover(): Promise<void> {
    this.reset();
    (await this.opened())?.releaseMemory();
  }
}
