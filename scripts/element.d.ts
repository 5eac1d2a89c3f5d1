// The types of `morphogen/element`. The build copies this file beside the library's, whose types it shares.
import type { SceneInput, View } from './index.js';

export { InputError } from './index.js';

/** `<morphogen-view>`. docs/views.md describes its attributes and its events. */
export interface MorphogenViewElement extends HTMLElement {
  /** It is there at once. Its `scene` is undefined until the first has loaded, which `idle()` waits for. */
  readonly view: View;
  // The rest are its attributes. `null` takes one away.
  get scene(): string | null;
  set scene(scene: string | SceneInput | null);
  type: string | null;
  set: string | null;
  controls: string | null;
  autoplay: boolean;
  backend: string | null;
  gestures: string | null;
}

declare global {
  interface HTMLElementTagNameMap {
    'morphogen-view': MorphogenViewElement;
  }
}
