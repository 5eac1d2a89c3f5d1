// The studio in both browsers: the time from the page's start to a finished picture, and the frames of a drag.
import { median } from '../src/apps/bench/median';
import { formatTable } from '../src/core/table';
import { startStudio } from '../tests/support/studio';

const RUNS = 3;
const rows: (string | number)[][] = [['work', 'Chromium ms', 'Firefox ms', 'ratio']];
const times: Record<string, number[]> = {};

for (const firefox of [false, true]) {
  const studio = await startStudio({ firefox });
  for (const id of ['levin/22', 'abop/1.24f', 'plant/oak']) {
    const runs: number[] = [];
    for (let run = 0; run < RUNS; run++) {
      const user = await studio.open(`?scene=${id}`, { viewport: { width: 1280, height: 800 } });
      runs.push(await user.page.evaluate(() => performance.now()));
      if (id === 'plant/oak' && run === 0) (times['A frame of dragging its shrink'] ??= []).push(await dragged(user));
      await user.context.close();
    }
    (times[`${id} to a finished picture`] ??= []).push(median(runs));
  }
  await studio.stop();
}

/** The median time from one picture to the next, while a slider never rests. */
async function dragged(user: Awaited<ReturnType<Awaited<ReturnType<typeof startStudio>>['open']>>): Promise<number> {
  const field = await (await user.control('shrink')).$('input');
  const gaps = await field.evaluate(async (input: HTMLInputElement) => {
    const shown: number[] = [];
    const { prototype } = GPUCanvasContext;
    const { getCurrentTexture } = prototype;
    prototype.getCurrentTexture = function (): GPUTexture {
      shown.push(performance.now());
      return getCurrentTexture.call(this);
    };
    for (let k = 0; shown.length < 30; k++) {
      input.value = String(0.78 + (k % 400) / 10_000);
      input.dispatchEvent(new Event('input'));
      await new Promise((done) => setTimeout(done, 16));
    }
    return shown.slice(10).map((at, k) => at - shown[k + 9]);
  });
  return median(gaps);
}

for (const [work, [chromium, firefox]] of Object.entries(times))
  rows.push([work, Math.round(chromium), Math.round(firefox), (firefox / chromium).toFixed(2)]);
console.log(`Both browsers run on software adapters, whose times are not a GPU's.\n\n${formatTable(rows)}`);
