// Edges by coverage against 3×3 samples.
import { median } from '../src/apps/bench/median';
import { linearFromByte } from '../src/core/colour';
import { range, type Size } from '../src/core/geometry';
import type { Engine } from '../src/engine/engine';
import { presetScene } from '../src/scene/presets';
import type { Scene } from '../src/scene/schema';
import { race, type Ratio } from './measure';

const LINEAR = range(256).map(linearFromByte);
const figure = (index: number, size: Size): Scene => ({ ...presetScene(`levin/${index}`), size });

/** In thousandths of white. */
function rmsError(pixels: Uint8Array, truth: Uint8Array): number {
  const total = pixels.reduce((sum, byte, k) => sum + (LINEAR[byte] - LINEAR[truth[k]]) ** 2, 0);
  return 1000 * Math.sqrt(total / (0.75 * pixels.length));
}

/** The row whose ratio is the median. */
function middleOf(rows: number[][]): number[] {
  const middle = median(rows.map(([baseline, ours]) => baseline / ours));
  return rows.toSorted((a, b) => Math.abs(a[0] / a[1] - middle) - Math.abs(b[0] / b[1] - middle))[0];
}

export async function edges(engine: Engine): Promise<Ratio[]> {
  const errors: number[][] = [];
  for (const scene of range(61).map((k) => figure(k + 1, [384, 384]))) {
    const truth = await engine.pixels({ ...scene, samples: 12 }, undefined, { backend: 'cpu' });
    errors.push(
      [await engine.pixels({ ...scene, samples: 3 }), await engine.pixels(scene)].map((pixels) =>
        rmsError(pixels, truth),
      ),
    );
  }
  const row = (work: string, rows: number[][], most: number): Ratio => {
    const [baselineMs, oursMs] = middleOf(rows);
    return { work, baseline: '3×3 samples', baselineMs, oursMs, target: 1 / most };
  };
  const ratios = [row('RMS error at 384² (‰, not ms), median figure', errors, 0.7)];
  for (const backend of ['gpu', 'cpu'] as const) {
    const times: number[][] = [];
    for (const scene of range(7).map((k) => figure(10 * k + 1, [1920, 1080])))
      times.push(
        await race(
          [{ ...scene, samples: 3 }, scene].map((each) => () => engine.pixels(each, undefined, { backend })),
          1,
        ),
      );
    ratios.push(
      row(`1080p, median of every tenth figure, ${backend.toUpperCase()} path`, times, backend === 'gpu' ? 0.6 : 1),
    );
  }
  return ratios;
}
