// The stochastic L-systems of Nishida (1980): exact moments, samples and growth curves.
import { expect, test } from 'vitest';
import { analyzeGrowth } from '../../src/analysis/nishida/growth';
import { countLevels } from '../../src/analysis/nishida/levels';
import { analyzeMoments } from '../../src/analysis/nishida/moments';
import { analyzeSample } from '../../src/analysis/nishida/sample';
import { growthReport, sampleReport } from '../../src/analysis/reports';
import { grammarOf } from '../../src/structure/grammar/notations';
import { BACKENDS, cpu, endsOf, gpu, lsys, preset, wordOf } from '../support/engines';
import { times } from '../support/numbers';

const nishida = (grammar, steps) => lsys(grammar, steps, { notation: 'nishida' });
const cypress = (steps) => analyzeMoments(preset('nishida/cypress', { steps }));

test.each([
  ['all symbols', () => cypress(15).length, 577.688079, 27648.4856],
  ['letters', () => cypress(15).letters, 333.276298, 9218.45888],
  ['letters at step 5', () => cypress(5).letters, 12.6144, 24.6781539],
  ['the main axis', () => analyzeMoments(nishida('A: CA .61, A .39', 15)).length, 10.15, 3.5685],
  [
    'Table 4c',
    () => analyzeMoments(nishida('M: OQ .6, OM .4\nQ: OU .5, Q .5\nU: OU .35, U .65', 15)).length,
    7.63327885,
    3.29300331,
  ],
])('exact moments of %s', (_, moment, mean, variance) => {
  expect(moment().mean / mean).toBeCloseTo(1, 7);
  expect(moment().variance / variance).toBeCloseTo(1, 7);
});

test('a choice of two has the covariance of a Bernoulli trial', () => {
  const { alphabet, covariance, growthMatrix } = analyzeMoments(lsys('axiom: A\nA -> X : 1\nA -> Y : 3'));
  expect(alphabet).toEqual(['A', 'X', 'Y']);
  expect(growthMatrix[0]).toEqual([0, 0.25, 0.75]);
  expect(covariance[1][2]).toBeCloseTo(-0.25 * 0.75, 12);
});

test('moments says why it does not apply', () =>
  expect(() => analyzeMoments(preset('abop/1.31a'))).toThrow(/rules have context/));

test('10,000 GPU cypresses match the exact moments within sampling error', async () => {
  const { length, levels, histogram, backend } = await analyzeSample(gpu, preset('nishida/cypress'), 10_000);
  const fourthCentralMoment =
    histogram.reduce((total, [size, count]) => total + count * (size - length.mean) ** 4, 0) / 1e4;
  expect(backend).toBe('gpu');
  expect(Math.abs(length.mean - 577.688079)).toBeLessThan(3 * Math.sqrt(27648.4856 / 1e4));
  expect(Math.abs(length.variance - 27648.4856)).toBeLessThan(
    3 * Math.sqrt((fourthCentralMoment - 27648.4856 ** 2) / 1e4),
  );
  expect(levels[0].symbols.exact.mean).toBeCloseTo(10.15, 8);
  expect(levels[0].symbols.exact.variance).toBeCloseTo(3.5685, 8);
  for (const { symbols } of levels)
    expect(Math.abs(symbols.mean - symbols.exact.mean)).toBeLessThan(4 * Math.sqrt(symbols.exact.variance / 1e4));
});

test('the statistics of one specimen', async () => {
  const scene = nishida('axiom: E+A/E+A/E-A/+AA/E', 0);
  const [axis, sides] = countLevels(await cpu.word(scene), grammarOf(scene).letters);
  expect(axis).toEqual({ symbols: 4, points: 3, irregularities: 1, doubles: 1 });
  expect(sides.symbols).toBe(5);
});

test.each(BACKENDS)('%s: P1, and the angle π/(2 + m), with + to the right', async (_, engine) => {
  expect(await wordOf(engine, preset('nishida/p1', { steps: 4 }))).toBe('E+E-A/CB/E-CB/E+B/DA');
  const ends = await endsOf(engine, nishida('axiom: E+E-E//', 0));
  const bearing = (s) => Math.atan2(ends[6 * s + 3] - ends[6 * s], ends[6 * s + 4] - ends[6 * s + 1]);
  expect(bearing(1)).toBeCloseTo(Math.PI / 3, 5);
  expect(bearing(2)).toBeCloseTo(Math.PI / 3 - Math.PI / 4, 5);
});

test("the tables' presets have the paper's distributions", () => {
  const [main, first, second, whole] = ['4a', '4b', '4c', '2'].map((name) =>
    analyzeMoments(preset(`nishida/table-${name}`)),
  );
  const binomial = (k) => times(k, (j) => (15 - j) / (j + 1)).reduce((a, b) => a * b, 0.61 ** k * 0.39 ** (15 - k));
  expect(main.distribution.least).toBe(1);
  main.distribution.probabilities.forEach((chance, k) => expect(chance).toBeCloseTo(binomial(k), 12));
  expect(first.distribution).toEqual({ least: 16, probabilities: [1] });
  expect(second.length.mean).toBeCloseTo(7.63327885, 7);
  expect(second.length.variance).toBeCloseTo(3.29300331, 7);
  expect(whole.alphabet).toEqual(expect.arrayContaining(['X', 'Y']));
});

test("the exact distribution of the cypress's length has its mean and variance", () => {
  const { least, probabilities } = analyzeMoments(preset('nishida/cypress')).distribution;
  const expected = (of) => probabilities.reduce((total, chance, k) => total + chance * of(least + k), 0);
  expect(expected((length) => length)).toBeCloseTo(577.688079, 5);
  expect(expected((length) => (length - 577.688079) ** 2)).toBeCloseTo(27648.4856, 3);
});

test("each level grows by the paper's curve, and 94 days add 7.01 leaves", () => {
  const { levels } = analyzeGrowth(preset('nishida/cypress'));
  for (const { mean, paper } of levels.slice(0, 3).flatMap(({ curve }) => curve)) expect(mean).toBeCloseTo(paper, 9);
  const { mean, weeks } = levels[0].curve[15];
  expect((((mean - 1) / weeks) * 94) / 7).toBeCloseTo(7.01, 2);
});

test('with its figure rules the cypress is about as wide as tall', async () => {
  let total = 0;
  for (let seed = 1; seed <= 40; seed++) {
    const { low, high } = (await cpu.drawing(preset('nishida/cypress', { seed }))).geometry.measure;
    total += (high[0] - low[0]) / (high[1] - low[1]) / 40;
  }
  expect(Math.abs(total - 1)).toBeLessThan(0.15);
});

test.each([
  [3, '', ''],
  [8, 'The tables stop at level 5, and the specimens branch to level 8.', 'Levels past 3'],
])(
  'the reports on a plant with %i levels of branches say whether they leave any out',
  async (depth, sample, growth) => {
    const letters = 'abcdefghij';
    const rules = times(depth, (k) => `${letters[k]} -> F[${letters[k + 1]}]`);
    const scene = lsys(`axiom: a\n${rules.join('\n')}\n${letters[depth]} -> F`, depth + 1);
    const noteIn = (report, pattern) => pattern.exec(report.join('\n'))?.[0] ?? '';
    expect(noteIn(sampleReport(await analyzeSample(cpu, scene, 4)), /The tables stop.*/)).toBe(sample);
    expect(noteIn(growthReport(analyzeGrowth(scene)), /Levels past \d/)).toBe(growth);
  },
);
