// Installs the package outside the checkout, as its users would.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { PNG } from 'pngjs';
import { build } from 'vite';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { serveFolder } from '../src/hosts/node/server';
import { launchBrowser } from '../tests/support/browser';
import { addressOf, inFolder, run, start } from '../tests/support/command';
import { EXAMPLES } from '../tests/support/examples';
import { startSite } from '../tests/support/site';

const root = process.cwd();
const COMPILER = resolve(root, 'node_modules/typescript/bin/tsc');
// What npm tells the scripts that it runs would point a nested npm at this checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_config_(local_)?prefix|NODE_ENV)$/.test(name)),
);

/** A copy of the files that git would keep, so that building it leaves this checkout alone. */
async function copyOfProject(name) {
  const { out } = await run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: root });
  for (const file of out.split('\0').filter(Boolean)) cpSync(file, inFolder(name, file));
  return inFolder(name);
}

const SOURCES = {
  async tarball() {
    const cwd = await copyOfProject('packed');
    const { scripts, ...manifest } = JSON.parse(readFileSync('package.json', 'utf8'));
    writeFileSync(resolve(cwd, 'package.json'), JSON.stringify({ ...manifest, scripts: { ...scripts, prepare: '' } }));
    cpSync('dist', resolve(cwd, 'dist'), { recursive: true });
    return resolve(cwd, (await run('npm', ['pack', '--silent'], { cwd, env })).out.trim());
  },
  async git() {
    const cwd = await copyOfProject('repository');
    const author = ['-c', 'user.name=check', '-c', 'user.email=check@localhost'];
    for (const args of [['init'], ['add', '.'], [...author, 'commit', '-m', 'Copy']]) await run('git', args, { cwd });
    return `git+file://${cwd}`;
  },
};

const PROGRAM = `import { createMorphogen, presetScene, type SceneInput } from 'morphogen';
const morphogen = createMorphogen();
const square: SceneInput = { morphogen: 1, kind: 'field', formula: 'z^2', window: [1, 3, -1, 1], size: [1, 1] };
const types: Int32Array = await morphogen.cellTypes(square);
const word: string = await morphogen.derive({ ...presetScene('nishida/p1'), steps: 2 } as SceneInput);
const { data } = await morphogen.pixels({ ...square, size: [8, 8] });
console.log('result', types[0], word, data.length);
await morphogen.close();
`;
const RESULT = 'result 3 E+B/DA 256';

const VIEWS = `import { createView, InputError, presetScene, type View, type ViewFrame } from 'morphogen';
import 'morphogen/element';
const element = document.createElement('morphogen-view');
element.setAttribute('scene', 'curve/koch');
const canvas = document.createElement('canvas');
document.body.append(canvas, element);
const views: View[] = [createView(canvas, presetScene('levin/20'), { gestures: true }), element.view];
const frames: ViewFrame[] = [];
views[1].addEventListener('frame', ({ detail }) => frames.push(detail));
await Promise.all(views.map((view) => view.idle()));
try {
  views[1].set('steps', 'many');
} catch (error) {
  console.log('result', views[0].get('limit'), frames.at(-1)?.finished, error instanceof InputError);
}
`;

describe.each(Object.keys(SOURCES))('installed from a %s', (kind) => {
  const cwd = inFolder(`app-${kind}`);
  const command = resolve(cwd, 'node_modules/.bin/morphogen');

  beforeAll(async () => {
    mkdirSync(cwd);
    writeFileSync(resolve(cwd, 'package.json'), '{"type": "module", "private": true}');
    writeFileSync(resolve(cwd, 'main.ts'), PROGRAM);
    writeFileSync(resolve(cwd, 'views.ts'), VIEWS);
    await run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', await SOURCES[kind]()], { cwd, env });
  }, 400_000);

  test('it renders a figure, a plant and a movie', async () => {
    for (const id of ['levin/22', 'plant/bush']) {
      await run(command, ['render', id, '--size', '64x48', '-o', 'out.png'], { cwd });
      const { data, width } = PNG.sync.read(readFileSync(resolve(cwd, 'out.png')));
      expect([width, new Set(data).size > 50]).toEqual([64, true]);
    }
    await run(command, ['movie', 'levin/movie-1', '--size', '64x48', '--frames', 3, '-o', 'out.mp4'], { cwd });
    expect((await run('ffprobe', ['-show_streams', 'out.mp4'], { cwd })).out).toContain('nb_frames=3');
  });

  test('it serves the studio', async () => {
    const server = start(command, ['--port', 0, '--no-open'], { cwd });
    try {
      const address = await addressOf(server);
      const [, script] = /src="([^"]+\.js)"/.exec(await (await fetch(address)).text());
      expect((await fetch(new URL(script, address))).status).toBe(200);
    } finally {
      server.child.kill();
    }
  });

  test('TypeScript imports it in Node', async () => {
    const compilerOptions = { strict: true, module: 'nodenext', target: 'es2023', types: [] };
    writeFileSync(resolve(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['main.ts'] }));
    await run(process.execPath, [COMPILER], { cwd });
    expect((await run(process.execPath, ['main.js'], { cwd })).out.trim()).toBe(RESULT);
  });

  test('TypeScript knows the views and the element in a browser', async () => {
    const compilerOptions = { strict: true, module: 'nodenext', target: 'es2023', types: [], noEmit: true };
    writeFileSync(resolve(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['views.ts'] }));
    expect((await run(process.execPath, [COMPILER], { cwd })).out).toBe('');
  });

  test.each([
    ['main.ts', RESULT],
    ['views.ts', 'result 100 true true'],
  ])('a Vite app imports it in %s', async (script, result) => {
    writeFileSync(resolve(cwd, 'index.html'), `<script type="module" src="./${script}"></script>`);
    await build({ root: cwd, configFile: false, logLevel: 'error' });
    const [server, browser] = await Promise.all([serveFolder(resolve(cwd, 'dist'), 0), launchBrowser()]);
    try {
      for (const webgpu of [true, false]) {
        const page = await browser.newPage();
        if (!webgpu) await page.evaluateOnNewDocument(() => delete Navigator.prototype.gpu);
        const logged = new Promise((done, fail) =>
          page.on('pageerror', fail).on('console', (line) => line.text().startsWith('result') && done(line.text())),
        );
        await page.goto(`http://127.0.0.1:${server.address().port}/`);
        expect(await logged).toBe(result);
      }
    } finally {
      await Promise.all([browser.close(), server.close()]);
    }
  });
});

describe.each(['Chromium', 'Firefox'])('the examples of the installed package, in %s', (browser) => {
  const cwd = inFolder('app-tarball');
  let site;
  beforeAll(async () => {
    cpSync('node_modules/three/build', resolve(cwd, 'node_modules/three/build'), { recursive: true });
    site = await startSite(cwd, { firefox: browser === 'Firefox' });
  });
  afterEach(async () => expect(await site.closePages()).toEqual([]));
  afterAll(() => site.stop());

  const cases = Object.keys(EXAMPLES).flatMap((name) => ['gpu', 'cpu'].map((backend) => [name, backend]));
  test.each(cases)('%s works on the %s', async (name, backend) => {
    const options = { webgpu: backend === 'gpu', viewport: { height: 720 } };
    await EXAMPLES[name]((page) => site.visit(`/node_modules/morphogen/examples/${page}`, options), backend);
  });
});
