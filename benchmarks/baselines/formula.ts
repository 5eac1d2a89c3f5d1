// A formula as a competent engineer would type it: library functions, and whole powers multiplied out.
import type { Expression } from '../../src/expression/tree';

function spell(tree: Expression, language: 'c' | 'wgsl'): string {
  const c = language === 'c';
  if (tree.kind === 'number') return c ? tree.value.toExponential() : `vec2f(${tree.value}, 0)`;
  if (tree.kind === 'name') return tree.name;
  const [a, b] = tree.args.map((arg) => spell(arg, language));
  const exponent = tree.args[1];
  if (tree.name === '^' && exponent.kind === 'number' && Number.isInteger(exponent.value))
    return `whole_power(${a}, ${exponent.value})`;
  if (tree.name === '^') return `cpow(${a}, ${b})`;
  if (tree.name === 'neg') return `(-${a})`;
  if (!c && (tree.name === '*' || tree.name === '/')) return `${tree.name === '*' ? 'cmul' : 'cdiv'}(${a}, ${b})`;
  if (b) return `(${a} ${tree.name} ${b})`;
  return `${['conj', 'reverse'].includes(tree.name) ? '' : 'c'}${tree.name}(${a})`;
}

export const asC = (tree: Expression): string => spell(tree, 'c');
export const asWgsl = (tree: Expression): string => spell(tree, 'wgsl');
