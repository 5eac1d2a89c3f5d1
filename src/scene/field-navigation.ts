// Pans and zooms a field to any depth, and raises its iterations as the zoom deepens.
import { moved } from '../core/decimal';
import { clamp } from '../core/geometry';
import { LIMITS } from '../core/limits';
import { formulaOf, freeNames } from '../field/formula';
import { gridOf, offsetOf } from '../field/job';
import { radiusOf } from '../field/place';
import { withValuesAt } from './edit';
import type { SettingValues } from './paths';
import type { FieldScene } from './schema';
import type { Shown } from './playback';
import { stillOf } from './shown';
import { withCentredView } from './zoom';

/** A window narrower than this share of its coordinates loses precision, so a centre and a radius replace it. */
export const NARROWEST_WINDOW = 1e-7;
/** Iterations for each doubling of the magnification. A formula that reads `pixel` takes far longer to escape. */
const ITERATIONS_PER_OCTAVE = { plain: 3, withPixel: 24 };
/** The first doublings need no more iterations. */
const FREE_OCTAVES = 6;

/** The iterations that suit a new radius, unless the user has fixed them. */
function iterationsAt({ scene, addsDetail }: Shown, still: FieldScene, radius: number): SettingValues {
  const { tracks = {} } = scene.timeline ?? {};
  if (!addsDetail || 'iterations' in tracks || 'radius' in tracks) return {};
  const perOctave = ITERATIONS_PER_OCTAVE[freeNames(formulaOf(still)).includes('pixel') ? 'withPixel' : 'plain'];
  const extraIterations = (viewRadius: number): number =>
    Math.round(perOctave * Math.max(0, -Math.log2(viewRadius) - FREE_OCTAVES));
  const { iterations } = still;
  return {
    iterations: clamp(
      iterations + extraIterations(radius) - extraIterations(radiusOf(still)),
      Math.min(iterations, 30),
      LIMITS.iterations,
    ),
  };
}

/** The field at a new centre, a new radius, or both. */
export function placedField(
  shown: Shown<FieldScene>,
  place: Partial<Pick<FieldScene, 'centre' | 'radius'>>,
): FieldScene {
  const scene = withCentredView(shown.scene, shown.size);
  const { centre, radius } = { ...stillOf({ ...shown, scene }), ...place };
  return withValuesAt(scene, shown.time, { centre, radius, ...iterationsAt(shown, stillOf(shown), radius as number) });
}

/** The point that was at `from` goes to `to`, and everything grows about it by `factor`. */
export function movedField(shown: Shown<FieldScene>, from: number[], to: number[], factor: number): FieldScene {
  const still = stillOf(shown);
  const grid = gridOf(still, shown.size);
  const before = withCentredView(still, shown.size) as Required<FieldScene>;
  const radius = clamp(before.radius / factor, Number(`1e-${LIMITS.depth}`), LIMITS.magnitude / 100);
  const zoom = before.radius / radius;
  const offsetAt = ([x, y]: number[]): number[] => offsetOf(grid, x - 0.5, y - 0.5);
  const offsetAfter = offsetAt(to);
  const shift = offsetAt(from).map((offset, axis) => offset - offsetAfter[axis] / zoom);
  if (grid.centre.some((value, axis) => Math.abs(value + shift[axis]) > LIMITS.magnitude / 10)) return shown.scene;
  if (still.centre || radius < NARROWEST_WINDOW * Math.max(1, ...grid.centre.map(Math.abs)))
    return placedField(shown, {
      centre: before.centre.map((digits, axis) => moved(digits, shift[axis], radius)) as FieldScene['centre'],
      radius,
    });
  const window = still.window.map((edge, k) => {
    // A window is two edges in x, and then two in y.
    const axis = Math.floor(k / 2);
    return grid.centre[axis] + shift[axis] + (edge - grid.centre[axis]) / zoom;
  }) as FieldScene['window'];
  return withValuesAt(shown.scene, shown.time, { window, ...iterationsAt(shown, still, radiusOf(still) / zoom) });
}
