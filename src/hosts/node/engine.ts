import { Engine } from '../../engine/engine';
import type { Backend } from '../../engine/types';
import type { Tuning } from '../../gpu/gpu';
import { acquireDevice, waitIdly } from './adapter';
import { nodeThreads } from './threads';

/** Without hardware `auto` takes the CPU, which is faster than a software adapter. */
export function nodeEngine(
  backend: Backend,
  options: { notify?: (message: string) => void; threads?: number; lendsCaller?: boolean; tuning?: Tuning } = {},
): Engine {
  const { notify, threads, lendsCaller, tuning } = options;
  return new Engine({
    backend,
    notify,
    tuning,
    threads: nodeThreads(threads, lendsCaller),
    wait: waitIdly,
    acquire: () => acquireDevice(backend === 'gpu', notify),
  });
}
