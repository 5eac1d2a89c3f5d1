// First-order ball arithmetic. As a point (s, t) ranges over the unit disc, a value stays within `slack` of
// centre + s·alongX + t·alongY. Keeping the linear part lets the slopes of a sum cancel, as they do at an attractor.
// Where no bound can be promised, as near a pole, the slack is infinite or NaN, and fails every comparison.
import { parts, type Variables } from '../arithmetic';
import type { Expression } from '../../expression/tree';

type Pair = [number, number];

export interface Ball {
  centre: Pair;
  alongX: Pair;
  alongY: Pair;
  slack: number;
}

const size = ([x, y]: Pair): number => Math.sqrt(x * x + y * y);
const plus = (a: Pair, b: Pair): Pair => [a[0] + b[0], a[1] + b[1]];
const times = (a: Pair, b: Pair): Pair => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const dot = (a: Pair, b: Pair): number => a[0] * b[0] + a[1] * b[1];

export function disc(centre: Pair, radius: number): Ball {
  return { centre, alongX: [radius, 0], alongY: [0, radius], slack: 0 };
}

/** The linear part reaches as far as its larger singular value. */
export function radiusOf({ alongX: [a, c], alongY: [b, d], slack }: Ball): number {
  return (size([a + d, c - b]) + size([a - d, c + b])) / 2 + slack;
}

export const reachOf = (ball: Ball): number => size(ball.centre) + radiusOf(ball);

const somewhere = (centre: Pair, slack: number): Ball => ({ ...disc(centre, 0), slack });
const UNKNOWN = somewhere([0, 0], Infinity);

/** For a real-linear map that stretches nothing. */
function linear(map: (z: Pair) => Pair): (z: Ball) => Ball {
  return ({ centre, alongX, alongY, slack }) => ({
    centre: map(centre),
    alongX: map(alongX),
    alongY: map(alongY),
    slack,
  });
}

/** f(z), from f and f′ at the centre and a bound on the rest of Taylor's series. */
function analytic({ alongX, alongY, slack }: Ball, centre: Pair, slope: Pair, rest: number): Ball {
  return { centre, alongX: times(slope, alongX), alongY: times(slope, alongY), slack: size(slope) * slack + rest };
}

function add(a: Ball, b: Ball): Ball {
  const [centre, alongX, alongY] = [plus(a.centre, b.centre), plus(a.alongX, b.alongX), plus(a.alongY, b.alongY)];
  return { centre, alongX, alongY, slack: a.slack + b.slack };
}

function multiply(a: Ball, b: Ball): Ball {
  const first = analytic(a, times(a.centre, b.centre), b.centre, radiusOf(a) * radiusOf(b));
  return add(first, analytic(b, [0, 0], a.centre, 0));
}

function reciprocal([x, y]: Pair): Pair {
  return [x / (x * x + y * y), -y / (x * x + y * y)];
}

/** The radius over the distance from 0. It is NaN if the ball comes near 0. */
function shareOf(z: Ball): number {
  const share = radiusOf(z) / size(z.centre);
  return share < 0.999 ? share : NaN;
}

function inverse(z: Ball): Ball {
  const [value, share] = [reciprocal(z.centre), shareOf(z)];
  return analytic(z, value, times([-value[0], -value[1]], value), (size(value) * share * share) / (1 - share));
}

function exp(z: Ball): Ball {
  const [[x, y], radius] = [z.centre, radiusOf(z)];
  const value: Pair = [Math.exp(x) * Math.cos(y), Math.exp(x) * Math.sin(y)];
  return analytic(z, value, value, Math.exp(x) * (Math.expm1(radius) - radius));
}

function meetsCut(z: Ball): boolean {
  return (z.centre[0] > 0 ? size(z.centre) : Math.abs(z.centre[1])) <= 1.001 * radiusOf(z);
}

function log(z: Ball): Ball {
  const [[x, y], share, modulus] = [z.centre, shareOf(z), Math.log(size(z.centre))];
  if (meetsCut(z) && share !== 0) return somewhere([modulus, 0], Math.hypot(Math.log1p(-share), Math.PI));
  return analytic(z, [modulus, Math.atan2(y + 0, x)], reciprocal(z.centre), -Math.log1p(-share) - share);
}

