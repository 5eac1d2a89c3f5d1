// The studio's documents and their keeping, on a storage in memory. tests/studio/keeping.test.ts has the same in a browser.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { asTyped, newDocument, sourceOf } from '../../src/apps/studio/documents/document';
import { Keeper } from '../../src/apps/studio/documents/keeper';
import { migrate } from '../../src/apps/studio/documents/migration';
import { NamedSaves, SafeStorage } from '../../src/apps/studio/documents/storage';
import { Store } from '../../src/apps/studio/store';
import { loadGrammarTools } from '../../src/scene/grammar-loader';
import { presetScene } from '../../src/scene/presets';
import { times } from '../support/numbers';
import { stateOf, statesIn, useTwoTabs } from '../support/two-tabs';

await loadGrammarTools();

/** As in a browser, a write fails if it would take the whole past the quota. */
class MemoryStorage {
  quota = Infinity;
  constructor(entries = {}) {
    this.entries = new Map(Object.entries(entries));
    this.safe = new SafeStorage(() => this);
  }
  get length() {
    return this.entries.size;
  }
  get used() {
    return [...this.entries].flat().join('').length;
  }
  key = (k) => [...this.entries.keys()][k];
  getItem = (key) => this.entries.get(key) ?? null;
  removeItem = (key) => this.entries.delete(key);
  setItem(key, value) {
    const old = this.entries.has(key) ? key.length + this.entries.get(key).length : 0;
    if (this.used - old + key.length + value.length > this.quota) throw new DOMException('full', 'QuotaExceededError');
    this.entries.set(key, value);
  }
}

function tabOn(shared, own = new MemoryStorage()) {
  const load = () => {
    const keeper = new Keeper(shared.safe, tab.own.safe);
    const store = new Store(keeper.resume() ?? newDocument(presetScene('levin/20'), true));
    store.on('settle', () => keeper.keep(store.document));
    keeper.keep(store.document);
    Object.assign(tab, { keeper, store });
  };
  const tab = {
    own,
    state: () => stateOf(tab.store.document.present),
    type: (text) => (tab.store.type(text), tab.store.settle()),
    setLimit: (limit) => tab.store.commit({ ...tab.store.scene, limit }),
    stepHistory(direction) {
      const { document } = tab.store;
      tab.store.stepHistory(direction);
      return tab.store.document === document;
    },
    openPreset: (id) => tab.store.open(newDocument(presetScene(id), true)),
    openRecent(k) {
      const work = tab.keeper.list(tab.store.recentlyOpen)[k];
      if (work) tab.store.open(work.open());
    },
    reload: () => (tab.keeper.close(), load()),
    crash: load,
    closeAndOpenAnother() {
      tab.keeper.close();
      tab.own = new MemoryStorage();
      load();
    },
    warns: () => tab.keeper.unsaved.size > 0,
    unsaved: () => [...tab.keeper.unsaved].map(({ present }) => stateOf(present)),
    stored: () => statesIn([...shared.entries]),
  };
  load();
  return tab;
}

test.each(times(6, (k) => 25 * k))('random work in two tabs loses nothing, from seed %i', async (first) => {
  for (let seed = first; seed < first + 25; seed++) {
    const shared = new MemoryStorage();
    // A little room lets some writes through and not others.
    const setFull = (isFull) => (shared.quota = isFull ? shared.used + (seed % 3) * 300 : Infinity);
    await useTwoTabs(seed, 50, { tabs: [tabOn(shared), tabOn(shared)], setFull });
  }
});

test('one tab keeps one record of a document, through edits, reloads and visits, and none once all is undone', () => {
  const tab = tabOn(new MemoryStorage());
  for (const step of [
    () => tab.setLimit(5),
    tab.reload,
    () => tab.setLimit(6),
    tab.closeAndOpenAnother,
    () => tab.setLimit(7),
  ]) {
    step();
    expect(tab.stored()).toEqual([tab.state()]);
  }
  tab.openPreset('pickover/1');
  tab.setLimit(8);
  tab.stepHistory('back');
  expect(tab.stored()).toEqual(['z^3 + v up to 7']);
});

test('a second tab that edits the open document of the first gets a copy', () => {
  const shared = new MemoryStorage();
  const first = tabOn(shared);
  first.setLimit(5);
  const second = tabOn(shared);
  expect(second.state()).toBe(first.state());
  second.setLimit(6);
  expect(first.stored()).toEqual(['z^3 + v up to 5', 'z^3 + v up to 6']);
});

test('a reload keeps the history, or as much of it as there is room for', () => {
  const tab = tabOn(new MemoryStorage());
  for (let limit = 1; limit <= 20; limit++) tab.setLimit(limit);
  tab.stepHistory('back');
  tab.reload();
  const { past, future } = tab.store.document;
  expect([past.length, future.map(stateOf)]).toEqual([19, ['z^3 + v up to 20']]);
  tab.own.quota = tab.own.used * 6;
  tab.reload();
  tab.stepHistory('back');
  expect([tab.state(), tab.store.document.past.length < 10]).toEqual(['z^3 + v up to 18', true]);
});

