// What leaves the studio is what was asked for and shown: exports, tables and embeds.
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { openFile } from '../../src/files/read/open';
import { linkFragment } from '../../src/scene/link';
import { presetScene } from '../../src/scene/presets';
import { structureScene } from '../../src/scene/scene';
import { sceneAt } from '../../src/scene/timeline';
import { meanGap } from '../support/numbers';
import { useStudio } from '../support/session';
import { stillPixels } from '../support/views';

const open = useStudio();
const CPU_ONLY = { webgpu: false };

test('Enter exports, and a PNG that is exported during play is the frame that the dialog shows', async () => {
  const user = await open('?scene=levin/movie-1', CPU_ONLY);
  await user.press('Play');
  await user.until(() => document.querySelector('#time').value > 0.1);
  await user.press('Export');
  await user.fill('Width', 96);
  const shown = Number(await user.value('Time'));
  const file = await user.download(() => user.retype('[aria-label=Height]', '64\n'));
  await user.see('dialog', 'Done.');
  const { time } = openFile('frame.png', file);
  expect(time).toBeCloseTo(shown, 2);
  const expected = await stillPixels(sceneAt(presetScene('levin/movie-1'), time), [96, 64]);
  expect(meanGap(PNG.sync.read(file).data, expected)).toBeLessThan(0.1);
});

test('Export says that a picture is of the last text that could be read', async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  await user.paste('#formula', 'z^3 + sin(');
  await user.press('Export');
  expect(await user.text('dialog .error')).toMatch(/other formats show the last text that could be read/);
});

test('a size for print sets its dpi, over a remembered one', async () => {
  const settings = JSON.stringify({ format: 'png', size: [2480, 3508], dpi: 72 });
  const before = (page) => page.evaluateOnNewDocument((json) => (localStorage['morphogen.1.export'] = json), settings);
  const user = await open('?scene=pickover/1', { ...CPU_ONLY, before });
  await user.press('Export');
  expect([await user.value('Size'), await user.value('DPI')]).toEqual(['', '72']);
  await user.fill('Size', '2480x3508');
  expect(await user.value('DPI')).toBe('300');
});

test("each of Sample's tables saves under a name of its own", async () => {
  const user = await open('?scene=nishida/cypress', CPU_ONLY);
  await user.press('Analyze');
  await user.press('Sample');
  await user.see('dialog', 'Irregularities');
  const buttons = await user.page.$$('dialog button::-p-text(Save CSV)');
  for (const button of buttons) await user.download(() => button.click());
  expect(buttons.length).toBeGreaterThan(3);
  expect(new Set(await user.page.evaluate('downloadedNames')).size).toBe(buttons.length);
});

test('a table that is cut short says so', async () => {
  const grammar = `axiom: F\nangle: 90\nsteps: 1\nF -> ${'F+F-'.repeat(160)}`;
  const user = await open(linkFragment(structureScene({ grammar })), CPU_ONLY);
  await user.press('Analyze');
  await user.press('IFS');
  await user.see('dialog', 'The first 300 of 320 rows');
  expect(
    String(await user.download('Save CSV'))
      .trim()
      .split('\n'),
  ).toHaveLength(321);
});

test('an embedded plant grows', async () => {
  const user = await open(`?embed${linkFragment(presetScene('abop/1.24f'))}`, { ...CPU_ONLY, plays: true });
  await user.find('#picture');
  const pictures = new Set();
  for (let k = 0; k < 200 && pictures.size < 6; k++) pictures.add(await user.page.screenshot({ encoding: 'base64' }));
  expect(pictures.size).toBe(6);
});

test("an embed whose link is cut short says so, and never shows the visitor's own work", async () => {
  const visitor = await open('?scene=pickover/1', CPU_ONLY);
  await visitor.drag(await visitor.find('#stage'), 40);
  for (const address of [`?embed${linkFragment(presetScene('levin/3')).slice(0, -12)}`, '?embed#sce', '?embed']) {
    const frame = await open(address, { ...CPU_ONLY, beside: visitor });
    await frame.see('#message', 'Morphogen cannot show this');
    expect(await frame.page.$('#picture')).toBeNull();
  }
});
