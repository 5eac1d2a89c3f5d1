// The main paths of the studio and of views in Firefox, whose WebGPU shares no code with Chromium's. Its videos are in video.test.ts.
import { expect, test } from 'vitest';
import { meanGap } from '../tests/support/numbers';
import { useSite, useStudio } from '../tests/support/session';
import { expectCanvasesStayPut, expectPictureOf, openView, STAR } from '../tests/support/views';

const inFirefox = useStudio({ firefox: true });
const inChromium = useStudio();
const site = useSite('.', { firefox: true });

test.each([
  ['levin/22', (user) => user.slide('v real', 25)],
  ['plant/oak', (user) => user.slide('shrink', -20)],
])('%s looks as it does in Chromium, and can be scrubbed', async (id, scrub) => {
  const expected = await (await inChromium(`?scene=${id}`)).picture();
  const user = await inFirefox(`?scene=${id}`);
  await user.see('#status', 'WebGPU on');
  const before = await user.picture();
  expect(meanGap(before, expected)).toBeLessThan(0.5);
  await scrub(user);
  expect(meanGap(await user.picture(), before)).toBeGreaterThan(0.5);
  await user.see('#status', 'WebGPU on');
});

test('the self-test, which verifies every kernel, passes', async () => {
  const user = await inFirefox('?scene=curve/koch');
  await user.page.keyboard.press('b');
  await user.press('Self-test');
  await user.see('dialog', 'Self-test: ');
  expect(await user.text('dialog')).toMatch(/Self-test: all \d+ passed/);
});

test('a canvas stays in its place however CSS sizes it', () => expectCanvasesStayPut(site));

test('a view takes frames from both backends, and survives a lost device', async () => {
  const visitor = await openView(site, STAR);
  for (const [change, limit] of [
    ['', 10],
    ["view.backend = 'cpu'", 4],
    ["view.backend = 'gpu'; await view.idle(); gpus[0].device.destroy(); await gpus[0].device.lost", 6],
  ]) {
    await visitor.run(`(async () => { ${change}; view.set('limit', ${limit}); })()`);
    await visitor.idle();
    await expectPictureOf(visitor, { ...STAR, limit });
  }
});
