// Turns a formula into straight-line calls of the functions in shaders/field/complex.wgsl.
//
// A value has up to three forms, each computed at most once and only if something asks for it:
//   narrow  two floats; a value too large for them is shrunk along its own direction
//   wide    two floats and an exponent, for operands whose size may yet be divided away
//   polar   log2 of the modulus, and the argument in turns
import { complex, isPole, parts, type Complex, type Variables } from '../arithmetic';
import { LINEAR, ODD, Sizes } from './bound';
import { call, namesIn, nodesOf, number, oncePerNode, type Expression } from '../../expression/tree';

export interface Step {
  op: string;
  /** Indices of earlier steps. */
  args: number[];
  /** The name of an `input`, the index of a `slot`, or a last argument that is a plain number. */
  detail?: string | number;
}

export interface Program {
  steps: Step[];
  result: number;
  /** Everything that is the same for all cells, folded in f64: x, y, exponent and 1 for a pole, in each slot. */
  slots: number[];
  /** Whether a zero can cause a pole, so that a tiny value must never be rounded to zero. */
  poles: boolean;
}

// Sizes, as log2.
const ANY_INPUT = 51;
const SHRUNK = 100;
const EXPONENTIAL = ['sinh', 'cosh', 'sin', 'cos'];

class Lowering {
  readonly steps: Step[] = [];
  readonly slots: number[] = [];
  private readonly known = new Map<string, number>();
  private readonly literals: Expression[] = [];
  private readonly narrow = oncePerNode((node): number => this.findNarrow(node));
  private readonly wide = oncePerNode((node): number => this.findWide(node));

  constructor(private readonly sizes: Sizes) {}

  private step(op: string, args: number[], detail?: string | number): number {
    const key = `${op} ${args} ${detail}`;
    if (!this.known.has(key)) this.known.set(key, this.steps.push({ op, args, detail }) - 1);
    return this.known.get(key) as number;
  }

  /** Slots are shared by spelling and never by value, so that the steps do not depend on any number. */
  private slot(node: Expression, value: Complex, wide: boolean): number {
    const spelling = (n: Expression): string => {
      if (n.kind !== 'number') return n.name;
      if (!this.literals.includes(n)) this.literals.push(n);
      return String(this.sizes.general ? this.literals.indexOf(n) : n.value);
    };
    const key = `slot ${wide} ${nodesOf(node).map(spelling)}`;
    if (!this.known.has(key)) {
      const size = Math.max(Math.abs(value.re), Math.abs(value.im));
      const own = size > 0 ? Math.floor(Math.log2(size)) : 0;
      const [x, y] = isPole(value) ? [0, 0] : [value.re / 2 ** own, value.im / 2 ** own];
      const exponent = size > 0 ? Math.max(-1e18, Math.min(own + value.scale, 1e18)) : -(2 ** 70);
      const factor = wide ? 1 : 2 ** Math.min(exponent, SHRUNK);
      const index = this.slots.push(x * factor, y * factor, exponent, +isPole(value)) / 4 - 1;
      this.known.set(key, this.step(wide ? 'wide_slot' : 'slot', [], index));
    }
    return this.known.get(key) as number;
  }

  private multiplyOut(base: number, exponent: number): number {
    if (exponent === 1) return base;
    if (exponent === 0.5) return this.step('root', [base]);
    if (exponent % 2 === 0) return this.step('square', [this.multiplyOut(base, exponent / 2)]);
    const rest = exponent % 1 || 1;
    const factors = [exponent - rest, rest].map((part) => this.multiplyOut(base, part));
    return this.step('mul', factors);
  }

  /** The two sides of a sum that needs care and can be added in narrow form. */
  private sidesOf(node: Expression): Expression[] | undefined {
    const { constant, bound, floored } = this.sizes;
    if (node.kind !== 'call' || !['+', '-'].includes(node.name) || constant(node)) return undefined;
    // A chain of sums stays under f32's 2^128 as long as every term is under 2^118.
    const roomy = node.args.every((arg) => bound(arg) === Infinity || bound(arg) < 118);
    return roomy && (bound(node) === Infinity || floored(node)) ? node.args : undefined;
  }

  private termsOf(node: Expression): Expression[] {
    return this.sidesOf(node)?.flatMap((side) => this.termsOf(side)) ?? [node];
  }

