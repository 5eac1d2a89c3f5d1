import type { Size } from '../../core/geometry';

export interface Reel {
  size: Size;
  frames: number;
  fps: number;
}

export interface Encoder {
  add(pixels: Uint8Array): Promise<void>;
  finish(): Promise<void>;
  cancel(): Promise<void>;
}
