// Random formulas and programs, from a `seeded` generator.
import { VOCABULARY } from '../../src/field/compile/functions';

export const FUNCTION_NAMES = [...new Set(Object.values(VOCABULARY).map(({ name }) => name))];
const UNARY = FUNCTION_NAMES.filter((name) => name !== 'pow');

export function randomFormula(random, depth, names = ['z', 'z', 'z', 'v', 'pixel']) {
  const { pick, next } = random;
  if (depth === 0) return pick([...names, (3 * next() + 0.1).toFixed(2)]);
  const part = () => randomFormula(random, depth - 1, names);
  return pick([
    () => `${pick(UNARY)}(${part()} + 0.3z)`,
    () => `(${part()} ${pick([...'+-*/'])} ${part()})`,
    () => `(${part()} + z)^${pick([2, 3, 7, -1, -2, 0.5, 2.5, 1.37, 'v'])}`,
  ])();
}

export function randomProgram(random) {
  const { pick, next } = random;
  const names = ['z', 'z', 'v', 'kept'];
  const value = (depth) => randomFormula(random, depth, names);
  const test = () => `${value(1)} ${pick(['<', '>', '<=', '>='])} ${(next() - 0.3).toFixed(3)}`;
  const condition = () => pick([test, test, () => `${test()} ${pick(['&&', '||'])} ${test()}`])();
  const lines = [`init: kept = ${pick(['0', 'z', 'v/2', 'sin(z)'])}`];
  for (const name of ['first', 'second']) {
    lines.push(`${name} = ${next() < 0.4 ? `${condition()} ? ${value(1)} : ${value(2)}` : value(2)}`);
    names.push(name);
  }
  lines.push(pick(['kept = z', 'kept = (kept + first)/2', '(kept, first) = (first, kept)']));
  lines.push(`z = z^2/2 + ${pick(['first', 'second', 'first second'])}/3 - kept/4`);
  return [...lines, ...(next() < 0.25 ? [`until: abs(z) > 30 || abs(z - second) < 0.05`] : [])].join('\n');
}

/** Towers of exponentials and high powers, whose values on the way leave the range of any float, in both directions. */
export function extremeFormula(random, depth = 3) {
  const { pick } = random;
  const part = () =>
    depth <= 1 ? pick(['z', 'z', 'z^2', 'z^3', '1/z', '(z + v)', '3z']) : extremeFormula(random, depth - 1);
  return pick([
    () => `${pick(['exp', 'exp', 'cosh', 'sinh', 'sin', 'cos'])}(${part()})`,
    () => `${pick(['log', 'sqrt', 'abs', 'conj', 're', 'im', 'tan', 'tanh', 'atan', 'asin'])}(${part()})`,
    () => `(${part()})^${pick([2, 5, 9, 17, 40, -3, -12, 7.3, 0.5])}`,
    () => `(${part()} ${pick([...'+-'])} ${part()})`,
    () => `(${part()} ${pick([...'*/'])} (${part()}))`,
  ])();
}
