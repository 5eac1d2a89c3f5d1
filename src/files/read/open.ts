// Turns any file that Morphogen can open into a scene. The extension or else the content decides which reader it needs.
import { InputError, withErrorPrefix } from '../../core/errors';
import { closestSpelling, normaliseTypography } from '../../core/text';
import { isPng, sceneTextIn } from '../png-chunks';
import { isCpfg, isLpfg, LPFG_REFUSAL } from '../../structure/grammar/cpfg/model';
import { lsystemEntriesOf } from '../../structure/grammar/fractint';
import { isIfsAnalysis } from '../../structure/grammar/ifs';
import { grammarOf } from '../../structure/grammar/notations';
import { structureScene } from '../../scene/scene';
import { sceneFromJson } from '../../scene/json';
import type { Scene, StructureScene } from '../../scene/schema';
import { modelIn, modelScene } from './cpfg';
import { decodeText } from './decode';
import { fractintEntries, type FractintFieldEntry } from './fractint/entries';
import { fractintField } from './fractint/scene';
import type { Folder } from './folder';

type Notation = StructureScene['notation'];

const BY_EXTENSION = new Map<string, Notation>([
  ['lsys', 'lsys'],
  ['lpy', 'lsys'],
  ['nishida', 'nishida'],
  ['ifs', 'ifs'],
  ['psys', 'membrane'],
  ['hogeweg', 'hogeweg'],
]);

export function extensionOf(name: string): string {
  return /\.([^./\\]+)$/.exec(name)?.[1].toLowerCase() ?? '';
}

