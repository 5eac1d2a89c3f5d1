// The side panel: the title, the formula or grammar, and the controls, which are rebuilt when the scene needs others.
import { allKnobsOf } from '../../scene/knobs';
import { sceneKindOf } from '../../scene/registry';
import type { Scene } from '../../scene/schema';
import type { View } from '../live';
import { Controls, readsV } from './controls';
import { presetWithSameTitle } from './documents/document';
import { assignChanged, byId, keepingFocus } from './dom';
import { formulaEditor } from './formula-editor';
import { functionMenus } from './fractint-menus';
import type { Perform } from './gui';
import { runReportingErrors } from './notices';
import type { Studio } from './studio';

/** A preset counts as edited once this changes. A grammar's numbers are left out, as it is still the same plant. */
const formOf = (scene: Scene): string =>
  scene.kind === 'field' ? `${scene.formula} ${scene.v}` : scene.grammar.replace(/[\d.]+/g, '');

/** Whatever is not needed to show something waits for this. */
function firstPicture(view: View): Promise<unknown> {
  return new Promise((resolve) => {
    view.addEventListener('frame', resolve, { once: true });
    view.addEventListener('error', resolve, { once: true });
  });
}

export function attachPanel(studio: Studio, perform: Perform): void {
  const { store } = studio;
  const opened = new Set(['Form', 'Colour', ...(sceneKindOf(store.scene) === 'solid' ? ['Solid'] : [])]);
  // Aborting one of these removes the listeners of what was built with it.
  let controlsLife = new AbortController();
  let sourceLife = new AbortController();
  let builtFor = '';
  let sourceKind = '';
  let controls: Controls | undefined;
  let preset: { title?: string; form?: string } = {};
  const pictureIsUp = store.fault ? Promise.resolve() : firstPicture(studio.view);

  const showSource = async (signal: AbortSignal): Promise<void> => {
    byId('source').replaceChildren();
    const editor =
      store.scene.kind === 'field'
        ? formulaEditor
        : await pictureIsUp.then(async () => (await import('./grammar-editor')).grammarEditor);
    if (!signal.aborted) byId('source').replaceChildren(editor(store, signal));
  };

  const update = (rebuild = false): void => {
    const { scene } = store;
    if (rebuild || scene.title !== preset.title) {
      const namesake = presetWithSameTitle(scene);
      preset = { title: scene.title, form: namesake && formOf(namesake) };
    }
    const isEdited = preset.form !== undefined && preset.form !== formOf(scene);
    const title = `${scene.title || 'Untitled'}${isEdited ? ', edited' : ''}`;
    assignChanged(byId('title'), { textContent: title });
    assignChanged(byId('note'), { textContent: isEdited ? '' : scene.note });
    assignChanged(document, { title: `${title} · Morphogen` });
    const kind = scene.kind === 'field' ? 'field' : scene.notation;
    if (kind !== sourceKind) {
      sourceKind = kind;
      sourceLife.abort();
      void runReportingErrors(() => showSource((sourceLife = new AbortController()).signal));
    }
    const next = [kind, allKnobsOf(store).map(({ path }) => path), readsV(scene), functionMenus(store).length].join();
    if (next === builtFor && !rebuild) return controls?.refresh();
    builtFor = next;
    keepingFocus(byId('controls'), () => {
      controlsLife.abort();
      controls?.destroy();
      controls = new Controls(studio, perform, (controlsLife = new AbortController()).signal, opened);
    });
  };
  store.on('change', update);
  let shown = store.document;
  store.on('open', () => {
    update(true);
    // Another scene starts at its title and text. An undo within one keeps its place.
    if (shown !== store.document) byId('panel').scrollTop = 0;
    shown = store.document;
  });
  update();
}
