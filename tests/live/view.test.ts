// What a program does with a view: its picture, its settings, its movie and its events.
import { describe, expect, test } from 'vitest';
import { presetScene } from '../../src/scene/presets';
import { meanGap } from '../support/numbers';
import { useSite } from '../support/session';
import { expectPictureOf, openView, STAR, stillPixels, TWIG } from '../support/views';

const site = useSite();
const MOVIE = {
  ...STAR,
  timeline: {
    frames: 30,
    fps: 30,
    tracks: {
      'v.0': [
        { t: 0, value: 0.2, ease: 'linear' },
        { t: 1, value: 1 },
      ],
    },
  },
};

describe.each([
  ['gpu', true],
  ['cpu', false],
])('on the %s', (backend, webgpu) => {
  test('every kind of scene is drawn as its file would be, one after another', async () => {
    const visitor = await openView(site, STAR, { webgpu });
    const solid = { ...presetScene('solid/geode'), solid: { grid: 32 }, samples: 1 };
    const deep = { ...STAR, formula: 'z^2 + pixel', centre: ['0', '1'], radius: 1e-12, iterations: 100, limit: 4 };
    for (const scene of [STAR, TWIG, presetScene('nishida/p1'), solid, deep]) {
      await visitor.run((next) => globalThis.view.load(next), scene);
      await visitor.idle();
      await expectPictureOf(visitor, scene);
      expect((await visitor.heard('frame')).at(-1)).toMatchObject({ finished: true, width: 160, height: 120, backend });
    }
    expect(await visitor.heard('error')).toEqual([]);
  });

  test('the page shows through a transparent scene', async () => {
    const html = '<canvas width="160" height="120" style="background: rgb(0 0 255)"></canvas>';
    const scene = { ...TWIG, transparent: true };
    const visitor = await openView(site, scene, { webgpu, html });
    await visitor.idle();
    const straight = await stillPixels(scene, [160, 120]);
    const overBlue = straight.map((value, k) => {
      const alpha = straight[k | 3] / 255;
      return k % 4 === 3 ? 255 : value * alpha + (k % 4 === 2 ? 255 : 0) * (1 - alpha);
    });
    expect(meanGap((await visitor.picture()).data, overBlue)).toBeLessThan(0.3);
  });

  test('an inset frames the scene in what is left, and the picture goes on beneath', async () => {
    const visitor = await openView(site, STAR, { webgpu });
    await visitor.run(() => void (globalThis.view.inset = [20, 60, 0, 0]));
    await visitor.idle();
    const { data } = await visitor.picture();
    const inner = Array.from({ length: 100 }, (_, row) => [...data.subarray(640 * (row + 20), 640 * (row + 20) + 400)]);
    expect(meanGap(inner.flat(), await stillPixels(STAR, [100, 100]))).toBeLessThan(0.6);
    expect(new Set(data.subarray(0, 640 * 20)).size).toBeGreaterThan(20);
  });
});

test('`set` takes the names of --set, with values as text or as a scene holds them', async () => {
  const visitor = await openView(site, { ...STAR, formula: 'z^a + v', parameters: { a: 3 } });
  const values = await visitor.run(() => {
    const { view } = globalThis;
    view.set('v', '0.1,0.2');
    view.set('v.1', 0.4);
    view.set({ a: 4, 'colour.palette': 'abyss', window: new Float32Array([-1, 1, -2, 2]) });
    return ['v', 'a', 'colour.palette', 'window'].map((name) => view.get(name));
  });
  expect(values).toEqual([[0.1, 0.4], 4, 'abyss', [-1, 1, -2, 2]]);
  await visitor.idle();
  await expectPictureOf(visitor, await visitor.scene());
});

test("`get` reads a grammar's own values, and `null` goes back to them", async () => {
  const visitor = await openView(site, { ...TWIG, grammar: `define share = 0.5\n${TWIG.grammar}` });
  await visitor.idle();
  const values = await visitor.run(() => {
    const { view } = globalThis;
    const read = () => [view.get('angle'), view.get('share')];
    const own = read();
    view.set({ angle: 60, share: 2 });
    const set = read();
    view.set({ angle: null, share: null });
    return [own, set, read()];
  });
  expect(values).toEqual([
    [25, 0.5],
    [60, 2],
    [25, 0.5],
  ]);
});

