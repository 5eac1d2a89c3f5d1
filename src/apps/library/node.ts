import { InputError } from '../../core/errors';
import { loadVideoEncoders } from '../../hosts/node/codecs';
import { nodeEngine } from '../../hosts/node/engine';
import { writeAtomically } from '../../hosts/node/output';
import type { SceneInput } from '../../scene/schema';
import type { View, ViewOptions, ViewTarget } from '../live/types';
import { morphogenOn, type Morphogen, type MorphogenOptions } from './morphogen';

export * from './common';

/** An engine on Dawn and worker threads. Nothing is started until it is needed. */
export function createMorphogen({ backend = 'auto', onNote }: MorphogenOptions = {}): Morphogen {
  return morphogenOn(nodeEngine(backend, { notify: onNote }), { loadVideoEncoders, writeFile: writeAtomically });
}

/**
 * Keeps a scene drawn on a canvas, or in a texture of `options.device`. Bad input throws an `InputError`.
 * It needs a browser. Node has it so that a module which a server also loads can import it.
 */
export const createView: (
  target: ViewTarget,
  scene: SceneInput | Promise<SceneInput>,
  options?: ViewOptions,
) => View = () => {
  throw new InputError('a view needs a browser; in Node, createMorphogen draws pictures');
};
