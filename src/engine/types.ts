// What the engine and the painters of each kind of scene say to each other.
import type { Region } from '../core/geometry';
import type { Batch, Placement } from '../gpu/batch';

/** `auto` takes the GPU if there is one, and falls back to the CPU. `gpu` never falls back. */
export type Backend = 'auto' | 'gpu' | 'cpu';

/** How a picture was made. */
export interface RenderReport {
  backend: 'gpu' | 'cpu';
  /** What the user should know about it. */
  notes: string[];
  /** Why there is nothing to see, if that is so. */
  emptiness?: string;
  symbols?: number;
  segments?: number;
}

/** A scene that is ready on the GPU, to be drawn tile by tile. */
export interface PreparedScene extends RenderReport {
  draw: (region: Region, placement: Placement) => Promise<void>;
}

/** One tile of a picture, as RGBA. */
export interface PaintedTile extends RenderReport {
  pixels: Uint8Array;
}

/** What is known of a scene before a backend is chosen for it. */
export interface SceneAssessment {
  notes: string[];
  /** Set if f32 would spoil the picture: the note under `auto`, which moves to the CPU, and the one under `gpu`. */
  precisionNotes?: { auto: string; gpu: string };
}

/**
 * Draws one kind of scene on either backend, and caches its intermediate results. `screen` is given only for a
 * frame on a screen. It is all that the frame covers, which may extend past the scene's own size on any side.
 */
export interface Painter<S> {
  assess(scene: S): SceneAssessment;
  prepare(batch: Batch, scene: S, screen?: Region): Promise<PreparedScene>;
  paintOnCpu(scene: S, region: Region, signal?: AbortSignal, screen?: Region): Promise<PaintedTile>;
  /** Drops its cached results. */
  clear(): void;
}

/** A frame for a screen. It has pixels only if the CPU made it. */
export interface ScreenFrame extends RenderReport {
  pixels?: Uint8Array;
  /** The time that fewer pixels would shorten, which leaves out round trips and compiling. */
  pixelMs: number;
}

/** Records the commands that put a frame on the screen. The frame is at the top left of the texture. */
export type Present = (batch: Batch, frame: GPUTexture) => void;

/** All that the user should be told about a picture. */
export function messagesOf({ notes, emptiness }: Pick<RenderReport, 'notes' | 'emptiness'>): string[] {
  return emptiness ? [...notes, emptiness] : notes;
}
