// The studio never loses work: undo, autosave, saves, links and dropped files.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { linkFragment, sceneFromLink } from '../../src/scene/link';
import { presetScene } from '../../src/scene/presets';
import { fieldScene } from '../../src/scene/scene';
import { SAMPLES, VIEW } from '../files/samples';
import { useStudio } from '../support/session';

const open = useStudio();
const CPU_ONLY = { webgpu: false };

test('a drag is one step of undo, and a reload brings the work back', async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  const { window } = presetScene('pickover/1');
  await user.drag(await user.find('#stage'), -90, 30);
  await user.saved((scene, start) => scene.window?.[0] > start, window[0]);
  const moved = await user.scene();
  await user.chord('Control', 'z');
  expect((await user.scene()).window).toEqual(window);
  await user.press('Redo');
  expect(await user.scene()).toEqual(moved);
  await user.page.reload();
  await user.press('Share');
  expect(sceneFromLink(await user.value('Link'))).toEqual(moved);
  expect(await user.value('Command')).toMatch(/^morphogen render pickover\/1 --window=\S+ -o \S+\.png$/);
});

test('text that does not parse is a step of undo too', async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  await user.page.focus('#formula');
  await user.page.keyboard.press('End');
  await user.page.keyboard.type('*(');
  await user.chord('Control', 'z');
  expect(await user.value('Formula')).toBe('z^3 + c');
  await user.press('Redo');
  expect(await user.value('Formula')).toBe('z^3 + c*(');
});

test('each link that replaces unsaved work keeps it', async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  for (const id of ['pickover/2', 'pickover/3']) {
    await user.drag(await user.find('#stage'), -40);
    await user.page.goto(new URL(`?scene=${id}`, user.page.url()).href);
    await user.see('.toast', 'Your earlier scene');
  }
  expect((await user.kept()).map(({ scene }) => scene.formula).sort()).toEqual(['z^3 + c', 'z^5 + c']);
});

test('a preset, a tile or a file that replaces edits keeps them through a reload, and an untouched scene is not kept', async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  const choose = (id) => user.page.select('#controls select', presetScene(id).title);
  const edited = [];
  for (const replace of [
    () => choose('pickover/2'),
    () => user.press('Gallery').then(async () => (await user.find('.tile ::-p-text(Koch)')).click()),
    () => user.drop({ 'old.json': readFileSync('tests/frozen/structure-1.json') }),
  ]) {
    const before = await user.text('#title');
    await user.drag(await user.find('#stage'), -40);
    edited.push(await user.scene());
    await replace();
    await user.until((title) => document.querySelector('#title').textContent !== title, before);
  }
  await choose('pickover/1');
  await user.see('#title', presetScene('pickover/1').title);
  await user.page.reload();
  expect(new Set((await user.kept()).map(({ scene }) => scene))).toEqual(new Set(edited));
});

test('text that does not parse stays with its own document, and not with the preset', async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  for (const id of ['pickover/2', 'pickover/1']) {
    await user.page.focus('#formula');
    await user.page.keyboard.press('End');
    await user.page.keyboard.type('*(');
    await user.page.select('#controls select', presetScene(id).title);
    await user.see('#title', presetScene(id).title);
    await user.page.reload();
    await user.idle();
  }
  expect(await user.value('Formula')).toBe('z^3 + c');
  await user.press('Gallery');
  await (await user.find('.kept .tile ::-p-text(z^3 + c*)')).click();
  await user.see('#reading.error', 'column');
  expect(await user.value('Formula')).toBe('z^3 + c*(');
});

test('a mutant keeps the keyframes that still apply, and typing in one does not lose the next click', async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  await user.press('Timeline');
  await user.fill('Add a track for', 'colour.offset');
  await (await user.find('[aria-label=Frames]')).click({ count: 3 });
  await user.page.keyboard.type('60');
  await user.press('Animate');
  await user.press('Close');
  await user.press('Explore');
  await user.press('Mutant 1');
  await user.saved(({ formula, v }) => `${formula} ${v}` !== 'z^3 + c 0.5,0');
  expect((await user.scene()).timeline).toMatchObject({ frames: 60, tracks: { 'colour.offset': [{}, {}] } });
});

