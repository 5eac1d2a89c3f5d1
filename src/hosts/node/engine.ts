import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { Engine } from '../../engine/engine';
import type { Backend } from '../../engine/types';
import type { Threads } from '../../engine/workers';
import type { Tuning } from '../../gpu/gpu';
import { acquireDevice, waitIdly } from './adapter';
import { packagePath } from './package';

function nodeThreads(count = availableParallelism()): Threads {
  return {
    count,
    spawn: () => {
      const worker = new Worker(packagePath('dist/worker.js'), { execArgv: [] });
      // Only a thread that is working keeps the process alive.
      worker.on('message', () => worker.unref());
      return {
        post: (message) => {
          worker.ref();
          worker.postMessage(message);
        },
        listen: (receive) => worker.on('message', receive),
        onError: (fail) => worker.on('error', fail),
        terminate: () => void worker.terminate(),
      };
    },
  };
}

/** Without hardware `auto` takes the CPU. It starts sooner than a software adapter, and keeps level or pulls ahead. */
export function nodeEngine(
  backend: Backend,
  options: { notify?: (message: string) => void; threads?: number; tuning?: Tuning } = {},
): Engine {
  const { notify, threads, tuning } = options;
  return new Engine({
    backend,
    notify,
    tuning,
    threads: nodeThreads(threads),
    wait: waitIdly,
    acquire: () => acquireDevice(backend === 'gpu', notify),
  });
}
