// What a screen shows of a scene at each moment. The studio and the live views share these rules.
import type { Size } from '../core/geometry';
import { asMovie } from './edit';
import type { Scene, StructureScene } from './schema';
import { isAnimated, sceneAt, timelineOf } from './timeline';

/** A scene as it is on a screen at one moment. */
export interface Shown<T extends Scene = Scene> {
  scene: T;
  /** From 0 to 1. */
  time: number;
  /** The box that the picture is framed in, in CSS pixels. */
  size: Size;
  /** Whether zooming in raises a field's iterations and a structure's steps. */
  addsDetail: boolean;
}

/** Gives the steps that a structure's grammar asks for. It is a function, since the grammar reader loads lazily. */
export type GrammarSteps = (scene: StructureScene) => number;

/** A structure opens at its most grown, and anything else at its start. */
function usualTimeOf(scene: Scene): number {
  if (scene.kind !== 'structure') return 0;
  const { tracks, pace } = timelineOf(scene);
  const keys = tracks.steps ?? [];
  const highest = keys.reduceRight((best, key) => (key.value > best.value ? key : best), keys[keys.length - 1]);
  return highest === keys[keys.length - 1] || pace ? 1 : highest.t;
}

/** A scene apart from the moment that it opens at. */
export function splitMoment<T extends Scene>({ time, ...rest }: T): { scene: T; time: number } {
  const scene = rest as T;
  return { scene, time: time ?? usualTimeOf(scene) };
}

/** A scene that opens at this moment, on a screen and in a still. */
export function withMoment<T extends Scene>(scene: T, time: number): T {
  // A still is otherwise a movie's first frame, but the last of a structure's default growth.
  const isImplied = time === usualTimeOf(scene) && (time === 0 || !isAnimated(scene));
  return isImplied || (scene.kind === 'field' && !scene.algebra && !isAnimated(scene)) ? scene : { ...scene, time };
}

/** The scene with its default motion, if it has no keyframes. A growing structure holds its frame unless it says not to. */
export function playbackOf(scene: Scene, grammarSteps: GrammarSteps): Scene {
  const movie = asMovie(scene, () => grammarSteps(scene as StructureScene));
  if (movie.kind !== 'structure' || !movie.timeline?.tracks.steps || movie.centre) return movie;
  return { ...movie, camera: { ...movie.camera, hold: movie.camera.hold ?? true } };
}

/** The picture on show at a time from 0 to 1. */
export function stillOnShow(scene: Scene, time: number, grammarSteps: GrammarSteps): Scene {
  return sceneAt(time === 1 && !isAnimated(scene) ? scene : playbackOf(scene, grammarSteps), time);
}
