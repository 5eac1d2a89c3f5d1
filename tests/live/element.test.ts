// <morphogen-view> on a page that has one script tag and nothing else.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { linkFragment } from '../../src/scene/link';
import { presetScene } from '../../src/scene/presets';
import { checkScene } from '../../src/scene/scene';
import { SAMPLES } from '../files/samples';
import { useSite } from '../support/session';
import { serveSite } from '../support/site';
import { expectPictureOf, STAR, TWIG } from '../support/views';

const site = useSite();
const CPU_ONLY = { webgpu: false };
const CANVAS = 'morphogen-view >>> canvas';

async function open(markup, options = CPU_ONLY, origin = '') {
  const script = `<script type="module" src="${origin}/dist/browser/element.js"></script>`;
  const style = '<style>morphogen-view { width: 240px }</style>';
  const visitor = await site.withPage(
    `${script}${style}<main><h1 style="margin: 0; font: 20px/20px serif">A page</h1>${markup}</main>`,
    options,
  );
  await visitor.run(() => void (globalThis.element = document.querySelector('morphogen-view')));
  /** The scene and the message of each element, once it has drawn or failed. */
  const outcomes = () =>
    visitor.page.$$eval('morphogen-view', (elements) =>
      Promise.all(
        elements.map(async ({ view, shadowRoot }) => {
          await view.idle().catch(() => {});
          return { scene: view.scene, message: shadowRoot.querySelector('[part=message]').textContent };
        }),
      ),
    );
  const labels = () =>
    visitor.page.$$eval('morphogen-view >>> [part~=control]', (rows) => rows.map((row) => row.firstChild.textContent));
  await outcomes();
  return { ...visitor, outcomes, labels };
}

test('its first field needs under 100 kB of gzipped script', async () => {
  const visitor = await open('<morphogen-view scene="levin/20" controls="v limit"></morphogen-view>', {});
  const scripts = [...new Set(visitor.requests.filter((url) => url.endsWith('.js')))];
  const bytes = scripts.map((url) => gzipSync(readFileSync(url.replace(site.url, '.'))).length);
  expect(bytes.reduce((a, b) => a + b)).toBeLessThan(100_000);
  expect(await visitor.labels()).toEqual(['v real', 'v imaginary', 'limit']);
  await expectPictureOf(visitor, presetScene('levin/20'), CANVAS);
});

test('it takes a preset, a URL, a link, JSON and inline text', async () => {
  Object.assign(site.files, {
    '/star.json': JSON.stringify(STAR),
    '/twig.lsys': TWIG.grammar,
    '/two.frm': 'One { z = pixel: z = z*z, |z| < 9 }\nTwo { z = pixel: z = z*z*z, |z| < 4 }',
  });
  const cases = [
    ['scene="curve/koch">', { title: 'Koch curve' }],
    ['scene="star.json">', STAR],
    ['scene="/twig.lsys">', { kind: 'structure', title: 'twig' }],
    ['scene="two.frm#Two">', { title: 'Two' }],
    ['scene="/tests/frozen/structure-1.png">', { title: 'Frozen structure' }],
    [`scene="https://example.invalid/${linkFragment(checkScene(STAR))}">`, STAR],
    [`>${JSON.stringify(TWIG)}`, TWIG],
    ['set="v=0.1,0.2; a=4">z^a + v', { formula: 'z^a + v', v: [0.1, 0.2], parameters: { a: 4 } }],
    ['scene="z4+v">', { formula: 'z4+v' }],
    ['>z -> z^3 + v', { kind: 'field' }],
    [
      '><script type="text/plain">\n    axiom: BA\n    steps: 1\n    B < A -> F\n  </script>',
      { grammar: 'axiom: BA\nsteps: 1\nB < A -> F\n' },
    ],
    ['type="psys">start: [F W]\nsteps: 1', { notation: 'membrane' }],
  ];
  const visitor = await open(cases.map(([markup]) => `<morphogen-view ${markup}</morphogen-view>`).join(''));
  expect(await visitor.outcomes()).toMatchObject(cases.map(([, scene]) => ({ scene, message: '' })));
  expect(visitor.requests.filter((url) => !url.startsWith(site.url) && !/^(data|blob):/.test(url))).toEqual([]);
});

