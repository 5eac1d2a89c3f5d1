import { newDocument } from '../../src/apps/studio/documents/document';
import { Store } from '../../src/apps/studio/store';
import { loadGrammarTools } from '../../src/scene/grammar-loader';
import { checkScene } from '../../src/scene/scene';

await loadGrammarTools();

/** The studio's store with a scene open in it. `notes` holds what it has told the user. */
export function storeOf(scene) {
  const store = new Store(newDocument(checkScene(scene), true));
  const notes = [];
  return Object.assign(store, { notes, notify: (note) => notes.push(note), frameSize: () => [600, 400] });
}
