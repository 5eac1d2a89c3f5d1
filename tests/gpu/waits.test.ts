// On users' GPUs kernels are fast and round trips are slow, so these tests count round trips (waits).
import { describe, expect, test } from 'vitest';
import { whole } from '../../src/core/geometry';
import { SOFTWARE_TUNING } from '../../src/gpu/gpu';
import { grammarOf } from '../../src/structure/grammar/notations';
import { PRESETS } from '../../src/scene/presets';
import { fieldScene } from '../../src/scene/scene';
import { sceneAt } from '../../src/scene/timeline';
import { cpu, lsys, preset, wordOf } from '../support/engines';
import { times } from '../support/numbers';
import { engineOn } from '../support/other-gpus';

const INSTANT = { instant: true, hardware: true, ownClock: true };
const SCREEN = [1280, 800];
// The layout for software changes no wait, and is quicker here.
const QUICK = { interactive: true, tuning: SOFTWARE_TUNING };
const { engine, seen } = await engineOn(INSTANT, QUICK);

async function counted(work) {
  const before = { ...seen };
  let beforePicture;
  await work(() => (beforePicture = seen.waits - before.waits));
  return { waits: seen.waits - before.waits, beforePicture, created: seen.created - before.created };
}

/** The ways to drag a scene, each as a function of the frame's number. */
function dragsOf(scene) {
  if (scene.kind === 'field') return [(k) => ({ v: scene.v.with(0, scene.v[0] + k / 100) })];
  const { defines, angle, steps } = grammarOf(scene);
  const [name, value] = Object.entries(defines).find(([, number]) => !Number.isInteger(number)) ?? [];
  return [
    (k) => ({ angle: (scene.angle ?? angle) + k / 10 }),
    // A comment is the least change that makes the whole derivation run again.
    (k) => (name ? { defines: { [name]: value * (1 + k / 2000) } } : { grammar: scene.grammar + '\n'.repeat(k) }),
    (k) => ({ steps: Math.floor(scene.steps ?? steps) - 0.5 + k / 100 }),
  ];
}

describe.each(PRESETS.map(({ id }) => id))('%s', (id) => {
  const scene = sceneAt(preset(id), 1);

  test('a still takes at most 6 waits', async () => {
    await engine.forget();
    expect((await counted(() => engine.pixels(scene))).waits).toBeLessThanOrEqual(6);
  });

  test('a warm dragged frame takes at most 2 waits, 1 before its picture, and no new memory', async () => {
    for (const drag of dragsOf(scene)) {
      const frame = (k) => (present) =>
        engine.show({ ...scene, ...drag(k), size: SCREEN, samples: 1 }, whole(SCREEN), present);
      for (const k of [1, 2]) await counted(frame(k));
      const { waits, beforePicture, created } = await counted(frame(3));
      expect([waits <= 2, beforePicture <= 1, created], `${drag}: ${waits} waits`).toEqual([true, true, 0]);
    }
  });
});

test.each([0, 20, 100])('a first field of 5,000 iterations takes at most 6 waits of %i ms', async (latencyMs) => {
  const fresh = await engineOn({ ...INSTANT, latencyMs });
  await fresh.engine.pixels(fieldScene({ formula: 'z^2 + v', iterations: 5000, size: [1920, 1080], samples: 2 }));
  expect(fresh.seen.waits).toBeLessThanOrEqual(6);
});

test('a structure that overflows two kinds of estimate still takes at most 6 waits', async () => {
  const halving = 'R(k) : k > 1 -> R(floor(k/2))R(ceil(k/2))\nR(k) -> F[+F]';
  const scene = lsys(`axiom: R(8000)\ntropism: 1 0 0 0.001\nhomomorphism\nmaximum depth: 20\n${halving}`, 1);
  expect((await counted(() => engine.pixels(scene))).waits).toBeLessThanOrEqual(6);
});

test("an oak's pipelines are requested together", async () => {
  const fresh = await engineOn(INSTANT);
  await fresh.engine.pixels(preset('plant/oak', { steps: 3 }));
  expect(fresh.seen.mostCompiling).toBe(fresh.seen.pipelines.length);
});

test('the memory of a phone stays under 128 MB through 200 steps of sliders, and is flat', async () => {
  const phone = await engineOn(INSTANT, QUICK);
  const size = [1170, 2532];
  const peaks = [];
  for (const id of ['levin/20', 'plant/oak', 'levin/20', 'plant/oak']) {
    const start = preset(id, { steps: 4 });
    const [drag, other = drag] = dragsOf(start);
    let peak = 0;
    for (let k = 0; k < 50; k++) {
      // Every fifth step the slider rests, and the picture is refined.
      for (const samples of k % 5 ? [1] : [1, 2]) {
        const scene = { ...start, ...(k < 40 ? drag : other)(k), size, samples };
        await phone.engine.show(scene, whole(size), () => {});
        peak = Math.max(peak, phone.seen.liveBytes);
      }
    }
    peaks.push(peak);
  }
  expect(Math.max(...peaks)).toBeLessThan(128e6);
  expect(peaks[3]).toBeLessThan(1.05 * peaks[1]);
});

test('composed steps are shared among many workgroups', async () => {
  const fresh = await engineOn({ hardware: true });
  const { length } = await fresh.engine.word(preset('abop/1.24f', { steps: 9 }));
  expect(Math.max(...fresh.seen.submits.map(({ groups }) => groups.scatter ?? 0))).toBeGreaterThan(length / 64 / 64);
});

// Each of these outgrows what the frame before it needed, so its first capacity is too small.
describe('a wrong capacity estimate gives no wrong result', () => {
  const sized = (grammar, n, steps) => lsys(grammar, steps, { defines: { n } });

  test.each([
    ['a longer word', 'A(k) : k > 0 -> A(k - 1)[+F]A(k - 1)', [2, 17, 3], 17],
    ['a longer word with context', 'F < A(k) : k > 0 -> A(k - 1)[FA(k - 1)]', [2, 14], 14],
    ['more rounds', 'A(k) -> B(k)\ndecomposition\nB(k) : k > 0 -> FB(k - 1)', [1, 9, 60, 2], 1],
    ['rounds that end by chance', 'A(k) -> B(k)\ndecomposition\nB(k) : ran(1) < k / 10 -> FB(k)', [9, 2, 5, 7, 1], 1],
  ])('%s', async (_, rules, values, steps) => {
    for (const n of values) {
      const scene = sized(`define n = 1\naxiom: FA(n)\n${rules}`, n, steps);
      expect(await wordOf(engine, scene)).toBe(await wordOf(cpu, scene));
    }
  });

  test.each([
    ['segments', 'F'],
    ['polygons', '{f+f+f}'],
    ['stack entries', '[[[[F]]]]'],
  ])('more %s', async (_, shape) => {
    const grammar = `define n = 1\naxiom: F${'A(n)'.repeat(8)}\nA(k) -> ${times(9, () => 'B(k)').join('')}\nB(k) -> ${'C(k)'.repeat(200)}\nC(k) : k > 1 -> ${shape}\nC(k) -> ${'X'.repeat(shape.length)}`;
    for (const n of [1, 2]) {
      const [found, expected] = await Promise.all(
        [engine, cpu].map((backend) => backend.drawing(sized(grammar, n, 3))),
      );
      const { segments, triangles, measure } = expected.geometry;
      expect(found.geometry).toMatchObject({ segments, triangles });
      expect(found.geometry.measure.high[1]).toBeCloseTo(measure.high[1], 2);
    }
  });
});
