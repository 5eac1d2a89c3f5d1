// What a view draws on, and the copy of a finished frame that every kind of surface makes on the GPU.
import blitShader from '../../../shaders/view/blit.wgsl';
import type { Size } from '../../core/geometry';
import type { Batch } from '../../gpu/batch';
import type { Gpu } from '../../gpu/gpu';

export interface SurfaceLayout {
  cssSize: Size;
  /** The pixels of a finished picture. */
  pixels: Size;
}

export interface FrameFormat {
  size: Size;
  transparent: boolean;
}

export interface Surface {
  readonly layout: SurfaceLayout;
  /** False while nobody could see a new picture. */
  readonly isInSight: boolean;
  /** Brings the layout up to date, without waiting for the browser to report a change. */
  measure(): void;
  /** Starts compiling what `present` needs, so that this overlaps the drawing of the frame. */
  prepare(gpu: Gpu): void;
  /** Records the commands that show a frame of the GPU's, which is at the top left of its texture. */
  present(batch: Batch, frame: GPUTexture, format: FrameFormat): void;
  /** Shows a frame of the CPU's. */
  presentPixels(pixels: Uint8Array, format: FrameFormat): Promise<void>;
  release(): void;
}

/** What a surface tells its view. */
export interface SurfaceListener {
  /** Its size has changed, or its picture has been wiped. */
  onInvalid(): void;
  onSightChange(): void;
}

export interface BlitStyle {
  format: GPUTextureFormat;
  /** The frame may have another size than the target. */
  SCALES: boolean;
  /** The target takes linear light. */
  DECODES: boolean;
  PREMULTIPLIES: boolean;
}

export function prepareBlit({ pipelines }: Gpu, { format, ...constants }: BlitStyle): void {
  void pipelines.renderPipeline({ label: 'blit', parts: [blitShader], constants }, { format });
}

/** `target` is asked for when the commands are encoded, since a canvas's texture lasts only until the page is painted. */
export function blit(
  batch: Batch,
  { format, ...constants }: BlitStyle,
  from: { frame: GPUTexture | GPUTextureView; size: Size },
  to: { target: () => GPUTextureView; size: Size },
): void {
  const bindings = {
    frame: from.frame,
    blit: { size: from.size, scale: from.size.map((side, k) => side / to.size[k]) },
  };
  batch.render(
    { label: 'blit', parts: [blitShader], constants, bindings },
    { format },
    () => ({ colorAttachments: [{ view: to.target(), loadOp: 'clear', storeOp: 'store' }] }),
    (pass) => pass.draw(3),
  );
}
