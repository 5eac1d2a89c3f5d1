// What a screen shows of a scene at each moment. The studio and the live views share these rules.
import { asMovie } from './edit';
import type { Scene } from './schema';
import { isAnimated, sceneAt } from './timeline';

/** Gives the steps that a structure's grammar asks for. It is a function, since the grammar reader loads lazily. */
export type GrammarSteps = (scene: Scene) => number;

/** A structure opens fully grown. */
export const startTimeOf = (scene: Scene): number => (scene.kind === 'structure' ? 1 : 0);

/** The scene with its default motion, if it has no keyframes. A growing structure holds its frame unless it says not to. */
export function playbackOf(scene: Scene, grammarSteps: GrammarSteps, refits = false): Scene {
  const movie = asMovie(scene, () => grammarSteps(scene));
  if (movie.kind !== 'structure' || !movie.timeline?.tracks.steps || movie.centre || refits) return movie;
  return { ...movie, camera: { ...movie.camera, hold: movie.camera.hold ?? true } };
}

/** The picture on show at a time from 0 to 1. */
export function stillOnShow(scene: Scene, time: number, grammarSteps: GrammarSteps, refits = false): Scene {
  return sceneAt(time === 1 && !isAnimated(scene) ? scene : playbackOf(scene, grammarSteps, refits), time);
}
