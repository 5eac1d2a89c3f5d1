// The whole form, as against the part that the user has zoomed into.
import { radiusOf } from '../../field/place';
import { withSetting, withValuesAt } from '../../scene/edit';
import { grammarTools } from '../../scene/grammar-loader';
import type { FieldScene, Scene } from '../../scene/schema';
import { withWindowView } from '../../scene/zoom';
import type { Store } from './store';

const DEFAULT_WINDOW: FieldScene['window'] = [-2, 2, -2, 2];
/** A window narrower than this is a close-up, and shows no whole form. */
const CLOSE_UP = 0.25;
/** Past this magnification, a small change of a field's numbers carries all detail out of the view. */
const DEEP = 100;

/** The window that was opened, which the magnification is counted from and a zoom movie starts at. */
export function homeWindow({ document, scene }: Store): FieldScene['window'] {
  const { window } = document.home ?? (scene as FieldScene);
  return window[1] - window[0] > 1e-3 ? window : DEFAULT_WINDOW;
}

export function magnificationOf(store: Store): number {
  const { still } = store;
  if (still.kind === 'structure') return grammarTools?.closenessOf(still) ?? 1;
  const [x0, x1, y0, y1] = homeWindow(store);
  return still.camera?.zoom ?? Math.min(x1 - x0, y1 - y0) / 2 / radiusOf(still);
}

/** Whether the view is so close that any variation of the scene would leave it blank. */
export function isZoomedFarIn(store: Store): boolean {
  return store.scene.kind === 'structure'
    ? store.scene.centre !== undefined
    : !store.scene.camera && magnificationOf(store) > DEEP;
}

/** A scene of this document with the framing that it was opened with, and that level of detail unless it is fixed. */
export function withWholeForm(
  store: Store,
  scene: Scene,
  window = store.scene.camera ? undefined : homeWindow(store),
): Scene {
  const { home, addsDetail } = store.document;
  if (scene.kind === 'field' && !scene.camera) {
    const iterations = addsDetail && home?.iterations ? { iterations: home.iterations } : {};
    return withValuesAt(scene.centre ? withWindowView(scene) : scene, store.time, { window, ...iterations });
  }
  const whole = scene.kind === 'structure' && grammarTools ? grammarTools.unzoomed(scene) : scene;
  const flown = whole.timeline?.tracks['camera.target'] ? { 'camera.target': [0, 0, 0] as [0, 0, 0] } : {};
  return withValuesAt(flown['camera.target'] ? whole : withSetting(whole, 'camera.target', undefined), store.time, {
    'camera.zoom': 1,
    'camera.pan': [0, 0],
    ...flown,
  });
}

/** A scene that was opened as a close-up goes back to that first, and from there to the whole plane. */
export function resetFraming(store: Store): void {
  const { still } = store;
  const isFlatField = still.kind === 'field' && !still.camera;
  const isAtCloseUp =
    isFlatField &&
    !still.centre &&
    String(still.window) === String(homeWindow(store)) &&
    2 * radiusOf(still) < CLOSE_UP;
  store.commit(withWholeForm(store, store.scene, isAtCloseUp ? DEFAULT_WINDOW : undefined), 'picture');
}
