// Turns a formula into straight-line calls of the functions in shaders/lib/complex.wgsl.
//
// A value has up to three forms, each computed at most once and only if something asks for it:
//   narrow  two floats; a value too large for them is shrunk along its own direction
//   wide    two floats and an exponent, for operands whose size may yet be divided away
//   polar   log2 of the modulus, and the argument in turns
import { complex, evaluator, isPole, parts, type Complex, type Variables } from './complex';
import { call, namesIn, nodesOf, number, type Expression } from './tree';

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

// Bounds on sizes, as log2.
const ANY_INPUT = 51;
const SMALL_CONSTANT = 20;
const FITS = 125;
const SHRUNK = 100;
const LARGEST_EXPANDED_POWER = 64;
const LINEAR = ['neg', 'conj', 'reverse', 're', 'im'];
const EXPONENTIAL = ['sinh', 'cosh', 'sin', 'cos'];

class Lowering {
  readonly steps: Step[] = [];
  readonly slots: number[] = [];
  poles = false;
  private readonly known = new Map<string, number>();
  private readonly folded = new Map<Expression, Complex | undefined>();
  private readonly literals: Expression[] = [];
  private readonly bounds = new Map<Expression, number>();

  constructor(
    private readonly constants: Variables,
    private readonly general: boolean,
    private readonly input: number,
  ) {}

  /** Whether the node divides by, or takes the logarithm of, something that varies. */
  risksPole(node: Expression): boolean {
    if (node.kind !== 'call' || this.constant(node)) return false;
    if (node.name === '/') return !this.constant(node.args[1]);
    if (node.name !== '^') return ['log', 'cot', 'arg'].includes(node.name);
    const [base, exponent] = node.args;
    return (
      !this.constant(base) &&
      (this.general || namesIn(exponent).length > 0 || !(Number(this.constant(exponent)?.re) > 0))
    );
  }

  private constant(node: Expression): Complex | undefined {
    if (!this.folded.has(node)) {
      const fixed =
        node.kind === 'call'
          ? node.args.every((arg) => this.constant(arg))
          : namesIn(node).every((name) => name in this.constants);
      this.folded.set(node, fixed ? evaluator(node)(this.constants) : undefined);
    }
    return this.folded.get(node);
  }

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
      return String(this.general ? this.literals.indexOf(n) : n.value);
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

  /** The exponent, if it is written as a whole or half number that multiplication handles better than a logarithm. */
  private expandedExponent(node: Expression): number | undefined {
    if (node.kind !== 'call' || node.name !== '^') return undefined;
    const exponent = node.args[1];
    // A square root and a square are written without a number that could be dragged.
    const implied = exponent.kind === 'number' && exponent.end === exponent.at;
    if (namesIn(exponent).length > 0 || (this.general && !implied)) return undefined;
    const [re, im] = parts(this.constant(exponent) as Complex);
    const usable = im === 0 && re !== 0 && Number.isInteger(2 * re) && Math.abs(re) <= LARGEST_EXPANDED_POWER;
    return usable ? re : undefined;
  }