function notationOf(name: string, source: string): Notation {
  const text = normaliseTypography(source);
  const named = BY_EXTENSION.get(extensionOf(name));
  if (named) return named;
  if (isCpfg(text)) return 'cpfg';
  if (/^[^\S\n]*axiom[^\S\n]+[^:\s]/im.test(text) && lsystemEntriesOf(text).length > 0) return 'fractint';
  if (/^[^\S\n]*(start[^\S\n]*:[^\S\n]*)\[/im.test(text)) return 'membrane';
  if (/^[^\S\n]*[A-Z][^\S\n]*:[^\S\n]*[A-Z]/m.test(text)) return 'nishida';
  return extensionOf(name) === 'l' && /^[^:\n]*\{[^\S\n]*(;|$)/m.test(text) ? 'fractint' : 'lsys';
}

/** The entries of a .frm or .par file, or undefined for any other. In `listed`, parameter sets come before formulas. */
function fieldEntries(
  name: string,
  text: string,
): { entries: FractintFieldEntry[]; listed: FractintFieldEntry[] } | undefined {
  if (!/^(frm|par)$/.test(extensionOf(name))) return undefined;
  const entries = fractintEntries(text, extensionOf(name) === 'par');
  return { entries, listed: entries.toSorted((a, b) => +a.isFormula - +b.isFormula) };
}

/** The entries' names, with each repeated one numbered, so that every entry can be asked for. */
function namesOf(entries: { name: string }[]): string[] {
  const uses = new Map<string, number>();
  return entries.map(({ name }) => {
    const use = (uses.get(name.toLowerCase()) ?? 0) + 1;
    uses.set(name.toLowerCase(), use);
    return use > 1 ? `${name}~${use}` : name;
  });
}

/** The names of the entries in a Fractint file; none for any other kind. */
export function entryNames(name: string, bytes: Uint8Array): string[] {
  if (isPng(bytes)) return [];
  const text = withErrorPrefix(name, () => decodeText(bytes));
  const fields = fieldEntries(name, text);
  if (fields) return namesOf(fields.listed);
  return ['fractint', 'ifs'].includes(notationOf(name, text)) && !isIfsAnalysis(text)
    ? namesOf(lsystemEntriesOf(text))
    : [];
}

export interface OpenOptions {
  /** The entry of a Fractint file. The default is its first. */
  entry?: string;
  /** The .v file that goes with a cpfg model. */
  view?: Uint8Array;
  /** The files beside it: a cpfg model's view, or the formulas and palettes that a .par names. */
  folder?: Folder;
  /** Called for each setting of a .par that is not honoured. */
  onWarning?: (message: string) => void;
}

function indexOfEntry(names: string[], wanted?: string): number {
  const index = wanted === undefined ? 0 : names.findIndex((entry) => entry.toLowerCase() === wanted.toLowerCase());
  if (names.length === 0) throw new InputError('expected an entry such as "Name { … }"');
  if (index < 0)
    throw new InputError(`there is no entry "${wanted}": did you mean "${closestSpelling(wanted ?? '', names)}"?`);
  return index;
}

function fractintScene(name: string, text: string, wanted?: string): StructureScene {
  const entries = lsystemEntriesOf(text);
  const names = namesOf(entries);
  const index = indexOfEntry(names, wanted);
  const { start, end } = entries[index];
  const settings = { title: names[index].slice(0, 1000), notation: notationOf(name, text) };
  // Read it in place first, so that an error gives the file's own line number.
  withErrorPrefix(names[index], () =>
    grammarOf(
      structureScene({ ...settings, grammar: text.slice(0, start).replace(/[^\n]/g, '') + text.slice(start, end) }),
    ),
  );
  return structureScene({ ...settings, grammar: `${text.slice(start, end)}\n` });
}

/** Reads a scene, a grammar in any notation, or a PNG that Morphogen wrote. Throws an `InputError` that names the place. */
export function openFile(name: string, bytes: Uint8Array, { entry, view, folder, onWarning }: OpenOptions = {}): Scene {
  return withErrorPrefix(name, () => {
    if (isPng(bytes)) return sceneFromJson(sceneTextIn(bytes));
    const text = decodeText(bytes);
    if (!normaliseTypography(text).trim()) throw new InputError('the file is empty');
    const fields = fieldEntries(name, text);
    if (fields) {
      const names = namesOf(fields.listed);
      const index = indexOfEntry(names, entry);
      const source = { text, entries: fields.entries, folder };
      const { scene, warnings } = withErrorPrefix(names[index], () =>
        fractintField(source, fields.listed[index], names[index]),
      );
      for (const warning of warnings) onWarning?.(`${names[index]}: ${warning}`);
      return scene;
    }
    const isAnalysis = isIfsAnalysis(text);
    if (!isAnalysis && (extensionOf(name) === 'json' || /^\s*\{\s*"/.test(normaliseTypography(text))))
      return sceneFromJson(text);
    if (extensionOf(name) === 'png') throw new InputError('this is not a PNG file');
    if (isLpfg(text)) throw new InputError(LPFG_REFUSAL);
    const notation = isAnalysis ? 'ifs' : notationOf(name, text);
    if (notation === 'fractint' || (notation === 'ifs' && !isAnalysis)) return fractintScene(name, text, entry);
    if (entry !== undefined) throw new InputError(`only Fractint files have entries such as "${entry}"`);
    const title = name.replace(/^.*[\\/]|\.[^.]*$/g, '');
    const viewAlone = { names: view ? [`${title}.v`] : [], read: () => view as Uint8Array };
    if (notation === 'cpfg')
      return modelScene(name.replace(/^.*[\\/]/, ''), text, title, view || !folder ? viewAlone : folder);
    const scene = structureScene({ title, notation, grammar: text });
    grammarOf(scene);
    return scene;
  });
}

/** A grammar file as a scene, without reading its text, for an editor to repair. Undefined for any other file. */
export function unreadGrammar(name: string, bytes: Uint8Array): StructureScene | undefined {
  if (isPng(bytes) || /^(json|png|frm|par)$/.test(extensionOf(name))) return undefined;
  const grammar = decodeText(bytes);
  const title = name.replace(/^.*[\\/]|\.[^.]*$/g, '');
  return /^\s*\{\s*"/.test(grammar)
    ? undefined
    : structureScene({ title, notation: notationOf(name, grammar), grammar });
}

/** Reads the cpfg model that a folder holds. */
export function openFolder(title: string, folder: Folder): Scene {
  return withErrorPrefix(title, () => {
    const name = modelIn(folder);
    return {
      ...openFile(name, folder.read(name), { folder }),
      title: title.replace(/[\\/]+$/, '').replace(/^.*[\\/]/, ''),
    };
  });
}
