// The panel's lil-gui controls. A setting that declares a control gets it with no code here. The others are written
// by hand, because they change several settings at once or are not settings at all.
import GUI, { type Controller } from 'lil-gui';
import type { PanelFolder } from '../../core/declare';
import { clamp } from '../../core/geometry';
import { formulaOf, freeNames } from '../../field/formula';
import { fieldJob } from '../../field/job';
import { ALGEBRAS } from '../../field/settings';
import { checked } from '../../scene/edit';
import { allKnobsOf, controlledSettings, isLive, labelOf, type Knob } from '../../scene/knobs';
import { withValue, type SettingPath } from '../../scene/paths';
import { PRESETS, presetScene } from '../../scene/presets';
import { appliesTo, findSetting, type SettingEntry } from '../../scene/registry';
import type { FieldScene, Scene } from '../../scene/schema';
import { flattened, solidified } from '../../scene/solid';
import { PALETTE_NAMES, type Palette } from '../../view/settings';
import { runReportingErrors, byId, toast } from './dom';
import { edgeChoices } from './edges';
import { addAction, bind, type Perform } from './gui';
import { keyframeButton } from './keyframes';
import { functionMenus, numberingMenus } from './fractint-menus';
import { addPlaceControls } from './place-controls';
import { attachSliderDrag } from './slider-drag';
import type { Studio } from './studio';
import { vPad } from './v-pad';

export function readsV(scene: Scene): boolean {
  return scene.kind === 'field' && freeNames(formulaOf(scene)).includes('v');
}

const FOLDERS: PanelFolder[] = ['Form', 'Solid', 'Colour', 'Colour numbers', 'View', 'Light', 'Rule', 'Tools'];

export class Controls {
  readonly gui = new GUI({ container: byId('controls') });
  private readonly folders: Record<PanelFolder, GUI>;
  /** Controls that show only while their setting has an effect. Hiding one, unlike rebuilding, keeps what is being typed. */
  private readonly conditional = new Map<Controller, SettingEntry>();

  constructor(
    private readonly studio: Studio,
    private readonly perform: Perform,
    private readonly signal: AbortSignal,
    opened: Set<string>,
  ) {
    const { store } = studio;
    const titles = Object.fromEntries(PRESETS.map(({ id, scene }) => [scene.title, id]));
    const current = (): string => (Object.hasOwn(titles, store.scene.title) ? titles[store.scene.title] : 'choose…');
    bind(this.gui, 'preset', current, (id) => studio.open(presetScene(id)), titles);
    const named = FOLDERS.map((name) => [name, this.gui.addFolder(name).open(opened.has(name))]);
    const folders = (this.folders = Object.fromEntries(named) as Record<PanelFolder, GUI>);
    for (const [name, folder] of Object.entries(folders))
      folder.onOpenClose(() => (opened.delete(name) ? undefined : opened.add(name)));

    const palette = (): string =>
      typeof store.scene.colour.palette === 'string' ? store.scene.colour.palette : 'custom';
    bind(folders.Colour, 'palette', palette, (name) => store.set({ 'colour.palette': name as Palette }), [
      ...PALETTE_NAMES,
    ]);
    if (store.scene.kind === 'field') this.addFieldControls();
    for (const entry of controlledSettings(store.scene)) if (!entry.counts) this.addChoice(entry);
    for (const knob of allKnobsOf(studio.store)) this.addSlider(knob);
    if (store.scene.kind === 'structure') void runReportingErrors(() => this.addStructureControls());
    this.action(folders.Colour, 'Edit the palette…', 'palette');
    this.addTools(folders.Tools);
    this.gui.onFinishChange(() => store.settleSoon());
    // A number changed from the keyboard is finished only when its box is left, which may be never.
    this.gui.domElement.addEventListener('keyup', () => store.settleSoon(), { capture: true });
    this.refresh();
  }

  private folderOf({ control }: SettingEntry): GUI {
    return this.folders[control?.folder ?? 'Tools'];
  }

  private applies(path: string): boolean {
    const { scene } = this.studio.store;
    const entry = findSetting(scene, path);
    return entry !== undefined && appliesTo(scene, entry);
  }

  private addSlider({ label, path, entry, value, range, limits, step }: Knob): void {
    const { store } = this.studio;
    const set = (number: number): void => {
      // New steps are to be seen whole, not part-way through the default growth.
      if (path === 'steps' && !store.scene.timeline?.tracks.steps) store.time = 1;
      store.holdsDetail ||= path === 'iterations';
      store.set({ [path]: number });
    };
    const grain = step ?? 10 ** Math.floor(Math.log10((range[1] - range[0]) / 200));
    const controller = bind(
      this.folderOf(entry),
      label,
      () => (Number.isInteger(value()) ? value() : +value().toPrecision(6)),
      set,
      ...range,
      grain,
    );
    this.conditional.set(controller, entry);
    if (entry.animates) controller.domElement.append(keyframeButton(store, path, label, value, this.signal));
    // The slider's ends are only a suggestion. They give way to a value that is typed or stepped past them.
    const ends = [...range];
    const widenTo = (...numbers: number[]): void => {
      const wanted = numbers.filter(Number.isFinite).map((number) => clamp(number, ...limits));
      controller.min((ends[0] = Math.min(ends[0], ...wanted))).max((ends[1] = Math.max(ends[1], ...wanted)));
    };
    const stride = 10 * (step ?? (range[1] - range[0]) / 200);
    const before = { capture: true };
    controller.domElement.addEventListener(
      'input',
      ({ target }) => widenTo(parseFloat((target as HTMLInputElement).value)),
      before,
    );
    for (const type of ['keydown', 'wheel'])
      controller.domElement.addEventListener(type, () => widenTo(value() - stride, value() + stride), before);
    controller.domElement.addEventListener('pointerdown', () => store.settle(), before);
    attachSliderDrag(controller.domElement.querySelector('.lil-slider') as HTMLElement, {
      get: () => (value() - ends[0]) / (ends[1] - ends[0]),
      set: (share) => {
        const snapped = grain * Math.round((ends[0] + share * (ends[1] - ends[0])) / grain);
        controller.setValue(clamp(+snapped.toPrecision(12), ends[0], ends[1]));
      },
      end: () => store.settleSoon(),
    });
    const refuseComma = (event: Event): void => {
      if (!(event.target as HTMLInputElement).value.includes(',')) return;
      event.stopPropagation();
      toast('Write decimals with a point, as in 0.5.');
    };
    controller.domElement.addEventListener('input', refuseComma, { capture: true });
  }

