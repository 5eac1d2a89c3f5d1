// A solid is saved as a field with an algebra. This checks what each of the two may have, and turns one into the other.
import { InputError } from '../core/errors';
import { withoutNeutrals } from './neutral';
import { valueAt, withValue } from './paths';
import { SETTINGS } from './registry';
import type { FieldScene, SceneInput } from './schema';
import { trackObstacle, withTrack } from './timeline';

const SOLID_ONLY = SETTINGS.field.filter(({ only }) => only === 'solid').map(({ path }) => path);

/** Throws an `InputError` if a flat field has a solid's settings, or a solid has some that it cannot honour. */
export function checkKind(scene: FieldScene): void {
  if (!scene.algebra) {
    const stray =
      SOLID_ONLY.find((path) => valueAt(scene, path) !== undefined) ?? (scene.v.length > 2 && 'a third part of v');
    if (stray) throw new InputError(`${stray}: only a solid field has this; give it an algebra`);
    return;
  }
  const { centre, perturbation, escape } = withoutNeutrals(scene);
  if (centre) throw new InputError('centre: a solid field takes a window, and has no deep zoom');
  if (perturbation.mode !== 'M0') throw new InputError('perturbation: a solid field cannot be perturbed');
  if (escape === 'both') throw new InputError('escape: a solid field takes modulus or either');
}

/** A solid with the settings that it lacked, to be checked again; or undefined if the scene lacks none. */
export function withSolidDefaults(scene: FieldScene): SceneInput | undefined {
  const { algebra, v, solid, camera, light, samples } = scene;
  if (!algebra || (solid && camera && light && samples && v.length === 3)) return undefined;
  return {
    ...scene,
    v: [v[0], v[1], v[2] ?? 0],
    solid: solid ?? {},
    camera: camera ?? { yaw: 30, pitch: 20, fov: 30 },
    light: light ?? {},
    samples: samples ?? 2,
  };
}

/** The same field in the plane. */
export function flattened(scene: FieldScene): FieldScene {
  if (!scene.algebra) return scene;
  const flat = [...SOLID_ONLY, 'algebra', 'samples'].reduce<FieldScene>(
    (rest, path) => withValue(rest, path, undefined),
    { ...scene, v: [scene.v[0], scene.v[1]] },
  );
  const { v = [], ...tracks } = scene.timeline?.tracks ?? {};
  const inPlane = v.map((key) => ({ ...key, value: (key.value as number[]).slice(0, 2) }));
  return Object.keys(tracks)
    .filter((path) => trackObstacle(flat, path))
    .reduce((rest, path) => withTrack(rest, path, []), withTrack(flat, 'v', inPlane));
}

/** A flat field, ready to be given an algebra: the keyframes of v gain a depth of 0. */
export function solidified(scene: FieldScene): FieldScene {
  const keys = scene.timeline?.tracks.v;
  if (!keys || scene.algebra) return scene;
  return withTrack(
    scene,
    'v',
    keys.map((key) => ({ ...key, value: [...(key.value as number[]), 0] })),
  );
}
