// Gives a setting a value for the whole movie, as `--set` and a live view's `set` do.
import { withSetting } from './edit';
import { matchesNeutral } from './neutral';
import { valueAt } from './paths';
import { findSetting } from './registry';
import type { Scene } from './schema';
import { solidified } from './solid';
import { sceneAt } from './timeline';
import { settingIn, withDigits } from './values';
import { centredViewOf, withCentredView, withWindowView } from './zoom';

/** Prepares a field for a setting that changes its form. Its view is either a window, or a centre and a radius. */
export function preparedFor(scene: Scene, path: string): Scene {
  if (scene.kind !== 'field') return scene;
  if (path === 'algebra') return solidified(scene);
  if (path.startsWith('window')) return withWindowView(scene);
  if (path !== 'centre' && path !== 'radius') return scene;
  // A zoom movie that is given a new place becomes a still of it.
  const still = scene.timeline?.tracks.radius
    ? { ...withWindowView(scene), ...centredViewOf(sceneAt(scene, 1)) }
    : scene;
  return withCentredView(withSetting(still, 'window', still.window));
}

/** A neutral value must not bring its group with it: `--shutter 0` would give a zoom the default length of a timeline. */
function changesNothing(scene: Scene, path: string, value: unknown): boolean {
  const { group, neutral } = findSetting(scene, path) ?? {};
  return group !== undefined && !valueAt(scene, group.path) && neutral !== undefined && matchesNeutral(value, neutral);
}

const isNumeric = (value: unknown): boolean => [value].flat().every((part) => typeof part === 'number');

/**
 * The scene with one setting changed, for the caller to check. A value is text as it would be typed after `--set`, or
 * what a scene's JSON would hold. `source` names the setting in the message about text that cannot be read.
 */
export function assigned(original: Scene, path: string, given: unknown, source = path): Scene {
  const scene = preparedFor(original, path);
  const entry = findSetting(scene, path);
  // Numbers take the way of text where that completes them: v may be given in part, and a centre is kept as decimals.
  const text =
    typeof given === 'string' || (isNumeric(given) && (path === 'v' || entry?.isDecimal)) ? `${given}` : undefined;
  const value = text === undefined ? given : settingIn(source, text, scene, path);
  if (changesNothing(scene, path, value)) return scene;
  const changed = withSetting(scene, path, value);
  const keepsDigits = changed.kind === 'field' && findSetting(scene, path.split('.')[0])?.keepsDigits;
  return keepsDigits ? withDigits(changed, path, text ?? '') : changed;
}
