// Reads text, such as a flag's, as a number, as the name of a setting, or as its value.
import { exceedsF64 } from '../core/decimal';
import { InputError } from '../core/errors';
import { LIMITS } from '../core/limits';
import { lookUp, normaliseTypography } from '../core/text';
import { letterFor } from '../expression/formula/names';
import { parametersOf } from '../field/formula';
import { valueAt } from './paths';
import { findSetting, SETTINGS, type Accepted } from './registry';
import type { FieldScene, Scene } from './schema';

const NUMBER = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i;
const BOOLEANS = { true: true, false: false, on: true, off: false };

function numbersIn(flag: string, text: string, counts: number[], separator = /,/): number[] {
  const parts = normaliseTypography(text).split(separator);
  const numbers = parts.map((part) => (NUMBER.test(part) ? Number(part) : NaN));
  if (counts.includes(numbers.length) && numbers.every(Number.isFinite)) return numbers;
  const hint = numbers.length > Math.max(...counts) && text.includes(',') ? '; write decimals with a point' : '';
  throw new InputError(
    `${flag}: expected ${counts.join(' or ')} number${Math.max(...counts) > 1 ? 's' : ''}, found "${text.slice(0, 60)}"${hint}`,
  );
}

export function numberIn(flag: string, text: string): number {
  return numbersIn(flag, text, [1])[0];
}

/** The numbers of a list, with all the digits that were typed. */
const decimalsIn = (text: string): string[] =>
  normaliseTypography(text)
    .split(',')
    .map((part) => part.trim());

export function radiusIn(flag: string, text: string): number {
  const radius = numberIn(flag, text);
  if (radius >= Number(`1e-${LIMITS.depth}`)) return radius;
  throw new InputError(
    `${flag}: expected at least 1e-${LIMITS.depth}, which is the limit of depth, found ${text.slice(0, 60)}`,
  );
}

/** A share of the time between frames, or a camera's shutter angle. */
function shutterIn(flag: string, text: string): number {
  const value = numberIn(flag, text);
  if (value >= 0 && value <= 360) return value > 1 ? value / 360 : value;
  throw new InputError(`${flag}: expected a share of a frame from 0 to 1, or an angle up to 360, found ${value}`);
}

/** The path of a setting that a user names briefly: a parameter, a define, or a path itself. */
export function pathFor(scene: Scene, name: string, defines: string[]): string {
  const names = scene.kind === 'field' ? parametersOf(scene) : defines;
  if (scene.kind === 'field' && names.includes(letterFor(name))) return `parameters.${letterFor(name)}`;
  if (scene.kind === 'structure' && names.includes(name)) return `defines.${name}`;
  if (scene.kind === 'field' && /^(c|nu|ν|mu|μ|const)$/i.test(name)) return 'v';
  const [, list, index] = /^(.+)\.(\d+)$/.exec(name) ?? [];
  const parts = list && valueAt(scene, list);
  if (Array.isArray(parts) && +index >= parts.length)
    throw new InputError(`"${name}" is not a setting: the parts of ${list} are numbered 0 to ${parts.length - 1}`);
  const entry = findSetting(scene, name);
  if ((entry && !entry.isGroup) || name.includes('.') || valueAt(scene, name) !== undefined) return name;
  const inGroup = SETTINGS[scene.kind].find(({ key, isGroup }) => key === name && !isGroup);
  const hint = inGroup ? `; did you mean ${inGroup.path}?` : '';
  const known = names.length > 0 ? `it has ${names.join(', ')}` : 'it has none';
  throw new InputError(
    `"${name}" is not a setting or a ${scene.kind === 'field' ? 'parameter of the formula' : 'define of the grammar'} (${known})${hint}`,
  );
}

/** What a path inside a setting accepts, such as `colour.palette.stem`: a value like the one that it has. */
function acceptedLike(current: unknown): Accepted {
  if (Array.isArray(current)) return { counts: [current.length] };
  return typeof current === 'string' ? { isText: true } : { counts: [1], choices: [] };
}

/** The value that `text` gives a setting. Its range is left for the schema to check. */
export function settingIn(flag: string, text: string, scene: Scene, path: string): unknown {
  const entry = findSetting(scene, path);
  const current = valueAt(scene, path);
  if (text === entry?.clearedBy) return undefined;
  // These four have short forms, or messages of their own.
  if (path === 'size') return numbersIn(flag, text, [2], /[x×,]/i);
  if (path === 'radius') return radiusIn(flag, text);
  if (path === 'timeline.shutter') return shutterIn(flag, text);
  if (path === 'v' && Array.isArray(current))
    return [...numbersIn(flag, text, [1, 2, 3].slice(0, current.length)), 0, 0].slice(0, current.length);

  const { counts, choices, isBoolean, isDecimal } = entry ?? acceptedLike(current);
  if (isBoolean) return lookUp(BOOLEANS, text.toLowerCase()) ?? text;
  if (!counts || (choices && !NUMBER.test(normaliseTypography(text)))) return text;
  const numbers = numbersIn(flag, text, counts.length > 0 ? counts : [text.split(',').length]);
  const parts = isDecimal ? decimalsIn(text) : numbers;
  return parts.length === 1 ? parts[0] : parts;
}

/** Keeps the digits of a setting's numbers as they were typed, where f64 has rounded them. */
export function withDigits(scene: FieldScene, path: string, list: string): FieldScene {
  const typed = decimalsIn(list);
  const others = Object.entries(scene.digits ?? {}).filter(([other]) => !`${other}.`.startsWith(`${path}.`));
  const rounded = typed
    .map((text, k) => [typed.length > 1 ? `${path}.${k}` : path, text])
    .filter(([, text]) => exceedsF64(text));
  const digits = [...others, ...rounded];
  return { ...scene, digits: digits.length > 0 ? Object.fromEntries(digits) : undefined };
}
