// Live views. This file and types.ts are all that the library, the element and the studio may import from this folder.
import type { SceneInput } from '../../scene/schema';
import type { View, ViewOptions, ViewTarget } from './types';
import { LiveView } from './view';

export type { Inset, View, ViewEvents, ViewFrame, ViewOptions } from './types';

/** Keeps a scene drawn on a canvas, or in a texture of `options.device`. Bad input throws an `InputError`. */
export function createView(target: ViewTarget, scene: SceneInput | Promise<SceneInput>, options?: ViewOptions): View {
  return new LiveView(target, scene, options) as View;
}
