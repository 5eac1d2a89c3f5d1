import { Cache } from '../core/cache';
import type { Stopwatch } from './stopwatch';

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
}

export const HARDWARE_TUNING: Tuning = { cooperative: true, scanRun: 4, chunk: 32, splatRun: 4 };
export const SOFTWARE_TUNING: Tuning = { cooperative: false, scanRun: 64, chunk: 256, splatRun: 64 };

/** The device was lost or ran out of memory: the work may succeed if it is tried afresh. */
export class GpuFault extends Error {
  override name = 'GpuFault';
}

/** A pipeline with the names of its bindings, in order. */
export interface Pipeline<T> {
  pipeline: T;
  layout: GPUBindGroupLayout;
  names: string[];
}

export type Kernel = Pipeline<GPUComputePipeline>;

const DECLARATION = /^var(?:<(uniform|storage)(?:, (\w+))?>)? (\w+): (\w+)/gm;

/** Shaders declare their resources without numbers, so that files can be joined freely. This numbers them. */
function numberBindings(
  source: string,
  stages: number,
): { code: string; names: string[]; entries: GPUBindGroupLayoutEntry[] } {
  const names: string[] = [];
  const entries: GPUBindGroupLayoutEntry[] = [];
  const code = source.replace(DECLARATION, (text, space: string, access: string, name: string, type: string) => {
    const entry: GPUBindGroupLayoutEntry = { binding: names.push(name) - 1, visibility: stages };
    if (space)
      entry.buffer = { type: space === 'uniform' ? space : access === 'read' ? 'read-only-storage' : 'storage' };
    else if (type === 'texture_storage_2d') entry.storageTexture = { format: 'rgba8unorm' };
    else entry.texture = { sampleType: 'unfilterable-float' };
    entries.push(entry);
    return `@group(0) @binding(${entry.binding}) ${text}`;
  });
  return { code, names, entries };
}

export function constants(values: Record<string, number | boolean>): string {
  const lines = Object.entries(values).map(([name, value]) => `const ${name} = ${value};\n`);
  return lines.join('');
}

export function isSoftware({ isFallbackAdapter, description, architecture }: Partial<GPUAdapterInfo>): boolean {
  return (
    Boolean(isFallbackAdapter) ||
    /swiftshader|llvmpipe|lavapipe|basic render|warp/i.test(`${description} ${architecture}`)
  );
}

/** A device, with its compiled pipelines. */
export class Gpu {
  readonly software: boolean;
  readonly name: string;
  readonly tuning: Tuning;
  readonly maxBytes: number;
  lost = false;
  /** All the time spent compiling so far. */
  compileMs = 0;
  /** Set by a benchmark while it measures. */
  stopwatch?: Stopwatch;
  private readonly pipelines = new Cache<Promise<Pipeline<unknown>>>(256);

  constructor(
    readonly device: GPUDevice,
    tuning?: Tuning,
    /** How the host waits for the device. */
    readonly wait = <T>(result: Promise<T>): Promise<T> => result,
  ) {
    const info: Partial<GPUAdapterInfo> = device.adapterInfo ?? {};
    this.name = info.description || [info.vendor, info.architecture].filter(Boolean).join(' ') || 'unnamed adapter';
    this.software = isSoftware(info);
    this.tuning = tuning ?? (this.software ? SOFTWARE_TUNING : HARDWARE_TUNING);
    this.maxBytes = Math.min(device.limits.maxStorageBufferBindingSize, device.limits.maxBufferSize);
    void device.lost.then(() => (this.lost = true));
  }

  /** The adapter's name, which says so if it is no real GPU. */
  get label(): string {
    return this.software ? `${this.name} (software)` : this.name;
  }

  hasCompiled(source: string): boolean {
    return this.pipelines.get(source) !== undefined;
  }

  kernel(label: string, source: string): Promise<Kernel> {
    return this.compile(label, source, GPUShaderStage.COMPUTE, (module, layout) =>
      this.device.createComputePipelineAsync({ label, layout, compute: { module, entryPoint: 'main' } }),
    );
  }

