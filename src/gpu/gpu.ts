// One WebGPU device, and all that lives as long as it does. A lost device is replaced by a new Gpu; see engine/device.ts.
import { ErrorScopes } from './error-scopes';
import { GpuFault, GpuRefusal, ShaderRejection } from './faults';
import { LatencyModel, type Waiter } from './latency';
import { Pipelines } from './pipelines';
import { Pool, type Allocator } from './pool';
import { Recorder } from './recorder';
import type { Stopwatch } from './stopwatch';
import { Throughput } from './throughput';

/** How work is laid out. Hardware wants neighbouring threads on neighbouring words; software wants long serial runs. */
export interface Tuning {
  /** Whether the threads of a workgroup share a scan through workgroup memory and barriers. */
  cooperative: boolean;
  /** Elements that one thread scans. */
  scanRun: number;
  /** Symbols that one thread rewrites or walks; a multiple of four. */
  chunk: number;
  /** Thin segments that one thread draws. */
  splatRun: number;
  /** Symbols that one thread writes, where work is divided by output; a multiple of four. */
  outputRun: number;
  /** Whether pipelines are compiled speculatively, before a scene is known to need them. That takes spare cores. */
  compilesAhead: boolean;
}

export const HARDWARE_TUNING: Tuning = {
  cooperative: true,
  scanRun: 4,
  chunk: 32,
  splatRun: 4,
  outputRun: 32,
  compilesAhead: true,
};
export const SOFTWARE_TUNING: Tuning = {
  cooperative: false,
  scanRun: 64,
  chunk: 256,
  splatRun: 64,
  outputRun: 1024,
  compilesAhead: false,
};

export function isSoftware({ isFallbackAdapter, description, architecture }: Partial<GPUAdapterInfo>): boolean {
  return (
    Boolean(isFallbackAdapter) ||
    /swiftshader|llvmpipe|lavapipe|basic render|warp/i.test(`${description} ${architecture}`)
  );
}

const LOSS_DELAY_MS = 300;

/** A device, with its pipelines, its memory and what is known of its speed. */
export class Gpu {
  readonly software: boolean;
  readonly name: string;
  readonly tuning: Tuning;
  /** The size of the largest buffer that can be bound. */
  readonly maxBytes: number;
  readonly pipelines: Pipelines;
  readonly pool: Pool;
  readonly latency: LatencyModel;
  readonly throughput: Throughput;
  readonly scopes: ErrorScopes;
  lost = false;
  /** Set by a benchmark while it measures. */
  stopwatch?: Stopwatch;
  private currentRecorder?: Recorder;

  constructor(
    readonly device: GPUDevice,
    tuning?: Tuning,
    waiter?: Waiter,
    /** The device is someone else's, who goes on using it. */
    readonly isBorrowed = false,
  ) {
    const info: Partial<GPUAdapterInfo> = device.adapterInfo ?? {};
    this.name = info.description || [info.vendor, info.architecture].filter(Boolean).join(' ') || 'unnamed adapter';
    this.software = isSoftware(info);
    this.tuning = tuning ?? (this.software ? SOFTWARE_TUNING : HARDWARE_TUNING);
    this.maxBytes = Math.min(device.limits.maxStorageBufferBindingSize, device.limits.maxBufferSize);
    this.pipelines = new Pipelines(device);
    const scopes = (this.scopes = new ErrorScopes(device, isBorrowed));
    const allocator: Allocator = {
      createBuffer: (descriptor) => scopes.around(() => device.createBuffer(descriptor)),
      createTexture: (descriptor) => scopes.around(() => device.createTexture(descriptor)),
    };
    this.pool = new Pool(allocator, this.maxBytes);
    this.latency = new LatencyModel(device, waiter);
    this.throughput = new Throughput(this);
    void device.lost.then(() => (this.lost = true));
  }

  /** The adapter's name, which says so if it is no real GPU. */
  get label(): string {
    return this.software ? `${this.name} (software)` : this.name;
  }

  get recorder(): Recorder {
    return (this.currentRecorder ??= new Recorder(this));
  }

  /** Destroys every buffer and texture, since after a fault any of them may be invalid. */
  releaseMemory(): void {
    this.pool.clear();
    this.currentRecorder = undefined;
  }

  /** Runs `work`, and turns the errors that WebGPU reports out of band into exceptions. Calls must not overlap. */
  async guard<T>(work: () => Promise<T>): Promise<T> {
    const { outcome, outOfMemory, invalid } = await this.scopes.during(work);
    const failure: unknown = outcome.status === 'rejected' && outcome.reason;
    // The promise of a lost device can settle a moment after the work that it broke.
    if (failure) await new Promise((resolve) => setTimeout(resolve));
    // Firefox first reports a lost device's resources as invalid, and the loss itself when it next polls.
    if (invalid) await Promise.race([this.device.lost, new Promise((resolve) => setTimeout(resolve, LOSS_DELAY_MS))]);
    if (this.lost) throw new GpuFault('the GPU device was lost');
    if (outOfMemory) throw new GpuFault('the GPU ran out of memory');
    // A rejected shader causes validation errors too, and is the better explanation.
    if (invalid && !(failure instanceof ShaderRejection))
      throw new GpuRefusal(`WebGPU refused the work: ${invalid.message}`);
    if (outcome.status === 'rejected') throw failure;
    return outcome.value;
  }
}

/** A device with the largest buffers that its adapter allows. */
export function requestDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  return adapter.requestDevice({
    requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
    requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
  });
}
