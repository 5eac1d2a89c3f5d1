// Where finished frames are shown. The GPU's go to a WebGPU canvas, and the CPU's to a 2D one, which needs no shader.
import blit from '../../../shaders/view/blit.wgsl';
import type { Size } from '../../core/geometry';
import type { Engine } from '../../engine/engine';
import type { Backend, Shown } from '../../engine/types';
import type { Batch } from '../../gpu/batch';
import type { Gpu } from '../../gpu/gpu';
import type { Scene } from '../../scene/schema';
import { element, paintCanvas } from './dom';

const BLIT = { label: 'blit', parts: [blit], constants: {} };

export class Screen {
  private canvas?: HTMLCanvasElement;
  private gpu?: Gpu;

  constructor(
    private readonly stage: HTMLElement,
    private readonly engine: Engine,
  ) {}

  /** A canvas keeps its first kind of context for ever, so a change of device takes a new one. */
  private canvasFor(gpu: Gpu | undefined, [width, height]: Size): HTMLCanvasElement {
    if (!this.canvas || gpu !== this.gpu) {
      this.canvas?.remove();
      this.stage.prepend((this.canvas = element('canvas', { id: 'picture', role: 'img', 'aria-labelledby': 'title' })));
      this.gpu = gpu;
      if (gpu)
        this.canvas
          .getContext('webgpu')
          ?.configure({ device: gpu.device, format: navigator.gpu.getPreferredCanvasFormat() });
    }
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
    return this.canvas;
  }

  /** Renders a frame of this size, which may reach past the scene's own, and shows it once it is whole. */
  async show(scene: Scene, size: Size, options: { signal: AbortSignal; backend?: Backend }): Promise<Shown> {
    const gpu = await this.engine.gpuFor(scene, options.backend);
    void gpu?.pipelines.painter(BLIT, { format: navigator.gpu.getPreferredCanvasFormat() });
    const shown = await this.engine.show(scene, size, (batch, frame) => this.blit(batch, frame, size), options);
    if (shown.pixels) paintCanvas(this.canvasFor(undefined, size), shown.pixels, size);
    return shown;
  }

  private blit(batch: Batch, frame: GPUTexture, size: Size): void {
    const begin = (): GPURenderPassDescriptor => {
      const context = this.canvasFor(batch.gpu, size).getContext('webgpu') as GPUCanvasContext;
      return {
        colorAttachments: [{ view: context.getCurrentTexture().createView(), loadOp: 'clear', storeOp: 'store' }],
      };
    };
    const targets = { format: navigator.gpu.getPreferredCanvasFormat() };
    batch.render({ ...BLIT, bindings: { frame } }, targets, begin, (pass) => pass.draw(3));
  }
}
