// What views ask of the GPU, counted. Their times are in benchmarks/views.ts.
import { expect, test } from 'vitest';
import { presetScene } from '../../src/scene/presets';
import { useSite } from '../support/session';
import { expectPictureOf, openView, STAR, TWIG } from '../support/views';

const site = useSite();
const GPU_ONLY = { backend: 'gpu' };

/** In the page: changes a setting once a frame, as a drag does. */
async function scrub(view, name, from, frames) {
  for (let k = 1; k <= frames; k++) {
    view.set(name, from + k / 100);
    await new Promise((done) => view.addEventListener('frame', done, { once: true }));
  }
}

test.each([
  ['a field', presetScene('levin/20'), 'v.0', -0.5],
  ['a structure', TWIG, 'angle', 25],
])('warm frames of %s make no buffer, texture or shader, and read back no pixel', async (_, scene, name, from) => {
  // A clock that stands still keeps the resolution steady.
  const visitor = await openView(site, scene, { gpu: { ownClock: true }, options: GPU_ONLY });
  const drag = (start) => visitor.run(`(${scrub})(view, '${name}', ${start}, 8).then(() => view.idle())`);
  const tally = () =>
    visitor.run('({ ...counts, created: gpus[0].seen.created, shaders: gpus[0].seen.pipelines.length })');
  await drag(from);
  await drag(from + 0.1);
  const before = await tally();
  await drag(from + 0.2);
  const after = await tally();
  expect({ ...after, mapAsync: 0, mappedBytes: 0 }).toEqual({ ...before, mapAsync: 0, mappedBytes: 0 });
  // A structure reports its size, in a few words a frame. One picture would be 76,800 bytes.
  expect(after.mappedBytes - before.mappedBytes).toBeLessThanOrEqual(scene.kind === 'field' ? 0 : 9 * 1024);
  expect([after.getImageData, after.putImageData]).toEqual([0, 0]);
});

test('of twelve views on one device, only the scrubbed one draws, and the others keep their caches', async () => {
  const visitor = await site.withLibrary('<canvas width="96" height="72"></canvas>'.repeat(12), { gpu: {} });
  const { frames, labels, devices } = await visitor.run(
    async (scenes, scrubText) => {
      const views = [...document.querySelectorAll('canvas')].map((canvas, k) =>
        globalThis.createView(canvas, scenes[k % 2], { backend: 'gpu' }),
      );
      await Promise.all(views.map((view) => view.idle()));
      const drawn = views.map(() => 0);
      views.forEach((view, k) => view.addEventListener('frame', () => drawn[k]++));
      const { submits } = globalThis.gpus[0].seen;
      const kernelsOf = async (view, change) => {
        submits.length = 0;
        await change();
        await view.idle();
        return [...new Set(submits.flatMap(({ groups }) => Object.keys(groups)))];
      };
      const scrubbed = await kernelsOf(views[1], () => (0, eval)(`(${scrubText})`)(views[1], 'angle', 25, 5));
      const counted = [...drawn];
      const recoloured = await kernelsOf(views[2], () => views[2].set('colour.palette', 'abyss'));
      return { frames: counted, labels: { scrubbed, recoloured }, devices: globalThis.gpus.length };
    },
    [{ ...STAR, samples: 1 }, TWIG],
    String(scrub),
  );
  expect(devices).toBe(1);
  expect(frames.map(Boolean)).toEqual(frames.map((_, k) => k === 1));
  expect(labels.scrubbed).not.toContain('colour');
  expect(labels.recoloured).toContain('colour');
  expect(labels.recoloured).not.toContain('iterate');
  await expectPictureOf(visitor, TWIG, 'canvas:nth-child(4)');
});

test('a hundred views, made and destroyed at any moment, leave no GPU memory and no thread', async () => {
  const visitor = await site.withLibrary('', { gpu: {} });
  const { most, left, workers } = await visitor.run(
    async (scenes) => {
      let mostBytes = 0;
      for (let round = 0; round < 10; round++) {
        const endings = Array.from({ length: 10 }, async (_, k) => {
          const canvas = Object.assign(document.createElement('canvas'), { width: 32 + round, height: 24 + k });
          const view = globalThis.createView(document.body.appendChild(canvas), scenes[k % 2], {
            backend: k === 8 ? 'cpu' : 'auto',
          });
          // Some are destroyed before they draw, some between two frames, and some at rest.
          if (k % 3 === 1) await new Promise((done) => view.addEventListener('frame', done));
          if (k % 3 === 2) await view.idle();
          mostBytes = Math.max(mostBytes, globalThis.gpus[0]?.seen.liveBytes ?? 0);
          await view.destroy();
          canvas.remove();
        });
        await Promise.all(endings);
      }
      await new Promise((done) => setTimeout(done, 500));
      return {
        most: mostBytes,
        left: globalThis.gpus.map(({ seen }) => seen.liveBytes),
        workers: globalThis.counts.workers,
      };
    },
    [STAR, TWIG],
  );
  expect(most).toBeGreaterThan(1e5);
  expect({ left, workers }).toEqual({ left: [0], workers: 0 });
});

test('views that come and go beside one that stays give their memory back', async () => {
  const visitor = await openView(site, STAR, { gpu: {}, options: GPU_ONLY });
  const [before, after] = await visitor.run(async (scene) => {
    const { view, gpus, createView } = globalThis;
    const passBy = async (width) => {
      const other = createView(Object.assign(document.createElement('canvas'), { width }), scene, { backend: 'gpu' });
      await other.idle();
      await other.destroy();
    };
    await view.idle();
    const bytes = gpus[0].seen.liveBytes;
    for (const width of [100, 400, 700]) await passBy(width);
    return [bytes, gpus[0].seen.liveBytes];
  }, TWIG);
  expect(after).toBeLessThanOrEqual(before);
  await expectPictureOf(visitor, STAR);
});

test('the threads stay for as long as any view does', async () => {
  const visitor = await openView(site, STAR, { options: { backend: 'cpu' } });
  await visitor.idle();
  const threads = await visitor.run('counts.workers');
  await visitor.run("createView(document.createElement('canvas'), view.scene).destroy()");
  await visitor.run('new Promise((done) => setTimeout(done, 100))');
  expect([threads > 0, await visitor.run('counts.workers')]).toEqual([true, threads]);
});
