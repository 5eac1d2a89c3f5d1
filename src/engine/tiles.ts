// Cuts a picture into tiles whose buffers and textures fit within WebGPU's default limits.
import { tilesOf, type Region } from '../core/geometry';
import { FALLBACK_SAMPLES } from '../field/colour';
import type { Scene } from '../scene/schema';

/** The side of a still's tile, in samples. */
const STILL_SIDE = 4096;
/** A screen's tiles are smaller, since their memory is held from frame to frame. One holds 1920×1080 samples. */
const FRAME_SIDE = 2048;
const FRAME_SAMPLES = 2 ** 21;

export function stillTiles({ samples = FALLBACK_SAMPLES }: Scene, region: Region): Region[] {
  const side = Math.min(2048, Math.floor(STILL_SIDE / samples));
  return tilesOf(region, side, side);
}

/** A frame's tiles are all about one size, so that each can use the buffers of the one before. */
export function frameTiles({ samples = FALLBACK_SAMPLES }: Scene, region: Region): Region[] {
  const evenSide = (length: number, maxSide: number): number =>
    Math.ceil(length / Math.ceil(length / Math.floor(maxSide)));
  const width = evenSide(region.width, FRAME_SIDE / samples);
  const height = evenSide(region.height, Math.min(FRAME_SAMPLES / (width * samples), STILL_SIDE) / samples);
  return tilesOf(region, width, height);
}
