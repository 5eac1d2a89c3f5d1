// Whatever is switched on can be switched off, and no card, dialog or zoom outlives the scene that it was for.
import { expect, test } from 'vitest';
import { linkFragment } from '../../src/scene/link';
import { presetScene } from '../../src/scene/presets';
import { fieldScene } from '../../src/scene/scene';
import { meanGap } from '../support/numbers';
import { useStudio } from '../support/session';

const open = useStudio();
const CPU_ONLY = { webgpu: false, viewport: { width: 1000, height: 700 } };

const isDrawn = async (user) => new Set(await user.picture()).size > 30;
const setBox = async (user, name, text) =>
  (await user.box(name)).evaluate((input, value) => {
    input.value = value;
    for (const type of ['input', 'change']) input.dispatchEvent(new Event(type));
  }, text);

test.each([
  ['wind', '0.5', '0'],
  ['highest order', '2', '12'],
])('%s that is set back leaves the picture and the growth as they were', async (name, on, off) => {
  const user = await open('?scene=abop/1.24f', CPU_ONLY);
  await user.fill('Time', 0.8);
  const before = await user.picture();
  await setBox(user, name, on);
  expect(meanGap(await user.picture(), before)).toBeGreaterThan(0.01);
  await setBox(user, name, off);
  expect(meanGap(await user.picture(), before)).toBe(0);
});

test("a zoomed structure stays in view through edits, and F gives the whole with the user's steps", async () => {
  const user = await open('?scene=curve/dragon', CPU_ONLY);
  const zoomIn = async () => {
    await user.page.mouse.move(300, 300);
    for (let k = 0; k < 4; k++) await user.page.mouse.wheel({ deltaY: -300 });
    await user.saved(({ centre }) => centre);
  };
  await zoomIn();
  await setBox(user, 'steps', '9');
  await user.saved(({ steps, grammar }) => steps === 9 || /steps: 9/.test(grammar));
  expect(await isDrawn(user)).toBe(true);
  await zoomIn();
  await user.reload();
  await user.page.keyboard.press('f');
  await user.saved(({ centre }) => !centre);
  await user.see('#status', '512 segments');
  await zoomIn();
  await user.paste('.cm-content', 'axiom: X\nangle: 30\nsteps: 4\nX -> F[+X][-X]FX\nF -> FF');
  await user.saved(({ centre, grammar }) => !centre && grammar.startsWith('axiom: X'));
  expect(await isDrawn(user)).toBe(true);
});

test('after a reload or by a link, F still frames the whole of a field', async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  await user.page.mouse.move(300, 300);
  await user.page.mouse.wheel({ deltaY: -400 });
  await user.saved(({ window }) => window[1] < 2);
  const linked = await open(linkFragment(await user.scene()), CPU_ONLY);
  await user.page.bringToFront();
  await user.reload();
  for (const each of [user, linked]) {
    await each.page.bringToFront();
    await each.page.keyboard.press('f');
    expect((await each.scene()).window).toEqual(presetScene('pickover/1').window);
  }
});

test('the key editor closes with its key, and a long movie keeps keys that are close', async () => {
  const keys = [0, 0.5, 1].map((t) => ({ t, value: 10 + 10 * t }));
  const scene = fieldScene({ formula: 'z^3 + v', timeline: { frames: 1800, fps: 30, tracks: { limit: keys } } });
  const user = await open(linkFragment(scene), CPU_ONLY);
  await user.press('Timeline');
  await user.press('Key 2 of limit');
  await user.fill('Time', 0.5033);
  await user.press('Copy to now');
  await user.saved(({ timeline }) => timeline.tracks.limit.length === 4);
  await user.press('Delete key');
  expect(await user.page.$('[aria-label=Value]')).toBeNull();
  expect((await user.scene()).timeline.tracks.limit.map(({ t }) => t)).toEqual([0, 0.5033, 1]);
});

test('Analyze is of the form that the census has opened', async () => {
  const recurrenceOf = async (user) => {
    await user.press('Recurrence');
    await user.until(() => document.querySelector('dialog .stack') && !document.querySelector('.working'));
    return user.text('dialog .body');
  };
  const user = await open('?scene=hogeweg/0.11.0.0.0.1[1].0.0', CPU_ONLY);
  await user.press('Analyze');
  const before = await recurrenceOf(user);
  await user.press('Census');
  await (await user.find('.atlas .tile:nth-child(5)')).click();
  await user.find('.family .chosen');
  const fresh = await open(linkFragment(await user.scene()), CPU_ONLY);
  await fresh.press('Analyze');
  const expected = await recurrenceOf(fresh);
  await user.page.bringToFront();
  expect([await recurrenceOf(user), expected === before]).toEqual([expected, false]);
});

test('a field with a typed centre becomes a solid of the same place, and Inspect closes', async () => {
  const user = await open('?scene=pickover/1', { webgpu: false, viewport: { width: 760, height: 400 } });
  await user.page.keyboard.press('i');
  await user.find('#cards .card');
  await setBox(user, 'centre', '0.25, 0');
  await setBox(user, 'radius', '2');
  await (await (await user.control('numbers')).$('select')).select('quaternion');
  await user.saved(({ algebra, window }) => algebra && String(window) === '-1.75,2.25,-2,2');
  expect(await user.page.$('#cards .card')).toBeNull();
});

test('Explore on a deep view breeds from the whole form', async () => {
  const deep = { ...presetScene('pickover/1'), centre: ['0.31', '0.42'], radius: 1e-12 };
  const user = await open(linkFragment(deep), CPU_ONLY);
  await user.press('Explore');
  await user.until(() => document.querySelectorAll('.brood .tile[data-drawn]').length === 9);
  const colours = await user.page.$$eval('.brood canvas', (all) =>
    all.map((canvas) => new Set(canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data).size),
  );
  expect(Math.min(...colours)).toBeGreaterThan(20);
});