test('a bad scene shows its message as text, and draws once it is put right', async () => {
  const markup = '<img src=x onerror=globalThis.ran=1>';
  Object.assign(site.files, {
    '/front.json': '<!doctype html><p>Welcome',
    '/model.l': SAMPLES['model.l'],
    '/warm.map': '1 2 3',
    '/cut.json': '{"morphogen": 2,\n "kind": ',
  });
  const cases = [
    ['scene="<img>">', '"<img>"'],
    [`>{"morphogen": 2, "kind": "field", "formula": "z", "${markup.replace('<', '&lt;')}": 1}`, markup],
    ['>z^^2', 'column 3'],
    ['>\n  axiom: F\n  F -> F[', 'line 2, column 7'],
    ['>', 'there is no scene'],
    ['scene="missing.json">', 'missing.json: the server answered 404'],
    ['scene="front.json">', 'the server sent a web page'],
    ['scene="model.l">', 'model.l: a folder or a cpfg model is several files'],
    ['scene="models/lily/">', 'is several files'],
    ['scene="warm.map">', 'this is a palette'],
    ['scene="cut.json">', 'not valid JSON: it is cut short'],
    ['scene="levin/20" set="limit=-1">', 'set: limit: expected'],
    ['scene="levin/20" controls="limit colur">', 'controls: "colur" is not a setting'],
    ['scene="levin/20" backend="fast">', 'backend: expected auto, gpu, cpu'],
  ];
  const visitor = await open(cases.map(([text]) => `<morphogen-view ${text}</morphogen-view>`).join(''));
  const messages = (await visitor.outcomes()).map(({ message }) => message);
  expect(messages).toEqual(cases.map(([, words]) => expect.stringContaining(words)));
  expect([await visitor.page.$$('>>> img'), await visitor.run('globalThis.ran')]).toEqual([[], undefined]);
  await visitor.run((scene) => globalThis.element.setAttribute('scene', JSON.stringify(scene)), STAR);
  expect((await visitor.outcomes())[0].message).toBe('');
  await expectPictureOf(visitor, STAR, CANVAS);
});

test('the keyboard alone moves the picture, resets it and works a slider, and events tell the page', async () => {
  const visitor = await open('<morphogen-view controls="limit=2..20">z^5 + v</morphogen-view>');
  const { keyboard } = visitor.page;
  await visitor.run(() => {
    globalThis.heard = [];
    for (const type of ['change', 'settle', 'frame', 'error'])
      document.addEventListener(type, () => globalThis.heard.push(type));
    globalThis.element.addEventListener('idle', () => globalThis.heard.push('idle'));
  });
  const [{ scene: before }] = await visitor.outcomes();
  for (const key of ['Tab', '+']) await keyboard.press(key);
  expect((await visitor.outcomes())[0].scene.window[1]).toBeCloseTo(0.8 * before.window[1], 9);
  for (const key of ['Tab', 'Enter', 'Tab', 'Home']) await keyboard.press(key);
  expect((await visitor.outcomes())[0].scene).toEqual({ ...before, limit: 2 });
  expect(new Set(await visitor.run('heard'))).toEqual(new Set(['change', 'settle', 'idle']));
});

test('controls follow the scene: sliders, a menu and a checkbox', async () => {
  const visitor = await open('<morphogen-view controls="a=2..6 colour.palette plotTest">z^a + v</morphogen-view>');
  const shown = () =>
    visitor.page.$$eval('morphogen-view >>> :is(input, select)', (inputs) =>
      inputs.map(({ type, value, checked }) => (type === 'checkbox' ? checked : value)),
    );
  await visitor.run("element.view.set({ a: 9, 'colour.palette': 'abyss', plotTest: false })");
  expect(await shown()).toEqual(['9', 'abyss', false]);
  await visitor.page.select('morphogen-view >>> select', 'plate');
  await visitor.page.click('morphogen-view >>> [type=checkbox]');
  expect((await visitor.outcomes())[0].scene).toMatchObject({ plotTest: true, colour: { palette: 'plate' } });
  await visitor.run("element.setAttribute('controls', 'iterations')");
  expect(await visitor.labels()).toEqual(['iterations']);
});

test('a finger moves a slider, and drags the picture sideways', async () => {
  const visitor = await open('<morphogen-view controls="limit=0.5..100">z^5 + v</morphogen-view>', {
    ...CPU_ONLY,
    viewport: { hasTouch: true, isMobile: true, width: 375 },
  });
  const { touchscreen } = visitor.page;
  const slider = await (await visitor.page.$('morphogen-view >>> input')).boundingBox();
  expect(slider.height).toBeGreaterThanOrEqual(44);
  await touchscreen.tap(slider.x + slider.width / 2, slider.y + slider.height / 2);
  await visitor.until(() => Math.abs(globalThis.element.view.get('limit') - 50) < 3);
  await touchscreen.touchStart(60, 100);
  for (const x of [80, 100, 120]) await touchscreen.touchMove(x, 100);
  await touchscreen.touchEnd();
  await visitor.until(() => globalThis.element.view.scene.window[0] + globalThis.element.view.scene.window[1] < -1);
});

