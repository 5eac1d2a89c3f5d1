import { describe, expect, test } from 'vitest';
import { scan, scanBuffer } from '../../src/gpu/scan';
import { TUNINGS } from '../support/engines';
import { largestGap, seeded } from '../support/numbers';

// The maps x ↦ ax + b modulo 2³² compose associatively, and do not commute.
const AFFINE = {
  label: 'affine maps',
  bytes: 8,
  source: `struct Item { a: u32, b: u32 }
    fn identity() -> Item { return Item(1u, 0u); }
    fn combine(f: Item, g: Item) -> Item { return Item(f.a * g.a, f.b * g.a + g.b); }`,
};
const LENGTHS = [0, 2, ...[64, 256, 4096, 65_536, 262_144].flatMap((edge) => [edge - 1, edge, edge + 1])];

describe.each(TUNINGS)('%s', (_, engine) => {
  test.each(LENGTHS)('scans %i maps in order', async (count) => {
    const { below } = seeded(count);
    const maps = Uint32Array.from({ length: 2 * count }, () => below(2 ** 31) | 1);
    const expected = new Uint32Array(2 * count + 2).fill(1, 0, 1);
    for (let k = 0; k < 2 * count; k += 2)
      expected.set([Math.imul(expected[k], maps[k]), Math.imul(expected[k + 1], maps[k]) + maps[k + 1]], k + 2);
    const found = await engine.onGpu(async (batch) => {
      const items = scanBuffer(batch, AFFINE, count);
      batch.gpu.device.queue.writeBuffer(items, 0, maps);
      await scan(batch, AFFINE, items, count);
      return new Uint32Array(await batch.read(items, expected.byteLength));
    });
    expect(largestGap(found, expected)).toBe(0);
  });
});
