// Walks every declared setting through all that is derived from its declaration.
import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { sceneFrom } from '../../src/apps/cli/options';
import { animatable, newTrack } from '../../src/apps/studio/views/timeline/tracks';
import { asMovie } from '../../src/scene/edit';
import { knobsOf } from '../../src/scene/knobs';
import { linkFragment } from '../../src/scene/link';
import { withoutNeutrals } from '../../src/scene/neutral';
import { valueAt, withValue } from '../../src/scene/paths';
import { presetScene } from '../../src/scene/presets';
import { withSettingTables } from '../../src/scene/publish/reference';
import { SETTINGS } from '../../src/scene/registry';
import { checkScene, fieldScene, structureScene } from '../../src/scene/scene';
import { exposureAt, sceneAt, sweep, withTrack } from '../../src/scene/timeline';
import { isEndless } from '../../src/structure/endless/navigate';
import { storeOf } from '../support/store';
import { cpu } from '../support/engines';

const published = JSON.parse(readFileSync('dist/scene.schema.json', 'utf8'));
const validate = new Ajv({ strict: false }).compile(published);
const manual = readFileSync('docs/scenes.md', 'utf8');

const FIELD = { formula: 'z^3 + a*v', v: [0.5, 0.1], size: [24, 24] };
const STRUCTURE = { grammar: 'axiom: F\nangle: 30\nsteps: 3\ndefine a = 1\nF -> F(a)[+F]F', size: [24, 24] };
const CENTRED = { centre: ['0', '0'], radius: 1 };
const WITH_MORPH = { ...FIELD, blend: { formula: 'z^a' }, timeline: {} };

/** For each kind, a scene that has every group. */
const FULL = {
  field: fieldScene({ ...WITH_MORPH, perturbation: { mode: 'M1' }, numbering: {}, anchor: CENTRED }),
  solid: fieldScene({ ...WITH_MORPH, algebra: 'triplex' }),
  structure: structureScene({ ...STRUCTURE, light: {}, wind: {}, timeline: {} }),
};

const ALL = [...SETTINGS.field, ...SETTINGS.structure].flatMap((entry) =>
  entry.kinds.map((kind) => ({ kind, entry, path: entry.names ? `${entry.path}.a` : entry.path })),
);
const named = (cases) => cases.map((each) => [`${each.path} of a ${each.kind}`, each]);
const sceneFor = ({ kind, path }) => ({ ...FULL[kind], ...(/^(centre|radius)$/.test(path) && CENTRED) });
const withSet = (scene, ...set) => sceneFrom(linkFragment(scene), { set }, false, () => {});

test('the tables in docs/scenes.md are up to date', () =>
  expect(manual, 'run `npm run docs:settings` to regenerate them').toBe(withSettingTables(manual)));

test.each(named(ALL))('%s is described in the manual and in the JSON Schema', (_, { entry }) => {
  expect(manual).toContain(`| \`${entry.path}${entry.names ? '.NAME' : ''}\` |`);
  const variant = published.oneOf[entry.kinds.includes('structure') ? 1 : 0];
  const property = entry.path.split('.').reduce((holder, key) => holder.properties[key], variant);
  expect(property.description).toMatch(/^[^\n]{10,}\.$/);
});

describe.each(named(ALL.filter(({ entry }) => entry.limits)))('the number %s', (_, each) => {
  const { entry, path, kind } = each;
  const scene = sceneFor(each);
  const [low, high] = entry.limits;
  const current = valueAt(scene, path);
  const count = Array.isArray(current) ? current.length : (entry.counts[0] ?? 2);
  /** A value with this number in it. A window's edges must stay in order. */
  const holding = (number) => {
    if (path === 'window') return number < 0 ? [number, 1, 0, 1] : [0, number, 0, 1];
    return count === 1 ? number : Array(count).fill(entry.isDecimal ? String(number) : number);
  };
  const inside = [low, high].map(holding);
  const outside = [low - Math.abs(low) - 1, 361 * high].map(holding);

  test('has its range in the reader, the JSON Schema and --set', async () => {
    for (const value of inside) {
      expect(valueAt(checkScene(withValue(scene, path, value)), path)).toEqual(value);
      expect(validate(withValue(scene, path, value))).toBe(true);
      expect(valueAt(await withSet(scene, `${path}=${value}`), path)).toEqual(value);
    }
    for (const value of outside) {
      expect(() => checkScene(withValue(scene, path, value))).toThrow(/expected/);
      if (!entry.isDecimal) expect(validate(withValue(scene, path, value))).toBe(false);
      await expect(withSet(scene, `${path}=${value}`)).rejects.toThrow(/expected/);
    }
  });

  test(entry.animates ? 'has the same range in the timeline' : 'cannot have keyframes', () => {
    const moving = (from, to) => checkScene(withTrack(scene, path, sweep(from, to)));
    if (!entry.animates) return expect(() => moving(1, 2)).toThrow(/no such number/);
    const movie = moving(...inside);
    expect([0, 1].map((t) => valueAt(sceneAt(movie, t), path))).toEqual(inside);
    for (const value of outside) expect(() => moving(inside[0], value)).toThrow(/expected/);
    if (path !== 'window') expect(() => checkScene(sceneAt(movie, 0.37))).not.toThrow();
  });

  if (entry.control)
    test('has a slider within that range, which sets it', () => {
      const store = storeOf(FULL[kind]);
      const knob = knobsOf(store).find((candidate) => `${candidate.path}.`.startsWith(`${path}.`));
      expect(knob.limits).toEqual(entry.limits);
      expect(knob.range[0]).toBeLessThan(knob.range[1]);
      for (const end of knob.range) {
        store.set({ [knob.path]: end });
        expect(knob.value()).toBe(end);
      }
    });
});

