// How the frames of a drag choose their backend and their resolution, from given timings.
import { describe, expect, test } from 'vitest';
import { PreviewBackend } from '../../src/engine/preview-backend';
import { DynamicResolution } from '../../src/engine/resolution';
import { fieldScene, structureScene } from '../../src/scene/scene';

const SOFTWARE = { software: true };

describe('the backend of previews', () => {
  /** A chooser after one slow frame on a software adapter. A view gives each scene that it opens an identity. */
  function afterSlowFrame(scene) {
    const identity = {};
    const previews = new PreviewBackend();
    const choose = (gpu = SOFTWARE) => previews.choose(identity, scene, gpu);
    const record = (backend, ms) => previews.record(identity, backend, ms);
    expect(choose()).toBeUndefined();
    record('gpu', 900);
    return { previews, identity, choose, record };
  }
  const plant = (settings) => structureScene({ grammar: 'axiom: F\nF -> F+F', steps: 2, ...settings });

  test.each([{ title: 'Fern' }, {}])('is chosen apart for two scenes with %j', (settings) => {
    const { previews, choose } = afterSlowFrame(plant(settings));
    expect(previews.choose({}, plant(settings), SOFTWARE)).toBeUndefined();
    expect(choose()).toBe('cpu');
  });

  test.each([{ angle: 31 }, { grammar: 'axiom: F\nF -> FF' }, { title: 'Another' }])('outlasts setting %j', (edit) => {
    const { previews, identity } = afterSlowFrame(plant({ title: 'Fern' }));
    expect(previews.choose(identity, plant(edit), SOFTWARE)).toBe('cpu');
  });

  test("is the faster one, once the CPU's thread has started", () => {
    const { choose, record } = afterSlowFrame(plant());
    const after = (backend, ms) => (record(backend, ms), choose());
    expect(after('cpu', 5000)).toBe('cpu');
    expect(after('cpu', 800)).toBe('cpu');
    expect(after('cpu', 1000)).toBeUndefined();
    expect(after('gpu', 1100)).toBe('cpu');
  });

  test('is left alone on hardware, for a field, and while the adapter is fast enough', () => {
    const { choose, record } = afterSlowFrame(plant());
    expect(choose({ software: false })).toBeUndefined();
    record('gpu', 100);
    expect(choose()).toBeUndefined();
    expect(afterSlowFrame(fieldScene({ formula: 'z^2' })).choose()).toBeUndefined();
  });
});

describe('the resolution of previews', () => {
  const FULL = 2 ** 21;

  /** The scale after a drag on a GPU whose round trip is really `roundTripMs`, though it was last measured as 0. */
  async function settledScale(fullFrameMs, roundTripMs) {
    const latency = { roundTripMs: 0, measure: async () => (latency.roundTripMs = roundTripMs) };
    const gpu = { software: false, latency };
    const resolution = new DynamicResolution();
    for (let frame = 0; frame < 3; frame++) {
      const area = resolution.scale(gpu, FULL, 1 / 16) ** 2;
      await resolution.recordPreview(gpu, FULL * area, fullFrameMs * area + roundTripMs - latency.roundTripMs);
    }
    return resolution.scale(gpu, FULL, 1 / 16);
  }

  test('falls until a frame takes 15 ms, to within a quarter octave', async () => {
    const ideal = Math.sqrt(15 / 200);
    const scale = await settledScale(200, 0);
    expect([scale <= ideal, scale > ideal / 2 ** 0.25]).toEqual([true, true]);
  });

  test('does not fall for a longer round trip', async () => expect(await settledScale(2, 100)).toBe(1));
});
