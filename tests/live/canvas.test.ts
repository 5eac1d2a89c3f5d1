// How a view lives with its canvas and its device: size, density, sight, loss, and a caller's own texture.
import { expect, test } from 'vitest';
import { meanGap } from '../support/numbers';
import { useSite } from '../support/session';
import { expectCanvasesStayPut, expectPictureOf, openView, STAR, stillPixels, TWIG } from '../support/views';

const site = useSite();
const nextIdle = (visitor) => visitor.until(() => globalThis.heard.some(({ type }) => type === 'idle'));
const pixelsOf = (visitor) => visitor.page.$eval('canvas', ({ width, height }) => [width, height]);

test('a canvas stays in its place however CSS sizes it', () => expectCanvasesStayPut(site));

test('it follows a change of size, of `width`, and of pixel density, unasked', async () => {
  const visitor = await openView(site, STAR);
  const after = async (change, pixels) => {
    await nextIdle(visitor);
    await visitor.heard('idle');
    await change();
    await nextIdle(visitor);
    expect(await pixelsOf(visitor)).toEqual(pixels);
  };
  await after(() => visitor.page.$eval('canvas', (canvas) => void (canvas.width = 100)), [100, 120]);
  await expectPictureOf(visitor, STAR);
  await after(() => visitor.page.addStyleTag({ content: 'canvas { width: 200px; height: 50px }' }), [200, 50]);
  await expectPictureOf(visitor, STAR);
  await after(() => visitor.page.setViewport({ width: 801, height: 600, deviceScaleFactor: 1.5 }), [300, 75]);
});

test('out of sight it draws nothing and its movie waits; in sight it catches up', async () => {
  const html = '<div style="height: 3000px"></div><canvas width="160" height="120"></canvas>';
  const visitor = await openView(site, TWIG, { html });
  await visitor.run(async () => {
    globalThis.view.set('angle', 50);
    globalThis.view.time = 0.3;
    globalThis.view.play();
    await new Promise((done) => setTimeout(done, 700));
  });
  expect([await visitor.heard('frame'), await visitor.run('view.time')]).toEqual([[], 0.3]);
  await visitor.run('view.loop = false; scrollTo(0, 3000)');
  await visitor.until(() => !globalThis.view.playing);
  await visitor.idle();
  await expectPictureOf(visitor, { ...TWIG, angle: 50 });
});

test('in a hidden tab it is out of sight too', async () => {
  const visitor = await openView(site, STAR, { webgpu: false });
  await visitor.idle();
  const setHidden = (value) => {
    Object.defineProperty(document, 'hidden', { value, configurable: true });
    document.dispatchEvent(new Event('visibilitychange'));
  };
  await visitor.run(setHidden, true);
  await visitor.run("heard = []; view.set('limit', 4); new Promise((done) => setTimeout(done, 500))");
  expect(await visitor.heard('frame')).toEqual([]);
  await visitor.run(setHidden, false);
  await nextIdle(visitor);
});

test('a canvas too large for a texture gets fewer pixels', async () => {
  const visitor = await openView(site, STAR, { html: '<canvas style="width: 16384px; height: 8px"></canvas>' });
  await visitor.idle();
  expect(await pixelsOf(visitor)).toEqual([8192, 4]);
});

test('a canvas that is in no page keeps its pixels, so that it can be a texture for WebGL', async () => {
  const visitor = await site.withLibrary('', { viewport: { deviceScaleFactor: 2 } });
  const { sizes, data } = await visitor.run(async (scene) => {
    const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 48 });
    const view = globalThis.createView(canvas, scene, { backend: 'cpu' });
    const seen = new Set();
    view.addEventListener('frame', () => seen.add(`${canvas.width}x${canvas.height}`));
    await new Promise((done) => view.addEventListener('idle', done));
    return { sizes: [...seen], data: [...canvas.getContext('2d').getImageData(0, 0, 64, 48).data] };
  }, STAR);
  expect(sizes).toEqual(['64x48']);
  expect(meanGap(data, await stillPixels(STAR, [64, 48]))).toBeLessThan(0.6);
});

test.each([
  ['gpu', 'cpu'],
  ['cpu', 'gpu'],
])('a canvas that began on the %s takes frames from the %s', async (first, second) => {
  const visitor = await openView(site, STAR, { options: { backend: first } });
  await visitor.idle();
  await visitor.run(`view.backend = '${second}'; view.set('limit', 4)`);
  await visitor.idle();
  expect((await visitor.heard('frame')).at(-1).backend).toBe(second);
  await expectPictureOf(visitor, { ...STAR, limit: 4 });
});

test('a canvas that WebGL has is refused in words', async () => {
  const visitor = await site.withLibrary('<canvas></canvas>');
  const message = await visitor.run((scene) => {
    const canvas = document.querySelector('canvas');
    canvas.getContext('webgl');
    const view = globalThis.createView(canvas, scene);
    view.addEventListener('error', () => {});
    return view.idle().catch((error) => error.message);
  }, STAR);
  expect(message).toMatch(/^canvas: it has a WebGL/);
});

test('without WebGPU, `gpu` is an error and never a CPU picture', async () => {
  const visitor = await openView(site, STAR, { webgpu: false, options: { backend: 'gpu' } });
  await expect(visitor.idle()).rejects.toThrow(/WebGPU/);
  expect(await visitor.heard('frame')).toEqual([]);
});

