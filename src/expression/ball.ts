// Ball arithmetic: each operation gives a disc that holds its result for all arguments in the given discs.
// Where that cannot be promised, as near a pole, the radius is infinite or NaN, and fails every comparison.
import { parts, type Variables } from './complex';
import type { Expression } from './tree';

export type Ball = [x: number, y: number, radius: number];

const UNKNOWN: Ball = [0, 0, Infinity];
const size = ([x, y]: Ball): number => Math.sqrt(x * x + y * y);

export const reachOf = (ball: Ball): number => size(ball) + ball[2];

const add = (a: Ball, b: Ball): Ball => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
const negate = ([x, y, r]: Ball): Ball => [-x, -y, r];
const reverse = ([x, y, r]: Ball): Ball => [y, x, r];

function multiply(a: Ball, b: Ball): Ball {
  return [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0], size(a) * b[2] + reachOf(b) * a[2]];
}

/** Inversion takes a disc to a disc exactly. */
function inverse([x, y, r]: Ball): Ball {
  const power = x * x + y * y - r * r;
  return power > 1e-6 * r * r ? [x / power, -y / power, r / power] : UNKNOWN;
}

function exp([x, y, r]: Ball): Ball {
  return [Math.exp(x) * Math.cos(y), Math.exp(x) * Math.sin(y), Math.exp(x) * Math.expm1(r)];
}

const meetsCut = (ball: Ball): boolean => (ball[0] > 0 ? size(ball) : Math.abs(ball[1])) <= 1.001 * ball[2];

function log(ball: Ball): Ball {
  const [x, y, r] = ball;
  const spread = -Math.log1p(-r / size(ball));
  const modulus = Math.log(size(ball));
  return meetsCut(ball) && r > 0 ? [modulus, 0, Math.hypot(spread, Math.PI)] : [modulus, Math.atan2(y + 0, x), spread];
}

function wholePower(base: Ball, n: number): Ball {
  if (n <= 1) return n === 1 ? base : inverse(wholePower(base, -n));
  const half = wholePower(multiply(base, base), n >> 1);
  return n & 1 ? multiply(half, base) : half;
}

function power(base: Ball, exponent: Ball): Ball {
  const real = exponent[1] === 0 && exponent[2] === 0 ? exponent[0] : NaN;
  if (Number.isInteger(real) && real !== 0 && Math.abs(real) < 1024) return wholePower(base, real);
  return real > 0 && meetsCut(base) ? [0, 0, reachOf(base) ** real] : exp(multiply(exponent, log(base)));
}

/** sinh or cosh, bounded by the addition theorem. */
function hyperbolic([x, y, r]: Ball, odd: boolean): Ball {
  const sinh: Ball = [Math.sinh(x) * Math.cos(y), Math.cosh(x) * Math.sin(y), 0];
  const cosh: Ball = [Math.cosh(x) * Math.cos(y), Math.sinh(x) * Math.sin(y), 0];
  const [value, slope] = odd ? [sinh, cosh] : [cosh, sinh];
  return [value[0], value[1], size(slope) * Math.sinh(r) + size(value) * 2 * Math.sinh(r / 2) ** 2];
}

const conj = ([x, y, r]: Ball): Ball => [x, -y, r];
const divide = (a: Ball, b: Ball): Ball => multiply(a, inverse(b));
const sin = (z: Ball): Ball => reverse(hyperbolic(reverse(z), true));
const cos = (z: Ball): Ball => conj(hyperbolic(reverse(z), false));

const OPERATIONS: Record<string, (a: Ball, b: Ball) => Ball> = {
  ...{ '+': add, '*': multiply, '/': divide, '^': power, pow: power, neg: negate, exp, log, sin, cos, conj, reverse },
  '-': (a, b) => add(a, negate(b)),
  sqr: (z) => multiply(z, z),
  sqrt: (z) => power(z, [0.5, 0, 0]),
  sinh: (z) => hyperbolic(z, true),
  cosh: (z) => hyperbolic(z, false),
  tan: (z) => divide(sin(z), cos(z)),
  cot: (z) => divide(cos(z), sin(z)),
  tanh: (z) => divide(hyperbolic(z, true), hyperbolic(z, false)),
  abs: (z) => [size(z), 0, z[2]],
  re: ([x, , r]) => [x, 0, r],
  im: ([, y, r]) => [y, 0, r],
};

/** A formula in z and constants, as a function of discs. Each radius has room for the rounding of its centre. */
export function ballFunction(tree: Expression, constants: Variables): (z: Ball) => Ball {
  if (tree.kind === 'name' && tree.name === 'z') return (z) => z;
  if (tree.kind !== 'call') {
    const known = tree.kind === 'name' ? constants[tree.name] : undefined;
    const value: Ball = tree.kind === 'number' ? [tree.value, 0, 0] : known ? [...parts(known), 0] : UNKNOWN;
    return () => value;
  }
  const operation = OPERATIONS[tree.name] ?? (() => UNKNOWN);
  const [first, second] = tree.args.map((arg) => ballFunction(arg, constants));
  return (z) => {
    const result = operation(first(z), second ? second(z) : UNKNOWN);
    return result[2] > 0 ? [result[0], result[1], result[2] + 1e-15 * size(result)] : result;
  };
}
