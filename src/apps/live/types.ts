// The public interface of a live view. All of it must stay compatible; docs/views.md describes it.
import type { Scene, SceneInput } from '../../scene/schema';

/** The type of a browser's class, or `object` in a program that has no such types, as one for Node may not. */
type Browser<Name extends string> = typeof globalThis extends Record<Name, { prototype: infer T }> ? T : object;

/** A canvas, or a texture of the `device` that is given with it. */
export type ViewTarget = Browser<'HTMLCanvasElement'> | Browser<'GPUTexture'>;

/** In CSS pixels. */
export type Inset = readonly [top: number, right: number, bottom: number, left: number];

export interface ViewOptions {
  /** `auto`, the default, takes a GPU if there is one. `gpu` never falls back to the CPU. */
  backend?: 'auto' | 'gpu' | 'cpu';
  /** Your own device, in place of the one that all views share. The view never destroys it. */
  device?: Browser<'GPUDevice'>;
  /**
   * Lets the user move the picture by pointer, wheel and keyboard. With `cooperative`, the wheel and an upright swipe
   * scroll the page until the picture has the focus. The default is `false`.
   */
  gestures?: boolean | 'cooperative';
  /**
   * An element that the canvas fills, and that clips it. It takes the gestures, and a field's last picture then slides
   * within it until the next is drawn.
   */
  container?: Browser<'HTMLElement'>;
}

/** A picture that a view has shown. */
export interface ViewFrame {
  /** False for a quick picture, which a finished one follows once the scene is at rest. */
  finished: boolean;
  /** The pixels that were computed. A quick picture may have fewer than the canvas. */
  width: number;
  height: number;
  backend: 'gpu' | 'cpu';
  /** The name of the GPU, if one is in use or stands by. */
  adapter?: string;
  ms: number;
  /** What a user should know about it, such as why it is empty. */
  notes: string[];
  /** The size of a structure. */
  symbols?: number;
  segments?: number;
}

/** The `detail` of each event. */
export interface ViewEvents {
  /** Another scene has been opened. */
  load: null;
  /** The scene has changed. */
  change: { byGesture: boolean };
  /** A gesture has ended, which is the moment to save the scene or to make a step of undo. */
  settle: null;
  /** `time` has changed. */
  time: null;
  play: null;
  pause: null;
  frame: ViewFrame;
  /** The finished picture is on screen. */
  idle: null;
  /** A deep zoom is working out its reference orbit. */
  progress: { done: number; total: number };
  /** Something that a user should know, such as a change of backend. */
  note: string;
  /** The scene cannot be drawn. The last picture stays. */
  error: Error;
}

export type ViewListener<K extends keyof ViewEvents> = (event: Event & { detail: ViewEvents[K] }) => void;

/** A scene that is kept drawn on a canvas or in a texture. A bad value throws an `InputError`, and changes nothing. */
export interface View {
  /** The scene with its defaults, not to be changed in place. Assigning an edited one keeps the time and the playing. */
  get scene(): Scene;
  set scene(scene: SceneInput);
  /** Opens another scene at its first moment, paused. A promise's failure is an `error` event. */
  load(scene: SceneInput | Promise<SceneInput>): void;
  /** Changes a setting for the whole movie. It takes the names of `--set`, and a value as text or as a scene holds it. */
  set(name: string, value: unknown): void;
  /** Changes several settings, or none if one is bad. */
  set(values: Record<string, unknown>): void;
  /** A setting's value at the moment on show, even if it is the grammar that gives it. */
  get(name: string): unknown;
  /** Undoes the user's gestures, and keeps what has been `set`. */
  resetFraming(): void;

  /** The moment of the movie, from 0 to 1. */
  time: number;
  /** The length of the movie in seconds, or 0 if nothing in the scene moves. */
  readonly duration: number;
  readonly playing: boolean;
  /** It is true at first, unless the user prefers reduced motion. */
  loop: boolean;
  play(): void;
  pause(): void;

  backend: 'auto' | 'gpu' | 'cpu';
  /** How much of each edge of the canvas is covered. The scene is framed in the rest, and the picture goes on beneath. */
  inset: Inset;
  /** Whether zooming in by a gesture raises a field's iterations and a structure's steps. It is true at first. */
  addsDetail: boolean;

  /**
   * Resolves when the finished picture is on screen, or while a movie plays, the next frame. It draws a view that is out
   * of sight, and rejects if the scene cannot be drawn.
   */
  idle(): Promise<void>;
  /** Lets go of the canvas at once, and resolves when the view's memory and threads are free. */
  destroy(): Promise<void>;

  addEventListener<K extends keyof ViewEvents>(
    type: K,
    listener: ViewListener<K>,
    options?: { once?: boolean; signal?: AbortSignal },
  ): void;
  removeEventListener<K extends keyof ViewEvents>(type: K, listener: ViewListener<K>): void;
}
