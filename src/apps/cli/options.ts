// From a SCENE argument and flags to a validated scene.
import { InputError, within } from '../../core/errors';
import { LIMITS } from '../../core/limits';
import { plain } from '../../core/text';
import { CONTESTED } from '../../expression/formula';
import { parametersOf, readingOf } from '../../field/formula';
import { fieldJob } from '../../field/job';
import { isSolid } from '../../field/settings';
import { asMovie, checked, morph, pathFor, withLoop, withSetting } from '../../scene/edit';
import { valueAt } from '../../scene/paths';
import { solidified } from '../../scene/solid';
import { fieldScene } from '../../scene/scene';
import { PALETTE_NAMES } from '../../view/settings';
import type { FieldScene, Scene } from '../../scene/schema';
import { sceneAt, sweep, withTrack } from '../../scene/timeline';
import { fromVersion1, namesInVersion1, unlessRefused } from '../../scene/version-1';
import { centred, placeOf, windowed, withDigits } from '../../scene/zoom';
import type { Flags } from './flags';
import { openScene, readInput } from './input';

function numbersIn(flag: string, text: string, counts: number[], separator = /,/): number[] {
  const parts = plain(text).split(separator);
  const numbers = parts.map((part) => (/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(part) ? Number(part) : NaN));
  if (counts.includes(numbers.length) && numbers.every(Number.isFinite)) return numbers;
  const hint = numbers.length > Math.max(...counts) && text.includes(',') ? '; write decimals with a point' : '';
  throw new InputError(
    `${flag}: expected ${counts.join(' or ')} number${Math.max(...counts) > 1 ? 's' : ''}, found "${text.slice(0, 60)}"${hint}`,
  );
}

export function numberIn(flag: string, text: string): number {
  return numbersIn(flag, text, [1])[0];
}

const spellingsIn = (text: string): string[] =>
  plain(text)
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

/** A value of the shape that the setting has now. */
function valueFor(scene: Scene, path: string, text: string, flag: string): unknown {
  const current = valueAt(scene, path);
  if (path === 'v' && isSolid(scene)) return [...numbersIn(flag, text, [1, 2, 3]), 0, 0].slice(0, 3);
  if (path === 'v') return [...numbersIn(flag, text, [1, 2]), 0].slice(0, 2);
  if (path === 'solid.cut' && text === 'none') return undefined;
  if (path === 'samples' && text === 'auto') return undefined;
  if (path === 'timeline.shutter') return shutterIn(flag, text);
  if (path === 'centre') return numbersIn(flag, text, scene.kind === 'field' ? [2] : [2, 3]) && spellingsIn(text);
  if (path === 'radius') return radiusIn(flag, text);
  if (path === 'camera.target') return numbersIn(flag, text, [3]);
  if (/^numbering\.(in|out)side$/.test(path)) return /^\d+$/.test(text) ? Number(text) : text;
  if (path === 'numbering.potential') return numbersIn(flag, text, [2]);
  if (path === 'size') return numbersIn(flag, text, [2], /[x×,]/i);
  if (Array.isArray(current) && !path.includes('parameters.')) return numbersIn(flag, text, [current.length]);
  if (typeof current === 'string' || ['colour.palette', 'method', 'algebra'].includes(path)) return text;
  if (typeof current === 'boolean' || /^(verbatim|line\.magnified|light\.ground)$/.test(path))
    return { true: true, false: false, on: true, off: false }[text.toLowerCase()] ?? text;
  const numbers = numbersIn(flag, text, /parameters\.|orders$/.test(path) ? [1, 2] : [1]);
  return numbers.length === 1 ? numbers[0] : numbers;
}

function assignment(flag: string, text: string): [string, string] {
  const [, name, value] = /^\s*([^=]+?)\s*=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InputError(`${flag}: expected NAME=VALUE, found "${text.slice(0, 60)}"`);
  return [name, value];
}

