// What the engine needs from a browser.
import type { Threads } from '../engine/workers';
import { requestDevice } from '../gpu/gpu';

export async function acquireBrowserDevice(): Promise<GPUDevice | undefined> {
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: 'high-performance' }).catch(() => null);
  return adapter ? requestDevice(adapter).catch(() => undefined) : undefined;
}

export function webThreads(start: () => Worker): Threads {
  return {
    count: Math.min(navigator.hardwareConcurrency || 2, 16),
    spawn: () => {
      const worker = start();
      return {
        post: (message) => worker.postMessage(message),
        listen: (receive) => worker.addEventListener('message', ({ data }) => receive(data)),
        onError: (fail) =>
          worker.addEventListener('error', ({ message }) =>
            fail(new Error(message || 'a worker thread failed to load')),
          ),
        terminate: () => worker.terminate(),
      };
    },
  };
}