  /** A menu, a checkbox, or a box for text. */
  private addChoice(entry: SettingEntry): void {
    const { store } = this.studio;
    const path = entry.path as SettingPath;
    const get = (): unknown => store.get(path) ?? entry.default ?? entry.neutral;
    const set = (value: unknown): void => store.commit(withValue(store.scene, path, value));
    const controller = entry.isText
      ? this.addFormulaBox(entry)
      : bind(this.folderOf(entry), labelOf(entry), get, set, entry.choices);
    this.conditional.set(controller, entry);
  }

  /** Only finished text is read, and the box keeps what is typed meanwhile. */
  private addFormulaBox(entry: SettingEntry): Controller {
    const { store } = this.studio;
    const path = entry.path as SettingPath;
    const typed = { text: store.get(path) as string };
    store.on('settle', () => (typed.text = store.get(path) as string), this.signal);
    const finish = (text: string): void => {
      const scene = checked(withValue(store.scene, path, text));
      // This throws if the text does not parse.
      if (scene.kind === 'field') fieldJob(scene, scene.size);
      store.commit(scene);
    };
    return this.folderOf(entry)
      .add(typed, 'text')
      .name(labelOf(entry))
      .onFinishChange((text: string) => void runReportingErrors(() => finish(text)));
  }

  private action(folder: GUI, label: string, name: string): void {
    addAction(folder, this.perform, label, name);
  }

  private addAlgebraMenu(): void {
    const { store } = this.studio;
    const setAlgebra = (algebra: string): void => {
      const scene = store.scene as FieldScene;
      store.commit(algebra === 'flat' ? flattened(scene) : withValue(solidified(scene), 'algebra', algebra));
    };
    bind(this.folders.Solid, 'numbers', () => store.get('algebra') ?? 'flat', setAlgebra, ['flat', ...ALGEBRAS]);
  }

  private addDeepZoomControls(folder: GUI): void {
    const { store } = this.studio;
    addPlaceControls(folder, this.studio, this.signal);
    bind(
      folder,
      'iterations rise',
      () => !store.holdsDetail,
      (rise) => (store.holdsDetail = !rise),
    );
    this.action(folder, 'Dive deeper', 'dive');
    this.action(folder, 'Make a movie of the way here', 'zoom movie');
  }

  private addFieldControls(): void {
    const { store } = this.studio;
    const { Form, View, 'Colour numbers': Numbers } = this.folders;
    if (readsV(store.scene)) Form.$children.append(vPad(this.studio, this.signal));
    this.addAlgebraMenu();
    if (this.applies('centre')) this.addDeepZoomControls(View);
    for (const menu of functionMenus(store)) bind(Form, menu.label, menu.get, menu.set, menu.options);
    if (this.applies('numbering'))
      for (const menu of numberingMenus(store)) bind(Numbers, menu.label, menu.get, menu.set, menu.options);
  }

  private async addStructureControls(): Promise<void> {
    const { addStructureControls } = await import('./structure-controls');
    if (this.signal.aborted) return;
    addStructureControls(this.folders, this.studio.store, this.perform);
    this.refresh();
  }

  private addTools(folder: GUI): void {
    const { store, engine, viewport } = this.studio;
    if (store.scene.kind === 'field') {
      this.action(folder, 'Frame the picture again', 'fit');
      this.action(folder, 'Inspect a cell', 'inspect');
      this.action(folder, 'Morph into…', 'morph');
    }
    this.action(folder, 'Help with the language', 'language');
    this.action(folder, 'The picture alone', 'clean');
    this.action(folder, 'Fit a formula to a picture…', 'fit picture');
    this.action(folder, 'Where GPU and CPU differ', 'differences');
    this.action(folder, 'Benchmark and self-test…', 'bench');
    this.action(folder, 'Help', 'help');
    const setBackend = (backend: typeof engine.backend): void => {
      engine.backend = backend;
      viewport.redraw();
    };
    bind(folder, 'backend', () => engine.backend, setBackend, ['auto', 'gpu', 'cpu']);
    const edges = Object.fromEntries(edgeChoices(store.scene).map(([samples, label]) => [label, samples]));
    const setEdges = (samples: number): void => store.set({ samples: samples || undefined });
    bind(folder, 'edges', () => store.scene.samples ?? 0, setEdges, edges);
  }

  refresh(): void {
    for (const controller of this.gui.controllersRecursive()) controller.updateDisplay();
    for (const [controller, entry] of this.conditional) controller.show(isLive(this.studio.store.scene, entry));
    for (const folder of Object.values(this.folders)) folder.show(folder.controllers.some(({ _hidden }) => !_hidden));
  }
}
