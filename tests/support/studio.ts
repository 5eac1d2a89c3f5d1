// Drives the built studio as a user would, from under a sub-path, and watches what it asks of WebGPU.
import { PNG } from 'pngjs';
import { serveFolder } from '../../src/hosts/node/server';
import { presetScene } from '../../src/scene/presets';
import { launchBrowser } from './browser';
import { standIn } from './stand-in';

function spyOnWebGpu() {
  const spy = (globalThis.spy = { shaders: 0, submits: 0, dispatched: [], devices: [] });
  const wrap = (type, name, watch) => {
    const original = type.prototype[name];
    type.prototype[name] = function (...args) {
      const result = original.apply(this, args);
      watch(result, ...args);
      return result;
    };
  };
  wrap(GPUDevice, 'createShaderModule', () => spy.shaders++);
  wrap(GPUQueue, 'submit', () => spy.submits++);
  wrap(GPUComputePassEncoder, 'setPipeline', (_, pipeline) => spy.dispatched.push(pipeline.label));
  wrap(GPUAdapter, 'requestDevice', (asked) => asked.then((device) => spy.devices.push(device)));
}

/** In the page, `how` is the stand-in's `behaviour`, and `seen` is what it has counted. */
function useStandIn(wrap, how) {
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (...args) {
    const device = await requestDevice.apply(this, args);
    Object.assign(globalThis, { how, seen: wrap(device, how) });
    return device;
  };
}

