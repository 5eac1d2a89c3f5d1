import { GpuFault, type Gpu, type Kernel, type Pipeline } from './gpu';

/** Resources by the names that the shader gives them. Plain data becomes a uniform buffer. */
export type Bindings = Record<string, GPUBuffer | GPUTextureView | Uint32Array | undefined>;

/** The workgroup size of every one-dimensional kernel; see shaders/lib/thread.wgsl. */
export const GROUP = 64;
const ROW_OF_GROUPS = 32_768;

/** The words of a uniform struct. Numbers are u32; nested arrays hold f32. */
export function words(...fields: (number | ArrayLike<number>)[]): Uint32Array {
  return Uint32Array.from(
    fields.flatMap((field) =>
      typeof field === 'number' ? [field] : [...new Uint32Array(Float32Array.from(field).buffer)],
    ),
  );
}

/** Records commands, and owns the temporary resources that they use. */
export class Batch {
  private recording?: GPUCommandEncoder;
  private readonly owned = new Set<GPUBuffer | GPUTexture>();

  private constructor(
    readonly gpu: Gpu,
    readonly signal?: AbortSignal,
  ) {}

  /** Submits what `work` records. Whatever it has not kept is destroyed afterwards, also if it fails. */
  static async run<T>(gpu: Gpu, work: (batch: Batch) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const batch = new Batch(gpu, signal);
    try {
      const result = await work(batch);
      batch.submit();
      return result;
    } finally {
      for (const resource of batch.owned) resource.destroy();
    }
  }

  get encoder(): GPUCommandEncoder {
    return (this.recording ??= this.gpu.device.createCommandEncoder());
  }

  own<T extends GPUBuffer | GPUTexture>(resource: T): T {
    this.owned.add(resource);
    return resource;
  }

  keep<T extends GPUBuffer | GPUTexture>(resource: T): T {
    this.owned.delete(resource);
    return resource;
  }

  /** Runs `work` and frees its temporaries at once, except those that `survivors` picks from its result. */
  async scope<T>(work: () => Promise<T>, survivors: (result: T) => (GPUBuffer | undefined)[] = () => []): Promise<T> {
    const before = new Set(this.owned);
    const result = await work();
    const kept = survivors(result);
    this.free([...this.owned].filter((resource) => !before.has(resource) && !kept.includes(resource as GPUBuffer)));
    return result;
  }

  /** Destroys those of the resources that this batch owns. */
  free(resources: (GPUBuffer | GPUTexture | undefined)[]): void {
    this.submit();
    for (const resource of resources) if (resource && this.owned.delete(resource)) resource.destroy();
  }

  buffer(label: string, bytes: number): GPUBuffer {
    return this.own(this.gpu.buffer(label, bytes));
  }

  upload(label: string, data: ArrayBufferView, usage?: number): GPUBuffer {
    return this.own(this.gpu.upload(label, data, usage));
  }

  texture(label: string, size: number[], format: GPUTextureFormat, usage: number): GPUTexture {
    return this.own(this.gpu.device.createTexture({ label, size, format, usage }));
  }

  /** A finished tile, which a kernel writes and a screen or a file receives. */
  picture({ width, height }: { width: number; height: number }): GPUTexture {
    return this.texture(
      'picture',
      [width, height],
      'rgba8unorm',
      GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.COPY_SRC,
    );
  }

  bind({ layout, names }: Pipeline<unknown>, bindings: Bindings): GPUBindGroup {
    const entries = names.map((name, binding) => {
      const given = bindings[name] ?? this.buffer(`unused ${name}`, 0);
      const resource = given instanceof Uint32Array ? this.upload(name, given, GPUBufferUsage.UNIFORM) : given;
      return { binding, resource: 'mapState' in resource ? { buffer: resource } : resource };
    });
    return this.gpu.device.createBindGroup({ layout, entries });
  }

  dispatchGroups(kernel: Kernel, bindings: Bindings, x: number, y: number): void {
    const group = this.bind(kernel, bindings);
    const pass = this.encoder.beginComputePass({ timestampWrites: this.gpu.stopwatch?.lap() });
    pass.setPipeline(kernel.pipeline);
    pass.setBindGroup(0, group);
    pass.dispatchWorkgroups(x, y);
    pass.end();
  }

  /** Starts at least `threads` threads, in rows of workgroups because one dimension holds only 65,535. */
  dispatch(kernel: Kernel, bindings: Bindings, threads: number): void {
    const groups = Math.ceil(threads / GROUP);
    const rows = Math.ceil(groups / ROW_OF_GROUPS);
    if (groups > 0) this.dispatchGroups(kernel, bindings, Math.ceil(groups / rows), rows);
  }

  submit(): void {
    if (this.recording) this.gpu.device.queue.submit([this.recording.finish()]);
    this.recording = undefined;
  }

  /** Waits until the GPU is idle. Stale work is dropped here. */
  async finish(): Promise<void> {
    this.submit();
    await this.gpu.wait(this.gpu.device.queue.onSubmittedWorkDone());
    this.signal?.throwIfAborted();
  }

  /** Submits a copy to the host. The result collects it, and may be called after this batch has ended. */
  private download(bytes: number, copy: (staging: GPUBuffer) => void): () => Promise<ArrayBuffer> {
    const staging = this.gpu.buffer('read-back', bytes, GPUBufferUsage.MAP_READ);
    copy(staging);
    this.submit();
    return async () => {
      try {
        await this.gpu.wait(staging.mapAsync(GPUMapMode.READ)).catch((cause) => {
          throw new GpuFault('the GPU failed to hand back its result', { cause });
        });
        this.signal?.throwIfAborted();
        return staging.getMappedRange().slice(0, bytes);
      } finally {
        staging.destroy();
      }
    };
  }

  read(buffer: GPUBuffer, bytes: number, offset = 0): Promise<ArrayBuffer> {
    return this.download(bytes, (staging) =>
      this.encoder.copyBufferToBuffer(buffer, offset, staging, 0, Math.ceil(bytes / 4) * 4),
    )();
  }

  requestPixels(texture: GPUTexture): () => Promise<Uint8Array> {
    const { width, height } = texture;
    const bytesPerRow = Math.ceil(width / 64) * 256;
    const collect = this.download(bytesPerRow * height, (buffer) =>
      this.encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [width, height]),
    );
    return async () => {
      const pixels = new Uint8Array(await collect());
      if (bytesPerRow === width * 4) return pixels;
      for (let row = 1; row < height; row++)
        pixels.copyWithin(row * width * 4, row * bytesPerRow, row * bytesPerRow + width * 4);
      return pixels.subarray(0, width * height * 4);
    };
  }
}