test('a movie has a button, and autoplay waits for it under reduced motion', async () => {
  const markup = '<morphogen-view scene="levin/movie-1" autoplay></morphogen-view>';
  const playing = await open(markup);
  await playing.until(() => globalThis.element.view.time > 0.02);
  await playing.page.click('morphogen-view >>> [part~=transport] button');
  expect([await playing.run('element.view.playing'), await playing.labels()]).toEqual([false, ['Play']]);
  const before = (page) => page.emulateMediaFeatures([{ name: 'prefers-reduced-motion', value: 'reduce' }]);
  const calm = await open(markup, { ...CPU_ONLY, before });
  expect(await calm.run('[element.view.playing, element.view.loop]')).toEqual([false, false]);
});

test('one that is moved keeps its view, and one that is taken out frees it and comes back as it was', async () => {
  const visitor = await open('<morphogen-view scene="curve/koch"></morphogen-view>', { gpu: {} });
  await visitor.run("first = element.view; first.set('steps', 2); document.body.append(element); first.idle()");
  expect(await visitor.run('element.view === first')).toBe(true);
  await visitor.run('element.remove()');
  await visitor.until(() => globalThis.gpus[0].seen.liveBytes === 0 && globalThis.counts.workers === 0);
  await visitor.run('document.body.prepend(element); element.view.idle()');
  await expectPictureOf(visitor, { ...presetScene('curve/koch'), steps: 2 }, CANVAS);
});

test('a scene that is given to its view at once wins over its attributes', async () => {
  const restore = `<script type="module">document.querySelector('morphogen-view').view.load(${JSON.stringify(STAR)})</script>`;
  const visitor = await open(
    `<morphogen-view scene="curve/koch" set="limit=3" controls="limit"></morphogen-view>${restore}`,
  );
  await visitor.run('new Promise((done) => setTimeout(done, 300))');
  expect([await visitor.outcomes(), await visitor.labels()]).toMatchObject([[{ scene: STAR, message: '' }], ['limit']]);
});

test('it has a width in layouts that take that from the content, and shrinks where there is less room', async () => {
  const styles = [
    'display: flex',
    'display: grid; place-items: center',
    'width: fit-content',
    'display: grid; width: 90px',
  ];
  const markup = styles.map(
    (style) => `<div style="${style}"><div><morphogen-view style="width: auto">z^3 + v</morphogen-view></div></div>`,
  );
  const visitor = await open(markup.join(''));
  const sizes = await visitor.page.$$eval('morphogen-view', (all) =>
    all.map((each) => [each.offsetWidth, each.offsetHeight]),
  );
  expect(sizes).toEqual([...Array(3).fill([400, 300]), [90, 68]]);
});

test('its attributes are properties too, even if they are set before it is defined', async () => {
  const early = `<script>document.querySelector('morphogen-view').scene = ${JSON.stringify(STAR)}</script>`;
  const visitor = await open(`<morphogen-view></morphogen-view>${early}`);
  expect((await visitor.outcomes())[0].scene).toMatchObject(STAR);
  await visitor.run("void Object.assign(element, { scene: 'levin/movie-1', controls: 'limit', autoplay: true })");
  await visitor.outcomes();
  expect([await visitor.labels(), await visitor.run('element.scene')]).toEqual([['Pause', 'limit'], 'levin/movie-1']);
});

test("a doubtful reading is a note, and a slider's ends keep to the setting's range", async () => {
  const listen = `<script>notes = []; document.querySelector('morphogen-view').addEventListener('note', ({ detail }) => notes.push(detail))</script>`;
  const visitor = await open(`<morphogen-view controls="limit=0..200">z4 + v</morphogen-view>${listen}`);
  expect(await visitor.run('notes')).toEqual([expect.stringContaining('z^4')]);
  await (await visitor.page.$('morphogen-view >>> input')).press('Home');
  expect((await visitor.outcomes())[0]).toMatchObject({ scene: { limit: 1 }, message: '' });
  await visitor.run((text) => void (globalThis.element.textContent = text), SAMPLES['model.l']);
  await visitor.until(() => globalThis.notes.some((note) => note.includes('no view file')));
});

test('its script may come from another site, and still has its threads', async () => {
  const other = await serveSite('.');
  try {
    const visitor = await open(`<morphogen-view>${JSON.stringify(TWIG)}</morphogen-view>`, CPU_ONLY, other.url);
    await expectPictureOf(visitor, TWIG, CANVAS);
    expect(visitor.page.workers().length).toBeGreaterThan(0);
  } finally {
    other.close();
  }
});

test('axe finds no fault in it', async () => {
  const visitor = await open(
    '<morphogen-view scene="levin/movie-1" controls="v colour.palette plotTest"></morphogen-view><morphogen-view>z^^</morphogen-view>',
  );
  await visitor.run(readFileSync('node_modules/axe-core/axe.min.js', 'utf8'));
  const { violations } = await visitor.run(() => globalThis.axe.run());
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)}`)).toEqual([]);
});

test('a server that renders pages can import it', async () => {
  expect(Object.keys(await import('../../dist/browser/element.js'))).toEqual(['InputError']);
});
