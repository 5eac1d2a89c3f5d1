// What typing does to a document.
import { AMBIGUOUS_LETTERS } from '../../../expression/formula';
import { expressionsOf } from '../../../expression/formula/model';
import { nodesOf } from '../../../expression/tree';
import { formulaOf, freeNames, parseFormula } from '../../../field/formula';
import { checked } from '../../../scene/edit';
import { grammarTools } from '../../../scene/grammar-loader';
import { namesInText } from '../../../scene/knobs';
import type { FieldScene } from '../../../scene/schema';
import { requireReadable } from '../../../scene/shown';
import { trackOver } from '../../../scene/timeline';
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

const usesOf = (scene: FieldScene, name: string): number =>
  expressionsOf(formulaOf(scene))
    .flatMap((tree) => nodesOf(tree))
    .filter((node) => node.kind === 'name' && node.name === name).length;

/** Gives a parameter's value and keyframes to the one that has taken its place, unless that has its own. */
function withParameterRenamed(before: FieldScene, after: FieldScene): FieldScene {
  const now = namesInText(after);
  const [gone, ...otherGone] = namesInText(before).filter((name) => !now.includes(name));
  if (!gone) return after;
  // Where a name is used twice, its successor is there already when the last use changes.
  const [added, ...otherAdded] = now.filter((name) => usesOf(after, name) > usesOf(before, name));
  if (!added || otherGone.length + otherAdded.length > 0) return after;
  if (added in after.parameters || trackOver(after, `parameters.${added}.0`)) return after;
  const renamed = <T>(table: Record<string, T>, prefix: string): Record<string, T> => {
    const old = prefix + gone;
    const nameOf = (key: string): string =>
      `${key}.`.startsWith(`${old}.`) ? prefix + added + key.slice(old.length) : key;
    return Object.fromEntries(Object.entries(table).map(([key, value]) => [nameOf(key), value]));
  };
  const { digits, timeline } = after;
  const value = gone in before.parameters && { [gone]: before.parameters[gone] };
  return {
    ...after,
    parameters: renamed({ ...after.parameters, ...value }, ''),
    digits: digits && renamed(digits, 'parameters.'),
    timeline: timeline && { ...timeline, tracks: renamed(timeline.tracks, 'parameters.') },
  };
}

/** The revision with this text in its scene. It throws an `InputError` if the text cannot be read, or cannot go there. */
export function withTextRead({ scene, shelved }: Revision, text: string, time: number): Revision {
  if (text === sourceOf(scene)) return { scene, shelved };
  const edited =
    scene.kind === 'field'
      ? { scene: withParameterRenamed(scene, withFormula(scene, text)), shelved }
      : grammarTools?.withGrammarText(scene, text, time, shelved);
  if (!edited) throw new Error('a structure was edited before its reader had loaded');
  const valid = checked(edited.scene);
  requireReadable(valid);
  return { scene: valid, shelved: edited.shelved };
}

/**
 * The keystrokes that change one word or number. They count as one edit of the revision that they began with, so the
 * texts on the way leave no trace: backspacing over 0.7 passes through 0, which must not become a keyframe.
 */
export interface TypingRun {
  base: Revision;
  /** Where in the text the last keystroke's change begins and ends. */
  from: number;
  to: number;
}

/** The run that typing `text` belongs to. While there is a draft, every keystroke goes on with the same one. */
export function runAfter(run: TypingRun | undefined, present: Revision, text: string): TypingRun {
  const old = present.draft ?? sourceOf(present.scene);
  const shorter = Math.min(old.length, text.length);
  let from = 0;
  while (from < shorter && old[from] === text[from]) from++;
  let kept = 0;
  while (from + kept < shorter && old[old.length - 1 - kept] === text[text.length - 1 - kept]) kept++;
  const to = text.length - kept;
  const isNextTo = run && from <= run.to && old.length - kept >= run.from;
  const endsWord =
    run && /[\p{L}\d]$/u.test(old.slice(run.from, run.to)) && /^[^\p{L}\d_.]/u.test(text.slice(from, to));
  const goesOn = run && (present.draft !== undefined || (isNextTo && !endsWord));
  return { base: goesOn ? run.base : present, from, to };
}

/** A draft keeps the last picture. But if the texts on the way to it have changed keyframes, those changes are dropped. */
export function withDraft({ base }: TypingRun, present: Revision, draft: string): Revision {
  const hasSameKeys = JSON.stringify(base.scene.timeline) === JSON.stringify(present.scene.timeline);
  return { ...(hasSameKeys ? present : base), draft };
}

/** The parameters and defines that have keyframes, although the text no longer has them. */
export function namesWithIdleKeys({ scene, shelved = {} }: Revision): string[] {
  if (scene.kind !== 'field') return Object.keys(shelved);
  const keyed = Object.keys(scene.timeline?.tracks ?? {}).flatMap(
    (path) => /^parameters\.([^.]+)/.exec(path)?.[1] ?? [],
  );
  return keyed.filter((name) => !namesInText(scene).includes(name));
}