const WORDS = ALL.filter(({ entry, path }) => (entry.choices ?? entry.isBoolean) && path !== 'notation');
test.each(named(WORDS))('--set gives %s each of its values', async (_, each) => {
  const { entry, path, kind } = each;
  const scene = path === 'algebra' ? FULL.solid : sceneFor(each);
  for (const value of entry.choices ?? [true, false])
    if (!(kind === 'solid' && value === 'both'))
      expect(valueAt(await withSet(scene, `${path}=${value}`), path)).toBe(value);
  await expect(withSet(scene, `${path}=constructor`)).rejects.toThrow(/expected/);
});

test('--set removes a setting, and keeps digits that f64 would round', async () => {
  const cut = await withSet(FULL.solid, 'solid.cut=0.5');
  expect((await withSet(cut, 'solid.cut=none')).solid.cut).toBeUndefined();
  const long = '0.12345678901234567890123';
  expect((await withSet(FULL.field, `v.1=${long}`, `rotation=${long}`)).digits).toEqual({ 'v.1': long });
});

describe('the studio', () => {
  const labels = (scene) => knobsOf(storeOf(checkScene(scene))).map(({ label }) => label);

  test.each(Object.entries({ ...FULL, lit: presetScene('plant/campion'), deep: presetScene('dive/cells') }))(
    'starts every track that it offers with a move that a %s scene accepts',
    (_, scene) => {
      const store = storeOf(scene);
      for (const [path] of animatable(store)) {
        const keys = newTrack(store, path);
        expect(keys[1].value, path).not.toEqual(keys[0].value);
        expect(() => checkScene(withTrack(scene, path, keys)), path).not.toThrow();
      }
    },
  );

  test('starts a track downwards from the top of its range', () => {
    const store = storeOf(withValue(FULL.structure, 'light.elevation', 90));
    expect(newTrack(store, 'light.elevation')).toEqual(sweep(90, 45));
  });

  test('has sliders only for what has an effect', () => {
    const common = 'v real, v imaginary';
    expect(labels(fieldScene(FIELD)).join(', ')).toBe(`${common}, a, rotation, limit, iterations, offset, period`);
    expect(labels(FULL.field)).toEqual(expect.arrayContaining(['seed', 'morph']));
    expect(labels(FULL.solid)).toEqual(expect.arrayContaining(['v depth', 'peel', 'yaw', 'sun']));
    const section = labels(withValue(FULL.solid, 'solid.section', true));
    expect(['cut', 'zoom', 'peel', 'yaw', 'sun', 'seed'].filter((label) => section.includes(label))).toEqual([
      'cut',
      'zoom',
    ]);
    expect(labels(presetScene('ifs/fern')).filter((label) => /wind|perspective|sun/.test(label))).toEqual([]);
  });

  test("shows a grammar's own numbers, and a cut that is absent as one that misses the solid", () => {
    const valueOf = (scene, path) =>
      knobsOf(storeOf(scene))
        .find((knob) => knob.path === path)
        .value();
    const shown = ['steps', 'angle', 'defines.a', 'wind.strength'].map((path) =>
      valueOf(structureScene(STRUCTURE), path),
    );
    expect(shown).toEqual([3, 30, 1, 0]);
    const box = fieldScene({ ...FIELD, algebra: 'triplex', window: [-1, 1, -2, 2], solid: { shape: 'box' } });
    expect(valueOf(box, 'solid.cut')).toBeCloseTo(Math.hypot(2, 2, 2), 12);
  });
});

/** For each kind, a scene that has no setting with a neutral value, but has the groups that hold them. */
const BARE = {
  field: fieldScene({ ...FIELD, numbering: {} }),
  solid: fieldScene({ ...FIELD, algebra: 'triplex', camera: {}, solid: { grid: 16 } }),
  structure: structureScene(STRUCTURE),
};