test('a named save appears in the gallery, as does one from version 1', async () => {
  const stored = readFileSync('tests/frozen/structure-1.json', 'utf8');
  const before = (page) =>
    page.evaluateOnNewDocument((json) => localStorage.setItem('morphogen.1.saved.Old', json), stored);
  const user = await open('?scene=pickover/1', { ...CPU_ONLY, before });
  await user.press('Share');
  await (await user.find('[aria-label=Name]')).click({ count: 3 });
  await user.page.keyboard.type('Mine');
  await user.press('Save in this browser');
  await user.press('Old');
  await user.see('#title', 'Frozen structure');
  expect(await user.scene()).toMatchObject({ ...JSON.parse(stored), morphogen: 2 });
  await user.press('Gallery');
  await (await user.find('.tile ::-p-text(Mine)')).click();
  await user.see('#title', 'Mine');
});

test('dropped files open: a PNG, a cpfg model with its view, a Fractint entry and a palette', async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  await user.drop({ 'old.png': readFileSync('tests/frozen/structure-1.png') });
  await user.see('#title', 'Frozen structure');
  await user.drop({ 'model.v': VIEW, 'model.l': SAMPLES['model.l'] });
  await user.saved(({ notation, view }) => notation === 'cpfg' && view.includes('angle increment'));
  await user.drop({ 'TWO.L': SAMPLES['curve.l'] + SAMPLES['curve.l'].replace('Curve', 'Second') });
  await (await user.find('.tile ::-p-text(Second)')).click();
  await user.see('#title', 'Second');
  await user.drop({ 'warm.map': '255 0 0\r\n0 0 255\r\n' });
  await user.saved(({ colour }) => String(colour.palette.colours) === '#ff0000,#0000ff');
});

test('a failed import and a damaged link leave the work alone', async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  await user.drop({ 'bad.lsys': 'axiom: F[\n' });
  await user.see('.toast', 'bad.lsys: line 1, column 9');
  await user.page.evaluate((hash) => (location.hash = hash), linkFragment(presetScene('levin/3')).slice(0, -12));
  await user.see('.toast', 'damaged');
  expect(await user.text('#title')).toBe(presetScene('pickover/1').title);
});

test('text from a link stays text', async () => {
  const title = '<img src=x onerror="globalThis.ran=1">';
  const user = await open(linkFragment({ ...presetScene('curve/koch'), title, note: title }), CPU_ONLY);
  expect([await user.text('#title'), await user.text('#note')]).toEqual([title, title]);
  expect(await user.page.evaluate(() => [document.images.length, globalThis.ran ?? 0])).toEqual([0, 0]);
});

test('a link that asks for enormous work leaves the page usable', async () => {
  const user = await open(linkFragment({ ...presetScene('abop/1.24f'), steps: 9000 }));
  await user.see('#status', 'the last step that fits');
  await user.find('#stage.stale');
  const endless = fieldScene({ formula: 'z e^(i + 0 sin(z^z))', iterations: 100_000, samples: 8, title: 'Endless' });
  await user.page.evaluate((hash) => (location.hash = hash), linkFragment(endless));
  await user.see('#title', 'Endless');
  await user.page.select('#controls select', presetScene('curve/koch').title);
  await user.see('#status', '1,024 segments');
});

test('the first picture needs under 150 kB of gzipped script, and no other host', async () => {
  const user = await open();
  const { origin } = new URL(user.page.url());
  const scripts = [...new Set(user.requests.filter((url) => url.endsWith('.js')))];
  const sizes = scripts.map((url) => gzipSync(readFileSync(url.replace(`${origin}/some/path`, 'dist/studio'))).length);
  expect(sizes.reduce((a, b) => a + b)).toBeLessThan(150_000);
  expect(user.requests.filter((url) => !url.startsWith(`${origin}/some/path/`) && !url.startsWith('data:'))).toEqual(
    [],
  );
});

test('every control has a name, and the keyboard alone moves the picture and a slider', async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  const unnamed = ({ role, name, children = [] }) => [
    ...(/button|textbox|slider|combobox|checkbox|spinbutton/.test(role) && !name ? [role] : []),
    ...children.flatMap(unnamed),
  ];
  expect(unnamed(await user.page.accessibility.snapshot())).toEqual([]);
  const { window, iterations } = presetScene('pickover/1');
  await user.page.keyboard.press('+');
  await user.saved((scene, right) => Math.abs(scene.window?.[1] - right) < 1e-9, window[1] * 0.8);
  await user.page.keyboard.press('?');
  await user.see('dialog dd', 'Undo');
  await user.page.keyboard.press('Escape');
  await (await (await user.control('iterations')).$('input')).press('ArrowUp');
  await user.saved((scene, more) => scene.iterations === more, iterations + 1);
});
