// A caller's canvas as a view's surface. A canvas keeps its first kind of context for ever, while frames may come from
// either backend at any time. So each kind of context has a way to take the other backend's frames:
//
//   context   a frame of the GPU's                    a frame of the CPU's
//   WebGPU    blitted                                 copied in, which needs no shader
//   2D        blitted to a hidden canvas, and drawn   put there
//
// If a WebGPU canvas loses its device and no other is to be had, frames become its background image.
import { InputError } from '../../core/errors';
import type { Size } from '../../core/geometry';
import type { Engine } from '../../engine/engine';
import type { Batch } from '../../gpu/batch';
import type { Gpu } from '../../gpu/gpu';
import { CanvasBox } from './canvas-box';
import {
  blit,
  prepareBlit,
  type BlitStyle,
  type FrameFormat,
  type Surface,
  type SurfaceLayout,
  type SurfaceListener,
} from './surface';

const BACKGROUND_STYLES = ['background-image', 'background-size', 'background-origin', 'background-repeat'];

const canvasesInUse = new WeakSet<HTMLCanvasElement>();

export function requireFreeCanvas(canvas: HTMLCanvasElement): void {
  if (canvasesInUse.has(canvas))
    throw new InputError('canvas: it has a view already; load a scene into that, or destroy it');
}

/** A WebGPU context, configured for whatever device and transparency the last frame had. */
class GpuCanvas {
  private device?: GPUDevice;
  private transparent?: boolean;

  constructor(readonly context: GPUCanvasContext) {}

  currentTexture(device: GPUDevice, transparent: boolean): GPUTexture {
    if (device !== this.device || transparent !== this.transparent)
      this.context.configure({
        device,
        format: navigator.gpu.getPreferredCanvasFormat(),
        usage: GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_DST,
        alphaMode: transparent ? 'premultiplied' : 'opaque',
      });
    Object.assign(this, { device, transparent });
    return this.context.getCurrentTexture();
  }

  /** Frees its textures, and leaves it clear. */
  unconfigure(): void {
    if (this.device) this.context.unconfigure();
    this.device = undefined;
  }
}