const FIELD_FLAGS = ['formula', 'algebra', 'v', 'window', 'rotation', 'limit', 'iterations', 'escape', 'fit'] as const;
const STRUCTURE_FLAGS = ['steps', 'angle', 'detail', 'wind'] as const;
const PATHS: Record<string, string> = {
  frames: 'timeline.frames',
  fps: 'timeline.fps',
  shutter: 'timeline.shutter',
  detail: 'line.detail',
  wind: 'wind.strength',
  fov: 'camera.fov',
};

/** A field's view is given in one of two ways, and a setting of either makes that the way. */
function readyFor(scene: Scene, path: string): Scene {
  if (scene.kind !== 'field') return scene;
  if (path === 'algebra') return solidified(scene);
  if (path.startsWith('window')) return windowed(scene);
  if (path !== 'centre' && path !== 'radius') return scene;
  // A zoom movie that is given a new place becomes a still of it.
  const still = scene.timeline?.tracks.radius ? { ...windowed(scene), ...placeOf(sceneAt(scene, 1)) } : scene;
  return centred(withSetting(still, 'window', still.window));
}

async function withFlags(start: Scene, flags: Flags, defines: string[]): Promise<Scene> {
  let scene = start;
  const set = (flag: string, path: string, value: unknown): void =>
    void (scene = within(flag, () => checked(withSetting(scene, path, value))));
  const setTyped = (flag: string, path: string, text: string): void => {
    scene = readyFor(scene, path);
    set(flag, path, valueFor(scene, path, text, flag));
    if (scene.kind === 'field' && /^(v|window|radius|limit|parameters)\b/.test(path))
      set(flag, 'digits', withDigits(scene, path, spellingsIn(text)).digits);
  };
  if (flags.window !== undefined && (flags.centre ?? flags.radius) !== undefined)
    throw new InputError('--window cannot go with --centre or --radius');
  const [own, foreign] = scene.kind === 'field' ? [FIELD_FLAGS, STRUCTURE_FLAGS] : [STRUCTURE_FLAGS, FIELD_FLAGS];
  const misplaced = foreign.find((name) => flags[name] !== undefined);
  if (misplaced)
    throw new InputError(
      `--${misplaced} does not apply to a ${scene.kind}${misplaced === 'steps' ? '; use --iterations' : ''}`,
    );
  if (scene.kind === 'structure' && flags.centre !== undefined && flags.radius !== undefined) {
    // Neither is valid without the other.
    scene = withSetting(withSetting(scene, 'centre', ['0', '0']), 'radius', 1);
  }
  for (const name of [
    ...own,
    'centre',
    'radius',
    'seed',
    'size',
    'samples',
    'frames',
    'fps',
    'shutter',
    'fov',
  ] as const) {
    const text = flags[name];
    if (text !== undefined) setTyped(`--${name}`, PATHS[name] ?? name, text);
  }
  if (flags.light !== undefined) set('--light', 'light', flags.light ? (valueAt(scene, 'light') ?? {}) : undefined);
  if (scene.kind === 'field' && flags.formula !== undefined) scene = withLettersKept(scene, flags);
  if (flags.transparent) set('--transparent', 'transparent', true);
  if (
    flags.palette !== undefined &&
    !PALETTE_NAMES.some((name) => name === flags.palette) &&
    /[./]/.test(flags.palette)
  ) {
    const [{ parseMap }, { decodeText }] = await Promise.all([
      import('../../files/read/palette'),
      import('../../files/read/decode'),
    ]);
    const bytes = readInput(flags.palette);
    set(
      '--palette',
      'colour.palette',
      within(flags.palette, () => parseMap(decodeText(bytes), scene.kind)),
    );
  } else if (flags.palette !== undefined) set('--palette', 'colour.palette', flags.palette);
  for (const [name, text] of (flags.set ?? []).map((given) => assignment('--set', given))) {
    const path = within('--set', () => pathFor(scene, name, defines));
    setTyped(`--set ${name}`, path, text);
  }
  return scene;
}

