// The commands that buttons and keyboard shortcuts run. Each view is loaded when it is first opened.
import { InputError } from '../../core/errors';
import { assignChanged, box, button, byId, iconButton } from './dom';
import { runReportingErrors } from './notices';
import { resetFraming } from './framing';
import type { Action, Studio } from './studio';

export function actionsFor(studio: Studio, togglePlay: () => void): Action[] {
  const { store, view } = studio;
  /** What is made from the picture on show needs one to be there, and to stand still meanwhile. */
  const ofPicture = (run: () => unknown) => (): unknown => {
    if (store.fault) throw new InputError(`This scene has a fault to repair first: ${store.fault.message}`);
    view.pause();
    return run();
  };
  const paused = (run: () => unknown) => (): unknown => {
    view.pause();
    store.settle();
    return run();
  };
  const lazyView = (load: () => Promise<{ show: (studio: Studio) => unknown }>) => async () =>
    (await load()).show(studio);
  const togglePanel = (): void => void (byId('panel').hidden = !byId('panel').hidden);
  const togglePresentation = (): void => {
    document.getElementById('leave')?.remove();
    if (document.body.classList.toggle('clean'))
      document.body.append(Object.assign(button('Show the controls', togglePresentation, 'card'), { id: 'leave' }));
  };
  const actions: Action[] = [
    { name: 'new', description: 'Start a new scene', key: 'N', run: lazyView(() => import('./views/new')) },
    {
      name: 'language',
      description: 'Help with the language',
      key: 'L',
      run: async () => (await import('./views/new')).showLanguage(studio),
    },
    {
      name: 'derivation',
      description: 'Step through a derivation',
      key: 'R',
      run: ofPicture(lazyView(() => import('./views/derivation'))),
    },
    { name: 'clean', description: 'The picture alone, for a projector', key: 'V', run: togglePresentation },
    {
      name: 'gallery',
      description: 'Gallery, recent work and your saves',
      key: 'G',
      run: lazyView(() => import('./views/gallery')),
    },
    {
      name: 'explore',
      description: 'Explore mutants and sweeps',
      key: 'X',
      run: ofPicture(lazyView(() => import('./views/explore'))),
    },
    { name: 'analyze', description: 'Analyze', key: 'A', run: ofPicture(lazyView(() => import('./views/analyze'))) },
    {
      name: 'export',
      description: 'Export a picture, a model or a movie',
      key: 'E',
      run: paused(lazyView(() => import('./views/export'))),
    },
    {
      name: 'share',
      description: 'Save and share',
      key: 'Mod+S',
      run: paused(lazyView(() => import('./views/share'))),
    },
    {
      name: 'open',
      description: 'Open a file, or drop one anywhere',
      key: 'Mod+O',
      run: async () => (await import('./import')).chooseFiles(studio),
    },
    { name: 'undo', description: 'Undo', key: 'Mod+Z', run: () => store.stepHistory('back') },
    { name: 'redo', description: 'Redo', key: 'Mod+Shift+Z', run: () => store.stepHistory('forward') },
    { name: 'play', description: 'Play or pause', key: 'Space', run: togglePlay },
    { name: 'keyframes', description: 'Timeline', key: 'K', run: lazyView(() => import('./views/timeline/dock')) },
    {
      name: 'morph',
      description: 'Morph into another field',
      key: 'M',
      run: ofPicture(async () => (await import('./views/gallery')).chooseMorph(studio)),
    },
    {
      name: 'fit picture',
      description: 'Fit a formula to a picture or a sketch',
      key: 'T',
      run: lazyView(() => import('./views/fit')),
    },
    { name: 'palette', description: 'Edit the palette', key: 'P', run: lazyView(() => import('./views/palette')) },
    { name: 'inspect', description: 'Inspect a cell', key: 'I', run: lazyView(() => import('./views/inspect')) },
    {
      name: 'differences',
      description: 'Where GPU and CPU differ',
      key: 'D',
      run: lazyView(() => import('./views/differences')),
    },
    { name: 'membranes', description: 'Show the membranes', run: lazyView(() => import('./views/membranes')) },
    { name: 'bench', description: 'Benchmark and self-test', key: 'B', run: lazyView(() => import('./views/bench')) },
    {
      name: 'dive',
      description: 'Dive a billion times deeper, towards detail',
      key: 'Z',
      run: ofPicture(async () => (await import('./views/dive')).diveDeeper(studio)),
    },
    {
      name: 'zoom movie',
      description: 'Make a movie of the way here',
      run: async () => (await import('./views/dive')).makeZoomMovie(studio),
    },
    {
      name: 'loop',
      description: 'Make a zoom that loops',
      run: async () => (await import('./views/dive')).makeLoop(studio),
    },
    { name: 'fit', description: 'Frame the picture again', key: 'F', run: () => resetFraming(store) },
    { name: 'panel', description: 'Hide or show the controls', key: 'H', run: togglePanel },
    { name: 'help', description: 'Help', key: '?', run: async () => (await import('./views/help')).show(actions) },
  ];
  return actions;
}

const ICONS = {
  undo: 'M6 3L3 6l3 3M3 6h6.5a3.5 3.5 0 0 1 0 7H7',
  redo: 'M10 3l3 3-3 3M13 6H6.5a3.5 3.5 0 0 0 0 7H9',
  panel: 'M2 5h12M2 11h12M10.5 3v4M5.5 9v4',
  help: 'M5.5 5.5a2.5 2.5 0 1 1 3.6 2.25C8.4 8.1 8 8.6 8 9.5M8 12.5v.1',
};

/** Builds the toolbar, and binds the keyboard shortcuts. */
export function attachActions({ store }: Studio, actions: Action[]): void {
  const actionNamed = (name: string): Action => actions.find((action) => action.name === name) as Action;
  const textButtons = ['New', 'Open', 'Gallery', 'Explore', 'Analyze', 'Export', 'Share'].map((label) =>
    button(label, actionNamed(label.toLowerCase()).run),
  );
  const icon = (name: keyof typeof ICONS): HTMLButtonElement =>
    iconButton(actionNamed(name).description, ICONS[name], actionNamed(name).run);
  const undo = icon('undo');
  const redo = icon('redo');
  byId('toolbar').append(...textButtons, box('icons', undo, redo, icon('panel'), icon('help')));
  const updateHistoryButtons = (): void => {
    assignChanged(undo, { disabled: !store.canUndo });
    assignChanged(redo, { disabled: !store.canRedo });
  };
  store.on('change', updateHistoryButtons);
  store.on('settle', updateHistoryButtons);
  updateHistoryButtons();

  const onKey = (event: KeyboardEvent): void => {
    const target = event.target as HTMLElement;
    const hasModifier = event.ctrlKey || event.metaKey;
    const key = event.key === ' ' ? 'Space' : event.key.toUpperCase();
    const chord = hasModifier ? `Mod+${event.shiftKey ? 'Shift+' : ''}${key}`.replace('Mod+Y', 'Mod+Shift+Z') : key;
    const isTyping = target.closest('input:not([type=range], [type=checkbox]), textarea, select, [contenteditable]');
    const isKeyTaken =
      document.querySelector('dialog[open]') ||
      event.altKey ||
      (!hasModifier && isTyping) ||
      (key === 'Space' && target.closest('button, input'));
    const action = isKeyTaken ? undefined : actions.find((candidate) => candidate.key === chord);
    if (!action) return;
    event.preventDefault();
    void runReportingErrors(action.run);
  };
  // lil-gui stops key presses from bubbling, so they are taken in the capture phase.
  addEventListener('keydown', onKey, { capture: true });
}
