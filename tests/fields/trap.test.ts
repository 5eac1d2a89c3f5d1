import { expect, test } from 'vitest';
import { ballFunction, disc } from '../../src/field/compile/ball';
import { complex, CONSTANTS, evaluator, parts } from '../../src/field/arithmetic';
import { parseFormula } from '../../src/expression/formula/tokens';
import { fieldJob } from '../../src/field/job';
import { trapOf } from '../../src/field/trap';
import { fieldScene } from '../../src/scene/scene';
import { seeded } from '../support/numbers';

const FUNCTIONS = 'sin cos tan cot sinh cosh tanh exp log sqrt sqr abs conj re im reverse'.split(' ');
const trapIn = (settings) => trapOf(fieldJob(fieldScene({ iterations: 200, ...settings }), [50, 50]));

test.each([
  ...FUNCTIONS.map((name) => `${name}(z)`),
  'z^5',
  'z^-2',
  'z^2.5',
  'z^-0.3',
  'z^z',
  '(-2)^z',
  'log(abs(sin(z))) + conj(z)^3.3 / exp(z^2)',
  '(z - i)/(z + 1)',
])('the ball for %s holds the value at every point of its argument', (formula) => {
  const { next } = seeded(3);
  const tree = parseFormula(formula);
  let bounded = 0;
  for (let k = 0; k < 2000; k++) {
    const [x, y, radius, turn] = [4 * next() - 2, 4 * next() - 2, 1.5 * next() ** 3, 7 * next()];
    const { centre, alongX, alongY, slack } = ballFunction(tree, CONSTANTS)(disc([x, y], radius));
    const [cx, cy] = centre.map((part, axis) => part + alongX[axis] * Math.cos(turn) + alongY[axis] * Math.sin(turn));
    const z = complex(x + radius * Math.cos(turn), y + radius * Math.sin(turn));
    const [u, v] = parts(evaluator(tree)({ ...CONSTANTS, z }));
    if (!Number.isFinite(slack)) continue;
    bounded++;
    expect(Math.hypot(u - cx, v - cy)).toBeLessThanOrEqual(slack * (1 + 1e-9) + 1e-13);
  }
  expect(bounded).toBeGreaterThan(1000);
});

test('the trap of z² is most of the unit disc, and no more', () => {
  const [x, y, square] = trapIn({ formula: 'z^2' });
  expect(Math.hypot(x, y) + Math.sqrt(square)).toBeLessThan(1);
  expect(square).toBeGreaterThan(0.4);
});

test("the rabbit's cycle of three is trapped", () =>
  expect(trapIn({ formula: 'z^2 + v', v: [-0.123, 0.745] })[2]).toBeGreaterThan(0));

test.each([
  ['a slow drift outwards', { formula: '1.000001z' }],
  ['a pole beside the attractor', { formula: 'z/2 + 0/z' }],
  ['a map that differs by cell', { formula: 'z^2 + pixel' }],
  ['a map that changes in time', { formula: 'z n/100' }],
])('%s has no trap', (_, settings) => expect(trapIn(settings)[2]).toBe(0));