function withSweeps(scene: Scene, sweeps: string[], defines: string[]): Scene {
  return sweeps.reduce((swept, given) => {
    const [name, text] = assignment('--sweep', given);
    const path = within('--sweep', () => pathFor(scene, name, defines));
    const ends = text
      .split(/\.\.+(?!\.)|:/)
      .map((end) => valueFor(scene, path, end, `--sweep ${name}`) as number | number[]);
    if (ends.length !== 2) throw new InputError(`--sweep ${name}: expected FROM..TO, found "${text.slice(0, 60)}"`);
    return within('--sweep', () => checked(withTrack(readyFor(swept, path), path, sweep(ends[0], ends[1]))));
  }, scene);
}

function sayReading(scene: FieldScene, notify: (message: string) => void): void {
  const { text, doubts } = readingOf(scene, '; ');
  const values = parametersOf(scene).map((name) => `, ${name} = ${scene.parameters[name] ?? 1}`);
  notify(`read as ${text}${values.join('')}`);
  doubts.forEach(notify);
}

/** A command that sets m or j means the letter, as it did before "mu" and "0.4j" had meanings of their own. */
function withLettersKept(scene: FieldScene, { set = [], sweep: swept = [] }: Flags): FieldScene {
  const named = [...set, ...swept].map((given) => /^\s*(?:parameters\.)?(\S)\s*=/.exec(given.toLowerCase())?.[1] ?? '');
  const earlier = namesInVersion1(scene.formula).filter((name) => named.includes(name) && name !== 'v');
  const now = earlier.length > 0 ? unlessRefused(() => parametersOf(scene)) : [];
  if (earlier.every((name) => now?.includes(name))) return scene;
  const pinned = Object.fromEntries(earlier.filter((name) => CONTESTED.includes(name)).map((name) => [name, 1]));
  return { ...scene, ...fromVersion1(scene.formula, { ...pinned, ...scene.parameters }) };
}

/** With `moving`, a structure that has no timeline grows from its axiom. */
export async function sceneFrom(
  name: string | undefined,
  flags: Flags,
  moving: boolean,
  notify: (message: string) => void,
): Promise<Scene> {
  if (name === undefined && flags.formula === undefined)
    throw new InputError('name a scene, or give --formula; "morphogen list" shows the presets');
  const opened = name === undefined ? fieldScene({ formula: '' }) : await openScene(name, notify, flags.folder);
  const notations = opened.kind === 'structure' ? await import('../../structure/grammar/notations') : undefined;
  const grammar = opened.kind === 'structure' ? within(name ?? '', () => notations?.grammarOf(opened)) : undefined;
  const defines = Object.keys(grammar?.defines ?? {});
  let scene = await withFlags(opened, { ...flags, centre: flags.centre ?? flags.center }, defines);
  if (flags.to !== undefined) scene = morph(scene, await openScene(flags.to, notify, flags.folder));
  scene = withSweeps(scene, flags.sweep ?? [], defines);
  if (flags.turntable) scene = within('--turntable', () => checked(withLoop(scene, 'camera.yaw', 360)));
  if (scene.kind === 'field' && flags.loop) throw new InputError('--loop does not apply to a field');
  if (scene.kind === 'field') fieldJob(scene, scene.size);
  if (scene.kind === 'field' && flags.formula !== undefined) sayReading(scene, notify);
  if (scene.kind === 'field' || !notations) return moving ? asMovie(scene, () => 0) : scene;

  for (const warning of notations.warningsOf(scene)) notify(`${name}: ${warning}`);
  const { steps, liberties = [] } = notations.grammarOf(scene);
  if (liberties.length > 0)
    notify(`${name}: ${liberties.join('; ')}. It was read as\n  ${notations.shownReading(scene).join('\n  ')}`);
  if (flags.hold) {
    const keyed = scene.timeline?.tracks.steps?.map(({ value }) => Number(value)) ?? [scene.steps ?? steps];
    scene = withSetting(scene, 'camera.holdStep', Math.ceil(Math.max(...keyed)));
  }
  if (flags.loop || (moving && scene.centre)) {
    const { asStructureZoom, looping } = await import('../../scene/structure-zoom');
    scene = flags.loop ? looping(scene) : asStructureZoom(scene);
  }
  return moving ? asMovie(scene, () => steps) : scene;
}
