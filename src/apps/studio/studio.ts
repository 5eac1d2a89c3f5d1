import type { Engine } from '../../engine/engine';
import type { Scene } from '../../scene/schema';
import type { Store } from './store';
import type { Viewport } from './viewport';

/** What the parts of the page share. */
export interface Studio {
  store: Store;
  engine: Engine;
  viewport: Viewport;
  /** Opens a scene if its formula or grammar parses; otherwise throws, and the current work stays. */
  open: (scene: Scene) => Promise<void>;
  /** Opens a variant of the picture on show, and keeps the keyframes that still apply. */
  adopt: (variant: Scene) => Promise<void>;
  /** The grammar reader, once a structure has been opened. */
  grammars?: typeof import('./grammars');
}

/** A command of the studio, for a button, a menu or a key. */
export interface Action {
  name: string;
  description: string;
  /** With "Mod+" for Ctrl or ⌘. */
  key?: string;
  run: () => unknown;
}
