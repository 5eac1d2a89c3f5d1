// Reads and changes a view's settings by the names that `--set` takes.
import { InputError } from '../../core/errors';
import type { Size } from '../../core/geometry';
import { assigned } from '../../scene/assign';
import { grammarTools } from '../../scene/grammar-loader';
import { findSetting } from '../../scene/registry';
import { checkScene } from '../../scene/scene';
import type { Scene, StructureScene } from '../../scene/schema';
import { requireReadable } from '../../scene/shown';
import { withTrack } from '../../scene/timeline';
import { pathFor } from '../../scene/values';

const definesInText = (scene: StructureScene): string[] =>
  Object.keys(grammarTools?.grammarOf({ ...scene, defines: {} }).defines ?? {});

const definesWithValues = ({ defines, timeline }: StructureScene): string[] => [
  ...Object.keys(defines),
  ...Object.keys(timeline?.tracks ?? {}).flatMap((path) => /^defines\.(.+)/.exec(path)?.[1] ?? []),
];

/** A new grammar may lack a define that the old one had a value for. */
function withoutLostDefines(before: Scene, after: Scene): Scene {
  if (before.kind !== 'structure' || after.kind !== 'structure' || before.grammar === after.grammar) return after;
  const names = definesInText(after);
  const kept = Object.entries(after.defines).filter(
    ([name, value]) => names.includes(name) || before.defines[name] !== value,
  );
  return { ...after, defines: Object.fromEntries(kept) };
}

export function pathNamed(scene: Scene, name: string): string {
  if (typeof name !== 'string') throw new InputError(`expected the name of a setting, found ${String(name)}`);
  const entry = findSetting(scene, name);
  // Until its grammar can be read, any name that is no setting may be a define.
  const unread = entry || name.includes('.') ? [] : [name];
  const defines =
    scene.kind === 'field' ? [] : grammarTools ? [...definesInText(scene), ...definesWithValues(scene)] : unread;
  // A program can give a whole group, such as `light`, which text cannot.
  return entry?.isGroup && !defines.includes(name) ? name : pathFor(scene, name, defines);
}

function withOneSet(scene: Scene, [name, given]: [string, unknown]): Scene {
  const path = pathNamed(scene, name);
  const value = ArrayBuffer.isView(given) ? [...(given as Float32Array)] : given;
  // `null` takes away a setting that a scene may lack. `undefined` is more often a slip.
  if (value === null && scene.kind === 'structure' && path.startsWith('defines.')) {
    const others = Object.entries(scene.defines).filter(([define]) => `defines.${define}` !== path);
    return withTrack({ ...scene, defines: Object.fromEntries(others) }, path, []);
  }
  if (value === undefined || (value === null && findSetting(scene, path)?.default !== undefined))
    throw new InputError(`${name}: expected a value, found ${value}`);
  return assigned(scene, path, value ?? undefined, name);
}

/** The scene with these settings changed. It throws an `InputError` unless the result is valid and can be read. */
export function withSettings(scene: Scene, values: [string, unknown][], size: Size): Scene {
  const edited = withoutLostDefines(scene, checkScene(values.reduce(withOneSet, scene)));
  requireReadable(edited);
  // A centre that a program gave stays where it is. One that the user zoomed to follows the drawing.
  const isZoomedByHand = scene.kind === 'structure' && scene.stepsBeforeZoom !== undefined;
  return (
    (isZoomedByHand && edited.kind === 'structure' && grammarTools?.withZoomFollowing(scene, edited, size)) || edited
  );
}
