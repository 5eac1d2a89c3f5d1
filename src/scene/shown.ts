// What can be asked of a scene on a screen. A structure needs the grammar tools.
import { fieldJob } from '../field/job';
import type { Grammar } from '../structure/grammar/model';
import { grammarTools } from './grammar-loader';
import { playbackOf, stillOnShow, type GrammarSteps, type Shown } from './playback';
import type { Scene, StructureScene } from './schema';
import { sceneAt } from './timeline';
import { undefinedIfInvalid } from './version-1';

/** Undefined if the grammar has a fault, or cannot be read yet. */
export const readGrammar = (scene: StructureScene): Grammar | undefined =>
  undefinedIfInvalid(() => grammarTools?.grammarOf(scene));

const grammarSteps: GrammarSteps = (scene) => readGrammar(scene)?.steps ?? 0;

/** The scene with its default motion, if it has no keyframes. */
export const movieOf = (scene: Scene): Scene => playbackOf(scene, grammarSteps);

export const stillOf = <T extends Scene>({ scene, time }: Pick<Shown<T>, 'scene' | 'time'>): T =>
  stillOnShow(scene, time, grammarSteps) as T;

/** Throws an `InputError` if a formula or a grammar of the scene has a fault, or does not suit its other settings. */
export function requireReadable(scene: Scene): void {
  // A track gives a value to a parameter or a define, which the text must then have or allow.
  const still = scene.timeline ? sceneAt(scene, 0) : scene;
  if (still.kind === 'structure') return void grammarTools?.grammarOf(still);
  // Part-way through a morph, both formulas are read.
  fieldJob(still.blend ? { ...still, blend: { ...still.blend, amount: 0.5 } } : still, still.size);
}
