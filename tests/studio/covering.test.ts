// No control covers a drawing or another control, on a desk or on a phone.
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { useStudio } from '../support/session';

const open = useStudio();
const PHONE = { hasTouch: true, isMobile: true };
const COVERS = '#toolbar > *, #panel, #transport, #status > *, #cards .card';

/** The bounds of the drawing, seen with the controls made invisible but left in their places. */
async function drawingOf(user) {
  await user.idle();
  await user.page.addStyleTag({ content: 'body > :not(#stage) { opacity: 0 }' });
  const { data, width } = PNG.sync.read(Buffer.from(await user.page.screenshot({ captureBeyondViewport: false })));
  const inked = [];
  for (let k = 0; k < data.length / 4; k++)
    if (Math.abs(data[4 * k + 2] - data[4 * (8 * width + 8) + 2]) > 30) inked.push([k % width, Math.floor(k / width)]);
  const [xs, ys] = [0, 1].map((axis) => inked.map((point) => point[axis]).sort((a, b) => a - b));
  return { left: xs[0], right: xs.at(-1), top: ys[0], bottom: ys.at(-1) };
}

test.each([
  [1000, 700, {}, 250],
  [667, 375, PHONE, 190],
  [844, 390, PHONE, 200],
  [390, 844, PHONE, 200],
])('at %i×%i a drawing is clear of every control, and Help can be pressed', async (width, height, device, least) => {
  const user = await open('?scene=curve/hilbert', { webgpu: false, viewport: { width, height, ...device } });
  if (!device.isMobile) {
    await user.page.keyboard.press('r');
    await user.find('#cards .card');
    await user.fill('Time', 1);
  }
  const drawing = await drawingOf(user);
  const covers = await user.page.$$eval(COVERS, (all) => all.map((node) => node.getBoundingClientRect().toJSON()));
  const overlaps = ({ left, right, top, bottom }) =>
    left < drawing.right && right > drawing.left && top < drawing.bottom && bottom > drawing.top;
  expect(covers.filter(overlaps)).toEqual([]);
  expect(drawing.bottom - drawing.top).toBeGreaterThan(least);
  const covered = await user.page.$$eval('#toolbar button', (buttons) =>
    buttons.flatMap((button) => {
      const { x, y, width: across, height: down } = button.getBoundingClientRect();
      return button.contains(document.elementFromPoint(x + across / 2, y + down / 2))
        ? []
        : [button.ariaLabel ?? button.textContent];
    }),
  );
  expect(covered).toEqual([]);
});
