import type { Engine } from '../../engine/engine';
import type { Scene } from '../../scene/schema';
import type { View } from '../live';
import type { SceneDocument } from './documents/document';
import type { Keeper } from './documents/keeper';
import type { NamedSaves } from './documents/storage';
import type { Store } from './store';

/** What the parts of the page share. */
export interface Studio {
  store: Store;
  /** The picture. */
  view: View;
  /** Draws all else: thumbnails, analyses and exports. It shares the view's device, and leaves its caches alone. */
  engine: Engine;
  keeper: Keeper;
  saves: NamedSaves;
  /** Opens a scene that can be had again from a preset, a file or a save. It is kept once it has been edited. */
  open: (scene: Scene) => Promise<void>;
  /** Opens a scene that exists nowhere else, and so is kept from the start. */
  create: (scene: Scene) => Promise<void>;
  openDocument: (document: SceneDocument) => Promise<void>;
}

/** A command of the studio, for a button, a menu or a key. */
export interface Action {
  name: string;
  description: string;
  /** With "Mod+" for Ctrl or ⌘. */
  key?: string;
  run: () => unknown;
}
