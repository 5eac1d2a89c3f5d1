import type { Region } from '../core/geometry';
import type { Batch } from '../gpu/batch';

export type Backend = 'auto' | 'gpu' | 'cpu';

/** One tile of a picture. */
export interface Painted {
  backend: 'gpu' | 'cpu';
  /** RGBA, unless the tile went straight to a screen. */
  pixels?: Uint8Array;
  /** What the user should know about how it was made. */
  notes: string[];
  symbols?: number;
  segments?: number;
}

export interface PaintOptions {
  signal?: AbortSignal;
  /** Takes a tile that is on the GPU, so that it is not read back. */
  present?: (batch: Batch, texture: GPUTexture, region: Region) => void;
}
