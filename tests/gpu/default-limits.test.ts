// The engine asks for large buffers where it can. These run on a device that gives only what WebGPU guarantees.
import { afterAll, expect, test } from 'vitest';
import { verify } from '../../src/analysis/verify';
import { Engine } from '../../src/engine/engine';
import { HARDWARE_TUNING } from '../../src/gpu/gpu';
import { acquireAdapter, waitIdly } from '../../src/hosts/node/adapter';
import { preset } from '../support/engines';

const acquire = async () => (await acquireAdapter(true)).requestDevice();
const engine = new Engine({ backend: 'gpu', acquire, wait: waitIdly, tuning: HARDWARE_TUNING });
afterAll(() => engine.close());

test.each(['levin/47', 'plant/bush', 'abop/1.31a'])('%s verifies', async (id) =>
  expect((await verify(engine, preset(id), [64, 64])).passed).toBe(true),
);

test('the largest tile fits', async () => {
  const scene = preset('levin/22', { size: [512, 512], samples: 8, iterations: 1 });
  expect(await engine.pixels(scene)).toHaveLength(4 * 512 * 512);
});

test('a drawing too large for one binding is refused, with the last step that fits', () =>
  expect(engine.pixels(preset('abop/1.24f', { steps: 11, method: 'word' }))).rejects.toThrow(
    /last step that fits is 10/,
  ));