  private hugeTermsOf(chain: Expression): Expression[] {
    return this.termsOf(chain).filter((term) => this.sizes.bound(term) === Infinity && !this.sizes.constant(term));
  }

  /** Terms that are shrunk in the same way reach the same size, and could cancel. All but the first get own ceilings. */
  private ceilingsIn(chain: Expression): Map<Expression, number> {
    const firsts = new Map<string, number>();
    const ceilings = new Map<Expression, number>();
    for (const term of this.hugeTermsOf(chain)) {
      const floored = this.sizes.floored(term);
      const id = floored ? this.wide(term) : this.narrow(term);
      const { op } = this.steps[id];
      const direct = op.startsWith('c_') ? 'hyperbolic' : `power ${this.sizes.expandedExponent(term)}`;
      const way = floored || op === 'narrow' ? 'wide' : direct;
      if (!firsts.has(way)) firsts.set(way, id);
      // Equal terms have one id, and still cancel.
      if (firsts.get(way) !== id) ceilings.set(term, SHRUNK - 4 - ((id * Math.PI) % 4));
    }
    return ceilings;
  }

  /** See `lift` in the shader library. */
  private liftOf(chain: Expression): number {
    const terms = this.termsOf(chain);
    const sized = terms.filter(this.sizes.floored).map(this.wide);
    const lift = this.step('lift', [sized.reduce((a, b) => this.step('w_larger', [a, b]))]);
    const others = terms.filter((term) => !this.sizes.floored(term));
    return others.reduce((soFar, term) => this.step('lift_beside', [soFar, this.narrow(term)]), lift);
  }

  /** Adds a chain of terms in the order written, each shrunk on its own. */
  sum(chain: Expression): number {
    if (!this.sidesOf(chain)) return this.narrow(chain);
    const ceilings = this.ceilingsIn(chain);
    const lift = this.sizes.floored(chain) ? [this.liftOf(chain)] : [];
    const total = (node: Expression): number => {
      const sides = this.sidesOf(node);
      if (sides) return this.step('name' in node && node.name === '+' ? 'add' : 'sub', sides.map(total));
      const [floored, ceiling] = [this.sizes.floored(node), ceilings.get(node)];
      if (!floored && !ceiling) return this.narrow(node);
      const wide = ceiling ? this.step('w_under', [this.wide(node)], ceiling) : this.wide(node);
      return floored ? this.step('lifted', [wide, ...lift]) : this.step('narrow', [wide]);
    };
    return total(chain);
  }

  private findNarrow(node: Expression): number {
    const constant = this.sizes.constant(node);
    if (constant) return this.slot(node, constant, false);
    if (node.kind !== 'call') return this.step('input', [], namesIn(node)[0]);
    const { name, args } = node;
    const direct = (op: string): number =>
      this.step(
        op,
        args.map((arg) => this.narrow(arg)),
      );
    const exact = this.sizes.bound(node) < Infinity;
    // Of two huge terms the larger must give the direction, and only the wide form knows which that is.
    if (this.sidesOf(node))
      return this.hugeTermsOf(node).length < 2 ? this.sum(node) : this.step('narrow', [this.wide(node)]);
    if ((name === '+' || name === '-') && exact) return direct(name === '+' ? 'add' : 'sub');
    if ([...LINEAR, ...EXPONENTIAL, 'tan', 'tanh'].includes(name) && (exact || !LINEAR.includes(name)))
      return direct(`c_${name}`);
    if (['asin', 'acos', 'atan'].includes(name)) return this.step(`c_${name}`, [this.wide(args[0])]);
    if (name === 'log' || name === 'arg') return this.step(`c_${name}`, [this.polar(args[0])]);
    if (name === '*' && exact) return direct('mul');
    const exponent = this.sizes.expandedExponent(node) ?? 0;
    if (
      exponent > 0 &&
      !this.sizes.poles &&
      (exponent >= 1 || exact) &&
      (exact || exponent >= 2 || this.sizes.bound(args[0]) < Infinity)
    ) {
      const base = this.narrow(args[0]);
      return this.multiplyOut(exact ? base : this.step('capped', [base], 2 ** (110.2 / exponent - 0.5)), exponent);
    }
    return this.step('narrow', [this.wide(node)]);
  }

