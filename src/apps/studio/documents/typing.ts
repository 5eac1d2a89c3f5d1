// What typing does to a document.
import { AMBIGUOUS_LETTERS } from '../../../expression/formula';
import { freeNames, parseFormula } from '../../../field/formula';
import { checked } from '../../../scene/edit';
import { grammarTools } from '../../../scene/grammar-loader';
import type { FieldScene } from '../../../scene/schema';
import { requireReadable } from '../../../scene/shown';
import { sourceOf, type Revision } from './document';

/**
 * Sets the formula, and drops unused parameters such as x, y or μ, whose values would change how those letters parse.
 */
export function withFormula(scene: FieldScene, formula: string): FieldScene {
  const used = [...freeNames(parseFormula(formula, scene.parameters)), ...scene.perturbation.amplitude];
  const parameters = Object.entries(scene.parameters).filter(
    ([name]) => !AMBIGUOUS_LETTERS.includes(name) || used.includes(name),
  );
  return { ...scene, formula, parameters: Object.fromEntries(parameters) };
}

/** The revision with this text in its scene. It throws an `InputError` if the text cannot be read, or cannot go there. */
export function withTextRead({ scene, shelved }: Revision, text: string, time: number): Revision {
  if (text === sourceOf(scene)) return { scene, shelved };
  const edited =
    scene.kind === 'field'
      ? { scene: withFormula(scene, text), shelved }
      : grammarTools?.withGrammarText(scene, text, time, shelved);
  if (!edited) throw new Error('a structure was edited before its reader had loaded');
  const valid = checked(edited.scene);
  requireReadable(valid);
  return { scene: valid, shelved: edited.shelved };
}
