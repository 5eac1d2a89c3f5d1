// Frames for a screen, which reach past the scene's own size to lie under a page's controls.
import { describe, expect, test } from 'vitest';
import { sceneAt } from '../../src/scene/timeline';
import { withValue } from '../../src/scene/paths';
import { BACKENDS, preset } from '../support/engines';
import { meanGap, times } from '../support/numbers';

async function frameOf(engine, scene, region) {
  let collect;
  const present = (batch, frame) => (collect = batch.readback.pixels(frame, region.width, region.height));
  const { pixels } = await engine.show(scene, region, present);
  return pixels ?? (await collect)();
}

function cropped(pixels, from, { x, y, width, height }) {
  const start = (row) => 4 * ((y - from.y + row) * from.width + x - from.x);
  return Uint8Array.from(times(height, (row) => [...pixels.subarray(start(row), start(row) + 4 * width)]).flat());
}

const AROUND = { x: -24, y: -24, width: 96, height: 96 };
const OWN = { x: 0, y: 0, width: 48, height: 48 };

describe.each(BACKENDS)('on the %s', (_, engine) => {
  test.each(
    Object.entries({
      'a field': preset('levin/22'),
      'a field with noise': withValue(preset('levin/22', { samples: 2 }), 'perturbation.mode', 'M1'),
      'a deep zoom': sceneAt(preset('dive/cells'), 0.3),
      'a solid': withValue(preset('solid/urchin'), 'solid.grid', 24),
      'a lit plant': preset('plant/oak', { steps: 4 }),
      'an endless curve': preset('curve/koch', { steps: 20 }),
    }),
  )('a frame around %s holds the picture unchanged', async (_name, given) => {
    const scene = sceneAt({ ...given, size: [48, 48] }, 1);
    const frame = await frameOf(engine, scene, AROUND);
    expect(meanGap(cropped(frame, AROUND, OWN), await engine.pixels(scene))).toBeLessThan(0.05);
  });

  // A frame of twice the size shows what a picture of twice the radius does.
  test.each([
    ['a field', { ...preset('levin/22'), centre: ['0.1', '0.2'], radius: 0.5 }, 0.05],
    ['an attractor', { ...preset('ifs/fern'), centre: ['1', '5'], radius: 1 }, 1],
  ])('a frame around %s goes on above and to the left', async (_name, scene, gap) => {
    const frame = await frameOf(engine, { ...scene, size: [48, 48] }, AROUND);
    const wider = await engine.pixels({ ...scene, radius: 2 * scene.radius, size: [96, 96] });
    expect(meanGap(frame, wider)).toBeLessThan(gap);
  });
});

test('random noise is the same on both backends, outside the picture too', async () => {
  const scene = preset('pickover/1', {
    size: [48, 48],
    samples: 1,
    perturbation: { mode: 'M1', amplitude: '0.3', random: true },
  });
  const [first, second] = await Promise.all(BACKENDS.map(([, engine]) => frameOf(engine, scene, AROUND)));
  expect(meanGap(first, second)).toBeLessThan(0.3);
});