function abs(z: Ball): Ball {
  const [modulus, share] = [size(z.centre), shareOf(z)];
  if (!(share < 0.6)) return somewhere([modulus, 0], radiusOf(z));
  const outwards = linear((part) => [dot(part, z.centre) / modulus, 0])(z);
  return { ...outwards, slack: z.slack + (modulus * share * share) / (2 - 2 * share) };
}

function wholePower(base: Ball, n: number): Ball {
  if (n <= 1) return n === 1 ? base : inverse(wholePower(base, -n));
  const half = wholePower(multiply(base, base), n >> 1);
  return n & 1 ? multiply(half, base) : half;
}

function power(base: Ball, exponent: Ball): Ball {
  const real = exponent.centre[1] === 0 && radiusOf(exponent) === 0 ? exponent.centre[0] : NaN;
  if (Number.isInteger(real) && real !== 0 && Math.abs(real) < 1024) return wholePower(base, real);
  const exact = exp(multiply(exponent, log(base)));
  // A positive power is also bounded by its modulus alone, which is the better bound near 0.
  const rough = somewhere([0, 0], reachOf(base) ** real);
  return real > 0 && !(radiusOf(exact) < rough.slack) ? rough : exact;
}

/** sinh or cosh, bounded by the addition theorem. */
function hyperbolic(z: Ball, odd: boolean): Ball {
  const [[x, y], radius] = [z.centre, radiusOf(z)];
  const sinh: Pair = [Math.sinh(x) * Math.cos(y), Math.cosh(x) * Math.sin(y)];
  const cosh: Pair = [Math.cosh(x) * Math.cos(y), Math.sinh(x) * Math.sin(y)];
  const [value, slope] = odd ? [sinh, cosh] : [cosh, sinh];
  const rest = size(slope) * (Math.sinh(radius) - radius) + size(value) * 2 * Math.sinh(radius / 2) ** 2;
  return analytic(z, value, slope, rest);
}

const [neg, conj, reverse] = [linear(([x, y]) => [-x, -y]), linear(([x, y]) => [x, -y]), linear(([x, y]) => [y, x])];
const divide = (a: Ball, b: Ball): Ball => multiply(a, inverse(b));
const sin = (z: Ball): Ball => reverse(hyperbolic(reverse(z), true));
const cos = (z: Ball): Ball => conj(hyperbolic(reverse(z), false));

const OPERATIONS: Record<string, (a: Ball, b: Ball) => Ball> = {
  '+': add,
  '*': multiply,
  '/': divide,
  '^': power,
  pow: power,
  neg,
  exp,
  log,
  sin,
  cos,
  conj,
  reverse,
  abs,
  '-': (a, b) => add(a, neg(b)),
  sqr: (z) => multiply(z, z),
  sqrt: (z) => power(z, disc([0.5, 0], 0)),
  sinh: (z) => hyperbolic(z, true),
  cosh: (z) => hyperbolic(z, false),
  tan: (z) => divide(sin(z), cos(z)),
  cot: (z) => divide(cos(z), sin(z)),
  tanh: (z) => divide(hyperbolic(z, true), hyperbolic(z, false)),
  re: linear(([x]) => [x, 0]),
  im: linear(([, y]) => [y, 0]),
};

/** A formula in z and constants, as a function of balls. Each slack has room for rounding. */
export function ballFunction(tree: Expression, constants: Variables): (z: Ball) => Ball {
  if (tree.kind === 'name' && tree.name === 'z') return (z) => z;
  if (tree.kind !== 'call') {
    const known = tree.kind === 'name' ? constants[tree.name] : undefined;
    const value = tree.kind === 'number' ? disc([tree.value, 0], 0) : known ? disc(parts(known), 0) : UNKNOWN;
    return () => value;
  }
  const operation = OPERATIONS[tree.name] ?? (() => UNKNOWN);
  const [first, second] = tree.args.map((arg) => ballFunction(arg, constants));
  return (z) => {
    const result = operation(first(z), second ? second(z) : UNKNOWN);
    return radiusOf(result) > 0 ? { ...result, slack: result.slack + 1e-15 * reachOf(result) } : result;
  };
}
