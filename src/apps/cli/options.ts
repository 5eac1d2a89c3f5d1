// From a SCENE argument and flags to a validated scene.
import { InputError, withErrorPrefix } from '../../core/errors';
import { AMBIGUOUS_LETTERS } from '../../expression/formula';
import { parametersOf, readingOf } from '../../field/formula';
import { fieldJob } from '../../field/job';
import { assigned, preparedFor } from '../../scene/assign';
import { asMovie, checked, withLoop, withSetting } from '../../scene/edit';
import { SETTING_FLAGS, type SettingFlag } from '../../scene/flags';
import { morph } from '../../scene/morph';
import { valueAt } from '../../scene/paths';
import { findSetting } from '../../scene/registry';
import { fieldScene } from '../../scene/scene';
import { PALETTE_NAMES } from '../../view/settings';
import type { FieldScene, Scene } from '../../scene/schema';
import { sweep, withTrack } from '../../scene/timeline';
import { pathFor, settingIn } from '../../scene/values';
import { fromVersion1, namesInVersion1, undefinedIfInvalid } from '../../scene/version-1';
import type { Flags } from './flags';
import { openScene, readInput } from './input';

function assignment(flag: string, text: string): [string, string] {
  const [, name, value] = /^\s*([^=]+?)\s*=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InputError(`${flag}: expected NAME=VALUE, found "${text.slice(0, 60)}"`);
  return [name, value];
}

async function withFlags(start: Scene, flags: Flags, defines: string[]): Promise<Scene> {
  let scene = start;
  const set = (flag: string, path: string, value: unknown): void =>
    void (scene = withErrorPrefix(flag, () => checked(withSetting(scene, path, value))));
  const setTyped = (flag: string, path: string, text: string): void => {
    const changed = assigned(scene, path, text, flag);
    scene = withErrorPrefix(flag, () => checked(changed));
  };
  if (flags.window !== undefined && (flags.centre ?? flags.radius) !== undefined)
    throw new InputError('--window cannot go with --centre or --radius');
  const given = (Object.keys(SETTING_FLAGS) as SettingFlag[]).filter((name) => flags[name] !== undefined);
  const misplaced = given.find((name) => !findSetting(scene, SETTING_FLAGS[name]));
  if (misplaced)
    throw new InputError(
      `--${misplaced} does not apply to a ${scene.kind}${misplaced === 'steps' ? '; use --iterations' : ''}`,
    );
  if (scene.kind === 'structure' && flags.centre !== undefined && flags.radius !== undefined) {
    // Neither is valid without the other.
    scene = withSetting(withSetting(scene, 'centre', ['0', '0']), 'radius', 1);
  }
  for (const name of given) setTyped(`--${name}`, SETTING_FLAGS[name], flags[name] as string);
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
      withErrorPrefix(flags.palette, () => parseMap(decodeText(bytes), scene.kind)),
    );
  } else if (flags.palette !== undefined) set('--palette', 'colour.palette', flags.palette);
  for (const [name, text] of (flags.set ?? []).map((pair) => assignment('--set', pair))) {
    const path = withErrorPrefix('--set', () => pathFor(scene, name, defines));
    setTyped(`--set ${name}`, path, text);
  }
  return scene;
}

function withSweeps(scene: Scene, sweeps: string[], defines: string[]): Scene {
  return sweeps.reduce((swept, given) => {
    const [name, text] = assignment('--sweep', given);
    const path = withErrorPrefix('--sweep', () => pathFor(scene, name, defines));
    const ends = text
      .split(/\.\.+(?!\.)|:/)
      .map((end) => settingIn(`--sweep ${name}`, end, scene, path) as number | number[]);
    if (ends.length !== 2) throw new InputError(`--sweep ${name}: expected FROM..TO, found "${text.slice(0, 60)}"`);
    return withErrorPrefix('--sweep', () =>
      checked(withTrack(preparedFor(swept, path), path, sweep(ends[0], ends[1]))),
    );
  }, scene);
}

function reportReading(scene: FieldScene, notify: (message: string) => void): void {
  const { text, doubts } = readingOf(scene, '; ');
  const values = parametersOf(scene).map((name) => `, ${name} = ${scene.parameters[name] ?? 1}`);
  notify(`read as ${text}${values.join('')}`);
  doubts.forEach(notify);
}

/** A command that sets m or j means a parameter of that name, so "mu" and "0.4j" are read as format version 1 does. */
function withLettersKept(scene: FieldScene, { set = [], sweep: swept = [] }: Flags): FieldScene {
  const named = [...set, ...swept].map((given) => /^\s*(?:parameters\.)?(\S)\s*=/.exec(given.toLowerCase())?.[1] ?? '');
  const earlier = namesInVersion1(scene.formula).filter((name) => named.includes(name) && name !== 'v');
  const now = earlier.length > 0 ? undefinedIfInvalid(() => parametersOf(scene)) : [];
  if (earlier.every((name) => now?.includes(name))) return scene;
  const pinned = Object.fromEntries(
    earlier.filter((name) => AMBIGUOUS_LETTERS.includes(name)).map((name) => [name, 1]),
  );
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
  const grammar =
    opened.kind === 'structure' ? withErrorPrefix(name ?? '', () => notations?.grammarOf(opened)) : undefined;
  const defines = Object.keys(grammar?.defines ?? {});
  let scene = await withFlags(opened, { ...flags, centre: flags.centre ?? flags.center }, defines);
  if (flags.to !== undefined) scene = morph(scene, await openScene(flags.to, notify, flags.folder));
  scene = withSweeps(scene, flags.sweep ?? [], defines);
  if (flags.turntable) scene = withErrorPrefix('--turntable', () => checked(withLoop(scene, 'camera.yaw')));
  if (scene.kind === 'field' && flags.loop) throw new InputError('--loop does not apply to a field');
  if (scene.kind === 'field') fieldJob(scene, scene.size);
  if (scene.kind === 'field' && flags.formula !== undefined) reportReading(scene, notify);
  if (scene.kind === 'field' || !notations) return moving ? asMovie(scene, () => 0) : scene;

  for (const warning of notations.warningsOf(scene)) notify(`${name}: ${warning}`);
  const { steps, importAssumptions = [] } = notations.grammarOf(scene);
  if (importAssumptions.length > 0)
    notify(
      `${name}: ${importAssumptions.join('; ')}. It was read as\n  ${notations.grammarListing(scene).join('\n  ')}`,
    );
  if (flags.hold) {
    const keyed = scene.timeline?.tracks.steps?.map(({ value }) => Number(value)) ?? [scene.steps ?? steps];
    scene = withSetting(scene, 'camera.holdStep', Math.ceil(Math.max(...keyed)));
  }
  if (flags.loop || (moving && scene.centre)) {
    const { asStructureZoom, asLoopingZoom: looping } = await import('../../scene/structure-zoom');
    scene = flags.loop ? looping(scene) : asStructureZoom(scene);
  }
  return moving ? asMovie(scene, () => steps) : scene;
}
