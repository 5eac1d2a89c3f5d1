// The hand-written controls of a structure. They load with the first structure.
import type GUI from 'lil-gui';
import type { PanelFolder } from '../../core/declare';
import { withSetting } from '../../scene/edit';
import type { StructureScene } from '../../scene/schema';
import { ALL_ORDERS } from '../../structure/settings';
import { addAction, bind, type Perform } from './gui';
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
    bind(folder, label, () => Math.min(orders()[k], DEEPEST_ORDER), set, 0, DEEPEST_ORDER, 1);
  });
  const holds = (): boolean => store.get('camera.hold') !== false || store.get('camera.holdStep') !== undefined;
  const setHold = (hold: boolean): void => store.set({ 'camera.hold': hold, 'camera.holdStep': undefined });
  if (store.get('notation') !== 'ifs') bind(folder, 'hold last frame', holds, setHold);
  addAction(folder, perform, 'Fit the drawing', 'fit');
  bind(
    folder,
    'steps rise',
    () => !store.holdsDetail,
    (rise) => (store.holdsDetail = !rise),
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