describe.each(named(ALL.filter(({ entry }) => entry.neutral !== undefined)))('%s, when neutral', (_, each) => {
  const { entry, path, kind } = each;
  const bare = path === 'perturbation' ? fieldScene(FIELD) : BARE[kind];
  const inGroup =
    entry.group && !valueAt(bare, entry.group.path) ? checkScene(withValue(bare, entry.group.path, {})) : bare;
  const absent = path.startsWith('timeline') ? withTrack(bare, 'colour.offset', sweep(0, 0.3)) : inGroup;
  const neutral = checkScene(withValue(absent, path, entry.neutral));

  test('is kept in the scene, and gives the stills and the movie of a scene without it', () => {
    expect(neutral).not.toEqual(absent);
    const stills = (scene) =>
      [0, 0.3, 1].map((t) =>
        exposureAt(
          asMovie(scene, () => 3),
          t,
        ),
      );
    expect(stills(neutral)).toEqual(stills(absent));
  });

  if (entry.group)
    test('can be given to --set, and brings no other setting with it', async () => {
      const start = kind === 'field' ? fieldScene(FIELD) : bare;
      expect(withoutNeutrals(await withSet(start, `${path}=${entry.neutral}`))).toEqual(start);
    });

  test('gives the studio the same sliders and tracks', () => {
    const offered = (scene) => {
      const store = storeOf(scene);
      store.seek(0.5);
      const sliders = knobsOf(store).map((knob) => [knob.path, knob.value()]);
      // The seed shows with the mode of perturbation, whatever the amplitude.
      const all = [...sliders, ...animatable(store)].filter(([name]) => name !== 'seed');
      return [all, store.still];
    };
    expect(offered(neutral)).toEqual(offered(absent));
  });

  // This holds the declaration to the renderer: the neutral value is drawn as it stands, and is not removed first.
  test('really has no effect on the picture', async () => {
    const sampled = (scene) => cpu.pixels({ ...scene, timeline: undefined, samples: 2 });
    expect(await sampled(neutral)).toEqual(await sampled(absent));
  });
});

describe('a wind of 0', () => {
  const calm = structureScene({ ...STRUCTURE, wind: { strength: 0, direction: 40 } });

  test('lets a structure grow, where any other sways it', () => {
    const moved = (scene) => Object.keys(asMovie(scene, () => 3).timeline.tracks);
    expect([moved(calm), moved(withValue(calm, 'wind.strength', 0.01))]).toEqual([['steps'], ['wind.phase']]);
  });

  test('lets a structure be drawn without its word', async () => {
    const koch = { ...presetScene('curve/koch'), wind: calm.wind };
    expect([koch, withTrack(koch, 'wind.strength', sweep(0, 1))].map(isEndless)).toEqual([true, false]);
    const fern = { ...presetScene('ifs/fern'), size: [24, 24] };
    expect(await cpu.pixels({ ...fern, wind: calm.wind })).toEqual(await cpu.pixels(fern));
  });

  test('may be left out of a scene whose keyframes raise it', () => {
    const timeline = { tracks: { 'wind.strength': sweep(0, 2) } };
    const stated = structureScene({ ...STRUCTURE, wind: { strength: 0 }, timeline });
    expect(structureScene({ ...STRUCTURE, timeline })).toEqual(stated);
    expect(() => structureScene({ ...STRUCTURE, timeline: { tracks: { 'light.sun': sweep(0, 2) } } })).toThrow(
      'no `light`',
    );
  });

  test('keeps its direction while keyframes raise it', () =>
    expect(sceneAt(withTrack(calm, 'wind.strength', sweep(0, 2)), 0.5).wind).toMatchObject({
      strength: 1,
      direction: 40,
    }));

  test('can have keyframes even if the scene never named it', () =>
    expect(sceneAt(checkScene(withTrack(BARE.structure, 'wind.strength', sweep(0, 2))), 1).wind.strength).toBe(2));
});

test('only a perturbation of no size is neutral, and a solid accepts it', () => {
  const modeOf = (perturbation) => withoutNeutrals(fieldScene({ ...FIELD, perturbation })).perturbation.mode;
  expect(['0.0', '0.1', 'z', ' '].map((amplitude) => modeOf({ mode: 'M1', amplitude }))).toEqual([
    'M0',
    'M1',
    'M1',
    'M1',
  ]);
  // Under M2, w is a variable and not a parameter.
  expect(modeOf({ mode: 'M2', amplitude: '0' })).toBe('M2');
  expect(() => checkScene({ ...BARE.solid, perturbation: { mode: 'M1', amplitude: '0' } })).not.toThrow();
});

test('a pace that only begins like the neutral one is kept', () =>
  expect(withoutNeutrals(fieldScene({ ...FIELD, timeline: { pace: [0, 1, 0] } })).timeline.pace).toEqual([0, 1, 0]));

test('removing the last track leaves the scene as it was, unless its length was set', () => {
  const afterRemoving = (scene) => {
    const store = storeOf(scene);
    store.commit(withTrack(store.scene, 'limit', sweep(1, 2)));
    store.commit(withTrack(store.scene, 'limit', []));
    return store.scene;
  };
  for (const scene of [BARE.field, fieldScene({ ...FIELD, timeline: { frames: 7 } })])
    expect(afterRemoving(scene)).toEqual(scene);
});
