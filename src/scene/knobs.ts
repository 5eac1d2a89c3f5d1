// The numbers of a scene that sliders, keyframes and sweeps can all work on, as their declarations describe them.
import type { ControlSpec, NumberRange } from '../core/declare';
import { parametersOf } from '../field/formula';
import { neutralSettingsOf, offValueOf } from './neutral';
import { valueAt, type SettingPath } from './paths';
import { appliesTo, findSetting, SETTINGS, type SettingEntry } from './registry';
import type { Scene } from './schema';
import { readGrammar } from './shown';
import { settingsAt } from './timeline';
import { undefinedIfInvalid } from './version-1';

export interface Knob {
  path: SettingPath;
  label: string;
  entry: SettingEntry;
  value: () => number;
  /** The ends of a slider that suit its present value. */
  readonly range: NumberRange;
  /** The ends of what may be typed. */
  limits: NumberRange;
  step?: number;
}

/** A scene, and the moment on show. A knob reads both afresh each time that it is asked for its value. */
export interface KnobSource {
  readonly scene: Scene;
  readonly time: number;
}

/** The most parameters or defines that get a slider. */
export const MAX_NAMED_SLIDERS = 60;

export const labelOf = ({ label, key }: SettingEntry): string => label ?? key;

/** Whether a setting's control would change the picture. Of a group that is absent or neutral, only its switch would. */
export function isLive(scene: Scene, entry: SettingEntry): boolean {
  const { group } = entry;
  const isOff = group && (!valueAt(scene, group.path) || neutralSettingsOf(scene).includes(group));
  return appliesTo(scene, entry) && (!isOff || offValueOf(entry) !== undefined);
}

/** The parameters of a formula, or the defines of a grammar. A text with a fault has none. */
export function namesInText(scene: Scene): string[] {
  if (scene.kind === 'structure') return Object.keys(readGrammar(scene)?.defines ?? {});
  return undefinedIfInvalid(() => parametersOf(scene)) ?? [];
}

/** The paths of a setting's sliders: one for each name of a table, or for each part of a tuple. */
function sliderPaths(scene: Scene, { path, names, animatesParts }: SettingEntry): string[] {
  if (animatesParts) return (valueAt(scene, path) as number[]).map((_, k) => `${path}.${k}`);
  return names
    ? namesInText(scene)
        .slice(0, MAX_NAMED_SLIDERS)
        .map((name) => `${path}.${name}`)
    : [path];
}

/** A setting's value at the moment on show. For one that the scene leaves out, it is the value that is in effect. */
export function shownValue({ scene, time }: KnobSource, path: string): unknown {
  const given = valueAt(settingsAt(scene, time), path);
  const entry = given === undefined && findSetting(scene, path);
  if (!entry) return given;
  // A grammar has its steps, angle, seed and defines under the same paths as a scene.
  const inGrammar = scene.kind === 'structure' && entry.counts ? valueAt(readGrammar(scene), path) : undefined;
  return inGrammar ?? entry.control?.implied?.(scene as never) ?? offValueOf(entry) ?? entry.neutral;
}

export function knobFor(source: KnobSource, entry: SettingEntry, control: Partial<ControlSpec> = {}): Knob {
  const { limits = [0, 0], isWhole } = entry;
  const { range = limits, step = isWhole ? 1 : undefined } = control;
  // A complex parameter's slider moves its real part.
  const path = `${entry.path}${Array.isArray(valueAt(source.scene, entry.path)) ? '.0' : ''}` as SettingPath;
  const value = (): number => Number([shownValue(source, path) ?? 0].flat()[0]);
  const isSpread = path === 'angle' && valueAt(source.scene, 'notation') === 'hogeweg';
  return {
    path,
    label: isSpread ? 'spread' : labelOf(entry),
    entry,
    value,
    get range() {
      return typeof range === 'function' ? range(value(), source.scene as never, entry.key) : range;
    },
    limits,
    step,
  };
}

/** The distance between two positions of a slider: a power of ten that gives it a few hundred, unless it has a step. */
export function grainOf({ step }: Pick<Knob, 'step'>, [low, high]: NumberRange): number {
  return step ?? 10 ** Math.floor(Math.log10((high - low) / 200));
}

/** The settings that have a control for this kind of scene, whether or not they have an effect at the moment. */
export function controlledSettings(scene: Scene): SettingEntry[] {
  return SETTINGS[scene.kind]
    .filter((entry) => entry.control && appliesTo(scene, { ...entry, unless: {} }))
    .sort((a, b) => Number(b.control?.first ?? 0) - Number(a.control?.first ?? 0));
}

/** A knob for each slider that the panel builds, including those that it hides. */
export function allKnobsOf(source: KnobSource): Knob[] {
  const { scene } = source;
  return controlledSettings(scene)
    .flatMap((entry) => (entry.counts ? sliderPaths(scene, entry) : []))
    .flatMap((path) => {
      const entry = findSetting(scene, path);
      return entry?.control ? [knobFor(source, entry, entry.control)] : [];
    });
}

/** The knobs that change the picture. */
export function knobsOf(source: KnobSource): Knob[] {
  return allKnobsOf(source).filter(({ entry }) => isLive(source.scene, entry));
}
