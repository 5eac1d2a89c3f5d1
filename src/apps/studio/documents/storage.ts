// The browser's storage, and the named saves in it. Each entry has a key of its own, so that a damaged one loses no other.
// docs/scenes.md lists the keys.
import { InputError } from '../../../core/errors';
import { checkScene } from '../../../scene/scene';
import type { Scene } from '../../../scene/schema';

const SAVED = 'morphogen.1.saved.';
export const OLD_AUTOSAVE = 'morphogen.1.autosave';
export const OLD_DRAFTS = 'morphogen.1.draft';
const EXPORT = 'morphogen.1.export';

/** `localStorage` or `sessionStorage`. It may be full or switched off, and none of that throws here. */
export class SafeStorage {
  /** Even asking for a storage that is switched off throws. */
  constructor(private readonly storage: () => Storage) {}

  private attempt<T>(use: (storage: Storage) => T): T | undefined {
    try {
      return use(this.storage());
    } catch {
      return undefined;
    }
  }

  read(key: string): string | undefined {
    return this.attempt((storage) => storage.getItem(key)) ?? undefined;
  }

  /** Undefined if the entry is missing or damaged. */
  readJson<T>(key: string): T | undefined {
    return this.attempt((storage) => JSON.parse(storage.getItem(key) ?? '') as T) ?? undefined;
  }

  /** Returns whether it was written. If not, the old value is still there. */
  write(key: string, value: string): boolean {
    return this.attempt((storage) => (storage.setItem(key, value), true)) ?? false;
  }

  remove(key: string): void {
    this.attempt((storage) => storage.removeItem(key));
  }

  /** What follows the prefix in each key that has it. */
  namesAfter(prefix: string): string[] {
    const keys =
      this.attempt((storage) => Array.from({ length: storage.length }, (_, k) => storage.key(k) ?? '')) ?? [];
    return keys.flatMap((key) => (key.startsWith(prefix) ? [key.slice(prefix.length)] : []));
  }
}

export const browserStorage = new SafeStorage(() => localStorage);

/** The studio wrote this JSON itself, so a fault in it needs no place, and the first script needs no parser to find one. */
export function storedScene(value: unknown): Scene {
  if (value === undefined) throw new InputError('this entry is damaged: it is not valid JSON');
  return checkScene(value);
}

/** Scenes that the user has saved by name. They are copies, and no edit changes them. */
export class NamedSaves {
  constructor(private readonly storage: SafeStorage) {}

  get names(): string[] {
    return this.storage.namesAfter(SAVED).sort();
  }

  /** As it is stored, which is all there is to offer of a damaged one. */
  textOf(name: string): string {
    return this.storage.read(SAVED + name) ?? '';
  }

  load(name: string): Scene {
    return storedScene(this.storage.readJson(SAVED + name));
  }

  save(name: string, scene: Scene): void {
    if (!this.storage.write(SAVED + name, JSON.stringify(checkScene(scene))))
      throw new InputError(
        "this browser's storage is full or switched off, so nothing was saved; export the scene instead",
      );
  }

  /** Keeps text that is no scene under a free name, so that the user can still download it. Returns whether it did. */
  setAside(name: string, text: string): boolean {
    const isTaken = ![undefined, text].includes(this.storage.read(SAVED + name));
    return isTaken ? this.setAside(`${name}+`, text) : this.storage.write(SAVED + name, text);
  }

  delete(name: string): void {
    this.storage.remove(SAVED + name);
  }
}

interface ExportSettings {
  format: string;
  size: number[];
  dpi: number;
}

export function storeExportSettings({ format, size, dpi }: ExportSettings): void {
  browserStorage.write(EXPORT, JSON.stringify({ format, size, dpi }));
}

export function loadExportSettings(): ExportSettings | undefined {
  const stored = browserStorage.readJson<ExportSettings>(EXPORT);
  return Array.isArray(stored?.size) && stored.size.length === 2 ? stored : undefined;
}
