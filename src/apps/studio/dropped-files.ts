// Sorts files that were opened together into the scenes that they offer. Every file that the user picked is accounted for:
// it gives scenes, goes with one, or is named with the reason why not.
import { InputError, messageOf, withErrorPrefix } from '../../core/errors';
import { isPng } from '../../files/png-chunks';
import { modelIn } from '../../files/read/cpfg';
import { decodeText } from '../../files/read/decode';
import type { Folder } from '../../files/read/folder';
import { entryNames, extensionOf, openFile } from '../../files/read/open';
import { parseMap } from '../../files/read/palette';
import type { Scene } from '../../scene/schema';
import { undefinedIfInvalid } from '../../scene/version-1';
import { isCpfg } from '../../structure/grammar/cpfg/model';

/** Files that lie side by side. Only those of a dropped folder have its name. */
export interface FileGroup {
  folderName?: string;
  files: Map<string, Uint8Array>;
}

export interface Offer {
  title: string;
  /** The file that it comes from. */
  source: string;
  scene(onWarning?: (message: string) => void): Scene;
}

export interface SortedFiles {
  offers: Offer[];
  /** The Fractint palettes that no scene has taken. */
  palettes: { name: string; bytes: Uint8Array }[];
  /** Why each of the others is of no use. */
  unused: string[];
}

const SCENE_FILE = /^(json|png|l|lsys|lpy|nishida|ifs|psys|hogeweg|frm|par)$/;
const COMPANION = /^(v|map|mat)$/;

const stemOf = (name: string): string => name.replace(/\.[^.]*$/, '');

export const holdsScene = (png: Uint8Array): boolean =>
  new TextDecoder('latin1').decode(png.subarray(0, 4096)).includes('morphogen');

/**
 * A scene in a `.map` palette. Fractint gives its first colour to the background, so the cell types start at the second,
 * and run once through the whole palette. A field with colour numbers already picks its colours by Fractint's rule.
 */
export function withPaletteFile(scene: Scene, name: string, bytes: Uint8Array): Scene {
  const palette = withErrorPrefix(name, () => parseMap(decodeText(bytes), scene.kind));
  if (scene.kind === 'structure' || scene.numbering) return { ...scene, colour: { ...scene.colour, palette } } as Scene;
  const period = Math.min(palette.colours.length, Math.max(scene.iterations + 1, 2));
  return { ...scene, colour: { ...scene.colour, palette, period, offset: 1 / period } };
}

export function sortFiles({ folderName, files }: FileGroup): SortedFiles {
  const bytesOf = (name: string): Uint8Array => files.get(name) as Uint8Array;
  const names = [...files.keys()].sort(
    (a, b) => +(extensionOf(b) === 'par') - +(extensionOf(a) === 'par') || a.localeCompare(b),
  );
  const withExtension = (extension: string): string[] => names.filter((name) => extensionOf(name) === extension);
  const models = withExtension('l').filter((name) => undefinedIfInvalid(() => isCpfg(decodeText(bytesOf(name)))));
  // cpfg's colour maps have the same extension, and are binary.
  const textMaps = withExtension('map').filter(
    (name) => models.length === 0 || undefinedIfInvalid(() => parseMap(decodeText(bytesOf(name)))),
  );
  const all: Folder = { names, read: bytesOf };
  const forModels: Folder = { names: names.filter((name) => !textMaps.includes(name)), read: bytesOf };
  const soleModel = models.length > 0 ? undefinedIfInvalid(() => modelIn(forModels)) : undefined;

  const unused: string[] = [];
  const taken = new Set<string>();
  // A folder, or a model's files, come with notes and other things that nobody meant to open.
  const isChosen = !folderName && models.length === 0;
  const isScene = (name: string): boolean => {
    const extension = extensionOf(name);
    if (isPng(bytesOf(name)) && !holdsScene(bytesOf(name))) {
      if (isChosen) unused.push(`${name} holds no scene; open it alone to fit a formula to it`);
      return false;
    }
    // The other .l files of a model are parts that it includes.
    if (extension === 'l' && soleModel) return name === soleModel || entryNames(name, bytesOf(name)).length > 0;
    return SCENE_FILE.test(extension) || (isChosen && !COMPANION.test(extension));
  };
  const paletteFor = (name: string): string | undefined => {
    if (extensionOf(name) === 'par') return undefined;
    const namesake = textMaps.find((map) => stemOf(map).toLowerCase() === stemOf(name).toLowerCase());
    return (
      namesake ?? (textMaps.length === 1 && !folderName && withExtension('par').length === 0 ? textMaps[0] : undefined)
    );
  };
  const offersIn = (name: string): Offer[] => {
    const bytes = bytesOf(name);
    const entries = entryNames(name, bytes);
    const palette = paletteFor(name);
    if (palette) taken.add(palette);
    const title = (name === soleModel && folderName) || stemOf(name);
    return (entries.length > 0 ? entries : [undefined]).map((entry) => ({
      title: entry ?? title,
      source: folderName ? `${folderName}/${name}` : name,
      scene: (onWarning) => {
        const opened = openFile(name, bytes, { entry, folder: models.includes(name) ? forModels : all, onWarning });
        const scene = name === soleModel ? { ...opened, title } : opened;
        return palette ? withPaletteFile(scene, palette, bytesOf(palette)) : scene;
      },
    }));
  };
  const offers = names.flatMap((name) => {
    try {
      return isScene(name) ? offersIn(name) : [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      unused.push(messageOf(error));
      return [];
    }
  });
  if (isChosen)
    for (const name of [...withExtension('v'), ...withExtension('mat')])
      unused.push(`${name} belongs with a cpfg model`);
  // A parameter set names its own palette, and reads it from among these.
  const palettes = withExtension('par').length > 0 ? [] : textMaps.filter((name) => !taken.has(name));
  return { offers, palettes: palettes.map((name) => ({ name, bytes: bytesOf(name) })), unused };
}