test('a new grammar need not have the defines that were set in the old, and `get` follows a growth', async () => {
  const visitor = await openView(site, { ...TWIG, grammar: `define a = 1\ndefine b = 1\n${TWIG.grammar}`, steps: 4 });
  const outcome = await visitor.run((grammar) => {
    const { view } = globalThis;
    view.set({ a: 2, b: 3 });
    view.set('grammar', `define b = 1\n${grammar}`);
    view.time = 0.5;
    return [view.scene.defines, view.get('steps')];
  }, TWIG.grammar);
  expect(outcome).toEqual([{ b: 3 }, 2]);
});

test("a define's keyframes are never dropped unasked, and `null` drops them with the define", async () => {
  const timeline = { tracks: { 'defines.a': [{ t: 0, value: 2 }] } };
  const visitor = await openView(
    site,
    { ...TWIG, grammar: `define a = 1\n${TWIG.grammar}`, timeline },
    { webgpu: false },
  );
  const set = (values) => visitor.run((given) => globalThis.view.set(given), values);
  await expect(set({ grammar: TWIG.grammar })).rejects.toThrow(/no define "a"/);
  await set({ grammar: TWIG.grammar, a: null });
  expect((await visitor.scene()).timeline.tracks).toEqual({});
});

test('a bad value throws an InputError that names it, and leaves the scene and the picture', async () => {
  const visitor = await openView(site, STAR);
  await visitor.idle();
  const before = await visitor.scene();
  await visitor.heard('frame');
  const cases = [
    ["view.set('limit', -1)", /^limit: /],
    ["view.set('limit', NaN)", /^limit: /],
    ["view.set('limit', null)", /^limit: expected a value/],
    ["view.set('limit')", /^limit: expected a value/],
    ["view.set('limt', 3)", /^"limt" is not a setting/],
    ["view.set('v', [1, 2, 3])", /^v/],
    ["view.set('v.2', 1)", /v\.2/],
    ["view.set('formula', 'z^^2')", /column 3/],
    ["view.set('__proto__.x', 1)", /__proto__/],
    ["view.set({ limit: 20, iterations: 'many' })", /^iterations: /],
    ['view.set(7, 1)', /name of a setting/],
    ['view.time = 2', /^time: /],
    ["view.backend = 'fast'", /^backend: /],
    ['view.inset = [1, 2]', /^inset: /],
    ["view.load({ morphogen: 2, kind: 'field', formula: 'sin(' })", /formula/],
    ["view.scene = 'levin/20'", /presetScene/],
    ["view.time = '0.5'", /the text "0.5"/],
    ["view.set('palette', 'abyss')", /did you mean colour.palette/],
  ];
  for (const [code, message] of cases) {
    const thrown = await visitor.run(
      `try { ${code}; } catch (error) { error instanceof InputError && error.message; }`,
    );
    expect(thrown, code).toMatch(message);
  }
  await visitor.idle();
  expect(await visitor.scene()).toEqual(before);
  expect([await visitor.heard('frame'), await visitor.heard('change')]).toEqual([[], []]);
  await expectPictureOf(visitor, STAR);
});

test('a view that cannot be made says why, and leaves the canvas free', async () => {
  const visitor = await site.withLibrary('<canvas></canvas>');
  await visitor.run(`canvas = document.querySelector('canvas'); star = ${JSON.stringify(STAR)}`);
  const thrownBy = (code) =>
    visitor.run(`try { ${code}; 'nothing'; } catch (error) { error instanceof InputError && error.message; }`);
  expect(await thrownBy('createView(null, star)')).toMatch(/expected a canvas or a GPUTexture, found null/);
  expect(await thrownBy('createView(canvas, { ...star, limit: -1 })')).toMatch(/^limit/);
  expect(await thrownBy('createView(canvas, star, { gesture: true })')).toMatch(/did you mean "gestures"/);
  expect(await thrownBy('createView(canvas, star, { device: {} })')).toMatch(/^device/);
  expect(await thrownBy('createView(canvas, star, { container: document.head })')).toMatch(/^container/);
  expect(await thrownBy('view = createView(canvas, star)')).toBe('nothing');
  expect(await thrownBy('createView(canvas, star)')).toMatch(/has a view already/);
  expect(await thrownBy("view.destroy(); view.set('limit', 5)")).toMatch(/has been destroyed/);
  await visitor.run('createView(canvas, star).idle()');
  await expectPictureOf(visitor, STAR);
});