test('an edit that outgrows its record is still unsaved after a reload, and is saved once there is room', () => {
  const shared = new MemoryStorage();
  const tab = tabOn(shared);
  tab.setLimit(5);
  shared.quota = shared.used;
  tab.type(`z^4 + v # ${'note '.repeat(100)}`);
  tab.reload();
  expect([tab.unsaved(), tab.stored()]).toEqual([[tab.state()], ['z^3 + v up to 5']]);
  shared.quota = Infinity;
  tab.reload();
  expect([tab.unsaved(), tab.stored()]).toEqual([[], [tab.state()]]);
});

test("when only the tab's own storage is full, a reload brings the newest work and not its old copy", () => {
  const tab = tabOn(new MemoryStorage());
  tab.setLimit(5);
  tab.own.quota = tab.own.used;
  const typed = `z^4 + v # ${'note '.repeat(100)}`;
  tab.type(typed);
  tab.reload();
  expect(tab.store.text).toBe(typed);
});

test('with no storage at all, the studio works and says that nothing is saved', () => {
  const off = {
    safe: new SafeStorage(() => {
      throw new DOMException('denied', 'SecurityError');
    }),
  };
  const tab = tabOn(off, off);
  tab.setLimit(5);
  tab.openPreset('pickover/1');
  expect(tab.unsaved()).toEqual(['z^3 + v up to 5']);
  tab.openRecent(0);
  expect(tab.state()).toBe('z^3 + v up to 5');
});

test('a damaged record is listed, cannot be opened, and is never written over', () => {
  const shared = new MemoryStorage();
  const tab = tabOn(shared);
  tab.setLimit(5);
  const key = `morphogen.2.document.${tab.store.document.id}`;
  shared.entries.set(key, '{"scene": {"morph');
  tab.setLimit(6);
  const damaged = tab.keeper.list().at(-1);
  expect(damaged.text()).toBe('{"scene": {"morph');
  expect(damaged.open).toThrow(/damaged/);
  expect(stateOf(tab.keeper.list()[0].open().present)).toBe('z^3 + v up to 6');
});

describe('storage that earlier releases wrote', () => {
  const frozen = (name) => JSON.parse(readFileSync(`tests/frozen/storage-${name}-2.json`, 'utf8'));
  const KOCH = 'axiom: -(90)F\nangle: 60\nsteps: 5\n\nF -> F+F--F+F\n# my note\n';
  const textsIn = (keeper, shared) => {
    const saves = new NamedSaves(shared.safe);
    const scenes = [
      ...keeper.list().map((work) => asTyped(work.open().present)),
      ...saves.names.map((name) => saves.load(name)),
    ];
    return scenes.map(sourceOf).sort();
  };
  // Both examples come from the same visit: a saved grammar, a draft of it, an edited field, and a field with a draft.
  const TEXTS = [KOCH, `${KOCH}G -> F[+G`, 'z^3 + c + sin(z)*(', 'z^5 + c + 0.125'];

  test('the autosave, the drafts and the saves of 6c41cd1 migrate whole', () => {
    const { local } = frozen('autosave');
    const shared = new MemoryStorage(local);
    const keeper = new Keeper(shared.safe, new MemoryStorage().safe);
    const { present } = migrate(shared.safe, keeper);
    expect(present).toMatchObject({ scene: JSON.parse(local['morphogen.1.autosave']), draft: 'z^3 + c + sin(z)*(' });
    expect(textsIn(keeper, shared)).toEqual(TEXTS);
    expect(keeper.list().map((work) => work.open().present.scene.title)).toContain('My curve');
    for (const [key, json] of Object.entries(local)) expect(shared.getItem(key)).toBe(/saved/.test(key) ? json : null);
  });

  test('a migration that runs out of room removes nothing, and is finished later with no copies', () => {
    const { local } = frozen('autosave');
    const shared = new MemoryStorage(local);
    const run = () => {
      const keeper = new Keeper(shared.safe, new MemoryStorage().safe);
      expect(migrate(shared.safe, keeper).present.draft).toBe('z^3 + c + sin(z)*(');
      return keeper;
    };
    shared.quota = shared.used + 900;
    expect(run().unsaved.size).toBe(1);
    expect(Object.fromEntries(shared.entries)).toMatchObject(local);
    shared.quota = Infinity;
    expect(textsIn(run(), shared)).toEqual(TEXTS);
  });

  test('an autosave that does not open is set aside as it is', () => {
    const shared = new MemoryStorage({ 'morphogen.1.autosave': '{"morphogen": 2, "kind": "fie' });
    expect(migrate(shared.safe, new Keeper(shared.safe, new MemoryStorage().safe))).toBeUndefined();
    expect([...shared.entries]).toEqual([
      ['morphogen.1.saved.Autosave that did not open', '{"morphogen": 2, "kind": "fie'],
    ]);
  });

  test('documents open with their drafts, and a tab with its history', () => {
    const { local, session } = frozen('documents');
    const shared = new MemoryStorage(local);
    const tab = tabOn(shared, new MemoryStorage(session));
    expect([textsIn(tab.keeper, shared), tab.store.text]).toEqual([TEXTS, 'z^3 + c + sin(z)*(']);
    tab.stepHistory('back');
    expect(tab.store.text).toBe('z^3 + c + sin(z)');
    expect(tabOn(new MemoryStorage(local)).store.text).toBe('z^3 + c + sin(z)*(');
  });
});