  private findWide(node: Expression): number {
    const wide = this.ordinaryWide(node);
    const odd = node.kind === 'call' && ODD.includes(node.name) && this.sizes.floored(node);
    return odd ? this.step('w_odd', [wide, this.wide(node.args[0])]) : wide;
  }

  private ordinaryWide(node: Expression): number {
    const constant = this.sizes.constant(node);
    if (constant) return this.slot(node, constant, true);
    const passesFloor = node.kind === 'call' && !ODD.includes(node.name) && this.sizes.floored(node);
    if (node.kind !== 'call' || (this.sizes.bound(node) < Infinity && !passesFloor))
      return this.step('widen', [this.narrow(node)]);
    const { name, args } = node;
    const [a, b] = args;
    if (name === 'exp') return this.step('w_exp', [this.narrow(a)]);
    if (EXPONENTIAL.includes(name)) {
      return this.step(name.endsWith('h') ? 'regrow_by_re' : 'regrow_by_im', [this.narrow(node), this.narrow(a)]);
    }
    if (name === 'cot') return this.step('w_inverse', [this.wide(call('tan', args))]);
    if (name === '/') {
      const inverse = this.step('w_inverse', [this.wide(b)]);
      const isOne = !this.sizes.general && a.kind === 'number' && a.value === 1;
      return isOne ? inverse : this.step('w_mul', [this.wide(a), inverse]);
    }
    if (name === '-') return this.step('w_add', [this.wide(a), this.step('w_neg', [this.wide(b)])]);
    if (name !== '^')
      return this.step(
        { '+': 'w_add', '*': 'w_mul' }[name] ?? `w_${name}`,
        args.map((arg) => this.wide(arg)),
      );
    const exponent = this.sizes.expandedExponent(node);
    // Written without names, the exponent can become neither complex nor huge while this program is in use.
    const [re, im] =
      this.sizes.general || namesIn(b).length > 0 ? [NaN, NaN] : parts(this.sizes.constant(b) as Complex);
    const op = im === 0 && Math.abs(re) < 1e4 ? 'w_pow_real' : 'w_pow';
    if (exponent === undefined) return this.step(op, [this.polar(a), this.narrow(b)]);
    // A mantissa is so near 1 that its 64th power still fits.
    const mantissa = this.multiplyOut(this.step('mantissa', [this.wide(a)]), Math.abs(exponent));
    const power = this.step('w_raised', [mantissa, this.wide(a)], Math.abs(exponent));
    return exponent < 0 ? this.step('w_inverse', [power]) : power;
  }

  private polar(node: Expression): number {
    if (node.kind === 'call' && !this.sizes.constant(node)) {
      if (node.name === 'exp') return this.step('polar_exp', [this.narrow(node.args[0])]);
      if (node.name === 'conj') return this.step('polar_conj', [this.polar(node.args[0])]);
      if (node.name === 'abs') return this.step('c_re', [this.polar(node.args[0])]);
    }
    return this.step('polar', [this.wide(node)]);
  }
}

/** Spells every kind of power as `^` or `exp`. */
function normalise(node: Expression): Expression {
  if (node.kind !== 'call') return node;
  const args = node.args.map(normalise);
  if (node.name === 'sqr' || node.name === 'sqrt') return call('^', [args[0], number(node.name === 'sqr' ? 2 : 0.5)]);
  if (node.name !== '^' && node.name !== 'pow') return { ...node, args };
  return args[0].kind === 'name' && args[0].name === 'e' ? call('exp', [args[1]]) : call('^', args);
}

/**
 * In a `general` program the steps do not depend on the numbers in the text either, so those can be dragged.
 * No variable is larger than 2^input; the smaller that is, the fewer guards are needed.
 */
export function lower(formula: Expression, constants: Variables, general = false, input = ANY_INPUT): Program {
  const tree = normalise(formula);
  const sizes = new Sizes(tree, constants, general, input);
  const lowering = new Lowering(sizes);
  // A huge result escapes whichever term leads, and must keep the lesser terms for the plotting test.
  const result = lowering.sum(tree);
  return { steps: lowering.steps, result, slots: lowering.slots, poles: sizes.poles };
}

export function constantsFrom(values: Record<string, [number, number]>): Variables {
  return Object.fromEntries(Object.entries(values).map(([name, [re, im]]) => [name, complex(re, im)]));
}
