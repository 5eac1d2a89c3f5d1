// `morphogen/element`: one script that defines <morphogen-view>. It loads only what the page's scenes need.
// scripts/element.d.ts declares its types.
import { MorphogenView } from './morphogen-view';

export { InputError } from '../../core/errors';

// A server that renders a page may import this too, and a page may include it twice.
if (globalThis.customElements && !customElements.get('morphogen-view'))
  customElements.define('morphogen-view', MorphogenView);
