import thread from '../../shaders/lib/thread.wgsl?raw';
import cooperative from '../../shaders/scan/cooperative.wgsl?raw';
import serial from '../../shaders/scan/serial.wgsl?raw';
import { GROUP, words, type Batch } from './batch';
import { constants } from './gpu';

/** WGSL that defines `Item`, `identity()` and an associative `combine(a, b)`, and the size of an `Item`. */
export interface Monoid {
  label: string;
  source: string;
  bytes: number;
}

/** Room for `count` items and their total. */
export function scanBuffer(batch: Batch, monoid: Monoid, count: number): GPUBuffer {
  return batch.buffer(monoid.label, (count + 1) * monoid.bytes);
}

/** Replaces each item by the combination of all before it, and writes the total after the last. */
export async function scan(batch: Batch, monoid: Monoid, items: GPUBuffer, count: number): Promise<void> {
  const { tuning } = batch.gpu;
  const threadsPerBlock = tuning.cooperative ? GROUP : 1;
  const blocks = Math.max(1, Math.ceil(count / (tuning.scanRun * threadsPerBlock)));
  const totals = scanBuffer(batch, monoid, blocks);
  const run = async (REDUCE: boolean): Promise<void> => {
    const source =
      constants({ RUN: tuning.scanRun, REDUCE }) + thread + monoid.source + (tuning.cooperative ? cooperative : serial);
    const kernel = await batch.gpu.kernel(`scan of ${monoid.label}`, source);
    batch.dispatch(kernel, { scan: words(count, blocks), items, totals }, blocks * threadsPerBlock);
  };
  if (blocks > 1) {
    await run(true);
    await scan(batch, monoid, totals, blocks);
  }
  await run(false);
}

export function readTotal(batch: Batch, monoid: Monoid, items: GPUBuffer, count: number): Promise<ArrayBuffer> {
  return batch.read(items, monoid.bytes, count * monoid.bytes);
}
