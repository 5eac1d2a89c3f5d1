// Light, solids, and grammars from elsewhere, as the page offers them.
import { expect, test } from 'vitest';
import { MODEL_FOLDER } from '../files/samples';
import { meanGap } from '../support/numbers';
import { useStudio } from '../support/session';

const open = useStudio();
const choose = async (user, name, value) => (await (await user.control(name)).$('select')).select(value);
const tick = async (user, name) => (await user.control(name)).$eval('input', (box) => box.click());

test('a structure can be lit, and flown into', async () => {
  const user = await open('?scene=curve/hilbert-3d');
  const plain = await user.picture();
  await tick(user, 'sun and sky');
  await user.saved(({ light }) => light?.ground);
  expect(meanGap(plain, await user.picture())).toBeGreaterThan(1);
  await user.page.focus('#stage');
  await user.page.keyboard.press('w');
  await user.saved(({ camera }) => camera.fov > 0 && Math.hypot(...camera.target) > 0.1);
});

test('a field becomes solid, orbits without iterating, exports a mesh, and lies flat again', async () => {
  const user = await open('?scene=pickover/1', { viewport: { width: 840, height: 340 } });
  await choose(user, 'numbers', 'quaternion');
  await user.saved(({ algebra, v }) => algebra === 'quaternion' && v.length === 3);
  await user.idle();
  const before = (await user.spy()).dispatched.length;
  await user.drag(await user.find('#stage'), -50);
  await user.saved(({ camera }) => camera.yaw > 45);
  await user.idle();
  const since = (await user.spy()).dispatched.slice(before);
  expect([since.includes('solid'), since.includes('fill')]).toEqual([true, false]);
  await user.press('Export');
  await user.find('option[value=stl]');
  await user.page.keyboard.press('Escape');
  await choose(user, 'numbers', 'flat');
  await user.saved(({ algebra, camera, v }) => !algebra && !camera && v.length === 2);
});

test("a cpfg model's files open together, and a pasted grammar shows how it was read", async () => {
  const user = await open('?scene=curve/koch');
  await user.drop(
    Object.fromEntries(Object.entries(MODEL_FOLDER).map(([name, text]) => [name, Buffer.from(text, 'latin1')])),
  );
  await user.saved(({ notation, files }) => notation === 'cpfg' && 'square.s' in files);
  await user.see('#status', 'segment');
  await user.drop({ 'pasted.txt': 'Premise: X\nX=X+YF Y=FX-Y ; a dragon' });
  await user.see('#understood', 'Y -> FX-Y');
});
