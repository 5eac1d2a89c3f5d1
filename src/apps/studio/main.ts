// The studio's entry point: chooses the first scene, and connects the store, the engine and the parts of the page.
// lil-gui's package does not export its stylesheet. vite.config.ts drops the copy in its script.
import '../../../node_modules/lil-gui/dist/lil-gui.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/layout.css';
import './styles/small-windows.css';
import './styles/teaching.css';
import './styles/timeline.css';
import './styles/views.css';
import { sharedEngine } from '../../hosts/web/shared';
import { checkScene } from '../../scene/scene';
import { actionsFor, attachActions } from './actions';
import { holdsWork, newDocument, type SceneDocument } from './documents/document';
import { Keeper } from './documents/keeper';
import { browserStorage, NamedSaves, SafeStorage } from './documents/storage';
import { showEmbedded } from './embed';
import { attachKeeping } from './keeping';
import { runReportingErrors, toast } from './notices';
import { documentInAddress, firstDocument, loadReaderFor } from './opening';
import { attachPanel } from './panel';
import { frameOf } from './room';
import { attachStage } from './stage';
import { Store } from './store';
import type { Studio } from './studio';
import { attachTransport } from './transport';

function offerToGoBack(studio: Studio, replaced: SceneDocument): void {
  if (studio.keeper.unsaved.has(replaced)) return;
  toast('Your earlier scene is in the gallery, under Recent work.', {
    label: 'Go back',
    run: () => studio.openDocument(replaced),
  });
}

function studioOn(store: Store, keeper: Keeper): Studio {
  const view = attachStage(store);
  store.notify = toast;
  store.frameSize = () => [frameOf(view).width, frameOf(view).height];
  const studio: Studio = {
    store,
    view,
    engine: sharedEngine({ backend: 'auto', notify: toast }).engine,
    keeper,
    saves: new NamedSaves(browserStorage),
    open: async (scene) => studio.openDocument(newDocument(checkScene(scene), true)),
    create: async (scene) => studio.openDocument(newDocument(checkScene(scene), false)),
    openDocument: async (document) => {
      await loadReaderFor(document);
      const replaced = store.document;
      store.open(document);
      if (replaced !== document && holdsWork(replaced)) offerToGoBack(studio, replaced);
    },
  };
  return studio;
}

/** The address names a scene until that is edited or replaced. After that, a reload must bring back the work. */
function followAddress(studio: Studio): void {
  const { store, keeper } = studio;
  let named = store.document.present;
  store.on('change', () => {
    if (store.document.present !== named && (location.search || location.hash))
      history.replaceState(null, '', location.pathname);
  });
  const openAddress = async (): Promise<void> => {
    const document = await documentInAddress(keeper);
    if (!document) return;
    await loadReaderFor(document);
    store.settle();
    named = document.present;
    await studio.openDocument(document);
  };
  addEventListener('hashchange', () => void runReportingErrors(openAddress));
}

function acceptDrops(studio: Studio): void {
  const onDrop = (event: DragEvent): void => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    event.stopPropagation();
    // The entries are gone once the event has been handled.
    const entries = [...(event.dataTransfer?.items ?? [])].map((item) => item.webkitGetAsEntry());
    const folders = entries.filter((entry): entry is FileSystemDirectoryEntry => Boolean(entry?.isDirectory));
    const loose = files.filter(({ name }) => !folders.some((folder) => folder.name === name));
    void runReportingErrors(async () => (await import('./import')).openFiles(studio, loose, folders));
  };
  addEventListener('dragover', (event) => event.preventDefault());
  addEventListener('drop', onDrop, { capture: true });
}

async function start(): Promise<void> {
  const keeper = new Keeper(browserStorage, new SafeStorage(() => sessionStorage));
  const { document: first, replaced } = await firstDocument(keeper);
  await loadReaderFor(first);
  const studio = studioOn(new Store(first), keeper);
  const runAction = (name: string): void =>
    void runReportingErrors(() => actions.find((action) => action.name === name)?.run());
  const actions = actionsFor(
    studio,
    attachTransport(studio, () => runAction('keyframes')),
  );
  studio.store.showTimeline = () => void (document.getElementById('timeline') ?? runAction('keyframes'));
  attachActions(studio, actions);
  attachPanel(studio, runAction);
  attachKeeping(studio, () => runAction('gallery'));
  followAddress(studio);
  acceptDrops(studio);
  if (replaced) offerToGoBack(studio, replaced);
}

void runReportingErrors(new URLSearchParams(location.search).has('embed') ? showEmbedded : start);
