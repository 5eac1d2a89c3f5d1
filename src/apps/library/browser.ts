import { Engine } from '../../engine/engine';
import { acquireBrowserDevice, waitInBrowser, webThreads } from '../../hosts/web/host';
// Inline, so that an application's bundler has no separate file to find.
import InlineWorker from '../../hosts/web/worker?worker&inline';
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
      threads: webThreads(() => new InlineWorker()),
    }),
  );
}
