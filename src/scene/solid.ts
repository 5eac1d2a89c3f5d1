// What a solid field's scene needs, and what it cannot have.
import { InputError } from '../core/errors';
import type { FieldScene, SceneInput } from './schema';

/** The scene with all that an algebra calls for, to be checked again; or undefined if it lacks nothing. */
export function completedSolid(scene: FieldScene): SceneInput | undefined {
  const { algebra, v, solid, camera, light, samples } = scene;
  if (!algebra) {
    const stray = Object.entries({ solid, camera, light, 'a third part of v': v[2] }).find(
      ([, own]) => own !== undefined,
    );
    if (stray) throw new InputError(`${stray[0]}: only a solid field has this; give it an algebra`);
    return undefined;
  }
  const obstacles: [unknown, string][] = [
    [scene.centre, 'centre: a solid field takes a window, and has no deep zoom'],
    [scene.perturbation.mode !== 'M0', 'perturbation: a solid field cannot be perturbed'],
    [scene.escape === 'both', 'escape: a solid field takes modulus or either'],
  ];
  for (const [holds, message] of obstacles) if (holds) throw new InputError(message);
  if (solid && camera && light && samples && v.length === 3) return undefined;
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
  const kept = Object.entries(scene.timeline?.tracks ?? {}).filter(
    ([path]) => !/^(solid|camera|light|v$|v\.2)/.test(path),
  );
  const timeline = scene.timeline && { ...scene.timeline, tracks: Object.fromEntries(kept) };
  const none = { algebra: undefined, solid: undefined, camera: undefined, light: undefined, samples: undefined };
  return { ...scene, ...none, v: [scene.v[0], scene.v[1]], timeline };
}

/** A flat field, ready to be given an algebra. */
export function solidified(scene: FieldScene): FieldScene {
  const tracks = Object.entries(scene.timeline?.tracks ?? {}).map(([path, keys]) => [
    path,
    path === 'v' && !scene.algebra ? keys.map((key) => ({ ...key, value: [...(key.value as number[]), 0] })) : keys,
  ]);
  return { ...scene, timeline: scene.timeline && { ...scene.timeline, tracks: Object.fromEntries(tracks) } };
}
