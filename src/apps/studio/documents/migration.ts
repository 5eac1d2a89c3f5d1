// Turns what the first two releases kept in the browser into documents. They had one autosave for all tabs, and a list of
// drafts, each under the last text that could be read. Their named saves are still in use as they are.
import { withUnixLineEnds } from '../../../core/text';
import { parseFormula } from '../../../field/formula';
import { PRESETS, presetScene } from '../../../scene/presets';
import { fieldScene, structureScene } from '../../../scene/scene';
import type { Scene } from '../../../scene/schema';
import { undefinedIfInvalid } from '../../../scene/version-1';
import { grammarOf } from '../../../structure/grammar/notations';
import { NOTATIONS } from '../../../structure/settings';
import { isSameRevision, newDocument, presetWithSameTitle, sourceOf, type SceneDocument } from './document';
import type { Keeper } from './keeper';
import { NamedSaves, OLD_AUTOSAVE, OLD_DRAFTS, storedScene, type SafeStorage } from './storage';

/** They were stored newest first, in a flat list that alternates valid text and draft. */
function oldDrafts(storage: SafeStorage): { valid: string; draft: string }[] {
  const texts = storage.readJson<unknown[]>(OLD_DRAFTS);
  return (Array.isArray(texts) ? texts : []).flatMap((valid, k, all) => {
    const draft = all[k + 1];
    return k % 2 === 0 && typeof valid === 'string' && typeof draft === 'string' ? [{ valid, draft }] : [];
  });
}

/** A draft whose scene is gone gets a plain one, in the first notation that reads its valid text. */
function sceneAround(valid: string): Scene {
  const title = 'Recovered text';
  if (undefinedIfInvalid(() => parseFormula(valid))) return fieldScene({ title, formula: valid });
  const candidates = NOTATIONS.map((notation) => structureScene({ title, notation, grammar: valid }));
  return candidates.find((scene) => undefinedIfInvalid(() => grammarOf(scene))) ?? candidates[0];
}

/** Returns the document of the old autosave. The old keys are removed only once all that they held is safe. */
export function migrate(storage: SafeStorage, keeper: Keeper): SceneDocument | undefined {
  const saves = new NamedSaves(storage);
  const autosave = undefinedIfInvalid(() => storedScene(storage.readJson(OLD_AUTOSAVE)));
  const drafts = oldDrafts(storage);
  const saved = saves.names.flatMap((name) => undefinedIfInvalid(() => saves.load(name)) ?? []);
  const known = [...(autosave ? [autosave] : []), ...saved, ...PRESETS.map(({ id }) => presetScene(id))];
  const documents = drafts.map(({ valid, draft }): SceneDocument => {
    const document = newDocument(
      known.find((scene) => sourceOf(scene) === withUnixLineEnds(valid)) ?? sceneAround(valid),
      false,
    );
    return { ...document, present: { ...document.present, draft } };
  });
  let last = autosave && documents.find(({ present }) => isSameRevision({ scene: present.scene }, { scene: autosave }));
  if (autosave && !last) {
    const isPreset = JSON.stringify(presetWithSameTitle(autosave)) === JSON.stringify(autosave);
    documents.unshift((last = newDocument(autosave, isPreset)));
  }

  // An earlier try may have found room for only some.
  const kept = keeper.list().flatMap((work) => undefinedIfInvalid(() => work.open()) ?? []);
  const twinOf = (document: SceneDocument): SceneDocument =>
    kept.find(({ present }) => isSameRevision(present, document.present)) ?? document;
  const results = documents.toReversed().map((document) => keeper.add(twinOf(document)));
  const damaged = autosave ? undefined : storage.read(OLD_AUTOSAVE);
  if (damaged) results.push(saves.setAside('Autosave that did not open', damaged));
  if (results.every(Boolean)) for (const key of [OLD_AUTOSAVE, OLD_DRAFTS]) storage.remove(key);
  return last && twinOf(last);
}
