// Editors and boxes hold what was typed in them, and sliders move only when they are moved.
import { expect, test } from 'vitest';
import { linkFragment } from '../../src/scene/link';
import { presetScene } from '../../src/scene/presets';
import { structureScene } from '../../src/scene/scene';
import { useStudio } from '../support/session';

const open = useStudio();
const CPU_ONLY = { webgpu: false, viewport: { width: 1000, height: 700 } };
const TWIG = 'axiom: F\nangle: 25\nsteps: 2\nF -> F[+F]F';

const openGrammar = (grammar) => open(linkFragment(structureScene({ grammar })), CPU_ONLY);
const valueIn = async (user, name) => (await user.box(name)).evaluate(({ value }) => value);
/** Waits until the pause that ends a spell of typing has passed. */
const rest = () => new Promise((done) => setTimeout(done, 1000));

test.each(['pickover/1', 'curve/koch'])('the emptied editor of %s stays empty, through a reload too', async (id) => {
  const user = await open(`?scene=${id}`, CPU_ONLY);
  await user.retype('#formula, .cm-content', '');
  await rest();
  expect(await user.source()).toBe('');
  await user.reload();
  await user.retype('#formula, .cm-content', 'z');
  expect(await user.source()).toBe('z');
});

test("a slider's box keeps every digit, and shows a refused number as it was typed", async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  await user.retype(await user.box('v real'), '−0.7453\n');
  await user.retype(await user.box('v imaginary'), '0.004');
  await user.saved(({ v }) => String(v) === '-0.7453,0.004');
  await user.retype(await user.box('iterations'), '25x\n');
  await user.see('.toast', 'iterations: expected 1 number, found "25x"');
  expect([await valueIn(user, 'iterations'), (await user.scene()).iterations]).toEqual(['25x', 10]);
  await user.reload();
  expect([await valueIn(user, 'v real'), await valueIn(user, 'v imaginary')]).toEqual(['-0.7453', '0.004']);
});

test('Enter begins a line and completes nothing, Tab completes, and a comment has no completions', async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  const typed = 'u = pi\nk = co\nz = z^3 + u # see si\n';
  await user.retype('#formula', typed);
  expect(await user.source()).toBe(typed);
  await user.retype('#formula', 'z # see si');
  expect(await user.page.$('#completions:not([hidden])')).toBeNull();
  await user.retype('#formula', 'z + pix');
  await user.page.keyboard.press('Tab');
  expect(await user.source()).toBe('z + pixel');
});

test('the wheel scrolls the panel, and changes no slider or box under it', async () => {
  const user = await open('?scene=plant/weed', { webgpu: false, viewport: { width: 1000, height: 420 } });
  const box = await user.box('angle');
  const before = await user.scene();
  for (const target of [await (await user.control('angle')).$('.lil-slider'), box]) {
    await box.focus();
    await target.hover();
    const top = await user.page.$eval('#panel', ({ scrollTop }) => scrollTop);
    await user.page.mouse.wheel({ deltaY: 15 });
    await user.until((was) => document.querySelector('#panel').scrollTop > was, top);
  }
  await rest();
  expect(await user.scene()).toEqual(before);
});

test("a slider's range follows a number that is typed digit by digit", async () => {
  const user = await openGrammar(`${TWIG}\n`);
  await user.page.focus('.cm-content');
  await user.chord('Control', 'End');
  await user.page.keyboard.type('define turn = 35', { delay: 60 });
  const slider = await (await user.control('turn')).$('.lil-slider');
  await slider.scrollIntoView();
  const { x, y, width, height } = await (await slider.$('.lil-fill')).boundingBox();
  await user.page.mouse.move(x + width, y + height / 2);
  await user.page.mouse.down();
  await user.page.mouse.move(x + width + 4, y + height / 2);
  await user.page.mouse.up();
  await user.saved(({ grammar }) => !grammar.endsWith('= 35'));
  const turn = Number((await user.source()).split('= ')[1]);
  expect(turn).toBeGreaterThan(35);
  expect(turn).toBeLessThan(42);
});

