// Chooses mutants that differ from their parent and from each other, by the likeness that `fit` uses.
import { InputError } from '../core/errors';
import { range, sum, type Size } from '../core/geometry';
import { draw } from '../core/random';
import type { Engine } from '../engine/engine';
import { mutate } from '../scene/mutate';
import type { Scene } from '../scene/schema';
import { blurred, correlationOf } from './levin/fit/ink';

const SIZE: Size = [40, 40];
/** So many are bred for each that is kept. */
const SURPLUS = { field: 5, structure: 2 };

/** Undefined for a picture that is nearly blank or nearly solid. */
export async function likenessOf(
  engine: Engine,
  scene: Scene,
  signal?: AbortSignal,
): Promise<Float32Array | undefined> {
  const pixels = await engine.pixels({ ...scene, size: SIZE, samples: 2, transparent: true }, undefined, {
    backend: 'cpu',
    signal,
    quiet: true,
  });
  const values = Float32Array.from(range(pixels.length / 4), (at) => pixels[4 * at + 3] / 255);
  return sum(values) < 1 || sum(values) > 0.97 * values.length
    ? undefined
    : blurred({ size: SIZE, values }, 0.7).values;
}

export async function broodOf(
  engine: Engine,
  parent: Scene,
  count: number,
  seed: number,
  strength: number,
  signal?: AbortSignal,
): Promise<Scene[]> {
  const mutants = range(count * SURPLUS[parent.kind]).map((k) => mutate(parent, draw(seed, k), strength));
  const look = (scene: Scene): Promise<Float32Array | undefined> =>
    likenessOf(engine, scene, signal).catch((error: unknown) =>
      error instanceof InputError ? undefined : Promise.reject(error as Error),
    );
  const [own, ...looks] = await Promise.all([parent, ...mutants].map(look));
  // How like each is to the nearest that has been chosen.
  const nearest = looks.map((other): number => (!other ? 2 : own ? correlationOf(own, other) : 0));
  return range(count).map(() => {
    const index = nearest.indexOf(Math.min(...nearest));
    const chosen = looks[index];
    looks.forEach((other, k) => chosen && other && (nearest[k] = Math.max(nearest[k], correlationOf(chosen, other))));
    nearest[index] = 3;
    return mutants[index];
  });
}
