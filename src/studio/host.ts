import { Engine } from '../engine/engine';
import type { Thread } from '../engine/workers';
import { requestDevice } from '../gpu/gpu';
import { toast } from './dom';

function spawn(): Thread {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  return {
    post: (message) => worker.postMessage(message),
    listen: (receive) => worker.addEventListener('message', ({ data }) => receive(data)),
    onError: (fail) =>
      worker.addEventListener('error', ({ message }) => fail(new Error(message || 'a worker thread failed to load'))),
    terminate: () => worker.terminate(),
  };
}

export function browserEngine(onLost: () => void): Engine {
  const acquire = async (): Promise<GPUDevice | undefined> => {
    const adapter = await navigator.gpu?.requestAdapter({ powerPreference: 'high-performance' }).catch(() => null);
    const device = adapter ? await requestDevice(adapter).catch(() => undefined) : undefined;
    // The engine must hear of the loss first.
    void device?.lost.then(() => setTimeout(onLost));
    return device;
  };
  const threads = { count: Math.min(navigator.hardwareConcurrency || 2, 16), spawn };
  return new Engine({ backend: 'auto', acquire, threads, interactive: true, notify: toast });
}
