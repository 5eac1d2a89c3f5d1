// Where finished frames are shown. The GPU's go to a WebGPU canvas, and the CPU's to a 2D one, which needs no shader.
import blit from '../../../shaders/view/blit.wgsl';
import { decimalDifference } from '../../core/decimal';
import { whole, type Size } from '../../core/geometry';
import type { Engine } from '../../engine/engine';
import type { Backend, ScreenFrame } from '../../engine/types';
import { cellAt, gridOf, offsetOf } from '../../field/job';
import { centreOf } from '../../field/place';
import type { Batch } from '../../gpu/batch';
import type { Gpu } from '../../gpu/gpu';
import type { Scene } from '../../scene/schema';
import { element, paintCanvas } from './dom';

const BLIT = { label: 'blit', parts: [blit], constants: { DECODES: false, PREMULTIPLIES: false, SCALES: false } };

/** A scene, and the CSS pixels that it is framed in. */
export interface FramedScene {
  scene: Scene;
  size: Size;
}

/** The CSS transform that puts a picture of one view of a field where it belongs in another. */
function transformBetween(from?: FramedScene, to?: FramedScene): string {
  if (from?.scene.kind !== 'field' || to?.scene.kind !== 'field' || from.scene.formula !== to.scene.formula) return '';
  const was = gridOf(from.scene, from.size);
  const now = gridOf(to.scene, to.size);
  const target = centreOf(to.scene);
  const shift = centreOf(from.scene).map((part, k) => decimalDifference(part, target[k]));
  if (JSON.stringify(was) === JSON.stringify(now) && shift.every((part) => part === 0)) return '';
  const reproject = (x: number, y: number): number[] =>
    cellAt(
      now,
      offsetOf(was, x - 0.5, y - 0.5).map((part, k) => part + shift[k]),
    ).map((part) => part + 0.5);
  const origin = reproject(0, 0);
  const right = reproject(1, 0).map((part, k) => part - origin[k]);
  const down = reproject(0, 1).map((part, k) => part - origin[k]);
  const scale = Math.hypot(...right);
  // After a large jump, the old picture is better left where it is.
  const isNear = scale > 1 / 16 && scale < 256 && Math.hypot(...origin) < 1e4 * scale;
  return isNear ? `matrix(${[...right, ...down, ...origin]})` : '';
}

export class Screen {
  private canvas?: HTMLCanvasElement;
  private gpu?: Gpu;
  /** The view that is on the canvas, and the one that the user has gone on to. */
  private drawn?: FramedScene;
  private wanted?: FramedScene;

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

  /** Reprojects the last picture into a new view with a CSS transform, until the next one is drawn. */
  anticipate(wanted = this.wanted): void {
    this.wanted = wanted;
    if (this.canvas) this.canvas.style.transform = transformBetween(this.drawn, wanted);
  }

  /** Renders a frame of this size, which may extend past the scene's own, and shows it once it is complete. */
  async show(
    scene: Scene,
    size: Size,
    cssSize: Size,
    options: { signal: AbortSignal; backend?: Backend },
  ): Promise<ScreenFrame> {
    const gpu = await this.engine.gpuFor(scene, options.backend);
    // Asking for the pipeline now lets it compile while the frame is rendered.
    void gpu?.pipelines.renderPipeline(BLIT, { format: navigator.gpu.getPreferredCanvasFormat() });
    const canvasOf = (device?: Gpu): HTMLCanvasElement => {
      const canvas = this.canvasFor(device, size);
      this.drawn = { scene, size: cssSize };
      this.anticipate();
      return canvas;
    };
    const shown = await this.engine.show(
      scene,
      whole(size),
      (batch, frame) => this.blit(batch, frame, canvasOf),
      options,
    );
    if (shown.pixels) paintCanvas(canvasOf(), shown.pixels, size);
    return shown;
  }

  private blit(batch: Batch, frame: GPUTexture, canvasOf: (gpu: Gpu) => HTMLCanvasElement): void {
    const begin = (): GPURenderPassDescriptor => {
      const context = canvasOf(batch.gpu).getContext('webgpu') as GPUCanvasContext;
      return {
        colorAttachments: [{ view: context.getCurrentTexture().createView(), loadOp: 'clear', storeOp: 'store' }],
      };
    };
    const targets = { format: navigator.gpu.getPreferredCanvasFormat() };
    batch.render({ ...BLIT, bindings: { frame, blit: { size: [1, 1], scale: [1, 1] } } }, targets, begin, (pass) => pass.draw(3));
  }
}
