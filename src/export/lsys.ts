import { InputError } from '../core/errors';
import { withUnixLineEnds } from '../core/text';
import { planOf } from '../engine/plan';
import { hogewegAsLsys } from '../grammar/hogeweg';
import { readMembraneSystem } from '../grammar/membrane/system';
import { membraneAsLsys } from '../grammar/membrane/translate';
import type { StructureScene } from '../scene/schema';

/** A .lsys grammar that draws the same, with the scene's steps, angle, seed and defines written in. */
export function lsysOf(scene: StructureScene): string {
  const source = withUnixLineEnds(scene.grammar);
  const { steps, angle, seed, grammar } = planOf(scene);
  if (scene.notation === 'membrane') {
    const settings = {
      steps: Math.floor(steps),
      angle,
      seed,
      length: grammar.defines.length,
      width: grammar.defines.thickness,
    };
    return membraneAsLsys({ ...readMembraneSystem(source), settings });
  }
  if (scene.notation === 'hogeweg')
    return hogewegAsLsys(source, { steps: Math.floor(steps), angle, defines: scene.defines });
  if (scene.notation === 'lsys') return source;
  throw new InputError(`a ${scene.notation} grammar has no .lsys equivalent here; write the scene as .json`);
}
