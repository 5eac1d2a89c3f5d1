// Keeps a grammar's text, its sliders and its keyframes in step, whichever of them is edited.
import { InputError } from '../core/errors';
import type { Keyframe } from '../core/settings';
import type { Grammar } from '../structure/grammar/model';
import { grammarOf } from '../structure/grammar/notations';
import { withValuesAt } from './edit';
import { valueAt } from './paths';
import type { Scene, StructureScene } from './schema';
import { withTrack } from './timeline';
import { undefinedIfInvalid } from './version-1';

/** A plain number that ends its line. */
const NUMBER = String.raw`[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?(?=°?[ \t]*$)`;
/** The start of a line that sets a number, up to the number's digits. */
const SETTING = /^[ \t]*(?:(steps|angle|seed)[ \t]*:|#?define[ \t]+([\p{L}\d_]+)[ \t]*=?)[ \t]*[-+]?$/u;

const readGrammar = (scene: StructureScene): Grammar | undefined => undefinedIfInvalid(() => grammarOf(scene));

/** A number that the scene sets in place of its grammar's. */
interface GrammarOverride {
  name: string;
  value?: number;
  isDefine: boolean;
}

const overridesOf = ({ steps, angle, seed, defines }: StructureScene): GrammarOverride[] => [
  ...Object.entries({ steps, angle, seed }).map(([name, value]) => ({ name, value, isDefine: false })),
  ...Object.entries(defines).map(([name, value]) => ({ name, value, isDefine: true })),
];

/** Writes what a slider has just set into the line of the text that sets the same, if that holds a plain number. */
export function withSlidersInText(scene: Scene, before: Scene): Scene {
  if (scene.kind !== 'structure' || before.kind !== 'structure' || scene.grammar !== before.grammar) return scene;
  const earlier = overridesOf(before).map((override) => JSON.stringify(override));
  return (
    overridesOf(scene)
      .filter((override) => !earlier.includes(JSON.stringify(override)))
      // In a zoomed view the steps are the zoom's, and the text keeps those of the whole.
      .filter(({ name, isDefine }) => isDefine || name !== 'steps' || !scene.centre)
      .filter(({ name, value }) => value !== undefined && /^[\p{L}\d_]+$/u.test(name))
      .reduce((all, { name, value, isDefine }) => {
        const head = isDefine ? String.raw`#?define[ \t]+${name}(?:[ \t]*=|[ \t])` : String.raw`${name}[ \t]*:`;
        const grammar = all.grammar.replace(
          new RegExp(String.raw`^([ \t]*${head}[ \t]*)${NUMBER}`, 'mu'),
          (_, start) => `${start}${value}`,
        );
        const next = { ...all, grammar, defines: { ...all.defines } };
        delete (isDefine ? next.defines : (next as Record<string, unknown>))[name];
        // The edit stands only if the grammar then reads the same value.
        const read = readGrammar(next);
        return read && (isDefine ? read.defines[name] : read[name as 'steps']) === value ? next : all;
      }, scene)
  );
}

/** The setting that a number in the text stands for. One in a rule becomes a new define. */
export function withNumberNamed(scene: StructureScene, from: number, written: string): [StructureScene, string] {
  const before = scene.grammar.slice(0, from);
  const after = scene.grammar.slice(from + written.length);
  const setting = SETTING.exec(before.slice(before.lastIndexOf('\n') + 1));
  if (setting) return [scene, setting[1] ?? `defines.${setting[2]}`];
  let count = 1;
  while (scene.grammar.includes(`k${count}`)) count++;
  const named = {
    ...scene,
    grammar: `${scene.notation === 'cpfg' ? `#define k${count}` : `define k${count} =`} ${written}\n${before}k${count}${after}`,
  };
  const inBrackets = /\([^)\n]*$|\([^\n]*\([^\n]*$/.test(before);
  if (inBrackets && readGrammar(named)) return [named, `defines.k${count}`];
  throw new InputError('only a setting, a define or a number in round brackets can have keys');
}

/** Whether a `verbatim` scene parses to the same grammar without that flag, so that an edit can safely drop it. */
function parsesAlikeWithoutVerbatim(scene: StructureScene): boolean {
  const [verbatim, loose] = [scene, { ...scene, verbatim: false }].map(readGrammar);
  const meaning = (grammar?: Grammar): string =>
    JSON.stringify({ ...grammar, warnings: [], importAssumptions: undefined });
  return meaning(verbatim) === meaning(loose);
}

/** The words by which the notations state each setting. */
const STATING_WORDS: Record<string, RegExp> = {
  steps: /^\s*n\s*[:=]|\b(steps|iterations|derivation length)\b/i,
  angle: /\b(angle|delta|theta)\b|[δθ]/i,
  seed: /\bseed\b/i,
};

const codeLinesOf = (text: string): string[] =>
  text
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => line && !/^(#(?!define)|;|\/[/*])/.test(line));

/** The lines that state a setting or a define. A parsed grammar does not say whether a number is its default. */
function statementsOf(text: string, path: string): string {
  const name = path.replace('defines.', '');
  const defines = (line: string): boolean => /^#?define\s+([^\s=]+)/.exec(line)?.[1] === name;
  return codeLinesOf(text)
    .filter((line) => (name === path ? STATING_WORDS[path].test(line) : defines(line)))
    .join('\n');
}

/** Whether another grammar has been pasted over this one. */
function isReplaced(before: string, after: string): boolean {
  const kept = new Set(codeLinesOf(after));
  const lines = codeLinesOf(before);
  const lost = lines.filter((line) => !kept.has(line)).length;
  return lost > 1 && lost > lines.length / 2;
}

/** The keyframes of defines that a grammar no longer has, by their names. */
type Shelf = Record<string, Keyframe[]>;

/** Moves the slider's value and the keyframes of a renamed define, shelves those of a lost one, and brings back the rest. */
function withDefinesOf(
  scene: StructureScene,
  was: string[],
  now: string[],
  shelved: Shelf,
): { scene: StructureScene; shelved?: Shelf } {
  const gone = was.filter((name) => !now.includes(name));
  const added = now.filter((name) => !was.includes(name));
  const isRenaming = gone.length === 1 && added.length === 1 && !Object.hasOwn(shelved, added[0]);
  const renamed = (name: string): string => (isRenaming && name === gone[0] ? added[0] : name);
  const keyed = Object.entries(scene.timeline?.tracks ?? {}).flatMap(([path, keys]): [string, Keyframe[]][] =>
    path.startsWith('defines.') ? [[path.slice('defines.'.length), keys]] : [],
  );
  const defines = Object.entries(scene.defines).flatMap(([name, value]) =>
    now.includes(renamed(name)) ? [[renamed(name), value]] : [],
  );
  let edited: StructureScene = { ...scene, defines: Object.fromEntries(defines) };
  const shelf: [string, Keyframe[]][] = [];
  for (const [name, keys] of [...Object.entries(shelved), ...keyed]) {
    if (!now.includes(name)) edited = withTrack(edited, `defines.${name}`, []);
    if (now.includes(renamed(name))) edited = withTrack(edited, `defines.${renamed(name)}`, keys);
    else shelf.push([name, keys]);
  }
  return { scene: edited, shelved: shelf.length > 0 ? Object.fromEntries(shelf) : undefined };
}

/**
 * The scene with new text, which throws an `InputError` if it cannot be read. A number that the edit states takes over from
 * its slider. If that number has keyframes, it sets one at `time`, as the slider would.
 */
export function withGrammarText(
  original: StructureScene,
  text: string,
  time: number,
  shelf: Shelf = {},
): { scene: StructureScene; shelved?: Shelf } {
  const isLoose = original.verbatim && parsesAlikeWithoutVerbatim(original);
  const base = isLoose ? { ...original, verbatim: undefined } : original;
  const before = readGrammar({ ...base, defines: {} });
  const after = grammarOf({ ...base, grammar: text, defines: {} });
  const names = Object.keys(after.defines);
  const renamed = withDefinesOf({ ...base, grammar: text }, before ? Object.keys(before.defines) : names, names, shelf);
  const isNewGrammar = isReplaced(base.grammar, text);
  let { scene } = renamed;
  for (const path of ['steps', 'angle', 'seed', ...names.map((name) => `defines.${name}`)]) {
    const value = valueAt(after, path);
    const old = valueAt(before, path);
    const isChanged = old !== undefined && old !== value;
    const hasTrack = Boolean(scene.timeline?.tracks[path]);
    if (!hasTrack && valueAt(scene, path) === undefined) continue;
    const isStated = old !== undefined && statementsOf(base.grammar, path) !== statementsOf(text, path);
    if (isChanged || isStated || isNewGrammar) scene = withoutOverride(scene, path);
    if (hasTrack && isChanged && isStated && !isNewGrammar)
      scene = withValuesAt(scene, time, { [path]: value as number });
  }
  return { ...renamed, scene };
}

function withoutOverride(scene: StructureScene, path: string): StructureScene {
  const defines = Object.entries(scene.defines).filter(([name]) => `defines.${name}` !== path);
  const rest = { ...scene, defines: Object.fromEntries(defines) };
  delete (rest as Record<string, unknown>)[path];
  return rest;
}

/** The scene with its text in charge again of every number that a slider had taken over. */
export function withoutOverrides(scene: StructureScene): StructureScene {
  return ['steps', 'angle', 'seed'].reduce(withoutOverride, { ...scene, defines: {} });
}