  /** A bound on the true size, or Infinity if the narrow form may have been shrunk. */
  private bound(node: Expression): number {
    if (!this.bounds.has(node)) {
      const bound = this.findBound(node);
      this.bounds.set(node, bound <= FITS ? bound : Infinity);
    }
    return this.bounds.get(node) as number;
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

  private multiplyOut(base: number, exponent: number): number {
    if (exponent === 1) return base;
    if (exponent === 0.5) return this.step('root', [base]);
    if (exponent % 2 === 0) return this.step('square', [this.multiplyOut(base, exponent / 2)]);
    const rest = exponent % 1 || 1;
    const factors = [exponent - rest, rest].map((part) => this.multiplyOut(base, part));
    return this.step('mul', factors);
  }

  narrow(node: Expression): number {
    const constant = this.constant(node);
    if (constant) return this.slot(node, constant, false);
    if (node.kind !== 'call') return this.step('input', [], namesIn(node)[0]);
    const { name, args } = node;
    const direct = (op: string): number =>
      this.step(
        op,
        args.map((arg) => this.narrow(arg)),
      );
    const exact = this.bound(node) < Infinity;
    if (name === '+' || name === '-') {
      // A chain of sums stays under f32's 2^128 as long as every term is under 2^118.
      const roomy = args.every((arg) => this.bound(arg) === Infinity || this.bound(arg) < 118);
      if (roomy || exact) return direct(name === '+' ? 'add' : 'sub');
    }
    if ([...LINEAR, ...EXPONENTIAL, 'tan', 'tanh'].includes(name) && (exact || !LINEAR.includes(name)))
      return direct(`c_${name}`);
    if (['asin', 'acos', 'atan'].includes(name)) return this.step(`c_${name}`, [this.wide(args[0])]);
    if (name === 'log' || name === 'arg') return this.step(`c_${name}`, [this.polar(args[0])]);
    if (name === '*' && exact) return direct('mul');
    const exponent = this.expandedExponent(node) ?? 0;
    if (
      exponent > 0 &&
      !this.poles &&
      (exponent >= 1 || exact) &&
      (exact || exponent >= 2 || this.bound(args[0]) < Infinity)
    ) {
      const base = this.narrow(args[0]);
      return this.multiplyOut(exact ? base : this.step('capped', [base], 2 ** (110 / exponent - 0.5)), exponent);
    }
    return this.step('narrow', [this.wide(node)]);
  }

  private wide(node: Expression): number {
    const constant = this.constant(node);
    if (constant) return this.slot(node, constant, true);
    if (node.kind !== 'call' || this.bound(node) < Infinity) return this.step('widen', [this.narrow(node)]);
    const { name, args } = node;
    const [a, b] = args;
    if (name === 'exp') return this.step('w_exp', [this.narrow(a)]);
    if (EXPONENTIAL.includes(name)) {
      return this.step(name.endsWith('h') ? 'regrow_by_re' : 'regrow_by_im', [this.narrow(node), this.narrow(a)]);
    }
    if (name === 'cot') return this.step('w_inverse', [this.wide(call('tan', args))]);
    if (name === '/') return this.step('w_mul', [this.wide(a), this.step('w_inverse', [this.wide(b)])]);
    if (name === '-') return this.step('w_add', [this.wide(a), this.step('w_neg', [this.wide(b)])]);
    if (name !== '^')
      return this.step(
        { '+': 'w_add', '*': 'w_mul' }[name] ?? `w_${name}`,
        args.map((arg) => this.wide(arg)),
      );
    const exponent = this.expandedExponent(node);
    // Written without names, the exponent can become neither complex nor huge while this program is in use.
    const [re, im] = this.general || namesIn(b).length > 0 ? [NaN, NaN] : parts(this.constant(b) as Complex);
    const op = im === 0 && Math.abs(re) < 1e4 ? 'w_pow_real' : 'w_pow';
    if (exponent === undefined) return this.step(op, [this.polar(a), this.narrow(b)]);
    // A mantissa is so near 1 that its 64th power still fits.
    const mantissa = this.multiplyOut(this.step('mantissa', [this.wide(a)]), Math.abs(exponent));
    const power = this.step('w_raised', [mantissa, this.wide(a)], Math.abs(exponent));
    return exponent < 0 ? this.step('w_inverse', [power]) : power;
  }

  private polar(node: Expression): number {
    if (node.kind === 'call' && !this.constant(node)) {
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
  const lowering = new Lowering(constants, general, input);
  lowering.poles = nodesOf(tree).some((node) => lowering.risksPole(node));
  const result = lowering.narrow(tree);
  return { steps: lowering.steps, result, slots: lowering.slots, poles: lowering.poles };
}

export function constantsFrom(values: Record<string, [number, number]>): Variables {
  return Object.fromEntries(Object.entries(values).map(([name, [re, im]]) => [name, complex(re, im)]));
}
