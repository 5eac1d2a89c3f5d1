import { Engine } from '../../engine/engine';
import { acquireBrowserDevice, waitInBrowser, webThreads } from '../../hosts/web/host';
import { toast } from './dom';

export function browserEngine(onLost: () => void): Engine {
  const acquire = async (): Promise<GPUDevice | undefined> => {
    const device = await acquireBrowserDevice();
    // The engine must hear of the loss first.
    void device?.lost.then(() => setTimeout(onLost));
    return device;
  };
  const threads = webThreads(
    () => new Worker(new URL('../../hosts/web/worker.ts', import.meta.url), { type: 'module' }),
  );
  return new Engine({ backend: 'auto', acquire, threads, wait: waitInBrowser, interactive: true, notify: toast });
}
