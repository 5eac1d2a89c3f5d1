// The studio on simulated GPUs, with high latency or a driver that rejects shaders.
import { expect, test } from 'vitest';
import { PRESETS } from '../../src/scene/presets';
import { meanGap } from '../support/numbers';
import { useStudio } from '../support/session';

const open = useStudio();

/** Drags the picture about, and returns the canvas's width as each frame is shown. */
async function widthsInDrag(user, frames) {
  const widths = [];
  await user.page.mouse.move(200, 200);
  await user.page.mouse.down();
  for (let k = 1; k <= frames; k++) {
    const { submits } = await user.spy();
    await user.page.mouse.move(200 + 3 * k, 200);
    await user.until((before) => globalThis.spy.submits > before, submits);
    widths.push(await user.page.$eval('#picture', ({ width }) => width));
  }
  await user.page.mouse.up();
  return widths;
}

test.each([
  ['levin/22', 20],
  ['levin/22', 100],
  ['abop/1.24f', 100],
])(
  'with instant kernels a drag of %s stays at full resolution, though a round trip takes %i ms',
  async (id, latencyMs) => {
    const viewport = { width: 840, height: 300 };
    const user = await open(`?scene=${id}`, {
      viewport,
      gpu: { instant: true, ownClock: true, hardware: true, latencyMs },
    });
    expect((await widthsInDrag(user, 12)).at(-1)).toBe(840);
  },
);

test('a drag comes back to full resolution when latency rises in the middle of a visit', async () => {
  const user = await open('?scene=levin/22', {
    viewport: { width: 840, height: 300 },
    gpu: { instant: true, ownClock: true },
  });
  await user.page.evaluate(() => (globalThis.how.latencyMs = 200));
  // Timing the round trip again takes submits too, so some of these moves show no frame.
  expect((await widthsInDrag(user, 24)).at(-1)).toBe(840);
});

test.each(['pickover/1', 'curve/koch'])(
  'a driver that rejects every shader still shows %s, and says why',
  async (id) => {
    const user = await open(`?scene=${id}`, { gpu: { rejections: 1e9 } });
    await user.see('#status', 'driver rejected the shader');
    await user.see('#status', 'CPU, ');
    // A drawing makes way for the message, so the two are compared without their controls.
    await user.page.keyboard.press('v');
    const picture = await user.picture();
    const plain = await open(`?scene=${id}`, { webgpu: false });
    await plain.page.keyboard.press('v');
    expect(meanGap(picture, await plain.picture())).toBeLessThan(0.5);
  },
);

test('the whole gallery draws', async () => {
  const user = await open('?scene=pickover/1', { webgpu: false, viewport: { width: 420, height: 900 } });
  await user.press('Gallery');
  await user.find('.tile');
  await user.page.addStyleTag({
    content: '.tile { width: 32px !important } .tiles { display: flex !important; flex-wrap: wrap }',
  });
  await user.until(() => {
    const next = document.querySelector('.tile:not([data-drawn], :has(.error))');
    next?.scrollIntoView();
    return !next;
  });
  expect(await user.page.$$eval('.tile .error', (all) => all.map((node) => node.textContent))).toEqual([]);
  expect(await user.page.$$eval('.tile[data-drawn]', (all) => all.length)).toBe(PRESETS.length + 12);
});
