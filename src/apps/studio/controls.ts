// The panel's lil-gui controls. A setting that declares a control gets it with no code here. The others are written
// by hand, because they change several settings at once or are not settings at all.
import GUI, { type Controller } from 'lil-gui';
import type { PanelFolder } from '../../core/declare';
import { exceedsF64 } from '../../core/decimal';
import { amplitudeOf, formulaOf, freeNames } from '../../field/formula';
import { exactSpelling } from '../../field/place';
import { ALGEBRAS } from '../../field/settings';
import { checked } from '../../scene/edit';
import {
  allKnobsOf,
  controlledSettings,
  isLive,
  labelOf,
  MAX_NAMED_SLIDERS,
  namesInText,
  type Knob,
} from '../../scene/knobs';
import { withValue, type SettingPath } from '../../scene/paths';
import { PRESETS, presetScene } from '../../scene/presets';
import { appliesTo, findSetting, type SettingEntry } from '../../scene/registry';
import type { FieldScene, Scene } from '../../scene/schema';
import { flattened, solidified } from '../../scene/solid';
import { isAnimated, keyframeAt, pacedTime, trackOver } from '../../scene/timeline';
import { withDigits } from '../../scene/values';
import { undefinedIfInvalid } from '../../scene/version-1';
import { PALETTE_NAMES, type Palette } from '../../view/settings';
import { byId, text } from './dom';
import { runReportingErrors, toast } from './notices';
import { edgeChoices } from './edges';
import { homeWindow } from './framing';
import { addAction, bind, type Perform } from './gui';
import { keyframeButton } from './keyframes';
import { functionMenus, numberingMenus } from './fractint-menus';
import { addPlaceControls } from './place-controls';
import { readyToBeSolid } from './ready-solid';
import { Slider } from './slider';
import type { Studio } from './studio';
import { TextBox } from './typed-box';
import { vPad } from './v-pad';

export function readsV(scene: Scene): boolean {
  return scene.kind === 'field' && Boolean(undefinedIfInvalid(() => freeNames(formulaOf(scene)).includes('v')));
}

const FOLDERS: PanelFolder[] = ['Form', 'Solid', 'Colour', 'Colour numbers', 'View', 'Light', 'Rule', 'Tools'];

export class Controls {
  private readonly gui = new GUI({ container: byId('controls') });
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
    for (const knob of allKnobsOf(store)) this.addSlider(knob);
    const unslid = namesInText(store.scene).length - MAX_NAMED_SLIDERS;
    if (unslid > 0)
      folders.Form.$children.append(
        text(`${unslid} more have no slider. Drag their numbers in the text.`, 'faint aside'),
      );
    if (store.scene.kind === 'structure') void runReportingErrors(() => this.addStructureControls());
    this.action(folders.Colour, 'Edit the palette…', 'palette');
    this.addTools(folders.Tools);
    this.gui.onFinishChange(() => store.settleSoon());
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

  private addSlider(knob: Knob): void {
    const { store } = this.studio;
    const { path, label, entry, value } = knob;
    const set = (number: number, digits = ''): void => {
      // New steps are to be seen whole, not part-way through the default growth.
      if (path === 'steps' && !isAnimated(store.scene)) store.seek(1);
      store.set({ [path]: number });
      if (path === 'iterations') store.setAddsDetail(false);
      const { scene } = store;
      if (scene.kind === 'field' && entry.keepsDigits && (scene.digits || exceedsF64(digits)))
        store.change(withDigits(scene, path, digits));
    };
    const shownText = (): string => {
      const { scene } = store;
      // Between two keys a value has digits that nobody chose.
      const track = trackOver(scene, path);
      const isBetweenKeys = track && !keyframeAt(scene, track, pacedTime(scene.timeline, store.time));
      const shown = +value().toPrecision(isBetweenKeys ? 6 : 15);
      return scene.kind === 'field' ? exactSpelling(scene, path, value(), String(shown)) : String(shown);
    };
    const slider = new Slider(this.folderOf(entry), knob, { set, text: shownText, gestures: store });
    this.conditional.set(slider, entry);
    if (entry.animates) slider.domElement.append(keyframeButton(store, path, label, value, this.signal));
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

  private addFormulaBox(entry: SettingEntry): Controller {
    const { store } = this.studio;
    const path = entry.path as SettingPath;
    const apply = (text: string): void => {
      const scene = checked(withValue(store.scene, path, text));
      if (scene.kind === 'field') amplitudeOf(scene);
      store.commit(scene);
    };
    return new TextBox(this.folderOf(entry), labelOf(entry), { text: () => store.get(path) as string, apply });
  }

  private action(folder: GUI, label: string, name: string): void {
    addAction(folder, this.perform, label, name);
  }

  private addAlgebraMenu(): void {
    const { store } = this.studio;
    const setAlgebra = (algebra: string): void => {
      const scene = store.scene as FieldScene;
      if (algebra === 'flat') return store.commit(flattened(scene));
      const { flat, changes } = readyToBeSolid(scene, homeWindow(store));
      store.commit(withValue(solidified(flat), 'algebra', algebra));
      if (changes.length > 0) toast(`For a solid, ${changes.join('; ')}. Undo brings the flat field back.`);
    };
    bind(this.folders.Solid, 'numbers', () => store.get('algebra') ?? 'flat', setAlgebra, ['flat', ...ALGEBRAS]);
  }

  private addDeepZoomControls(folder: GUI): void {
    const { store } = this.studio;
    addPlaceControls(folder, store);
    bind(
      folder,
      'iterations rise',
      () => store.document.addsDetail,
      (rise) => store.setAddsDetail(rise),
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
    const { store, engine, view } = this.studio;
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
      view.backend = backend;
      // The stage sees from this that the picture is being drawn again.
      store.seek(store.time);
    };
    bind(folder, 'backend', () => engine.backend, setBackend, ['auto', 'gpu', 'cpu']);
    const edges = Object.fromEntries(edgeChoices(store.scene).map(([samples, label]) => [label, samples]));
    const setEdges = (samples: number): void => store.set({ samples: samples || undefined });
    bind(folder, 'edges', () => store.scene.samples ?? 0, setEdges, edges);
  }

  /** lil-gui would take the panel out of the page first, and so end the typing in a box. */
  destroy(): void {
    for (const controller of this.gui.controllersRecursive()) controller.destroy();
    this.gui.destroy();
  }

  refresh(): void {
    for (const controller of this.gui.controllersRecursive()) controller.updateDisplay();
    const show = (part: Controller | GUI, isShown: boolean): unknown => part._hidden === isShown && part.show(isShown);
    for (const [controller, entry] of this.conditional) show(controller, isLive(this.studio.store.scene, entry));
    for (const folder of Object.values(this.folders))
      show(
        folder,
        folder.controllers.some(({ _hidden }) => !_hidden),
      );
  }
}
