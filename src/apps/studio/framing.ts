import { withSetting } from '../../scene/edit';
import { withWindowView } from '../../scene/zoom';
import type { Studio } from './studio';

/** Returns to the framing that the scene was opened with, and to its level of detail unless the user has fixed that. */
export function resetFraming({ store }: Studio): void {
  const { home, scene } = store;
  if (home.kind !== 'field' || scene.kind !== 'field' || scene.camera) {
    const steps = scene.centre &&
      !store.holdsDetail &&
      home.kind === 'structure' &&
      !home.centre && { steps: home.steps };
    if (scene.centre)
      store.change({ ...withSetting(withSetting(scene, 'centre', undefined), 'radius', undefined), ...steps });
    store.set({ 'camera.zoom': 1, 'camera.pan': [0, 0], 'camera.target': undefined });
  } else {
    if (scene.centre) store.change(withWindowView(scene));
    store.set({
      window: home.window,
      ...(!store.holdsDetail && !home.centre && { iterations: home.iterations }),
    });
  }
  store.settle();
}