test('a scene that cannot be drawn is an error event, and the last picture stays until it is put right', async () => {
  const visitor = await openView(site, TWIG);
  await visitor.idle();
  const failure = await visitor.run(() => {
    globalThis.view.set('grammar', 'axiom: A(1)\nA(x) -> F(1/(x-1))A(x)');
    return globalThis.view.idle().catch(({ message }) => message);
  });
  expect([failure]).toEqual(await visitor.heard('error'));
  await expectPictureOf(visitor, TWIG);
  await visitor.run((scene) => void (globalThis.view.scene = scene), STAR);
  await visitor.idle();
  await expectPictureOf(visitor, STAR);
});

test('of scenes that are on their way, the last that was asked for wins', async () => {
  const visitor = await openView(site, STAR);
  await visitor.run(
    async (slow, quick) => {
      const { view } = globalThis;
      const late = new Promise((done) => setTimeout(done, 300, slow));
      view.load(late);
      view.load(Promise.resolve(quick));
      await late;
      await view.idle();
    },
    { ...STAR, limit: 2 },
    TWIG,
  );
  await expectPictureOf(visitor, TWIG);
  const outcome = await visitor.run(() => {
    globalThis.view.load(Promise.reject(new Error('no such file')));
    return globalThis.view.idle().catch(({ message }) => message);
  });
  expect(outcome).toBe('no such file');
  await expectPictureOf(visitor, TWIG);
});

test('a movie can be sought, played once or in a loop, and paused', async () => {
  const visitor = await openView(site, MOVIE);
  await visitor.run(() => void (globalThis.view.time = 0.5));
  await visitor.idle();
  await expectPictureOf(visitor, { ...STAR, v: [0.6, 0.3] });
  expect(await visitor.run('[view.duration, view.get("v.0")]')).toEqual([1, expect.closeTo(0.6, 12)]);
  await visitor.run('view.play()');
  await visitor.until(() => globalThis.view.time < 0.5);
  await visitor.run('view.loop = false');
  await visitor.until(() => !globalThis.view.playing);
  await visitor.idle();
  await expectPictureOf(visitor, { ...STAR, v: [1, 0.3] });
  expect([await visitor.heard('play'), await visitor.heard('pause')]).toEqual([[null], [null]]);
  expect(await visitor.run('view.play(); view.time')).toBe(0);
});

test('assigning a scene keeps the moment and the playing, and loading one begins afresh', async () => {
  const visitor = await openView(site, MOVIE);
  const states = await visitor.run(() => {
    const { view } = globalThis;
    view.time = 0.25;
    view.play();
    view.scene = { ...view.scene, limit: 5 };
    const assigned = [view.time, view.playing];
    view.load({ ...view.scene, time: 0.75 });
    return [assigned, [view.time, view.playing]];
  });
  expect(states).toEqual([
    [0.25, true],
    [0.75, false],
  ]);
});

test('a slow scene is drawn small while it changes, and in full at rest', async () => {
  const html = '<canvas width="600" height="400"></canvas>';
  const gpu = { instant: true, ownClock: true, hardware: true, groupMs: { iterate: 0.2 } };
  const visitor = await openView(site, STAR, { html, gpu, options: { backend: 'gpu' } });
  await visitor.idle();
  await visitor.heard('frame');
  await visitor.run(async () => {
    const { view } = globalThis;
    for (let k = 0; k < 8; k++) {
      view.set('v.0', k / 10);
      await new Promise((done) => view.addEventListener('frame', done, { once: true }));
    }
    await view.idle();
  });
  const frames = await visitor.heard('frame');
  expect(frames[7].finished).toBe(false);
  expect(frames[7].width).toBeLessThan(400);
  expect(frames.at(-1)).toMatchObject({ finished: true, width: 600, height: 400 });
});
