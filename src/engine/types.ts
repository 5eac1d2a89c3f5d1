import type { Region, Size } from '../core/geometry';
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
export interface Prepared extends Report {
  draw: (region: Region, placement: Placement) => Promise<void>;
}

/** One tile of a picture, as RGBA. */
export interface Painted extends Report {
  pixels: Uint8Array;
}

/** What is to be said of a scene before it is drawn. */
export interface Assessment {
  notes: string[];
  /** If the GPU would spoil it: what to say when it goes to the CPU, and when the GPU is insisted on. */
  beyondGpu?: { auto: string; gpu: string };
}

/** All that the engine knows of one kind of scene. */
export interface Painter<S> {
  assess(scene: S): Assessment;
  /** `beyond` is the size of a picture that reaches past the scene's own. */
  prepare(batch: Batch, scene: S, beyond?: Size): Promise<Prepared>;
  paintOnCpu(scene: S, region: Region, signal?: AbortSignal, beyond?: Size): Promise<Painted>;
  /** Drops the results that it keeps. */
  clear(): void;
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
