import { clamp } from '../core/geometry';
import type { Batch } from './batch';

/**
 * Runs `total` units of work in slices of a few frames' time, so that Windows never resets the GPU and stale work
 * can be dropped. Slices start at `first` units, follow the measured time, and never pass `most`.
 */
export async function inSlices(
  batch: Batch,
  { total, first, most }: { total: number; first: number; most: number },
  record: (from: number, to: number) => void,
): Promise<void> {
  const targetMs = batch.gpu.software ? 60 : 30;
  let size = first;
  for (let done = 0; done < total;) {
    const count = clamp(Math.floor(Math.min(size, most)), 1, total - done);
    const started = performance.now();
    record(done, done + count);
    done += count;
    if (done === total) return;
    await batch.finish();
    size = count * Math.min(4, targetMs / (performance.now() - started + 0.01)) + 1;
  }
}
