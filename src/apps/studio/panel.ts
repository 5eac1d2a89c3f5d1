// The side panel: the title, the formula or grammar, and the controls, which are rebuilt when the scene needs others.
import { PRESETS } from '../../scene/presets';
import { sceneKindOf } from '../../scene/registry';
import type { Scene } from '../../scene/schema';
import { Controls, readsV } from './controls';
import { runReportingErrors, byId, keepingFocus } from './dom';
import { formulaEditor } from './formula-editor';
import type { Perform } from './gui';
import { allKnobsOf } from './knobs';
import type { Studio } from './studio';

/** A preset counts as edited once this changes. A grammar's numbers are left out, as it is still the same plant. */
const sourceOf = (scene: Scene): string =>
  scene.kind === 'field' ? `${scene.formula} ${scene.v}` : scene.grammar.replace(/[\d.]+/g, '');

export function attachPanel(studio: Studio, perform: Perform): void {
  const { store } = studio;
  const opened = new Set(['Form', 'Colour', ...(sceneKindOf(store.scene) === 'solid' ? ['Solid'] : [])]);
  // Aborting one of these removes the listeners of what was built with it.
  let controlsLife = new AbortController();
  let sourceLife = new AbortController();
  let builtFor = '';
  let sourceKind = '';
  let controls: Controls | undefined;

  const showSource = async (signal: AbortSignal): Promise<void> => {
    byId('source').replaceChildren();
    const editor =
      store.scene.kind === 'field'
        ? formulaEditor
        : await studio.viewport.firstPicture.then(async () => (await import('./grammar-editor')).grammarEditor);
    if (!signal.aborted) byId('source').replaceChildren(editor(store, signal));
  };

  const update = (rebuild = false): void => {
    const { scene } = store;
    const isEdited = scene.title === store.home.title && sourceOf(scene) !== sourceOf(store.home);
    const title = `${scene.title || 'Untitled'}${isEdited && PRESETS.some((preset) => preset.scene.title === scene.title) ? ', edited' : ''}`;
    byId('title').textContent = title;
    byId('note').textContent = title.endsWith(', edited') ? '' : scene.note;
    document.title = `${title} · Morphogen`;
    const kind = scene.kind === 'field' ? 'field' : scene.notation;
    if (kind !== sourceKind) {
      sourceKind = kind;
      sourceLife.abort();
      void runReportingErrors(() => showSource((sourceLife = new AbortController()).signal));
    }
    const next = [kind, allKnobsOf(studio.store).map(({ path }) => path), readsV(scene)].join();
    if (next === builtFor && !rebuild) return controls?.refresh();
    builtFor = next;
    keepingFocus(byId('controls'), () => {
      controlsLife.abort();
      controls?.gui.destroy();
      controls = new Controls(studio, perform, (controlsLife = new AbortController()).signal, opened);
    });
  };
  store.on('change', update);
  let { home } = store;
  store.on('open', () => {
    update(true);
    // Another scene starts at its title and text. An undo within one keeps its place.
    if (home !== store.home) byId('panel').scrollTop = 0;
    ({ home } = store);
  });
  update();
}
