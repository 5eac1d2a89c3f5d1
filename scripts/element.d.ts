// The types of `morphogen/element`. The build copies this file beside the library's, whose types it shares.
import type { View } from './index.js';

export { InputError } from './index.js';

/** `<morphogen-view>`. docs/views.md describes its attributes and its events. */
export interface MorphogenViewElement extends HTMLElement {
  /** It is there at once. Its `scene` is undefined until the first has loaded, which `idle()` waits for. */
  readonly view: View;
}

declare global {
  interface HTMLElementTagNameMap {
    'morphogen-view': MorphogenViewElement;
  }
}