test.each([
  ['another', 'gpu', ''],
  ['no other', 'cpu', 'navigator.gpu.requestAdapter = async () => null'],
])('after a lost device, with %s to be had, the picture comes back unasked on the %s', async (_, backend, prepare) => {
  const visitor = await openView(site, STAR);
  await visitor.idle();
  await visitor.heard('idle');
  await visitor.run(`${prepare}; gpus[0].device.destroy()`);
  await nextIdle(visitor);
  expect((await visitor.heard('note')).join()).toMatch(/device was lost/);
  await expectPictureOf(visitor, STAR);
  await visitor.run("view.set('limit', 4)");
  await visitor.idle();
  expect((await visitor.heard('frame')).at(-1).backend).toBe(backend);
  await expectPictureOf(visitor, { ...STAR, limit: 4 });
});

/** In the page: draws a scene in a texture of the page's own device, and reads two of its levels back as RGBA. */
async function drawnInTexture(scene, format, backend) {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const { RENDER_ATTACHMENT, TEXTURE_BINDING } = GPUTextureUsage;
  const usage = RENDER_ATTACHMENT | TEXTURE_BINDING;
  const texture = device.createTexture({ size: [96, 64], format, usage, mipLevelCount: 2 });
  const view = globalThis.createView(texture, scene, { device, backend });
  await view.idle();
  await view.destroy();
  const code = `@group(0) @binding(0) var picture: texture_2d<f32>;
    @group(0) @binding(1) var<storage, read_write> out: array<vec4f>;
    @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
      out[(id.z * 64 + id.y) * 96 + id.x] = textureLoad(picture, id.xy >> vec2u(id.z), id.z);
    }`;
  const pipeline = device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }) },
  });
  const size = 2 * 96 * 64 * 16;
  const out = device.createBuffer({ size, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC });
  const read = device.createBuffer({ size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  const entries = [texture.createView(), { buffer: out }].map((resource, binding) => ({ binding, resource }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(96, 64, 2);
  pass.end();
  encoder.copyBufferToBuffer(out, 0, read, 0, size);
  device.queue.submit([encoder.finish()]);
  await read.mapAsync(GPUMapMode.READ);
  return [...new Float32Array(read.getMappedRange())];
}

test("a caller's texture gets the picture and its mipmaps, as light or as sRGB values by its format", async () => {
  const visitor = await site.withLibrary('');
  const bytes = await stillPixels(STAR, [96, 64]);
  const encoded = [...bytes].map((value) => value / 255);
  const linear = encoded.map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  const cases = [
    ['rgba8unorm', encoded, 'gpu'],
    ['bgra8unorm', encoded, 'cpu'],
    ['rgb10a2unorm', encoded, 'gpu'],
    ['rgba8unorm-srgb', linear, 'gpu'],
    ['rgba16float', linear, 'cpu'],
    ['rgba32float', linear, 'gpu'],
  ];
  for (const [format, expected, backend] of cases) {
    const levels = await visitor.run(drawnInTexture, STAR, format, backend);
    const halved = expected.map((_, k) => {
      const corner = 4 * (96 * (Math.floor(k / 384) & ~1) + (((k >> 2) % 96) & ~1)) + (k % 4);
      return [0, 4, 384, 388].reduce((sum, step) => sum + expected[corner + step] / 4, 0);
    });
    expect(meanGap(levels.slice(0, bytes.length), expected), format).toBeLessThan(0.003);
    expect(meanGap(levels.slice(bytes.length), halved), format).toBeLessThan(0.004);
  }
  expect(await visitor.run('gpus.length')).toBe(cases.length);
});

test("a texture's alpha is not premultiplied", async () => {
  const scene = { ...TWIG, transparent: true };
  const levels = await (await site.withLibrary('')).run(drawnInTexture, scene, 'rgba8unorm', 'cpu');
  const bytes = await stillPixels(scene, [96, 64]);
  const isFaint = (_, k) => bytes[k | 3] > 0 && bytes[k | 3] < 128;
  const expected = [...bytes].filter(isFaint).map((value) => value / 255);
  expect(expected.length).toBeGreaterThan(100);
  expect(meanGap(levels.slice(0, bytes.length).filter(isFaint), expected)).toBeLessThan(0.003);
});

test('a texture that cannot be drawn in is refused, and one whose device is lost says so', async () => {
  const visitor = await site.withLibrary('');
  const messages = await visitor.run(async (scene) => {
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const good = { size: [8, 8], format: 'rgba8unorm', usage: GPUTextureUsage.RENDER_ATTACHMENT };
    const viewOf = (changes, options = { device }) =>
      globalThis.createView(device.createTexture({ ...good, ...changes }), scene, options);
    const refusals = [
      [{}, {}],
      [{ format: 'r8unorm' }],
      [{ usage: GPUTextureUsage.TEXTURE_BINDING }],
      [{ mipLevelCount: 2 }],
      [{ sampleCount: 4 }],
    ].map((args) => {
      try {
        return viewOf(...args);
      } catch (error) {
        return error.message;
      }
    });
    const view = viewOf({});
    await view.idle();
    device.destroy();
    const lost = await new Promise((done) => view.addEventListener('error', done));
    return [...refusals, lost.detail.message];
  }, STAR);
  const causes = [
    /^device/,
    /found r8unorm/,
    /lacks RENDER_ATTACHMENT/,
    /lacks TEXTURE_BINDING/,
    /one sample/,
    /was lost/,
  ];
  expect(messages).toEqual(causes.map((cause) => expect.stringMatching(cause)));
});
