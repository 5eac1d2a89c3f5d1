// Work kept in the browser. Each scene has a key of its own, so that one damaged entry costs no other.
import { InputError } from '../../core/errors';
import { withUnixLineEnds } from '../../core/text';
import { sceneFromJson } from '../../scene/scene';
import type { Scene } from '../../scene/schema';

const AUTOSAVE = 'morphogen.1.autosave';
const DRAFT = 'morphogen.1.draft';
const EXPORT = 'morphogen.1.export';
const SAVED = 'morphogen.1.saved.';

function write(key: string, value: string): void {
  try {
    localStorage.setItem(key, value);
  } catch {
    throw new InputError(
      "this browser's storage is full or switched off, so nothing was saved; export the scene instead",
    );
  }
}

function readable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export function autosave(scene: Scene): void {
  write(AUTOSAVE, JSON.stringify(scene));
}

/** The last scene. One that does not open is set aside among the saves, and reported. */
export function autosaved(): Scene | undefined {
  const json = readable(() => localStorage.getItem(AUTOSAVE));
  try {
    return json ? sceneFromJson(json) : undefined;
  } catch (error) {
    write(`${SAVED}Autosave that did not open`, json ?? '');
    throw error;
  }
}

const MOST_DRAFTS = 20;

/** They are stored in one flat list, newest first. */
function drafts(): [valid: string, draft: string][] {
  const texts = readable(() => [...(JSON.parse(localStorage.getItem(DRAFT) ?? '[]') as unknown[])]) ?? [];
  return texts.flatMap((valid, k) => {
    const draft = texts[k + 1];
    return k % 2 === 0 && typeof valid === 'string' && typeof draft === 'string' ? [[valid, draft]] : [];
  });
}

/** Text that does not parse is in no scene, so it is kept beside the last text that did. It replaces `earlier`. */
export function keepDraft(valid: string, draft: string, earlier?: string): string | undefined {
  const others = drafts().filter(([base, text]) => base !== valid && text !== earlier);
  const all = [...(draft === valid ? [] : [[valid, draft]]), ...others].slice(0, MOST_DRAFTS);
  readable(() => localStorage.setItem(DRAFT, JSON.stringify(all.flat())));
  return draft === valid ? undefined : draft;
}

export function draftFor(scene: Scene): string | undefined {
  const valid = scene.kind === 'field' ? scene.formula : withUnixLineEnds(scene.grammar);
  return drafts().find(([base]) => base === valid)?.[1];
}

export function savedNames(): string[] {
  const keys = readable(() => Object.keys(localStorage)) ?? [];
  return keys.flatMap((key) => (key.startsWith(SAVED) ? [key.slice(SAVED.length)] : [])).sort();
}

export function save(name: string, scene: Scene): void {
  write(SAVED + name, JSON.stringify(scene));
}

/** Keeps a scene that another is about to replace, unless it is saved already. Returns the name of a new save. */
export function setAside(scene: Scene): string | undefined {
  const names = savedNames();
  if (names.some((name) => localStorage.getItem(SAVED + name) === JSON.stringify(scene))) return undefined;
  // The Swedish order of a date is also its alphabetical order.
  let name = `Unsaved work, ${new Date().toLocaleString('sv')}`;
  while (names.includes(name)) name += '+';
  save(name, scene);
  return name;
}

export function load(name: string): Scene {
  return sceneFromJson(localStorage.getItem(SAVED + name) ?? '');
}

export function forget(name: string): void {
  localStorage.removeItem(SAVED + name);
}

interface ExportSettings {
  format: string;
  size: number[];
  dpi: number;
}

export function keepExport({ format, size, dpi }: ExportSettings): void {
  readable(() => localStorage.setItem(EXPORT, JSON.stringify({ format, size, dpi })));
}

export function lastExport(): ExportSettings | undefined {
  const kept = readable(() => JSON.parse(localStorage.getItem(EXPORT) ?? '') as ExportSettings | undefined);
  return Array.isArray(kept?.size) && kept.size.length === 2 ? kept : undefined;
}
