// The studio's entry point: chooses the first scene, and connects the store, the engine and the parts of the page.
// lil-gui's package does not export its stylesheet. vite.config.ts drops the copy in its script.
import '../../../node_modules/lil-gui/dist/lil-gui.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/layout.css';
import './styles/teaching.css';
import './styles/timeline.css';
import './styles/views.css';
import { fieldJob } from '../../field/job';
import { checked } from '../../scene/edit';
import { loadGrammarTools } from '../../scene/grammar-loader';
import { PRESETS, presetScene } from '../../scene/presets';
import type { Scene } from '../../scene/schema';
import { isAnimated } from '../../scene/timeline';
import { actionsFor, attachActions } from './actions';
import { runReportingErrors, element, toast } from './dom';
import { attachPanel } from './panel';
import { attachStage } from './stage';
import { autosave, loadAutosave, draftFor, saveAsBackup } from './storage';
import { Store } from './store';
import type { Studio } from './studio';
import { attachTransport } from './transport';
import { Viewport } from './viewport';

/** An embedded page shows one scene, and leaves the visitor's own work alone. */
const isEmbedded = new URLSearchParams(location.search).has('embed');
let grammars: Studio['grammars'];

/** Returns the scene if its formula or grammar parses, and throws if not. */
async function validated(scene: Scene): Promise<Scene> {
  if (scene.kind === 'field') fieldJob({ ...scene, blend: scene.blend && { ...scene.blend, amount: 0.5 } }, scene.size);
  else {
    await loadGrammarTools();
    (grammars ??= await import('./grammars')).grammarOf(scene);
  }
  return scene;
}

async function sceneInAddress(): Promise<Scene | undefined> {
  if (location.hash.startsWith('#scene=')) return (await import('../../scene/link')).sceneFromLink(location.hash);
  const id = new URLSearchParams(location.search).get('scene');
  return id === null ? undefined : presetScene(id);
}

/** Saved scenes and links carry no preset id, so the title is the only clue to the preset that a scene came from. */
function presetWithSameTitle({ title, kind }: Scene): Scene | undefined {
  const preset = PRESETS.find(({ scene }) => scene.title === title && scene.kind === kind);
  return preset && presetScene(preset.id);
}

/** The scenes that came from a preset, a file, a link or a save during this visit, and so can be opened again. */
const reopenable = new Set<string>();

/** Saves the previous scene before `next` replaces it, unless it can be opened again from where it came. */
async function backUpBeforeOpening(next: Scene, previous?: Scene): Promise<void> {
  if (isEmbedded) return;
  reopenable.add(JSON.stringify(checked(next)));
  await runReportingErrors(() => {
    const json = JSON.stringify(previous);
    const name =
      previous &&
      !reopenable.has(json) &&
      json !== JSON.stringify(presetWithSameTitle(previous)) &&
      saveAsBackup(previous);
    if (name) toast(`Your earlier scene is in the gallery, as "${name}".`);
  });
}

/** The address wins over the autosave, which is then kept among the saves. One that fails is reported and skipped. */
async function firstScene(): Promise<Scene> {
  let previous: Scene | undefined;
  let requested: Scene | undefined;
  await runReportingErrors(
    async () => (previous = await Promise.resolve(loadAutosave()).then((scene) => scene && validated(scene))),
  );
  await runReportingErrors(async () => (requested = await sceneInAddress().then((scene) => scene && validated(scene))));
  if (requested) await backUpBeforeOpening(requested, previous);
  return requested ?? previous ?? presetScene('levin/20');
}

function start(first: Scene): void {
  // The preset is the store's home, so that resetting the framing still works after a reload.
  const store = new Store(first, presetWithSameTitle(first));
  store.draft = draftFor(first);
  const viewport = new Viewport(store);
  const studio: Studio = {
    store,
    engine: viewport.engine,
    viewport,
    open: async (scene) => {
      await backUpBeforeOpening(await validated(scene), store.scene);
      store.open(scene, { draft: draftFor(scene) });
    },
    adopt: async (variant) => {
      const replaced = store.adopt(await validated(variant));
      if (replaced.length > 0) toast(`This replaces the keyframes of ${replaced.join(', ')}. Undo brings them back.`);
    },
    get grammars() {
      return grammars;
    },
  };
  store.grammarSteps = (scene) => (scene.kind === 'structure' ? (grammars?.grammarOf(scene).steps ?? 0) : 0);
  store.finish = (scene, before) => grammars?.withSlidersWritten(scene, before) ?? scene;

  const runAction = (name: string): void =>
    void runReportingErrors(() => actions.find((action) => action.name === name)?.run());
  const actions = actionsFor(
    studio,
    attachTransport(store, () => runAction('keyframes')),
  );
  store.showTimeline = () => void (document.getElementById('timeline') ?? runAction('keyframes'));
  if (!isEmbedded) attachActions(studio, actions);
  if (!isEmbedded) attachPanel(studio, runAction);
  attachStage(studio);

  if (isEmbedded) {
    document.body.classList.add('clean');
    document.body.append(
      element(
        'a',
        { id: 'leave', className: 'card', href: location.href.replace(/embed=?&?/, ''), target: '_blank' },
        'Open in Morphogen',
      ),
    );
    viewport.redraw();
    if (isAnimated(first)) runAction('play');
  }

  store.on('settle', () => {
    if (isEmbedded) return;
    void runReportingErrors(() => autosave(store.scene));
    // The address no longer names what is shown, and a reload must bring back the work.
    if (location.search || location.hash) history.replaceState(null, '', location.pathname);
  });
  addEventListener('pagehide', () => store.settle());
  addEventListener(
    'hashchange',
    () => void runReportingErrors(() => sceneInAddress().then((scene) => scene && studio.open(scene))),
  );
  addEventListener('dragover', (event) => event.preventDefault());
  const onDrop = (event: DragEvent): void => {
    const files = [...(event.dataTransfer?.files ?? [])];
    if (files.length === 0) return;
    event.preventDefault();
    event.stopPropagation();
    const folder = event.dataTransfer?.items[0]?.webkitGetAsEntry();
    void runReportingErrors(async () => {
      const { filesIn, openFiles, openModel } = await import('./import');
      if (!folder?.isDirectory) return openFiles(studio, files);
      return openModel(studio, folder.name, await filesIn(folder as FileSystemDirectoryEntry));
    });
  };
  addEventListener('drop', onDrop, { capture: true });
}

void firstScene().then(start);
