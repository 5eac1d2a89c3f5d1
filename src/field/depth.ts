// When a view is too fine for plain floats.
import { readsScreen } from './formula';
import { finenessOf, jitters } from './job';
import type { FieldScene } from './settings';

/** As log2 of a share of the coordinates. Rounding then moves a cell by a hundredth of a pixel at most. */
const PLAIN = { gpu: { pixel: -17, view: -9 }, cpu: { pixel: -40, view: -32 } };
/** Past these, plain floats merge neighbouring pixels. */
const BLOCKS = { gpu: -21, cpu: -51 };

export const hasBlocks = (scene: FieldScene, backend: 'gpu' | 'cpu'): boolean =>
  finenessOf(scene).pixel < BLOCKS[backend];

export function obstacleToDepth(scene: FieldScene): string | undefined {
  return jitters(scene.perturbation) ? 'random perturbations' : readsScreen(scene) ? 'scrnpix' : undefined;
}

/** Whether its cells follow reference orbits there. */
export function goesDeep(scene: FieldScene, backend: 'gpu' | 'cpu'): boolean {
  const { pixel, view } = finenessOf(scene);
  return !obstacleToDepth(scene) && !scene.algebra && (pixel < PLAIN[backend].pixel || view < PLAIN[backend].view);
}
