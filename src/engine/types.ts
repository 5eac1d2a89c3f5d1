import type { Region } from '../core/geometry';
import type { Batch, Placement } from '../gpu/batch';

export type Backend = 'auto' | 'gpu' | 'cpu';

/** How a picture was made. */
export interface Report {
  backend: 'gpu' | 'cpu';
  /** What the user should know about it. */
  notes: string[];
  /** Why there is nothing to see, if so. */
  emptiness?: string;
  symbols?: number;
  segments?: number;
}

/** A scene that is ready on the GPU, to be drawn tile by tile. */
export interface Painter extends Report {
  draw: (region: Region, placement: Placement) => Promise<void>;
}

/** One tile of a picture, as RGBA. */
export interface Painted extends Report {
  pixels: Uint8Array;
}

/** A frame for a screen. It has pixels only if the CPU made it. */
export interface Shown extends Report {
  pixels?: Uint8Array;
  /** The time that fewer pixels would shorten: work, and neither waiting nor compiling. */
  pixelMs: number;
}

/** Records the showing of a frame that is on the GPU, at the top left of a texture. */
export type Present = (batch: Batch, frame: GPUTexture) => void;

export function remarksOn({ notes, emptiness }: Pick<Report, 'notes' | 'emptiness'>): string[] {
  return emptiness ? [...notes, emptiness] : notes;
}
