// Compiles and caches a device's pipelines. One that the driver rejects is tried again with exponential back-off.
import { Cache } from '../core/cache';
import { messageOf } from '../core/errors';
import { ShaderRejection } from './faults';
import { layoutOf, type Layout } from './layout';
import { link, type Program, type Recipe, type Resource } from './shader';

export interface Pipeline<T = GPUComputePipeline | GPURenderPipeline> {
  label: string;
  compiled: T;
  layout: GPUBindGroupLayout;
  /** In the order of their binding numbers. A uniform has the layout of its value. */
  bindings: { name: string; uniform?: Layout }[];
}

/** What a render pipeline draws into. Its entry points are `vertex` and `fragment`. */
export interface RenderTargets {
  format: GPUTextureFormat;
  depthStencil?: GPUDepthStencilState;
}

interface CachedPipeline {
  pipeline: Promise<Pipeline>;
  rejections: number;
  retryAt: number;
}

/** A rejected pipeline is tried again at once, and then after pauses that start at this and about double. */
const FIRST_PAUSE_MS = 2000;

function layoutEntryFor({ kind }: Resource, binding: number, visibility: number): GPUBindGroupLayoutEntry {
  if (kind === 'texture') return { binding, visibility, texture: { sampleType: 'unfilterable-float' } };
  if (kind === 'storage-texture') return { binding, visibility, storageTexture: { format: 'rgba8unorm' } };
  return { binding, visibility, buffer: { type: kind } };
}

/** Asking for a pipeline starts it compiling, in parallel with any others that are under way. */
export class Pipelines {
  /** All the time so far during which something was compiling. */
  compileMs = 0;
  private compiling = 0;
  private compilingSince = 0;
  /** A render pipeline is compiled for each format that it draws into. */
  private readonly entries = new Cache<Map<GPUTextureFormat | undefined, CachedPipeline>, Program>(256);

  constructor(private readonly device: GPUDevice) {}

  has(recipe: Recipe): boolean {
    return this.entries.get(link(recipe)) !== undefined;
  }

  kernel(recipe: Recipe): Promise<Pipeline<GPUComputePipeline>> {
    return this.obtain(recipe) as Promise<Pipeline<GPUComputePipeline>>;
  }

  renderPipeline(recipe: Recipe, targets: RenderTargets): Promise<Pipeline<GPURenderPipeline>> {
    return this.obtain(recipe, targets) as Promise<Pipeline<GPURenderPipeline>>;
  }

  private obtain(recipe: Recipe, targets?: RenderTargets): Promise<Pipeline> {
    const program = link(recipe);
    const byFormat = this.entries.get(program) ?? this.entries.set(program, new Map());
    const cached = byFormat.get(targets?.format);
    if (cached && performance.now() < cached.retryAt) return cached.pipeline;
    const pipeline = this.compile(recipe.label, program, targets);
    const entry = { pipeline, rejections: cached?.rejections ?? 0, retryAt: Infinity };
    byFormat.set(targets?.format, entry);
    pipeline.catch(() => (entry.retryAt = performance.now() + FIRST_PAUSE_MS * (2 ** entry.rejections++ - 1)));
    return pipeline;
  }

  private async compile(label: string, program: Program, targets?: RenderTargets): Promise<Pipeline> {
    const { device } = this;
    const stages = targets ? GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT : GPUShaderStage.COMPUTE;
    const entries = program.resources.map(([, resource], binding) => layoutEntryFor(resource, binding, stages));
    const bindings = program.resources.map(([name, { type }]) => ({
      name,
      uniform: type === undefined ? undefined : layoutOf(type, program, name),
    }));
    const groupLayout = device.createBindGroupLayout({ label, entries });
    const layout = device.createPipelineLayout({ bindGroupLayouts: [groupLayout] });
    const module = device.createShaderModule({ label, code: program.source });
    if (this.compiling++ === 0) this.compilingSince = performance.now();
    try {
      const compiled = await (targets
        ? device.createRenderPipelineAsync({
            label,
            layout,
            depthStencil: targets.depthStencil,
            vertex: { module, entryPoint: 'vertex' },
            fragment: { module, entryPoint: 'fragment', targets: [{ format: targets.format }] },
          })
        : device.createComputePipelineAsync({ label, layout, compute: { module, entryPoint: 'main' } }));
      return { label, compiled, layout: groupLayout, bindings };
    } catch (cause) {
      const { messages } = await module.getCompilationInfo().catch(() => ({ messages: [] }));
      const first = messages.find(({ type }) => type === 'error');
      const detail = first
        ? `${first.message} in "${program.source.split('\n')[first.lineNum - 1]}"`
        : messageOf(cause);
      throw new ShaderRejection(`the GPU's driver rejected the shader "${label}" (${detail})`, { cause });
    } finally {
      if (--this.compiling === 0) this.compileMs += performance.now() - this.compilingSince;
    }
  }
}
