// The engines of one page. They share a GPU device and a pool of threads, and each keeps its own caches.
import { Device } from '../../engine/device';
import { Engine } from '../../engine/engine';
import type { Backend } from '../../engine/types';
import { Workers } from '../../engine/workers';
import { acquireBrowserDevice, waitInBrowser, webThreads } from './host';
import { startWorker } from './start-worker';

export interface SharedEngineOptions {
  backend: Backend;
  /** The caller's device, in place of the page's own. */
  device?: GPUDevice;
  notify: (message: string) => void;
  /** Is called when the device has been lost, and whatever it drew must be drawn again. */
  onLost?: () => void;
}

interface SharedDevice {
  device: Device;
  users: Set<SharedEngineOptions>;
}

/** By the caller's device, or by `OWN_DEVICE`. */
const devices = new WeakMap<object, SharedDevice>();
const OWN_DEVICE = {};
let pool: { workers: Workers; engines: number } | undefined;

function sharedDevice(borrowed?: GPUDevice): SharedDevice {
  const known = devices.get(borrowed ?? OWN_DEVICE);
  if (known) return known;
  const users = new Set<SharedEngineOptions>();
  const device = new Device({
    borrowed,
    acquire: acquireBrowserDevice,
    wait: waitInBrowser,
    notify: (message) => users.forEach(({ notify }) => notify(message)),
    onLost: () => users.forEach(({ onLost }) => onLost?.()),
  });
  devices.set(borrowed ?? OWN_DEVICE, { device, users });
  return { device, users };
}

/** After the last `release`, the threads have ended and the device holds only its compiled shaders. */
export function sharedEngine(options: SharedEngineOptions): { engine: Engine; release: () => Promise<void> } {
  const { device, users } = sharedDevice(options.device);
  const shared = (pool ??= { workers: new Workers(webThreads(startWorker)), engines: 0 });
  const { workers } = shared;
  const { backend, notify } = options;
  const engine = new Engine({ backend, device, workers, threads: workers.threads, notify, interactive: true });
  users.add(options);
  shared.engines++;
  const release = (): Promise<void> => {
    users.delete(options);
    if (--shared.engines === 0) workers.close();
    return engine.close();
  };
  return { engine, release };
}
