// Where finished frames are shown: a WebGPU canvas, so that pixels never leave the GPU, or else a 2D one.
import blit from '../../shaders/draw/blit.wgsl?raw';
import { paste, whole, type Size } from '../core/geometry';
import type { Engine } from '../engine/engine';
import type { Painted } from '../engine/types';
import type { Batch } from '../gpu/batch';
import type { Gpu } from '../gpu/gpu';
import type { Scene } from '../scene/schema';
import { element, paintCanvas } from './dom';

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
  async show(scene: Scene, size: Size, signal: AbortSignal): Promise<Painted> {
    const gpu = await this.engine.device();
    return gpu ? this.showOnGpu(gpu, scene, size, signal) : this.showOnCpu(scene, size, signal);
  }

  private async showOnCpu(scene: Scene, size: Size, signal: AbortSignal): Promise<Painted> {
    const pixels = new Uint8Array(4 * size[0] * size[1]);
    let painted!: Painted;
    for (const tile of this.engine.tilesFor(scene, whole(size))) {
      painted = await this.engine.paint(scene, tile, { signal });
      paste(pixels, whole(size), painted.pixels as Uint8Array, tile);
    }
    paintCanvas(this.canvasFor(undefined, size), pixels, size);
    return painted;
  }

  private async showOnGpu(gpu: Gpu, scene: Scene, size: Size, signal: AbortSignal): Promise<Painted> {
    const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
    const frame = gpu.device.createTexture({ label: 'frame', size, format: 'rgba8unorm', usage });
    // If the device is lost on the way, this frame is dropped: the loss itself asks for another.
    const intact = (batch: Batch): boolean => batch.gpu === gpu;
    try {
      let painted!: Painted;
      for (const tile of this.engine.tilesFor(scene, whole(size))) {
        const [target, extent] = [{ texture: frame, origin: [tile.x, tile.y] }, [tile.width, tile.height]];
        const present = (batch: Batch, texture: GPUTexture): unknown =>
          intact(batch) && batch.encoder.copyTextureToTexture({ texture }, target, extent);
        painted = await this.engine.paint(scene, tile, { signal, present });
        if (painted.pixels)
          gpu.device.queue.writeTexture(
            target,
            painted.pixels as Uint8Array<ArrayBuffer>,
            { bytesPerRow: 4 * tile.width },
            extent,
          );
      }
      await this.engine.onGpu(async (batch) => intact(batch) && this.blit(batch, frame, size), signal);
      return painted;
    } finally {
      frame.destroy();
    }
  }

  private async blit(batch: Batch, frame: GPUTexture, size: Size): Promise<void> {
    const painter = await batch.gpu.painter('blit', blit, navigator.gpu.getPreferredCanvasFormat());
    const context = this.canvasFor(batch.gpu, size).getContext('webgpu') as GPUCanvasContext;
    const group = batch.bind(painter, { frame: frame.createView() });
    const pass = batch.encoder.beginRenderPass({
      colorAttachments: [{ view: context.getCurrentTexture().createView(), loadOp: 'clear', storeOp: 'store' }],
    });
    pass.setPipeline(painter.pipeline);
    pass.setBindGroup(0, group);
    pass.draw(3);
    pass.end();
    await batch.finish();
  }
}
