// A caller's texture as a view's surface. Its size is fixed, so a quick picture is enlarged into it.
import { InputError } from '../../core/errors';
import { range, type Size } from '../../core/geometry';
import type { Device } from '../../engine/device';
import type { Batch } from '../../gpu/batch';
import type { Gpu } from '../../gpu/gpu';
import { blit, prepareBlit, type BlitStyle, type FrameFormat, type Surface, type SurfaceLayout } from './surface';

/** These hold sRGB values, as a canvas does. */
const ENCODED_FORMATS = ['rgba8unorm', 'bgra8unorm', 'rgb10a2unorm'];
/** A shader that samples one of these gets linear light. */
const LINEAR_FORMATS = ['rgba8unorm-srgb', 'bgra8unorm-srgb', 'rgba16float', 'rgba32float'];

export function requireDrawableTexture(texture: GPUTexture, device?: GPUDevice): void {
  const { format, usage, dimension, depthOrArrayLayers, sampleCount, mipLevelCount } = texture;
  const formats = [...ENCODED_FORMATS, ...LINEAR_FORMATS];
  if (!device) throw new InputError('device: a view of a texture needs the device that the texture belongs to');
  if (!formats.includes(format)) throw new InputError(`texture: expected ${formats.join(', ')}, found ${format}`);
  if (dimension !== '2d' || depthOrArrayLayers > 1 || sampleCount > 1)
    throw new InputError('texture: expected two dimensions, one layer and one sample');
  if (!(usage & GPUTextureUsage.RENDER_ATTACHMENT)) throw new InputError('texture: its usage lacks RENDER_ATTACHMENT');
  if (mipLevelCount > 1 && !(usage & GPUTextureUsage.TEXTURE_BINDING))
    throw new InputError('texture: its usage lacks TEXTURE_BINDING, which its mipmaps need');
}

export class TextureSurface implements Surface {
  readonly layout: SurfaceLayout;
  /** Only its owner knows where a texture is seen. */
  readonly isInSight = true;
  private readonly style: BlitStyle;
  private readonly levels: { view: GPUTextureView; size: Size }[];
  private isReleased = false;

  constructor(
    texture: GPUTexture,
    private readonly device: Device,
  ) {
    const { width, height, format, mipLevelCount } = texture;
    this.layout = { cssSize: [width, height], pixels: [width, height] };
    this.style = { format, SCALES: true, DECODES: LINEAR_FORMATS.includes(format), PREMULTIPLIES: false };
    this.levels = range(mipLevelCount).map((level) => ({
      view: texture.createView({ baseMipLevel: level, mipLevelCount: 1 }),
      size: [Math.max(1, width >> level), Math.max(1, height >> level)],
    }));
  }

  measure(): void {}

  prepare(gpu: Gpu): void {
    requireOwnDevice(gpu);
    prepareBlit(gpu, this.style);
  }

  present(batch: Batch, frame: GPUTexture, { size }: FrameFormat): void {
    requireOwnDevice(batch.gpu);
    this.levels.forEach((level, k) => {
      const target = (): GPUTextureView => {
        if (this.isReleased) throw new DOMException('the view was destroyed', 'AbortError');
        return level.view;
      };
      const above = this.levels[k - 1];
      const style = above ? { ...this.style, DECODES: false } : this.style;
      blit(batch, style, above ? { frame: above.view, size: above.size } : { frame, size }, {
        target,
        size: level.size,
      });
    });
  }

  async presentPixels(pixels: Uint8Array, format: FrameFormat): Promise<void> {
    requireOwnDevice(await this.device.gpu());
    const { size } = format;
    await this.device.run(async (batch) => {
      const texture = batch.texture('frame', size, 'rgba8unorm', GPUTextureUsage.COPY_DST);
      batch.gpu.device.queue.writeTexture(
        { texture },
        pixels as Uint8Array<ArrayBuffer>,
        { bytesPerRow: 4 * size[0] },
        size,
      );
      this.present(batch, texture, format);
    });
  }

  release(): void {
    this.isReleased = true;
  }
}

function requireOwnDevice(gpu?: Gpu): void {
  if (!gpu?.isBorrowed) throw new Error("the texture's device was lost; make a new view, of a texture on a new device");
}