export class CanvasSurface implements Surface {
  private readonly box: CanvasBox;
  private context?: GpuCanvas | CanvasRenderingContext2D;
  /** The hidden canvases that frames pass through on their way to a context of the other kind. */
  private stagedPixels?: OffscreenCanvasRenderingContext2D;
  private stagedFrames?: GpuCanvas;
  private background?: { url: string; ownStyles: string[] };
  private isReleased = false;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    frame: HTMLElement,
    private readonly engine: Engine,
    listener: SurfaceListener,
  ) {
    canvasesInUse.add(canvas);
    this.box = new CanvasBox(canvas, frame, listener);
  }

  get layout(): SurfaceLayout {
    return this.box.layout;
  }

  get isInSight(): boolean {
    return this.box.isInSight;
  }

  measure(): void {
    this.box.measure();
  }

  private get style(): BlitStyle {
    const format = navigator.gpu.getPreferredCanvasFormat();
    return { format, SCALES: !this.box.isElastic, DECODES: false, PREMULTIPLIES: true };
  }

  prepare(gpu: Gpu): void {
    prepareBlit(gpu, this.style);
  }

  present(batch: Batch, frame: GPUTexture, { size, transparent }: FrameFormat): void {
    const context = this.contextOf(true);
    const gpuCanvas =
      context instanceof GpuCanvas
        ? context
        : (this.stagedFrames ??= new GpuCanvas(new OffscreenCanvas(1, 1).getContext('webgpu') as GPUCanvasContext));
    const pixels = this.pixelsFor(size);
    const target = (): GPUTextureView => {
      this.resize(pixels);
      if (gpuCanvas !== context) resizeHidden(gpuCanvas.context.canvas, pixels);
      this.clearBackground();
      return gpuCanvas.currentTexture(batch.gpu.device, transparent).createView();
    };
    blit(batch, this.style, { frame, size }, { target, size: pixels });
    if (context instanceof GpuCanvas) return;
    batch.record((recorder) => {
      recorder.submit();
      drawStretched(context, gpuCanvas.context.canvas);
    });
  }

  async presentPixels(pixels: Uint8Array, { size, transparent }: FrameFormat): Promise<void> {
    const needsGpu = this.context ? this.context instanceof GpuCanvas : this.engine.backend !== 'cpu';
    let gpu = needsGpu ? await this.engine.device.gpu() : undefined;
    const context = this.contextOf(gpu !== undefined);
    const [width, height] = size;
    const data = new Uint8ClampedArray(pixels.buffer as ArrayBuffer, pixels.byteOffset, 4 * width * height);
    const image = new ImageData(data, width, height);
    const target = this.pixelsFor(size);
    if (!(context instanceof GpuCanvas)) {
      this.resize(target);
      return target === size ? context.putImageData(image, 0, 0) : drawStretched(context, this.staged(image, size));
    }
    // An earlier view may have left the canvas with a WebGPU context.
    gpu ??= await this.engine.device.gpu();
    const source = this.staged(image, target);
    if (!gpu) return this.showAsBackground(context, source);
    this.resize(target);
    const texture = context.currentTexture(gpu.device, transparent);
    gpu.device.queue.copyExternalImageToTexture({ source }, { texture, premultipliedAlpha: true }, target);
  }

  release(): void {
    this.isReleased = true;
    if (this.context instanceof GpuCanvas) this.context.unconfigure();
    else this.context?.clearRect(0, 0, this.canvas.width, this.canvas.height);
    this.stagedFrames?.unconfigure();
    this.clearBackground();
    this.box.release();
    canvasesInUse.delete(this.canvas);
  }

  /** A quick picture has fewer pixels, and the browser enlarges it. */
  private pixelsFor(frame: Size): Size {
    const { isElastic, layout } = this.box;
    return isElastic || String(frame) === String(layout.pixels) ? frame : layout.pixels;
  }

  /** A frame that was under way when its view was destroyed must leave the canvas alone. */
  private requireHeld(): void {
    if (this.isReleased) throw new DOMException('the view was destroyed', 'AbortError');
  }

  private resize(pixels: Size): void {
    this.requireHeld();
    this.box.resize(pixels);
  }

  private contextOf(hasGpu: boolean): GpuCanvas | CanvasRenderingContext2D {
    this.requireHeld();
    const forGpu = (): GpuCanvas | null => {
      const context = this.canvas.getContext('webgpu');
      return context && new GpuCanvas(context);
    };
    const plain = (): CanvasRenderingContext2D | null => this.canvas.getContext('2d');
    const context = this.context ?? (hasGpu ? (forGpu() ?? plain()) : (plain() ?? forGpu()));
    if (!context)
      throw new InputError('canvas: it has a WebGL or bitmap context already; give the view a canvas of its own');
    return (this.context = context);
  }

  /** A hidden canvas of this size that holds the image. */
  private staged(image: ImageData, size: Size): OffscreenCanvas {
    const stage = (this.stagedPixels ??= hiddenContext());
    resizeHidden(stage.canvas, [image.width, image.height]);
    stage.putImageData(image, 0, 0);
    if (image.width === size[0] && image.height === size[1]) return stage.canvas;
    const enlarged = hiddenContext();
    resizeHidden(enlarged.canvas, size);
    drawStretched(enlarged, stage.canvas);
    return enlarged.canvas;
  }

  private async showAsBackground(context: GpuCanvas, source: OffscreenCanvas): Promise<void> {
    const url = URL.createObjectURL(await source.convertToBlob());
    // Decoding it first keeps the last picture up until this one can be painted.
    await Object.assign(new Image(), { src: url })
      .decode()
      .catch(() => {});
    if (this.isReleased) return URL.revokeObjectURL(url);
    this.clearBackground();
    context.unconfigure();
    const { style } = this.canvas;
    this.background = { url, ownStyles: BACKGROUND_STYLES.map((name) => style.getPropertyValue(name)) };
    [`url("${url}")`, '100% 100%', 'content-box', 'no-repeat'].forEach((value, k) =>
      style.setProperty(BACKGROUND_STYLES[k], value),
    );
  }

  private clearBackground(): void {
    if (!this.background) return;
    URL.revokeObjectURL(this.background.url);
    this.background.ownStyles.forEach((value, k) => this.canvas.style.setProperty(BACKGROUND_STYLES[k], value));
    this.background = undefined;
  }
}

const hiddenContext = (): OffscreenCanvasRenderingContext2D =>
  new OffscreenCanvas(1, 1).getContext('2d') as OffscreenCanvasRenderingContext2D;

function resizeHidden(canvas: HTMLCanvasElement | OffscreenCanvas, [width, height]: Size): void {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
}

function drawStretched(
  context: CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D,
  image: CanvasImageSource,
): void {
  const { width, height } = context.canvas;
  context.clearRect(0, 0, width, height);
  context.drawImage(image, 0, 0, width, height);
}
