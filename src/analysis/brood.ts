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

/** A mutant with less than this share of its parent's detail is different only by being empty. */
const DULL = 0.6;

/** Undefined for a picture that is all of one tone. */
async function likenessOf(engine: Engine, scene: Scene, signal?: AbortSignal): Promise<Float32Array | undefined> {
  const pixels = await engine.pixels({ ...scene, size: SIZE, samples: 2, transparent: true }, undefined, {
    backend: 'cpu',
    signal,
    quiet: true,
  });
  // A field's bands tell as much as its outline.
  const inkAt = (at: number): number =>
    (pixels[at + 3] / 255) * (scene.kind === 'field' ? 0.3 + Math.abs(pixels[at + 1] - 128) / 183 : 1);
  const values = Float32Array.from(range(pixels.length / 4), (k) => inkAt(4 * k));
  return detailOf(values) < 0.001 ? undefined : blurred({ size: SIZE, values }, 0.7).values;
}

function detailOf(values: Float32Array): number {
  return sum(values.map((value, k) => Math.abs(value - (values[k + 1] ?? value)))) / values.length;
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
  const nearest = looks.map((other): number => {
    if (!other || !own) return other ? 0 : 2;
    return detailOf(other) < DULL * detailOf(own) ? 1 : correlationOf(own, other);
  });
  return range(count).map(() => {
    const index = nearest.indexOf(Math.min(...nearest));
    const chosen = looks[index];
    looks.forEach((other, k) => chosen && other && (nearest[k] = Math.max(nearest[k], correlationOf(chosen, other))));
    nearest[index] = 3;
    return mutants[index];
  });
}
