import { Engine } from '../../engine/engine';
import { acquireBrowserDevice, waitInBrowser, webThreads } from '../../hosts/web/host';
import { toast } from './dom';

/** The studio's engine. `onLost` is called when the GPU device is lost, and the picture must be drawn again. */
export function browserEngine(onLost: () => void): Engine {
  const acquire = async (): Promise<GPUDevice | undefined> => {
    const device = await acquireBrowserDevice();
    // The timer lets the engine's own listener mark the device as lost first.
    void device?.lost.then(() => setTimeout(onLost));
    return device;
  };
  const threads = webThreads(
    async () => new Worker(new URL('../../hosts/web/worker.ts', import.meta.url), { type: 'module' }),
  );
  return new Engine({ backend: 'auto', acquire, threads, wait: waitInBrowser, interactive: true, notify: toast });
}
