// Reads the scene that an element names or holds: a preset, a share link, a file at a URL, or inline text.
import { InputError, withErrorPrefix } from '../../core/errors';
import { LIMITS, refuseOver } from '../../core/limits';
import { VERSION } from '../../core/settings';
import { withUnixLineEnds } from '../../core/text';
import { parseFormula } from '../../field/formula';
import { FIELD_CATALOGUE } from '../../scene/presets/field-catalogue';
import { checkScene, fieldScene } from '../../scene/scene';
import type { Scene } from '../../scene/schema';
import { undefinedIfInvalid } from '../../scene/version-1';

/** A line that no formula has: a grammar's start, or a rule for any symbol but z. */
const GRAMMAR_LINE = /^\s*(axiom|start|premise|lsystem|ω)(?!\p{L})|^\s*(?!z\s*(-+>|→))\S.*(-+>|→)/imu;
/** A PNG may be larger than the limit on files, since its scene comes before its pixels. */
const MOST_BYTES = LIMITS.fileBytes + 2e5;

/** Text in a page is indented with the markup around it. Lines and columns count from what is left. */
function dedented(text: string): string {
  const lines = withUnixLineEnds(text)
    .replace(/^\s*\n/, '')
    .trimEnd()
    .split('\n');
  const indent = lines.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return lines.map((line) => line.slice(indent)).join('\n');
}

async function sceneFromJson(text: string): Promise<Scene> {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    // The full reader forgives more, and says where a fault lies.
    return (await import('../../scene/json')).sceneFromJson(text);
  }
  return checkScene(value);
}

type Warn = (message: string) => void;

/** `type` is the extension that the text would have as a file, or `formula`. Without it, the text itself decides. */
export async function sceneInText(indented: string, type?: string): Promise<Scene> {
  const text = dedented(indented);
  if (!text)
    throw new InputError('there is no scene: give the element a scene attribute, or put a formula or a grammar in it');
  refuseOver(LIMITS.fileBytes, text.length, 'characters in the scene');
  if (type === 'json' || (!type && /^\{\s*"/.test(text))) return sceneFromJson(text);
  const isFormula = type
    ? type === 'formula'
    : !GRAMMAR_LINE.test(text) || undefinedIfInvalid(() => parseFormula(text));
  if (isFormula) return fieldScene({ formula: text });
  return (await import('./files')).sceneInFileText(text, type);
}

/** Stops reading once there is more than any scene can be. */
async function download(url: URL, name: string, signal: AbortSignal): Promise<Uint8Array> {
  const response = await fetch(url, { signal }).catch(() => {
    signal.throwIfAborted();
    throw new InputError(`${name}: it could not be fetched; a file on another site must allow that with CORS`);
  });
  if (!response.ok) throw new InputError(`${name}: the server answered ${response.status}`);
  const reader = response.body?.getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  for (let length = 0; reader && length < MOST_BYTES;) {
    const { value } = await reader.read();
    if (!value) break;
    chunks.push(value);
    length += value.length;
  }
  void reader?.cancel();
  return new Uint8Array(await new Blob(chunks).arrayBuffer());
}

async function sceneAtUrl(address: string, signal: AbortSignal, warn: Warn): Promise<Scene> {
  if (!URL.canParse(address, document.baseURI))
    throw new InputError(`"${address.slice(0, 80)}" is neither a preset nor a URL`);
  const url = new URL(address, document.baseURI);
  if (url.pathname.endsWith('/') && !url.search) (await import('./files')).refuseSeveralFiles(address);
  const name = (/^https?:/.test(url.protocol) && url.pathname.split('/').at(-1)) || 'the file';
  const bytes = await download(url, name, signal);
  const start = new TextDecoder().decode(bytes.subarray(0, 64));
  if (!start.includes('PNG\r\n')) refuseOver(LIMITS.fileBytes, bytes.length, `${name}: bytes in the file`);
  // Many servers answer with their front page where a file is missing.
  if (/^\s*<(!doctype|html)/i.test(start)) throw new InputError(`${name}: the server sent a web page, and no scene`);
  // A scene of a field needs none of the readers of other files.
  const json =
    /^\s*\{\s*"(morphogen|\$schema)"/.test(start) &&
    (await sceneFromJson(new TextDecoder().decode(bytes)).catch(() => undefined));
  const entry = url.hash ? withErrorPrefix(name, () => decodeURIComponent(url.hash.slice(1))) : undefined;
  return json || (await import('./files')).sceneInFile(name, bytes, { entry, onWarning: warn });
}

/** The scene of the `scene` attribute. */
export async function sceneNamed(given: string, signal: AbortSignal, warn: Warn): Promise<Scene> {
  const name = given.trim();
  if (name.startsWith('{') || name.includes('\n')) return sceneInText(given);
  if (name.includes('#scene=')) return (await import('../../scene/link')).sceneFromLink(name);
  if (/^(\.{0,2}\/|[a-z]+:)|\/$|\.[a-z]+([?#]|$)/i.test(name)) return sceneAtUrl(name, signal, warn);
  // No preset's id has these.
  if (/[\^(=*+]/.test(name)) return sceneInText(name);
  const field = FIELD_CATALOGUE.find(({ id }) => id === name);
  return field
    ? checkScene({ morphogen: VERSION, ...field.scene })
    : (await import('../../scene/presets')).presetScene(name);
}
