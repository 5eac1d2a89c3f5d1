// Chooses the document that a visit begins with: the one in the address, or else the last one.
import { loadGrammarTools } from '../../scene/grammar-loader';
import { presetScene } from '../../scene/presets';
import { undefinedIfInvalid } from '../../scene/version-1';
import { holdsWork, isSameRevision, newDocument, type SceneDocument } from './documents/document';
import type { Keeper } from './documents/keeper';
import { browserStorage, OLD_AUTOSAVE, OLD_DRAFTS } from './documents/storage';
import { runReportingErrors } from './notices';

const defaultDocument = (): SceneDocument => newDocument(presetScene('levin/20'), true);

export async function loadReaderFor({ present }: SceneDocument): Promise<void> {
  if (present.scene.kind === 'structure') await loadGrammarTools();
}

/** A link leaves the address with the first edit, so it counts as work. One that is kept already is not kept twice. */
export async function documentInAddress(keeper?: Keeper): Promise<SceneDocument | undefined> {
  const id = new URLSearchParams(location.search).get('scene');
  if (!location.hash.startsWith('#scene')) return id === null ? undefined : newDocument(presetScene(id), true);
  const linked = newDocument((await import('../../scene/link')).sceneFromLink(location.hash), false);
  const kept = keeper?.list().flatMap((work) => undefinedIfInvalid(() => work.open()) ?? []);
  const twin = kept?.find(({ present }) => isSameRevision(present, linked.present));
  return twin ? Object.assign(twin, { time: linked.time }) : linked;
}

/** `replaced` is the work that the address has taken the place of. Whatever fails to open is reported and skipped. */
export async function firstDocument(keeper: Keeper): Promise<{ document: SceneDocument; replaced?: SceneDocument }> {
  let last: SceneDocument | undefined;
  let requested: SceneDocument | undefined;
  await runReportingErrors(() => (last = keeper.resume()));
  if ([OLD_AUTOSAVE, OLD_DRAFTS].some((key) => browserStorage.read(key) !== undefined))
    await runReportingErrors(async () => {
      const migrated = (await import('./documents/migration')).migrate(browserStorage, keeper);
      last ??= migrated;
    });
  await runReportingErrors(async () => (requested = await documentInAddress(keeper)));
  const isReplaced = last && requested && holdsWork(last) && !isSameRevision(last.present, requested.present);
  // It may be in this tab's own storage alone.
  if (last && isReplaced) keeper.add(last);
  return { document: requested ?? last ?? defaultDocument(), replaced: isReplaced ? last : undefined };
}
