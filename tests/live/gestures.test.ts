// Drags, the wheel, pinches and keys on a view. The field's window is 4 units high on 200 pixels, so a pixel is 0.02.
import { expect, test } from 'vitest';
import { presetScene } from '../../src/scene/presets';
import { useSite } from '../support/session';
import { expectPictureOf, openView, STAR, TWIG } from '../support/views';

const site = useSite();
const SQUARE = { ...STAR, window: [-2, 2, -2, 2] };
const CANVAS = '<canvas width="200" height="200" style="display: block"></canvas><div style="height: 3000px"></div>';
const near = (numbers) => numbers.map((value) => expect.closeTo(value, 6));

const open = (scene, gestures = true, rest = {}) =>
  openView(site, scene, { html: CANVAS, options: { gestures }, ...rest });

/** The point of the plane in the middle of the picture, and the magnification. */
async function placeOf(visitor) {
  const [left, right, bottom, top] = (await visitor.scene()).window;
  return [(left + right) / 2, (bottom + top) / 2, 4 / (right - left)];
}

async function drag({ page }, from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 4 });
  await page.mouse.up();
}

test('without `gestures`, the canvas is left to the page', async () => {
  const visitor = await open(SQUARE, false);
  await drag(visitor, [100, 100], [150, 100]);
  expect([await visitor.heard('change'), await visitor.page.$eval('canvas', ({ tabIndex }) => tabIndex)]).toEqual([
    [],
    -1,
  ]);
});

test('a drag carries the point under the pointer, and settles once', async () => {
  const visitor = await open(SQUARE);
  await drag(visitor, [100, 100], [150, 75]);
  expect(await placeOf(visitor)).toEqual(near([-1, -0.5, 1]));
  expect(await visitor.heard('settle')).toHaveLength(1);
  expect(await visitor.heard('change')).toEqual(Array(4).fill({ byGesture: true }));
  await visitor.idle();
  await visitor.page.$eval('canvas', (canvas) => canvas.blur());
  await expectPictureOf(visitor, { ...SQUARE, window: [-3, 1, -2.5, 1.5] });
});

test('a drag is true under padding, a border and a CSS scale', async () => {
  const style = 'display: block; padding: 10px; border: 5px solid; scale: 2; transform-origin: 0 0';
  const visitor = await open(SQUARE, true, { html: `<canvas width="200" height="200" style="${style}"></canvas>` });
  await drag(visitor, [230, 230], [330, 230]);
  expect(await placeOf(visitor)).toEqual(near([-1, 0, 1]));
  await visitor.page.mouse.move(230, 230);
  await visitor.page.mouse.wheel({ deltaY: -200 });
  await visitor.until(() => globalThis.heard.filter(({ type }) => type === 'settle').length === 2);
  expect(await placeOf(visitor)).toEqual(near([-1, 0, Math.exp(0.4)]));
});

test('the wheel zooms about the pointer, and F undoes the gestures but not `set`', async () => {
  const visitor = await open(SQUARE);
  await visitor.page.mouse.click(150, 100);
  await visitor.page.mouse.wheel({ deltaY: -250 });
  await visitor.until(() => globalThis.heard.some(({ type }) => type === 'settle'));
  const factor = Math.exp(0.5);
  expect(await placeOf(visitor)).toEqual(near([1 - 1 / factor, 0, factor]));
  await visitor.run("view.set('limit', 5)");
  await visitor.page.keyboard.press('f');
  expect([await placeOf(visitor), (await visitor.scene()).limit]).toEqual([[0, 0, 1], 5]);
});

test('a scene that is put back, as by undo, can still be framed as it was opened, and `set` moves that framing', async () => {
  const visitor = await open(SQUARE);
  await drag(visitor, [100, 100], [150, 100]);
  const snapshot = await visitor.scene();
  await drag(visitor, [100, 100], [150, 100]);
  await visitor.run((scene) => void (globalThis.view.scene = { ...scene, limit: 5 }), snapshot);
  await visitor.run('view.resetFraming()');
  expect([await placeOf(visitor), (await visitor.scene()).limit]).toEqual([[0, 0, 1], 5]);
  await visitor.run("view.set('window', [0, 2, 0, 2])");
  await drag(visitor, [100, 100], [150, 100]);
  await visitor.run('view.resetFraming()');
  expect(await placeOf(visitor)).toEqual([1, 1, 2]);
  await visitor.run((scene) => (globalThis.view.load(scene), globalThis.view.resetFraming()), SQUARE);
  expect(await placeOf(visitor)).toEqual([0, 0, 1]);
});

