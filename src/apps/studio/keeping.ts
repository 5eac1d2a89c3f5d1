// Saves the open document as the user works, and says so for as long as that fails.
import { sceneToJson } from '../../scene/scene';
import { withMoment } from '../../scene/playback';
import { asTyped, type Revision, type SceneDocument } from './documents/document';
import { download, fileNameFor } from './dom';
import { setWarning } from './notices';
import type { Studio } from './studio';

export function downloadDocument({ present, time }: SceneDocument): void {
  const json = sceneToJson(withMoment(asTyped(present), time));
  download(`${fileNameFor(present.scene.title)}.json`, new Blob([json], { type: 'application/json' }));
}

export function attachKeeping({ store, keeper }: Studio, openGallery: () => void): void {
  const downloaded = new WeakSet<Revision>();
  const atRisk = (): SceneDocument[] => [...keeper.unsaved].filter(({ present }) => !downloaded.has(present));
  const warn = (): void => {
    const { length } = atRisk();
    if (length === 0) return setWarning();
    const subject =
      length > 1 ? `${length} scenes are` : atRisk()[0] === store.document ? 'This scene is' : 'An earlier scene is';
    setWarning(
      `${subject} not saved, because this browser's storage is full or switched off. Closing this tab would lose the work.`,
      { label: 'Download', run: downloadNext },
      { label: 'Make room', run: openGallery },
    );
  };
  /** Browsers let a click save only one file unasked, so each click saves one. */
  const downloadNext = (): void => {
    const [document] = atRisk();
    downloadDocument(document);
    downloaded.add(document.present);
    warn();
  };
  const keep = (): void => keeper.keep(store.document);
  const finishAndKeep = (): void => {
    store.settle();
    keep();
  };

  keeper.onKept = warn;
  store.on('settle', keep);
  // Another tab may have made room, or deleted what is open here. Only a removal counts, or two tabs would answer each other.
  addEventListener('storage', ({ key, newValue }) => newValue === null && !key?.match(/\.(open\.|last$)/) && keep());
  document.addEventListener('visibilitychange', () => document.hidden || keep());
  addEventListener('pageshow', ({ persisted }) => persisted && keep());
  addEventListener('blur', finishAndKeep);
  addEventListener('pagehide', () => {
    store.settle();
    keeper.close();
  });
  addEventListener('beforeunload', (event) => {
    finishAndKeep();
    if (atRisk().length > 0) event.preventDefault();
  });
  keep();
}
