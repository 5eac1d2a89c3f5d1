// A random user of two tabs, and an account of the work that the studio owes them. It knows nothing of how work is kept.
//
// A tab is whatever has the methods that are used below. `state` gives its text and its limit, which together tell any two
// pieces of work apart, since each edit brings a new number. A state is owed from when an edit or an undo leads to it, until
// an edit or an undo leads away from it. Opening, reloading and closing lead away from nothing.
import { expect } from 'vitest';
import { seeded } from './numbers';

const isWork = (state) => /\d{4}/.test(state);

export async function useTwoTabs(seed, steps, { tabs, setFull }) {
  const { below, pick } = seeded(seed);
  const owed = new Set();
  const trail = [];
  let count = 1000;

  const edit = async (tab, change) => {
    const before = await tab.state();
    await change();
    owed.delete(before);
    owed.add(await tab.state());
  };
  const travel = async (tab, direction) => {
    const before = await tab.state();
    // With nothing more to undo in one document, undo opens the one before.
    const isInSameDocument = await tab.stepHistory(direction);
    if (!isInSameDocument || before === (await tab.state())) return;
    owed.delete(before);
    owed.add(await tab.state());
  };
  const type = async (tab, text) => {
    await edit(tab, () => tab.type(text));
    expect(await tab.state()).toContain(text);
  };
  const comingBack = (leave) => async (tab) => {
    const before = await tab.state();
    await leave(tab);
    expect(await tab.state()).toBe(before);
  };
  const moves = {
    type: (tab) => type(tab, `z^3 + v + 0.${count++}`),
    mistype: (tab) => type(tab, `z^3 + (0.${count++}`),
    slide: (tab) => edit(tab, () => tab.setLimit(count++)),
    undo: (tab) => travel(tab, 'back'),
    redo: (tab) => travel(tab, 'forward'),
    preset: (tab) => tab.openPreset(pick(['pickover/1', 'pickover/2'])),
    recent: (tab) => tab.openRecent(below(4)),
    reload: comingBack((tab) => tab.reload()),
    crash: comingBack((tab) => (tab.crash ?? tab.reload)()),
    // A user who has been warned does not close the tab.
    close: async (tab) => (await tab.warns()) || tab.closeAndOpenAnother(),
    fill: () => setFull(true),
    free: () => setFull(false),
  };

  for (let step = 0; step < steps; step++) {
    const [name, which] = [pick([...Object.keys(moves), 'type', 'slide', 'undo', 'recent', 'free']), below(2)];
    trail.push(`${name} in ${which}`);
    await tabs[which].activate?.();
    await moves[name](tabs[which]);
    const kept = await tabs[which].stored();
    const unsaved = [];
    for (const tab of tabs) if (await tab.warns()) unsaved.push(...(await tab.unsaved()));
    const lost = [...owed].filter((state) => isWork(state) && !kept.includes(state) && !unsaved.includes(state));
    expect(lost, `seed ${seed}: ${trail.join(', ')}`).toEqual([]);
  }

  await setFull(false);
  for (const tab of tabs) {
    await tab.activate?.();
    await tab.reload();
    expect(await tab.warns()).toBe(false);
  }
  expect(await tabs[0].stored()).toEqual(expect.arrayContaining([...owed].filter(isWork)));
  return owed;
}

/** The state of a revision, or of a stored record. */
export const stateOf = ({ scene, draft }) => `${draft ?? scene.formula} up to ${scene.limit}`;

/** The states in a copy of a browser's storage. */
export const statesIn = (entries) =>
  entries.flatMap(([key, json]) => (key.startsWith('morphogen.2.document.') ? [stateOf(JSON.parse(json))] : []));
