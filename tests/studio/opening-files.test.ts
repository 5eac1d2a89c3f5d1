// Files and palettes that are opened in the studio. tests/files/dropped.test.ts has how several are sorted.
import { mkdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SAMPLES } from '../files/samples';
import { inFolder } from '../support/command';
import { useStudio } from '../support/session';

const open = useStudio();
const CPU_ONLY = { webgpu: false };
const titles = (user) =>
  user.page.$$eval('dialog .tile', (tiles) => tiles.map(({ innerText }) => innerText.split('\n')[0]));

test('Open is in the toolbar, and offers the scenes of all the chosen files', async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  const paths = ['First', 'Second'].map((name) => {
    writeFileSync(inFolder(`${name}.l`), SAMPLES['curve.l'].replace('Curve', name));
    return inFolder(`${name}.l`);
  });
  const [chooser] = await Promise.all([user.page.waitForFileChooser(), user.press('Open')]);
  await chooser.accept(paths);
  await user.see('dialog h2', '2 files');
  expect(await titles(user)).toEqual(['First', 'Second']);
});

test('a dropped folder of several models lets the user pick one', async () => {
  mkdirSync(inFolder('garden'));
  for (const name of ['ash.l', 'elm.l']) writeFileSync(inFolder('garden', name), SAMPLES['model.l']);
  const user = await open('?scene=pickover/1', CPU_ONLY);
  const session = await user.page.createCDPSession();
  const data = { items: [], files: [inFolder('garden')], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await session.send('Input.dispatchDragEvent', { type, x: 200, y: 300, data });
  await (await user.find('dialog .tile ::-p-text(elm)')).click();
  await user.see('#title', 'elm');
});

test('"Add a colour" goes into the widest gap', async () => {
  const user = await open('?scene=pickover/1', CPU_ONLY);
  await user.drop({ 'two.map': '0 0 0\n255 0 0\n' });
  await user.saved(({ colour }) => colour.palette.colours);
  await user.page.keyboard.press('p');
  for (let k = 0; k < 2; k++) await user.press('Add a colour');
  await user.saved(({ colour }) => colour.palette.colours.length === 4);
  expect((await user.scene()).colour.palette.positions).toEqual([0, 0.25, 0.5, 0.75]);
});
