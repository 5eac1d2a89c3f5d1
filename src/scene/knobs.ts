// The numbers of a scene that sliders, keyframes and sweeps can all work on, as their declarations describe them.
import type { ControlSpec, NumberRange } from '../core/declare';
import { parametersOf } from '../field/formula';
import type { Grammar } from '../structure/grammar/model';
import { neutralSettingsOf, offValueOf } from './neutral';
import { valueAt, type SettingPath } from './paths';
import { appliesTo, findSetting, SETTINGS, type SettingEntry } from './registry';
import type { Scene, StructureScene } from './schema';

export interface Knob {
  path: SettingPath;
  label: string;
  entry: SettingEntry;
  value: () => number;
  /** The ends of its slider. */
  range: NumberRange;
  /** The ends of what may be typed. */
  limits: NumberRange;
  step?: number;
}

export interface KnobSource {
  /** `get` gives a setting's value at the moment on show. */
  store: { scene: Scene; get(path: SettingPath): unknown };
  /** The grammar reader, which loads with the first structure. */
  grammars?: { grammarOf(scene: StructureScene): Grammar };
}

const MAX_DEFINE_SLIDERS = 60;

export const labelOf = ({ label, key }: SettingEntry): string => label ?? key;

/** Whether a setting's control would change the picture. Of a group that is absent or neutral, only its switch would. */
export function isLive(scene: Scene, entry: SettingEntry): boolean {
  const { group } = entry;
  const isOff = group && (!valueAt(scene, group.path) || neutralSettingsOf(scene).includes(group));
  return appliesTo(scene, entry) && (!isOff || offValueOf(entry) !== undefined);
}

/** The paths of a setting's sliders: one for each name of a table, or for each part of a tuple. */
function sliderPaths(
  { store: { scene }, grammars }: KnobSource,
  { path, names, animatesParts }: SettingEntry,
): string[] {
  if (animatesParts) return (valueAt(scene, path) as number[]).map((_, k) => `${path}.${k}`);
  if (!names) return [path];
  const inSource =
    scene.kind === 'field'
      ? parametersOf(scene)
      : Object.keys(grammars?.grammarOf(scene).defines ?? {}).slice(0, MAX_DEFINE_SLIDERS);
  return inSource.map((name) => `${path}.${name}`);
}

function knobFor({ store, grammars }: KnobSource, entry: SettingEntry, control: ControlSpec): Knob {
  const { limits = [0, 0], isWhole } = entry;
  const { range = limits, step = isWhole ? 1 : undefined, implied } = control;
  // A complex parameter's slider moves its real part.
  const path = `${entry.path}${Array.isArray(valueAt(store.scene, entry.path)) ? '.0' : ''}` as SettingPath;
  const whenAbsent = (scene: Scene): unknown => {
    // A grammar has its steps, angle, seed and defines under the same paths as a scene.
    const inGrammar = scene.kind === 'structure' ? valueAt(grammars?.grammarOf(scene), path) : undefined;
    return inGrammar ?? implied?.(scene as never) ?? offValueOf(entry) ?? entry.neutral ?? 0;
  };
  const value = (): number => Number([store.get(path) ?? whenAbsent(store.scene)].flat()[0]);
  const isSpread = path === 'angle' && valueAt(store.scene, 'notation') === 'hogeweg';
  return {
    path,
    label: isSpread ? 'spread' : labelOf(entry),
    entry,
    value,
    range: typeof range === 'function' ? range(value(), store.scene as never, entry.key) : range,
    limits,
    step,
  };
}

/** The settings that have a control for this kind of scene, whether or not they have an effect at the moment. */
export function controlledSettings(scene: Scene): SettingEntry[] {
  return SETTINGS[scene.kind]
    .filter((entry) => entry.control && appliesTo(scene, { ...entry, unless: {} }))
    .sort((a, b) => Number(b.control?.first ?? 0) - Number(a.control?.first ?? 0));
}

/** A knob for each slider that the panel builds, including those that it hides. */
export function allKnobsOf(studio: KnobSource): Knob[] {
  const { scene } = studio.store;
  return controlledSettings(scene)
    .flatMap((entry) => (entry.counts ? sliderPaths(studio, entry) : []))
    .flatMap((path) => {
      const entry = findSetting(scene, path);
      return entry?.control ? [knobFor(studio, entry, entry.control)] : [];
    });
}

/** The knobs that change the picture. */
export function knobsOf(studio: KnobSource): Knob[] {
  return allKnobsOf(studio).filter(({ entry }) => isLive(studio.store.scene, entry));
}
