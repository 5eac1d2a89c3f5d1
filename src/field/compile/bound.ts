// What is known of each part of a formula before any cell is: whether it is constant, and how large or small it may get.
import { evaluator, parts, type Complex, type Variables } from '../arithmetic';
import { namesIn, nodesOf, oncePerNode, type Expression } from '../../expression/tree';

// Bounds on sizes, as log2.
const SMALL_CONSTANT = 20;
const FITS = 125;
const LARGEST_EXPANDED_POWER = 64;

export const LINEAR = ['neg', 'conj', 'reverse', 're', 'im'];
/** The functions that are the identity near 0. */
export const ODD = ['sin', 'sinh', 'tan', 'tanh', 'asin', 'atan'];

export class Sizes {
  readonly constant = oncePerNode((node): Complex | undefined => {
    const fixed =
      node.kind === 'call' ? node.args.every(this.constant) : namesIn(node).every((name) => name in this.constants);
    return fixed ? evaluator(node)(this.constants) : undefined;
  });

  /** A bound on the true size, or Infinity if the narrow form may have been shrunk. */
  readonly bound = oncePerNode((node): number => {
    const bound = this.findBound(node);
    return bound <= FITS ? bound : Infinity;
  });

  /** Whether the narrow form may be held at a floor, above its true size. */
  readonly floored = oncePerNode((node): boolean => {
    if (!this.poles || node.kind !== 'call' || this.constant(node)) return false;
    if (['+', '-', ...LINEAR, ...ODD].includes(node.name)) return node.args.some(this.floored);
    return !['cos', 'cosh', 'acos', 'log', 'arg'].includes(node.name);
  });

  /** Whether a zero can cause a pole, so that a tiny value must never be rounded to zero. */
  readonly poles: boolean;

  constructor(
    tree: Expression,
    private readonly constants: Variables,
    readonly general: boolean,
    private readonly input: number,
  ) {
    this.poles = nodesOf(tree).some((node) => this.risksPole(node));
  }

  /** Whether the node divides by, or takes the logarithm of, something that varies. */
  private risksPole(node: Expression): boolean {
    if (node.kind !== 'call' || this.constant(node)) return false;
    if (node.name === '/') return !this.constant(node.args[1]);
    if (node.name !== '^') return ['log', 'cot', 'arg'].includes(node.name);
    const [base, exponent] = node.args;
    return (
      !this.constant(base) &&
      (this.general || namesIn(exponent).length > 0 || !(Number(this.constant(exponent)?.re) > 0))
    );
  }

  /** The exponent, if it is written as a whole or half number that multiplication handles better than a logarithm. */
  expandedExponent(node: Expression): number | undefined {
    if (node.kind !== 'call' || node.name !== '^') return undefined;
    const exponent = node.args[1];
    // A square root and a square are written without a number that could be dragged.
    const implied = exponent.kind === 'number' && exponent.end === exponent.at;
    if (namesIn(exponent).length > 0 || (this.general && !implied)) return undefined;
    const [re, im] = parts(this.constant(exponent) as Complex);
    const usable = im === 0 && re !== 0 && Number.isInteger(2 * re) && Math.abs(re) <= LARGEST_EXPANDED_POWER;
    return usable ? re : undefined;
  }

  private findBound(node: Expression): number {
    const constant = this.constant(node);
    if (constant)
      return this.general || Math.hypot(...parts(constant)) > 2 ** SMALL_CONSTANT ? Infinity : SMALL_CONSTANT;
    if (node.kind !== 'call') return node.kind === 'name' && node.name === 'w' ? this.input + 1 : this.input;
    const [a, b] = node.args.map((arg) => this.bound(arg));
    if (node.name === '+' || node.name === '-') return Math.max(a, b) + 0.1;
    if (LINEAR.includes(node.name)) return a;
    if (['tan', 'tanh', 'log', 'arg', 'asin', 'acos', 'atan'].includes(node.name)) return 62;
    if (this.poles) return Infinity;
    if (node.name === '*') return a + b;
    const exponent = this.expandedExponent(node) ?? 0;
    return exponent > 0 ? a * exponent : Infinity;
  }
}
