// Encodes commands into command buffers. Neighbouring dispatches share a compute pass. Uniforms are bump-allocated in
// one buffer, the arena, which is uploaded with each command buffer and then starts again from empty.
import type { Layout } from './layout';
import type { Pipeline } from './pipelines';
import type { Pool } from './pool';
import type { Stopwatch } from './stopwatch';

const ARENA_BYTES = 256 * 1024;
/** The uniforms of one command never take more than this. */
const RESERVE_BYTES = 80 * 1024;
const UNIFORM_ALIGNMENT = 256;

/** The workgroups across and down, or the arguments of an indirect dispatch. */
export type Workgroups = [x: number, y: number] | [buffer: GPUBuffer, offset: number];

const views = new WeakMap<GPUTexture, GPUTextureView>();

export function viewOfTexture(texture: GPUTexture): GPUTextureView {
  if (!views.has(texture)) views.set(texture, texture.createView());
  return views.get(texture) as GPUTextureView;
}

export class Recorder {
  private openEncoder?: GPUCommandEncoder;
  private pass?: GPUComputePassEncoder;
  private readonly arena: GPUBuffer;
  private readonly arenaContents = new DataView(new ArrayBuffer(ARENA_BYTES));
  private arenaBytesUsed = 0;
  /** A value that several commands bind is written once. */
  private readonly written = new Map<unknown, GPUBufferBinding>();

  constructor(private readonly gpu: { device: GPUDevice; pool: Pool; stopwatch?: Stopwatch }) {
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
    this.arena = gpu.pool.buffer('uniforms', ARENA_BYTES, usage);
  }

  /** The encoder, for anything but a dispatch. Asking for it ends the open compute pass. */
  get encoder(): GPUCommandEncoder {
    this.pass?.end();
    this.pass = undefined;
    return (this.openEncoder ??= this.gpu.device.createCommandEncoder());
  }

  private allocateUniform(layout: Layout, value: unknown): GPUBufferBinding {
    if (!this.written.has(value)) {
      const size = Math.ceil(layout.size / 16) * 16;
      layout.write(this.arenaContents, this.arenaBytesUsed, value);
      this.written.set(value, { buffer: this.arena, offset: this.arenaBytesUsed, size });
      this.arenaBytesUsed += Math.ceil(size / UNIFORM_ALIGNMENT) * UNIFORM_ALIGNMENT;
    }
    return this.written.get(value) as GPUBufferBinding;
  }

  /** Makes a bind group. If the arena is nearly full this submits the earlier commands, so call it before beginning a pass. */
  bind({ label, layout, bindings }: Pipeline, values: object): GPUBindGroup {
    if (this.arenaBytesUsed > ARENA_BYTES - RESERVE_BYTES) this.submit();
    const entries = bindings.map(({ name, uniform }, binding): GPUBindGroupEntry => {
      const value = (values as Record<string, object | undefined>)[name];
      if (!value) throw new TypeError(`the shader "${label}" needs the binding ${name}`);
      if ('mapState' in value) return { binding, resource: { buffer: value as GPUBuffer } };
      if (uniform) return { binding, resource: this.allocateUniform(uniform, value) };
      return {
        binding,
        resource: 'createView' in value ? viewOfTexture(value as GPUTexture) : (value as GPUTextureView),
      };
    });
    return this.gpu.device.createBindGroup({ layout, entries });
  }

  dispatch(pipeline: Pipeline<GPUComputePipeline>, bindings: object, [x, y]: Workgroups): void {
    const group = this.bind(pipeline, bindings);
    this.pass ??= this.encoder.beginComputePass({ timestampWrites: this.gpu.stopwatch?.timestampsForPass() });
    this.pass.setPipeline(pipeline.compiled);
    this.pass.setBindGroup(0, group);
    if (typeof x === 'number') this.pass.dispatchWorkgroups(x, y);
    else this.pass.dispatchWorkgroupsIndirect(x, y);
  }

  submit(): void {
    const { queue } = this.gpu.device;
    if (this.arenaBytesUsed > 0) queue.writeBuffer(this.arena, 0, this.arenaContents.buffer, 0, this.arenaBytesUsed);
    if (this.openEncoder) queue.submit([this.encoder.finish()]);
    this.reset();
  }

  /** Drops whatever is recorded. */
  reset(): void {
    new Uint8Array(this.arenaContents.buffer).fill(0, 0, this.arenaBytesUsed + RESERVE_BYTES);
    this.written.clear();
    this.openEncoder = undefined;
    this.pass = undefined;
    this.arenaBytesUsed = 0;
  }
}