  /** A render pipeline from the entry points `vertex` and `fragment`. */
  painter(
    label: string,
    source: string,
    format: GPUTextureFormat,
    depthStencil?: GPUDepthStencilState,
  ): Promise<Pipeline<GPURenderPipeline>> {
    return this.compile(label, source, GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT, (module, layout) =>
      this.device.createRenderPipelineAsync({
        ...{ label, layout, depthStencil },
        vertex: { module, entryPoint: 'vertex' },
        fragment: { module, entryPoint: 'fragment', targets: [{ format }] },
      }),
    );
  }

  private compile<T>(
    label: string,
    source: string,
    stages: number,
    create: (module: GPUShaderModule, layout: GPUPipelineLayout) => Promise<T>,
  ): Promise<Pipeline<T>> {
    return this.pipelines.obtain(source, async () => {
      const started = performance.now();
      const { code, names, entries } = numberBindings(source, stages);
      const layout = this.device.createBindGroupLayout({ label, entries });
      const module = this.device.createShaderModule({ label, code });
      try {
        return {
          names,
          layout,
          pipeline: await create(module, this.device.createPipelineLayout({ bindGroupLayouts: [layout] })),
        };
      } catch (cause) {
        const [first] = (await module.getCompilationInfo()).messages.filter(({ type }) => type === 'error');
        const detail = first ? `${first.message}\n${code.split('\n')[first.lineNum - 1]}` : String(cause);
        throw new Error(`the shader "${label}" did not compile: ${detail}`, { cause });
      } finally {
        this.compileMs += performance.now() - started;
      }
    }) as Promise<Pipeline<T>>;
  }

  /** A zeroed storage buffer. */
  buffer(label: string, bytes: number, usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC): GPUBuffer {
    // No binding may be smaller than one element of its array.
    const size = Math.max(256, Math.ceil(bytes / 16) * 16);
    if (size > this.maxBytes) {
      const [wanted, most] = [size, this.maxBytes].map((amount) => Math.ceil(amount / 2 ** 20));
      throw new GpuFault(`${label} would take ${wanted} MiB, and this GPU binds at most ${most} MiB`);
    }
    return this.device.createBuffer({ label, size, usage: usage | GPUBufferUsage.COPY_DST });
  }

  upload(label: string, data: ArrayBufferView, usage?: number): GPUBuffer {
    const buffer = this.buffer(label, data.byteLength, usage);
    const bytes = new Uint8Array(data.buffer as ArrayBuffer, data.byteOffset, data.byteLength);
    const aligned = bytes.length & ~3;
    // Deno crashes on an empty write.
    if (aligned > 0) this.device.queue.writeBuffer(buffer, 0, bytes, 0, aligned);
    if (aligned < bytes.length) {
      this.device.queue.writeBuffer(
        buffer,
        aligned,
        Uint8Array.from({ length: 4 }, (_, k) => bytes[aligned + k] ?? 0),
      );
    }
    return buffer;
  }

  /** Runs `work`, and turns whatever WebGPU reports on the side into an exception. Calls must not overlap. */
  async guard<T>(work: () => Promise<T>): Promise<T> {
    this.device.pushErrorScope('validation');
    this.device.pushErrorScope('out-of-memory');
    const [outcome] = await Promise.allSettled([work()]);
    const [memory, invalid] = await Promise.all([0, 1].map(() => this.device.popErrorScope().catch(() => null)));
    // The promise of a lost device can settle a moment after the work that it broke.
    if (outcome.status === 'rejected') await new Promise((resolve) => setTimeout(resolve));
    if (this.lost) throw new GpuFault('the GPU device was lost');
    if (memory) throw new GpuFault('the GPU ran out of memory');
    if (invalid) throw new Error(`WebGPU refused the work: ${invalid.message}`);
    if (outcome.status === 'rejected') throw outcome.reason;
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
