// Serves a folder as a plain web server would, with pages of the tests' own, and opens them in a browser.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { PNG } from 'pngjs';
import { launchBrowser } from './browser';
import { standIn } from './stand-in';

const TYPES = { '.html': 'text/html; charset=utf-8', '.js': 'text/javascript', '.css': 'text/css' };

/** In the page, `gpus` has each device that was opened, with what the stand-in has `seen` of it. */
function watchWebGpu(wrap, behaviour) {
  const counts = (globalThis.counts = { mapAsync: 0, mappedBytes: 0, getImageData: 0, putImageData: 0, workers: 0 });
  const count = (type, name) => {
    const original = type.prototype[name];
    type.prototype[name] = function (...args) {
      counts[name]++;
      if (name === 'mapAsync') counts.mappedBytes += args[2] ?? this.size;
      return original.apply(this, args);
    };
  };
  count(GPUBuffer, 'mapAsync');
  for (const type of [CanvasRenderingContext2D, OffscreenCanvasRenderingContext2D])
    for (const name of ['getImageData', 'putImageData']) count(type, name);
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      counts.workers++;
    }
    terminate() {
      counts.workers--;
      super.terminate();
    }
  };
  globalThis.gpus = [];
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (...args) {
    const device = await requestDevice.apply(this, args);
    globalThis.gpus.push({ device, behaviour, seen: behaviour && wrap(device, behaviour) });
    return device;
  };
}

/** `files` holds the bodies of further paths. */
export async function serveSite(root, files = {}) {
  const server = createServer(async (request, response) => {
    const path = decodeURIComponent(new URL(request.url, 'http://localhost').pathname);
    const file = join(root, path);
    const body = await (files[path] ?? (existsSync(file) && statSync(file).isFile() ? readFileSync(file) : undefined));
    const headers = { 'Content-Type': TYPES[extname(path)] ?? 'text/plain', 'Access-Control-Allow-Origin': '*' };
    response.writeHead(body === undefined ? 404 : 200, headers).end(body);
  });
  await new Promise((done) => server.listen(0, '127.0.0.1', done));
  const close = () => (server.closeAllConnections(), server.close());
  return { url: `http://127.0.0.1:${server.address().port}`, files, close };
}

export async function startSite(root, browserOptions?) {
  const [site, browser] = await Promise.all([serveSite(root), launchBrowser(browserOptions)]);
  const visits = [];

  /** `gpu` is the behaviour of a stand-in, which counts what the device is asked. */
  async function visit(path, { webgpu = true, gpu, viewport = {}, before } = {}) {
    const context = await browser.createBrowserContext();
    const page = await context.newPage();
    const errors = [];
    const requests = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('request', (request) => requests.push(request.url()));
    await page.setViewport({ width: 800, height: 600, ...viewport });
    await page.evaluateOnNewDocument(
      webgpu ? `(${watchWebGpu})(${standIn}, ${JSON.stringify(gpu)})` : 'delete Navigator.prototype.gpu',
    );
    await before?.(page);
    await page.goto(site.url + path);
    const visitor = {
      page,
      context,
      errors,
      requests,
      run: (...args) => page.evaluate(...args),
      until: (condition, ...args) => page.waitForFunction(condition, { timeout: 90_000, polling: 30 }, ...args),
      /** What the screen shows of an element. */
      async picture(selector = 'canvas') {
        const shot = await (await page.waitForSelector(selector)).screenshot({ captureBeyondViewport: false });
        return PNG.sync.read(Buffer.from(shot));
      },
    };
    visits.push(visitor);
    return visitor;
  }

  /** A page with this body, in which the library's exports are global. */
  async function withLibrary(body, options?) {
    const visitor = await withPage(body, options);
    await visitor.run('import("/dist/browser/index.js").then((library) => void Object.assign(globalThis, library))');
    return visitor;
  }

  function withPage(body, options?) {
    const path = `/page-${Object.keys(site.files).length}.html`;
    site.files[path] =
      `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width"><title>A page</title><link rel="icon" href="data:,"><body style="margin: 0">${body}`;
    return visit(path, options);
  }

  /** Closes the pages, and gives what they threw. */
  async function closePages() {
    const finished = visits.splice(0);
    await Promise.all(finished.map(({ context }) => context.close()));
    return finished.flatMap(({ errors }) => errors);
  }

  return {
    ...site,
    visit,
    withPage,
    withLibrary,
    closePages,
    stop: () => Promise.all([browser.close(), site.close()]),
  };
}
