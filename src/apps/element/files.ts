// Reads a file that is not a field's JSON. The readers are large, so the element loads this only when it needs them.
import { InputError } from '../../core/errors';
import { decodeText } from '../../files/read/decode';
import { extensionOf, openFile, type OpenOptions } from '../../files/read/open';
import type { Scene } from '../../scene/schema';
import { undefinedIfInvalid } from '../../scene/version-1';
import { isCpfg } from '../../structure/grammar/cpfg/model';

/** A server does not list its folders, so the other files of a model cannot be found. */
export function refuseSeveralFiles(name: string): never {
  throw new InputError(
    `${name}: a folder or a cpfg model is several files; open them in the studio or the command line, and give the element the JSON or PNG that it saves`,
  );
}

export function sceneInFile(name: string, bytes: Uint8Array, options: OpenOptions): Scene {
  const extension = extensionOf(name);
  if (extension === 'map') throw new InputError(`${name}: this is a palette, and no scene`);
  // Without its view file, a model would be drawn at the wrong angle.
  if (!/^(json|png)$/.test(extension) && undefinedIfInvalid(() => isCpfg(decodeText(bytes)))) refuseSeveralFiles(name);
  return openFile(name, bytes, options);
}

/** The text is in no file, so neither its title nor its message names one. */
export function sceneInFileText(text: string, extension = 'txt'): Scene {
  const name = `text.${extension}`;
  try {
    const scene = openFile(name, new TextEncoder().encode(text));
    return { ...scene, title: scene.title === 'text' ? '' : scene.title };
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.message.replace(`${name}: `, ''), error.place) : error;
  }
}
