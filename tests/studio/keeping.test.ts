// Work is never lost: not to another tab, a fault in its text, a full storage, or whatever replaces it.
import { readFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { openFile } from '../../src/files/read/open';
import { linkFragment, sceneFromLink } from '../../src/scene/link';
import { fieldScene } from '../../src/scene/scene';
import { useStudio } from '../support/session';
import { stateOf, statesIn, useTwoTabs } from '../support/two-tabs';

const open = useStudio();
const SMALL = { webgpu: false, viewport: { width: 760, height: 420 } };

async function typeFormula(user, text) {
  await user.page.bringToFront();
  await user.paste('#formula', text);
  await user.until((wanted) => sessionStorage.getItem('morphogen.2.tab').includes(JSON.stringify(wanted)), text);
}

const keptTexts = async (user) => (await user.kept()).map(({ scene, draft }) => draft ?? scene.formula).sort();

test('each of two tabs comes back from a reload with its own edits and its own undo', async () => {
  const first = await open('?scene=pickover/1', SMALL);
  await typeFormula(first, 'z^4 + c');
  const second = await open('', { ...SMALL, beside: first });
  expect(await second.source()).toBe('z^4 + c');
  await typeFormula(second, 'z^6 + c');
  await typeFormula(first, 'z^5 + c');
  await typeFormula(second, 'z^7 + c');
  for (const [user, now, before] of [
    [first, 'z^5 + c', 'z^4 + c'],
    [second, 'z^7 + c', 'z^6 + c'],
  ]) {
    await user.page.bringToFront();
    await user.reload();
    expect(await user.source()).toBe(now);
    await user.press('Undo');
    expect(await user.source()).toBe(before);
  }
});

test('a solid whose formula it cannot have survives a reload and a save, and is repaired', async () => {
  const user = await open(linkFragment(fieldScene({ formula: 'z^3 + v' })), SMALL);
  await (await (await user.control('numbers')).$('select')).select('triplex');
  await typeFormula(user, 'z^3 + v + sin(z)');
  await user.page.reload();
  await user.see('#reading.error', 'sin');
  expect([await user.source(), (await user.scene()).algebra]).toEqual(['z^3 + v + sin(z)', 'triplex']);
  await user.press('Share');
  await user.press('Save in this browser');
  await user.press('Close');
  await user.choosePreset('pickover/1');
  await user.press('Share');
  await user.press('Untitled');
  await user.see('#reading.error', 'sin');
  await user.paste('#formula', 'z^4 + v');
  await user.saved(({ formula, algebra }) => formula === 'z^4 + v' && algebra === 'triplex');
});

test('with a full storage the warning stays, over dialogs and through a reload, until there is room', async () => {
  const user = await open('?scene=pickover/1', SMALL);
  await user.fillStorage();
  await typeFormula(user, 'z^4 + c');
  await user.see('.warning', 'This scene is not saved');
  await user.press('Gallery');
  await user.see('dialog .warning', 'not saved');
  await (await user.find('.tile ::-p-text(Koch)')).click();
  await user.see('body > #notices .warning', 'An earlier scene is not saved');
  const asked = new Promise((done) => user.page.once('dialog', (dialog) => dialog.accept().then(done)));
  await Promise.all([user.reload(), asked]);
  await user.see('.warning', 'An earlier scene is not saved');
  const other = await open('?scene=pickover/2', { ...SMALL, beside: user });
  await other.emptyStorage();
  await user.page.bringToFront();
  await user.until(() => !document.querySelector('.warning'));
  expect(await keptTexts(user)).toEqual(['z^4 + c']);
});

test('work that cannot be stored can be downloaded as it was typed, which answers the warning', async () => {
  const user = await open('?scene=pickover/1', SMALL);
  await user.fillStorage();
  const typed = `z^4 + (c # ${'a long note '.repeat(100)}`;
  await typeFormula(user, typed);
  await user.press('Share');
  await user.press('Save in this browser');
  await user.press('Close');
  await user.see('.toast', 'nothing was saved');
  const file = await user.download('Download');
  expect([JSON.parse(file).formula, await user.page.$('.warning')]).toEqual([typed, null]);
  await user.choosePreset('pickover/2');
  await user.drop({ 'mine.json': file });
  await user.see('#reading.error', 'column');
  expect(await user.source()).toBe(typed);
});

test('a result of Fit, and the edited parent of a mutant, are kept when they are replaced', async () => {
  const user = await open('?scene=pickover/1', SMALL);
  await typeFormula(user, 'z^4 + c + 0.125');
  await user.press('Explore');
  await user.press('Mutant 1');
  await user.press('Close');
  const mutant = await user.scene();
  const disc = new PNG({ width: 32, height: 32 });
  disc.data = disc.data.map((_, k) => (k % 4 < 3 && Math.hypot(((k >> 2) % 32) - 16, k / 128 - 16) < 9 ? 0 : 255));
  await user.drop({ 'disc.png': PNG.sync.write(disc) });
  await (await user.find('dialog .tile')).evaluate((tile) => tile.click());
  await user.see('#title', 'Fitted biomorph');
  const fitted = await user.scene();
  await user.choosePreset('pickover/2');
  const kept = (await user.kept()).map(({ scene }) => scene);
  expect(kept).toHaveLength(3);
  expect(kept).toEqual(
    expect.arrayContaining([mutant, fitted, expect.objectContaining({ formula: 'z^4 + c + 0.125' })]),
  );
});

test('a PNG, a link and a reload keep the timeline, the moment and "hold last frame"', async () => {
  const user = await open('?scene=curve/koch', SMALL);
  await (await user.control('hold last frame')).$eval('input', (input) => input.click());
  await user.press('Timeline');
  await user.press('Ping-pong');
  await user.reload();
  const scene = await user.scene();
  expect([scene.camera.hold, await user.value('Time')]).toEqual([false, '0.5']);
  await user.press('Export');
  await user.fill('Width', 64);
  await user.fill('Height', 48);
  const saved = openFile('picture.png', await user.download('Save'));
  expect(saved).toMatchObject({ timeline: scene.timeline, camera: scene.camera, time: 0.5 });
  await user.press('Close');
  await user.press('Share');
  const link = await user.value('Link');
  expect(sceneFromLink(link)).toEqual({ ...scene, time: 0.5 });
  await (await open(new URL(link).hash, SMALL)).see('#status', '1,024 segments');
});

test('what 6c41cd1 left in the browser opens with its draft, and the rest is in the gallery', async () => {
  const { local } = JSON.parse(readFileSync('tests/frozen/storage-autosave-2.json', 'utf8'));
  const user = await open('?scene=levin/20', SMALL);
  await user.page.goto(new URL('licenses.md', user.page.url()).href).catch(() => {});
  await user.page.evaluate((entries) => (localStorage.clear(), Object.assign(localStorage, entries), 0), local);
  const next = await open('', { ...SMALL, beside: user });
  expect(await next.source()).toBe('z^3 + c + sin(z)*(');
  await next.press('Gallery');
  for (const words of ['G -> F[+G', 'My curve', 'Unsaved work']) await next.see('.kept', words);
});

test('after Back, every control holds what the open scene says', async () => {
  const user = await open('?scene=pickover/1', SMALL);
  await typeFormula(user, 'z^6 + c');
  await (await (await user.control('palette')).$('select')).select('abyss');
  await user.page.goto(new URL('?scene=levin/20', user.page.url()).href);
  await typeFormula(user, 'z^2 + v');
  await user.page.goBack();
  await user.idle();
  const { formula, colour } = await user.scene();
  const palette = await (await user.control('palette')).$eval('select', ({ value }) => value);
  expect([await user.source(), palette]).toEqual([formula, colour.palette]);
  expect(await user.page.$$('input:not([autocomplete=off]), select:not([autocomplete=off])')).toEqual([]);
  expect(await keptTexts(user)).toEqual(['z^2 + v', 'z^6 + c']);
});

test('a save that another of the same name replaces leaves its work in the gallery', async () => {
  const user = await open('?scene=pickover/1', SMALL);
  user.page.on('dialog', (dialog) => dialog.accept());
  for (const formula of ['z^4 + c', 'z^6 + c']) {
    await typeFormula(user, formula);
    await user.press('Share');
    await user.retype('[aria-label=Name]', 'Demo\n');
    await user.press('Close');
    await user.choosePreset('pickover/2');
  }
  expect(await keptTexts(user)).toEqual(['z^4 + c', 'z^6 + c']);
});

test('the gallery deletes a save, after asking', async () => {
  const user = await open('?scene=pickover/1', SMALL);
  await user.press('Share');
  await user.retype('[aria-label=Name]', 'Mine');
  await user.page.keyboard.press('Enter');
  await user.press('Close');
  await user.press('Gallery');
  for (const answer of ['dismiss', 'accept']) {
    expect(await user.page.evaluate(() => 'morphogen.1.saved.Mine' in localStorage)).toBe(true);
    user.page.once('dialog', (dialog) => dialog[answer]());
    await user.press('Delete Mine');
  }
  expect(await user.page.evaluate(() => 'morphogen.1.saved.Mine' in localStorage)).toBe(false);
});

/** One of the random user's tabs, as a page. */
async function tabIn(first) {
  const enter = async (beside) => {
    const opened = await open('', { ...SMALL, beside });
    opened.page.on('dialog', (dialog) => dialog.accept());
    return opened;
  };
  let user = await enter(first);
  /** Leaving the window ends a gesture at once. */
  const records = () =>
    user.page.evaluate(() => (dispatchEvent(new Event('blur')), JSON.parse(sessionStorage.getItem('morphogen.2.tab'))));
  return {
    user: () => user,
    activate: () => user.page.bringToFront(),
    state: async () => (
      await records(),
      `${await user.source()} up to ${await (await user.box('limit')).evaluate(({ value }) => value)}`
    ),
    async stepHistory(direction) {
      const [{ id }] = await records();
      const keptBefore = (await user.kept()).map((record) => record.id);
      await user.chord('Control', direction === 'back' ? 'z' : 'y');
      // A new identity that no record had before may be a fork of the same document, which counts as an edit.
      const [after] = await records();
      return after.id === id || (after.holdsWork && after.stamp && !keptBefore.includes(after.id));
    },
    type: (text) => user.paste('#formula', text),
    setLimit: async (limit) => user.retype(await user.box('limit'), `${limit}\n`),
    openPreset: (id) => user.choosePreset(id),
    async openRecent(k) {
      await user.press('Gallery');
      await user.find('.tile');
      await user.page.evaluate(
        (n) => (document.querySelectorAll('.kept .tile')[n] ?? document.querySelector('dialog .close')).click(),
        k,
      );
      await user.until(() => !document.querySelector('dialog'));
    },
    reload: () => user.reload(),
    async closeAndOpenAnother() {
      await user.page.goto('about:blank');
      user = await enter(user);
    },
    warns: async () => Boolean(await user.page.$('.warning')),
    unsaved: async () => (await records()).map(stateOf),
    stored: async () => statesIn(await user.page.evaluate(() => Object.entries(localStorage))),
  };
}

test('random work in two real tabs loses nothing', async () => {
  const first = await tabIn();
  const tabs = [first, await tabIn(first.user())];
  const setFull = (isFull) => (isFull ? first.user().fillStorage() : first.user().emptyStorage());
  const owed = await useTwoTabs(3, 45, { tabs, setFull });
  expect(owed.size).toBeGreaterThan(2);
});
