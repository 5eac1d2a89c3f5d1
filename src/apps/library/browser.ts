import { Engine } from '../../engine/engine';
import { acquireBrowserDevice, waitInBrowser, webThreads } from '../../hosts/web/host';
import { startWorker } from '../../hosts/web/start-worker';
import { provideGrammarTools } from '../../scene/grammar-loader';
import * as grammarTools from '../../scene/grammar-tools';
import * as live from '../live';
import { morphogenOn, type Morphogen, type MorphogenOptions } from './morphogen';

export * from './common';

/** An engine on the browser's WebGPU and Web Workers. Nothing is started until it is needed. */
export function createMorphogen({ backend = 'auto', onNote }: MorphogenOptions = {}): Morphogen {
  return morphogenOn(
    new Engine({
      backend,
      notify: onNote,
      acquire: acquireBrowserDevice,
      wait: waitInBrowser,
      threads: webThreads(startWorker),
    }),
  );
}

/** With the grammar tools at hand, a fault in a grammar throws at once, as one in a formula does. */
export const createView: typeof live.createView = (...args) => {
  provideGrammarTools(grammarTools);
  return live.createView(...args);
};
