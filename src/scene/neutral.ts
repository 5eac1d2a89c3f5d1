// A setting at its neutral value means the same as one that is absent. A saved scene keeps such a setting, so that a
// wind that is turned down to 0 remembers its direction. Whatever decides what to draw or to animate asks for the scene
// without them, and `sceneAt` does that for every picture.
import { safeParse } from 'valibot';
import { valueAt, withValue } from './paths';
import { findSetting, SETTINGS, type SettingEntry } from './registry';
import type { Scene } from './schema';

/** Whether a value has all that a neutral one lists. Text that holds a number is compared as that number. */
export function matchesNeutral(value: unknown, neutral: unknown): boolean {
  if (typeof neutral === 'string') return value === neutral || (/\d/.test(`${value}`) && Number(value) === +neutral);
  if (typeof neutral !== 'object' || !neutral || !value) return value === neutral;
  if (Array.isArray(neutral) && neutral.length !== (value as unknown[]).length) return false;
  return Object.entries(neutral).every(([key, part]) => matchesNeutral((value as Record<string, unknown>)[key], part));
}

const withNeutralValues: Partial<typeof SETTINGS> = {};

/** The settings that are neutral for the whole movie. One with keyframes may only be passing through its neutral value. */
export function neutralSettingsOf(scene: Scene): SettingEntry[] {
  const tracks = Object.keys(scene.timeline?.tracks ?? {});
  return (withNeutralValues[scene.kind] ??= SETTINGS[scene.kind].filter(({ neutral }) => neutral !== undefined)).filter(
    ({ path, neutral }) =>
      matchesNeutral(valueAt(scene, path), neutral) && !tracks.some((track) => `${track}.`.startsWith(`${path}.`)),
  );
}

/** The scene as it would be if its neutral settings had been left out. */
export function withoutNeutrals<T extends Scene>(scene: T): T {
  // Parsing nothing gives a setting's default, or undefined if it has none.
  return neutralSettingsOf(scene).reduce(
    (rest, { path, schema }) => withValue(rest, path, safeParse(schema, undefined).output),
    scene,
  );
}

/**
 * An absent group equals its neutral value, so a track may move it away from that. This gives the scene with the first
 * such group in place, to be checked again; or undefined if there is none.
 */
export function withKeyedGroup(scene: Scene): Scene | undefined {
  const groups = Object.keys(scene.timeline?.tracks ?? {}).map((path) => findSetting(scene, path)?.group);
  const absent = groups.find((group) => group?.neutral !== undefined && !valueAt(scene, group.path));
  return absent && withValue(scene, absent.path, absent.neutral);
}

/** The value at which a member switches its group off, if it does, as 0 is for `wind.strength`. */
export function offValueOf({ key, group }: SettingEntry): unknown {
  return (group?.neutral as Record<string, unknown> | undefined)?.[key];
}
