// The user's own entries in the gallery: the documents that the studio has kept, and the named saves.
import { undefinedIfInvalid } from '../../../scene/version-1';
import type { Scene } from '../../../scene/schema';
import { sourceOf } from '../documents/document';
import type { KeptWork } from '../documents/keeper';
import { download, fileNameFor } from '../dom';
import { downloadDocument } from '../keeping';
import type { Studio } from '../studio';

export interface GalleryItem {
  group: string;
  title: string;
  caption: string;
  /** A preset's id. */
  id: string;
  scene: () => Scene;
  /** Without it, the scene is opened as a new document. */
  open?: () => Promise<void>;
  kept?: { download: () => void; remove: () => void };
}

const downloadText = (title: string, text: string): void => download(`${fileNameFor(title)}.json`, new Blob([text]));

function recentItem(studio: Studio, work: KeptWork): GalleryItem {
  const document = undefinedIfInvalid(work.open);
  const { scene, draft } = document?.present ?? {};
  const title = scene ? scene.title || 'Untitled' : 'A damaged entry';
  const facts = [
    work.isUnsaved
      ? 'Not saved'
      : new Date(work.modified).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' }),
    work.isOpenElsewhere && 'open in another tab',
    draft !== undefined && 'with text to repair',
    scene && (draft ?? sourceOf(scene)).slice(0, 2000),
  ];
  return {
    group: 'Recent work',
    title,
    caption: facts.filter(Boolean).join(' · '),
    id: '',
    scene: () => work.open().present.scene,
    open: () => studio.openDocument(work.open()),
    kept: {
      download: () => (document ? downloadDocument(document) : downloadText(title, work.text())),
      remove: () => studio.keeper.delete(work.id),
    },
  };
}

/** The open document is left out, since it is on the screen. */
export function ownItems(studio: Studio): GalleryItem[] {
  const { store, keeper, saves } = studio;
  const recent = keeper.list(store.recentlyOpen).filter((work) => undefinedIfInvalid(work.open) !== store.document);
  const saved = saves.names.map((name): GalleryItem => {
    const remove = (): void => {
      saves.delete(name);
      keeper.keep(store.document);
    };
    return {
      group: 'Your saves',
      title: name,
      caption: 'Kept in this browser.',
      id: '',
      scene: () => saves.load(name),
      kept: { download: () => downloadText(name, saves.textOf(name)), remove },
    };
  });
  return [...recent.map((work) => recentItem(studio, work)), ...saved];
}
