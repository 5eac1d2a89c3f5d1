// The hand-written controls of a structure. They load with the first structure.
import type GUI from 'lil-gui';
import type { NumberRange, PanelFolder } from '../../core/declare';
import { withSetting } from '../../scene/edit';
import type { StructureScene } from '../../scene/schema';
import { ALL_ORDERS } from '../../structure/settings';
import { addAction, bind, type Perform } from './gui';
import { Slider } from './slider';
import type { Store } from './store';

/** The sliders of branch orders end here, and the end stands for every order above. */
const DEEPEST_ORDER = 12;

function addViewControls(folder: GUI, store: Store, perform: Perform): void {
  const orders = (): [number, number] => store.get('line.orders') ?? ALL_ORDERS;
  ['lowest order', 'highest order'].forEach((label, k) => {
    const set = (order: number): void =>
      store.set({
        'line.orders': k === 0 ? [order, orders()[1]] : [orders()[0], order === DEEPEST_ORDER ? ALL_ORDERS[1] : order],
      });
    const value = (): number => (orders()[k] === ALL_ORDERS[1] ? DEEPEST_ORDER : orders()[k]);
    const knob = { label, value, range: [0, DEEPEST_ORDER] as NumberRange, limits: ALL_ORDERS, step: 1 };
    if (store.get('notation') !== 'ifs' || store.get('line.orders'))
      new Slider(folder, knob, { set, text: () => String(value()), gestures: store });
  });
  const holds = (): boolean => store.get('camera.hold') !== false || store.get('camera.holdStep') !== undefined;
  const setHold = (hold: boolean): void => store.set({ 'camera.hold': hold, 'camera.holdStep': undefined });
  if (store.get('notation') !== 'ifs') bind(folder, 'hold last frame', holds, setHold);
  addAction(folder, perform, 'Fit the drawing', 'fit');
  bind(
    folder,
    'steps rise',
    () => store.document.addsDetail,
    (rise) => store.setAddsDetail(rise),
  );
  addAction(folder, perform, 'Make a movie of the way here', 'zoom movie');
  addAction(folder, perform, 'Make a zoom that loops', 'loop');
}

/** The light's switch and the tool for the notation go first in their folders. */
export function addStructureControls(
  { View, Light, Tools }: Record<PanelFolder, GUI>,
  store: Store,
  perform: Perform,
): void {
  addViewControls(View, store, perform);
  const { notation, light } = store.scene as StructureScene;
  const hasWord = notation !== 'ifs';
  if (hasWord || light) {
    const setLit = (lit: boolean): void => store.commit(withSetting(store.scene, 'light', lit ? {} : undefined));
    Light.$children.prepend(bind(Light, 'sun and sky', () => Boolean(store.scene.light), setLit).domElement);
  }
  if (!hasWord) return;
  const tool =
    notation === 'membrane'
      ? addAction(Tools, perform, 'Show the membranes', 'membranes')
      : addAction(Tools, perform, 'Step through the derivation', 'derivation');
  Tools.$children.prepend(tool.domElement);
}