test('after a dive, dragging the iterations to the right raises them', async () => {
  const deep = {
    ...presetScene('pickover/1'),
    formula: 'z^2 + pixel',
    centre: ['0', '1'],
    radius: 1e-9,
    iterations: 4000,
  };
  const user = await open(linkFragment(deep), { webgpu: false, viewport: { width: 760, height: 500 } });
  const slider = await (await user.control('iterations')).$('.lil-slider');
  await slider.scrollIntoView();
  const { x, y, width } = await (await slider.$('.lil-fill')).boundingBox();
  await user.page.mouse.move(x + width - 1, y + 5);
  await user.page.mouse.down();
  await user.page.mouse.move(x + width + 12, y + 5);
  await user.page.mouse.up();
  await user.saved(({ iterations }) => iterations !== 4000);
  expect((await user.scene()).iterations).toBeGreaterThan(4000);
});

test('broken text does not follow into New or into the preset that it was typed over', async () => {
  const user = await open('?scene=curve/koch', CPU_ONLY);
  for (const [replace, start] of [
    [() => user.press('New').then(async () => (await user.find('.tile ::-p-text(A grammar)')).click()), 'My plant'],
    [() => user.press('New').then(async () => (await user.find('.tile ::-p-text(A grammar)')).click()), 'My plant'],
    [() => user.choosePreset('curve/koch'), 'Koch curve'],
  ]) {
    await user.paste('.cm-content', 'axiom: F[[');
    await user.find('#reading.error');
    await replace();
    await user.see('#title', start);
    await user.until(() => !document.querySelector('#reading.error, dialog'));
    expect(await user.source()).not.toContain('F[[');
  }
});

test("a pasted angle takes over from its slider, also where the slider's was in no line", async () => {
  const user = await openGrammar('axiom: F\nsteps: 2\nF -> F[+F]F');
  await user.slide('angle', -30);
  await user.saved(({ angle }) => angle > 0);
  await user.paste('.cm-content', 'axiom: F\nangle: 90\nsteps: 2\nF -> F[+F]F');
  await user.saved(({ angle, grammar }) => angle === undefined && grammar.includes('90'));
  expect(await valueIn(user, 'angle')).toBe('90');
});

test.each([
  ['pickover/1', 'u = z^2\nz = u + (c', '.line-number'],
  ['curve/koch', 'axiom: F\nF -> F[', '.cm-lineNumbers .cm-gutterElement:not([style*=hidden])'],
])('the editor of %s numbers the lines that a message cites', async (id, text, numbers) => {
  const user = await open(`?scene=${id}`, CPU_ONLY);
  await user.paste('#formula, .cm-content', text);
  await user.see('#reading.error', 'line 2');
  await user.until((selector) => document.querySelectorAll(selector).length === 2, numbers);
  expect(await user.page.$$eval(numbers, (marks) => marks.map((mark) => mark.checkVisibility()))).toEqual([true, true]);
});

test("an empty box is refused by its own name, never as NaN or by a setting's path", async () => {
  const user = await open('?scene=levin/movie-1', CPU_ONLY);
  const before = await user.scene();
  await user.press('Timeline');
  await (await user.find('.lane .key')).click();
  for (const label of ['Seconds', 'Frames', 'At second', 'Value']) {
    await user.retype(`[aria-label="${label}"]`, '');
    await user.page.keyboard.press('Enter');
    await user.see('.toast', `${label}: this box needs a value`);
  }
  await user.retype('[aria-label="Frames a second"]', '0\n');
  await user.see('.toast', 'Frames a second: expected');
  await user.press('Export');
  await user.fill('Format', 'gif');
  await user.page.$eval('dialog [aria-label=Frames]', (input) => (input.value = ''));
  await user.press('Save');
  await user.see('dialog .error', 'Frames');
  expect(await user.page.evaluate(() => document.body.innerText)).not.toMatch(/NaN|timeline\./);
  expect(await user.scene()).toEqual(before);
});