test('keys move and zoom a field, and orbit a form in space', async () => {
  const visitor = await open(SQUARE);
  await visitor.page.keyboard.press('Tab');
  for (const key of ['ArrowRight', 'ArrowUp', '+']) await visitor.page.keyboard.press(key);
  expect(await placeOf(visitor)).toEqual(near([0.8, 0.8, 1.25]));
  await visitor.run((scene) => (globalThis.view.load(scene), globalThis.view.idle()), {
    ...presetScene('curve/hilbert-3d'),
    steps: 1,
  });
  const { yaw } = (await visitor.scene()).camera;
  await visitor.page.keyboard.press('ArrowRight');
  expect((await visitor.scene()).camera.yaw).not.toBe(yaw);
  expect(await visitor.run('scrollY')).toBe(0);
});

test('in a container, the last picture slides to where it belongs until the next is drawn', async () => {
  const visitor = await site.withLibrary(`<div style="width: 200px; overflow: hidden">${CANVAS}</div>`, {
    webgpu: false,
  });
  const transforms = await visitor.run(async (scene) => {
    const canvas = document.querySelector('canvas');
    const view = globalThis.createView(canvas, scene, { container: canvas.parentElement });
    await view.idle();
    view.set({ centre: '1,0.5', radius: 1 });
    const { a, b, c, d, e, f } = new DOMMatrix(canvas.style.transform);
    await view.idle();
    return [[a, b, c, d, e, f], canvas.style.transform];
  }, SQUARE);
  // The point 1 + 0.5i was at the pixel (150, 75), and goes to the middle at twice the size.
  expect(transforms).toEqual([near([2, 0, 0, 2, 100 - 300, 100 - 150]), '']);
});

test('a cooperative view leaves the wheel to the page until it has the focus', async () => {
  const visitor = await open(SQUARE, 'cooperative');
  await visitor.page.mouse.move(100, 100);
  await visitor.page.mouse.wheel({ deltaY: 20 });
  await visitor.until(() => scrollY === 20);
  expect(await visitor.heard('change')).toEqual([]);
  await visitor.page.mouse.click(100, 100);
  await visitor.page.mouse.wheel({ deltaY: 20 });
  await visitor.until(() => globalThis.heard.some(({ type }) => type === 'change'));
  expect(await visitor.run('scrollY')).toBe(20);
});

test('on a touch screen an upright swipe scrolls the page, and a pinch zooms the picture', async () => {
  const visitor = await open(SQUARE, 'cooperative', { viewport: { hasTouch: true } });
  const session = await visitor.page.createCDPSession();
  const touch = async (fingersAt) => {
    for (let k = 0; k <= 8; k++) {
      const touchPoints = fingersAt(k).map(([x, y], id) => ({ x, y, id }));
      await session.send('Input.dispatchTouchEvent', { type: k ? 'touchMove' : 'touchStart', touchPoints });
    }
    await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
  };
  await touch((k) => [-1, 1].map((side) => [100 + side * (32 + 4 * k), 100]));
  await visitor.until(() => globalThis.heard.some(({ type }) => type === 'settle'));
  expect(await placeOf(visitor)).toEqual(near([0, 0, 2]));
  await visitor.heard('change');
  await touch((k) => [[100, 150 - 10 * k]]);
  await visitor.until(() => scrollY > 0);
  expect(await visitor.heard('change')).toEqual([]);
});

test('zooming into a structure adds steps, unless `addsDetail` is off, and resetting takes them back', async () => {
  const visitor = await open({ ...TWIG, steps: 5 });
  await visitor.idle();
  const stepsAfterZoom = async () => {
    await visitor.page.focus('canvas');
    for (let k = 0; k < 16; k++) await visitor.page.keyboard.press('+');
    return visitor.run('{ const { steps } = view.scene; view.resetFraming(); [steps, view.scene.steps] }');
  };
  const [zoomed, reset] = await stepsAfterZoom();
  expect([zoomed > 5, reset]).toEqual([true, 5]);
  await visitor.run('view.addsDetail = false');
  expect(await stepsAfterZoom()).toEqual([5, 5]);
});