export async function startStudio(options?) {
  const [server, browser] = await Promise.all([serveFolder('dist/studio', 0, '/some/path/'), launchBrowser(options)]);
  const url = `http://127.0.0.1:${server.address().port}/some/path/`;

  async function open(address = '', { webgpu = true, viewport = {}, before, gpu, beside, plays = false } = {}) {
    // A tab beside another shares its storage.
    const context = beside?.context ?? (await browser.createBrowserContext());
    const page = await context.newPage();
    const errors = [];
    const requests = [];
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('request', (request) => requests.push(request.url()));
    await page.setViewport({ width: 900, height: 620, ...viewport });
    await page.evaluateOnNewDocument(webgpu ? spyOnWebGpu : () => delete Navigator.prototype.gpu);
    if (gpu) await page.evaluateOnNewDocument(`(${useStandIn})(${standIn}, ${JSON.stringify(gpu)})`);
    await before?.(page);
    const find = (selector) => page.waitForSelector(selector, { timeout: 90_000 });
    const until = (condition, ...args) => page.waitForFunction(condition, { timeout: 90_000, polling: 30 }, ...args);
    const user = {
      page,
      context,
      errors,
      requests,
      find,
      until,
      idle: () => until(() => document.body.dataset.state === 'idle'),
      text: async (selector) => (await find(selector)).evaluate((node) => node.textContent),
      see: (selector, wanted) =>
        until(
          (where, words) => [...document.querySelectorAll(where)].some((node) => node.textContent.includes(words)),
          selector,
          wanted,
        ),
      spy: () => page.evaluate(() => ({ ...globalThis.spy, devices: globalThis.spy.devices.length })),
      /** The scene as it was last autosaved. */
      scene: () => page.evaluate(() => JSON.parse(sessionStorage.getItem('morphogen.2.tab'))[0].scene),
      /** The documents in the storage that all tabs share. */
      kept: () =>
        page.evaluate(() =>
          Object.entries(localStorage).flatMap(([key, json]) => (key.includes('.document.') ? [JSON.parse(json)] : [])),
        ),
      value: async (label) => (await find(`[aria-label="${label}"]`)).evaluate(({ value }) => value),
      async reload() {
        await page.reload();
        await user.idle();
      },
      /** Replaces all the text of a box or an editor, key by key. */
      async retype(target, text) {
        await (typeof target === 'string' ? await find(target) : target).focus();
        await user.chord('Control', 'a');
        await (text ? page.keyboard.type(text) : page.keyboard.press('Backspace'));
      },
      async paste(selector, text) {
        await (await find(selector)).focus();
        await user.chord('Control', 'a');
        await page.keyboard.sendCharacter(text);
      },
      choosePreset: async (id) => {
        await page.select('#controls select', presetScene(id).title);
        await user.see('#title', presetScene(id).title);
      },
      /** An earlier scene may lack what the condition reads, and then it does not hold yet. */
      saved: (condition, ...args) =>
        until(`(() => {
          const scene = JSON.parse(sessionStorage.getItem('morphogen.2.tab') ?? '[]')[0]?.scene;
          try { return (${condition})(scene, ...${JSON.stringify(args)}); } catch { return false; }
        })()`),
      async press(name) {
        const locate = (label) =>
          [...(document.querySelector('dialog') ?? document).querySelectorAll('button')].find(
            (node) => (node.textContent === label || node.ariaLabel === label) && !node.disabled && !node.hidden,
          );
        await (await until(locate, name)).click();
      },
      control: (name) =>
        until(
          (label) =>
            [...document.querySelectorAll('.lil-controller')].find(
              (node) => node.querySelector('.lil-name').textContent === label,
            ),
          name,
        ),
      async fill(label, value) {
        const set = (node, text) => {
          node.value = text;
          for (const type of ['input', 'change']) node.dispatchEvent(new Event(type, { bubbles: true }));
        };
        await (await find(`:is(input, select)[aria-label="${label}"]`)).evaluate(set, String(value));
      },
      async drag(handle, dx, dy = 0) {
        await handle.scrollIntoView();
        const { x, y, width, height } = await handle.boundingBox();
        await page.mouse.move(x + width / 2, y + height / 2);
        await page.mouse.down();
        await page.mouse.move(x + width / 2 + dx, y + height / 2 + dy, { steps: 6 });
        await page.mouse.up();
      },
      slide: async (name, dx) => user.drag(await (await user.control(name)).$('.lil-slider'), dx),
      async chord(...keys) {
        for (const key of keys) await page.keyboard.down(key);
        for (const key of keys.toReversed()) await page.keyboard.up(key);
      },
      drop: (files) =>
        page.evaluate(
          (given) => {
            const dataTransfer = new DataTransfer();
            for (const [name, bytes] of given) dataTransfer.items.add(new File([Uint8Array.from(bytes)], name));
            document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
          },
          Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]),
        ),
      /** A part of the picture that no control covers. */
      async picture() {
        await user.idle();
        return PNG.sync.read(
          Buffer.from(
            await page.screenshot({ clip: { x: 20, y: 130, width: 500, height: 360 }, captureBeyondViewport: false }),
          ),
        ).data;
      },
      /** Leaves no room in the storage that all tabs share. */
      fillStorage: () =>
        page.evaluate(() => {
          for (let size = 1 << 22, k = 0; size >= 1; k++)
            try {
              localStorage.setItem(`filler ${k} ${Math.random()}`, 'x'.repeat(size));
            } catch {
              size >>= 1;
            }
        }),
      emptyStorage: () =>
        page.evaluate(() =>
          Object.keys(localStorage).forEach((key) => /^filler/.test(key) && localStorage.removeItem(key)),
        ),
      /** The text of the formula's or the grammar's editor. */
      source: async () =>
        (await find('#formula, .cm-content')).evaluate(
          (node) => node.value ?? [...node.children].map((line) => line.textContent).join('\n'),
        ),
      box: async (name) => (await user.control(name)).$('input'),
      /** Presses a button that downloads, or runs a function that does, and returns the file. */
      async download(name) {
        await page.evaluate(() => {
          delete window.showSaveFilePicker;
          delete window.showDirectoryPicker;
          globalThis.downloaded = undefined;
          globalThis.downloadedNames ??= [];
          HTMLAnchorElement.prototype.click = async function () {
            globalThis.downloadedNames.push(this.download);
            const bytes = new Uint8Array(await (await fetch(this.href)).arrayBuffer());
            globalThis.downloaded = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
          };
        });
        await (typeof name === 'string' ? user.press(name) : name());
        const outcome = await until(
          () => globalThis.downloaded ?? document.querySelector('dialog .error')?.textContent.replace(/^/, '!'),
        );
        const text = await outcome.jsonValue();
        if (text[0] === '!') throw new Error(text);
        return Buffer.from(text, 'base64');
      },
    };
    await page.goto(url + address);
    if (!plays) await user.idle();
    return user;
  }

  return { url, open, stop: () => Promise.all([browser.close(), server.close()]) };
}
