// What a dragged frame of a field costs the page's main thread, in Chromium. The kernels are made to do nothing, as they
// would seem to on a fast GPU. The time is the thread's own CPU time, with styles and layout, from the DevTools protocol.
import type { Page } from 'puppeteer-core';
import { median } from '../src/apps/bench/median';
import { formatTable } from '../src/core/table';
import { startSite } from '../tests/support/site';

const FRAMES = 150;
const RUNS = 5;
const OPTIONS = { gpu: { instant: true, hardware: true }, viewport: { width: 1280, height: 800 } };
const CANVAS = '<canvas width="1280" height="720"></canvas>';
const ELEMENT =
  '<script type="module" src="/dist/browser/element.js"></script><morphogen-view scene="levin/20" controls="v limit" style="width: 960px"></morphogen-view>';

/** Each `step` is the text of a function in the page, which makes the kth change and resolves when it has been drawn. */
interface Case {
  name: string;
  open: () => Promise<{ page: Page }>;
  prepare: string;
  step: string;
}

const site = await startSite('.');
const nextFrameOf = (target: string): string =>
  `new Promise((done) => ${target}.addEventListener('frame', done, { once: true }))`;
/** The studio keeps its view to itself. A frame of the GPU's ends by asking the canvas for its texture. */
const NEXT_TEXTURE = 'new Promise((done) => (onTexture = done))';
const WATCH_TEXTURES = `const { getCurrentTexture } = GPUCanvasContext.prototype;
  GPUCanvasContext.prototype.getCurrentTexture = function () { globalThis.onTexture?.(); return getCurrentTexture.call(this); };`;
const pointer = (target: string, type: string, x: string): string =>
  `${target}.dispatchEvent(new PointerEvent('${type}', { clientX: ${x}, clientY: 300, buttons: 1, pointerType: 'mouse', bubbles: true }))`;
const openStudio = (): Promise<{ page: Page }> => site.visit('/dist/studio/index.html?scene=levin/20', OPTIONS);
const STUDIO_IS_IDLE = `while (document.body.dataset.state !== 'idle') await new Promise((done) => setTimeout(done, 50));
  ${WATCH_TEXTURES}`;

const CASES: Case[] = [
  {
    name: 'Only clearing a WebGPU canvas',
    open: () => site.withLibrary(CANVAS, OPTIONS),
    prepare: `device = await (await navigator.gpu.requestAdapter()).requestDevice();
      context = document.querySelector('canvas').getContext('webgpu');
      context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat() })`,
    step: `const encoder = device.createCommandEncoder();
      const target = { view: context.getCurrentTexture().createView(), loadOp: 'clear', storeOp: 'store' };
      encoder.beginRenderPass({ colorAttachments: [target] }).end();
      device.queue.submit([encoder.finish()]);
      await new Promise(requestAnimationFrame)`,
  },
  {
    name: 'pixels() and putImageData',
    open: () => site.withLibrary(CANVAS, OPTIONS),
    prepare:
      "engine = createMorphogen({ backend: 'gpu' }); context = document.querySelector('canvas').getContext('2d'); scene = presetScene('levin/20')",
    step: `const { data } = await engine.pixels({ ...scene, v: [k / 1e4, -2], size: [1280, 720], samples: 1 });
      context.putImageData(new ImageData(data, 1280), 0, 0)`,
  },
  {
    name: 'A view, by set()',
    open: () => site.withLibrary(CANVAS, OPTIONS),
    prepare: "view = createView(document.querySelector('canvas'), presetScene('levin/20')); await view.idle()",
    step: `view.set('v', [k / 1e4, -2]); await ${nextFrameOf('view')}`,
  },
  {
    name: 'A view, by dragging the picture',
    open: () => site.withLibrary(CANVAS, OPTIONS),
    prepare: `canvas = document.querySelector('canvas'); view = createView(canvas, presetScene('levin/20'), { gestures: true });
      await view.idle(); ${pointer('canvas', 'pointerdown', '0')}`,
    step: `${pointer('canvas', 'pointermove', '200 + k % 200')}; await ${nextFrameOf('view')}`,
  },
  {
    name: "The element's slider",
    open: () => site.withPage(ELEMENT, OPTIONS),
    prepare: `element = document.querySelector('morphogen-view'); await element.view.idle(); input = element.shadowRoot.querySelector('input')`,
    step: `input.value = (k % 100) / 100; input.dispatchEvent(new Event('input')); await ${nextFrameOf('element')}`,
  },
  {
    name: 'The studio, by dragging the picture',
    open: openStudio,
    prepare: `${STUDIO_IS_IDLE} stage = document.querySelector('#stage'); ${pointer('stage', 'pointerdown', '0')}`,
    step: `${pointer('stage', 'pointermove', '200 + k % 200')}; await ${NEXT_TEXTURE}`,
  },
  {
    name: 'The studio, by a slider',
    open: openStudio,
    prepare: `${STUDIO_IS_IDLE} input = document.querySelector('.lil-has-slider input')`,
    step: `input.value = k / 1e4; input.dispatchEvent(new Event('input')); await ${NEXT_TEXTURE}`,
  },
];

async function msPerFrame({ open, prepare, step }: Case): Promise<number> {
  const { page } = await open();
  const session = await page.createCDPSession();
  await session.send('Performance.enable', { timeDomain: 'threadTicks' });
  const busyMs = async (): Promise<number> => {
    const { metrics } = await session.send('Performance.getMetrics');
    return 1000 * (metrics.find(({ name }) => name === 'TaskDuration')?.value ?? NaN);
  };
  await page.evaluate(`(async () => { ${prepare}; })()`);
  const runs: number[] = [];
  // The first run warms the caches and the JavaScript compiler.
  for (let run = 0; run <= RUNS; run++) {
    const before = await busyMs();
    await page.evaluate(
      `(async () => { for (let k = ${run * FRAMES + 1}; k <= ${(run + 1) * FRAMES}; k++) { ${step}; } })()`,
    );
    runs.push(((await busyMs()) - before) / FRAMES);
  }
  await site.closePages();
  return median(runs.slice(1));
}

const times: number[] = [];
for (const each of CASES) times.push(await msPerFrame(each));
await site.stop();
const [floor, readBack] = times;
const rows = CASES.map(({ name }, k) => [
  name,
  times[k].toFixed(2),
  (times[k] - floor).toFixed(2),
  `${(readBack / times[k]).toFixed(1)}×`,
]);
console.log(formatTable([['a dragged frame', 'main-thread ms', 'over a clear', 'against pixels()'], ...rows]));
