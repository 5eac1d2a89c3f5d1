// What the engine needs from a browser.
import type { Threads } from '../../engine/workers';
import { requestDevice } from '../../gpu/gpu';
import type { Waiter } from '../../gpu/latency';

export async function acquireBrowserDevice(): Promise<GPUDevice | undefined> {
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: 'high-performance' }).catch(() => null);
  return adapter ? requestDevice(adapter).catch(() => undefined) : undefined;
}

const NUDGE_MS = 2;

/** Firefox looks for finished work only ten times a second, or when something is submitted (Mozilla bug 1870699). */
export const waitInBrowser: Waiter = (result, { queue }) => {
  if (!navigator.userAgent.includes('Firefox/')) return result;
  const nudging = setInterval(() => queue.submit([]), NUDGE_MS);
  return result.finally(() => clearInterval(nudging));
};

export const threadCount = (): number => Math.min(navigator.hardwareConcurrency || 2, 16);

/** `start` may first have to load a worker's code. Messages wait for it, in their order. */
export function webThreads(start: () => Promise<Worker>): Threads {
  return {
    count: threadCount(),
    spawn: () => {
      const started = start();
      const use = (action: (worker: Worker) => void): void => void started.then(action, () => {});
      return {
        post: (message) => use((worker) => worker.postMessage(message)),
        listen: (receive) => use((worker) => worker.addEventListener('message', ({ data }) => receive(data))),
        onError: (fail) => {
          started.catch(fail);
          use((worker) =>
            worker.addEventListener('error', ({ message }) =>
              fail(new Error(message || 'a worker thread failed to load')),
            ),
          );
        },
        terminate: () => use((worker) => worker.terminate()),
      };
    },
  };
}
