// Writes a deep program as calls of the numeric library, with an exponent beside every value.
import { Lines, type Compiled, type Line, type Value } from '../compile/code';
import type { Forms } from '../compile/entries';
import { primitive } from '../compile/functions';
import { isCall, type Call, type Step } from '../compile/program';
import type { DeepProgram, Stage } from './program';

// In octaves.
/**
 * A cell whose difference has grown to the share `alone` of the reference goes on by itself. Plain floats then have
 * room for it even when a critical point squares it. One that is thrown there from under `detailed` has lost its
 * detail, and needs a reference nearer by.
 */
const SHARES = { gpu: { alone: -5, detailed: -15 }, cpu: { alone: -14, detailed: -36 } };
type Shares = (typeof SHARES)['gpu'];
/** A value this far under the reference's is lost in the rounding of that, so the step is taken again in plain form. */
const LOST = 6;

/** Each reference's header begins with these, and goes on with two slopes a variable and the columns of the start. */
export const HEADER = ['origin', 'across', 'down', 'skips'] as const;

/** Its inputs are `column 3`, `delta 0` and the like. */
export interface DeepCode {
  lines: Line[];
  results: Record<string, Value>;
}

class Lowering implements Forms {
  readonly lines = new Lines();
  readonly call = this.lines.call;
  readonly keepsTiny = true;
  readonly isExact = (): boolean => false;
  private readonly known = new Map<Step, Value<'Wide'>>();

  constructor(
    private readonly stage: Stage,
    private readonly variables: string[],
    firstColumn = 0,
  ) {
    stage.columns.forEach((column, k) => this.known.set(column, this.input(`column ${firstColumn + k}`)));
  }

  input<F = 'Wide'>(name: string): Value<F> {
    return this.lines.add({ kind: 'input', name });
  }

  /** What the kernel works out for an input before the stage begins. */
  position?: Value<'Wide'>;

  private find(step: Step): Value<'Wide'> {
    if (!isCall(step)) {
      const [, next = '', name] = /^∆(next )?(.*)$/.exec((step as { name: string }).name) as string[];
      if (name === 'position' && this.position !== undefined) return this.position;
      return this.input(name === 'pixel' ? name : `${next ? 'next' : 'delta'} ${this.variables.indexOf(name)}`);
    }
    const { wide, sinks } = primitive(step.op);
    const value = wide ? wide(this, step) : this.call('widen', this.narrow(step));
    return sinks === 'odd' ? this.call('w_odd', value, this.wide(step.args[0])) : value;
  }

  readonly wide = (step: Step): Value<'Wide'> =>
    this.known.get(step) ?? (this.known.set(step, this.find(step)).get(step) as Value<'Wide'>);

  readonly narrow = (step: Step): Value<'Narrow'> =>
    (isCall(step) && !this.stage.columns.includes(step)
      ? primitive(step.op).narrow?.(this, step as Call)
      : undefined) ?? this.call('narrow', this.wide(step));

  readonly polar = (step: Step): Value<'Polar'> => this.call('polar', this.wide(step));

  result(name: string): Value<'Wide'> {
    return this.wide(this.stage.results[name]);
  }

  test(name: string): Value<'bool'> {
    return this.call('holds', this.narrow(this.stage.results[name]));
  }

  /** Whether the cell has parted from the reference while its `difference` was too small to survive that. */
  parted(difference: Value<'Wide'>, { detailed }: Shares): Value<'bool'> {
    const tests = Object.keys(this.stage.results).filter((name) => name.startsWith('parting '));
    const unit = this.result('the unit');
    const never = this.call('w_exceeds', unit, unit, { plain: 1 });
    const any = tests.reduce((found, name) => this.call('one_of', found, this.test(name)), never);
    return tests.length === 0
      ? never
      : this.call('only_if', this.call('w_exceeds', unit, difference, { plain: -detailed }), any);
  }

  largest(values: Value<'Wide'>[]): Value<'Wide'> {
    return values.reduce((a, b) => this.call('w_larger', a, b));
  }

  /** Only the lines that the results need. */
  code(results: DeepCode['results']): DeepCode {
    const { all } = this.lines;
    const [lines, places] = [[] as Line[], new Map<number, Value>()];
    const keep = (value: Value): Value => {
      const line = all[value];
      if (!places.has(value)) {
        const own =
          line.kind === 'call'
            ? { ...line, args: line.args.map((arg) => (typeof arg === 'number' ? keep(arg) : arg)) }
            : line;
        places.set(value, (lines.push(own) - 1) as Value);
      }
      return places.get(value) as Value;
    };
    return { results: Object.fromEntries(Object.entries(results).map(([name, value]) => [name, keep(value)])), lines };
  }
}

const numbered = (name: string, values: Value[]): DeepCode['results'] =>
  Object.fromEntries(values.map((value, k) => [`${name} ${k}`, value]));

/** From `offset`, in cells from the centre, to `delta k`, `pixel` and `parted`. */
function lowerStart({ start, variables }: DeepProgram, shares: Shares): DeepCode {
  const forms = new Lowering(start, variables, HEADER.length + 2 * variables.length);
  const { call } = forms;
  const column = (k: number): Value<'Wide'> => forms.input(`column ${k}`);
  const mapped = (first: number, z: Value<'Wide'>): Value<'Wide'> =>
    call('w_add', call('w_mul', column(first), call('w_re', z)), call('w_mul', column(first + 1), call('w_im', z)));
  const position = call(
    'w_add',
    column(HEADER.indexOf('origin')),
    mapped(HEADER.indexOf('across'), call('widen', forms.input<'Narrow'>('offset'))),
  );
  forms.position = position;
  const skips = call('holds', call('mantissa', column(HEADER.indexOf('skips'))));
  const deltas = variables.map((name, k) =>
    call('w_choose', skips, mapped(HEADER.length + 2 * k, position), forms.result(name)),
  );
  return forms.code({
    ...numbered('delta', deltas),
    pixel: forms.result('pixel'),
    parted: forms.parted(position, shares),
  });
}

/** Gives `next k`; `delta k`, which is from the reference's start if `rebased`; `escaped`, `alone` and `parted`. */
function lowerStep({ step, variables, rebases }: DeepProgram, shares: Shares): DeepCode {
  const forms = new Lowering(step, variables);
  const { call } = forms;
  const next = variables.map((name) => call('carried', forms.result(name)));
  const again = rebases ? variables.map((name) => forms.result(`again ${name}`)) : next;
  const nearer = call('w_exceeds', forms.largest(next), forms.largest(again), { plain: 0 });
  const rebased = rebases ? call('one_of', nearer, forms.input<'bool'>('last')) : nearer;
  const deltas = rebases ? next.map((value, k) => call('w_choose', rebased, again[k], value)) : next;
  const alone = variables
    .map((name, k) =>
      call('w_exceeds', deltas[k], call('w_larger', forms.result(`reference ${name}`), forms.result('the unit')), {
        plain: shares.alone,
      }),
    )
    .reduce((a, b) => call('one_of', a, b));
  return forms.code({
    ...numbered('next', next),
    ...numbered('delta', deltas),
    rebased,
    escaped: forms.test('the stop'),
    alone,
    parted: forms.parted(forms.largest(variables.map((_, k) => forms.input(`delta ${k}`))), shares),
  });
}

/** Gives the members of the plain program's state, `pixel`, z `before` and `after` the step, `lost` and `leapt`. */
function lowerFinish({ finish, variables }: DeepProgram, state: Compiled['state'], shares: Shares): DeepCode {
  const forms = new Lowering(finish, variables);
  const { call } = forms;
  const narrow = (name: string): Value<'Narrow'> => call('narrow', forms.result(name));
  const lost = call(
    'w_exceeds',
    forms.result('reference z'),
    call('w_larger', forms.result('after z'), forms.result('the unit')),
    { plain: LOST },
  );
  const members = state.map(({ name, form, variable }) => {
    const whole = call('w_choose', lost, forms.result(`before ${variable}`), forms.result(`after ${variable}`));
    return [`state ${name}`, form === 'Wide' ? whole : call('narrow', whole)];
  });
  const [before, after] = ['delta', 'next'].map((name) =>
    forms.largest(variables.map((_, k) => forms.input(`${name} ${k}`))),
  );
  return forms.code({
    ...(Object.fromEntries(members) as DeepCode['results']),
    pixel: narrow('before pixel'),
    before: narrow('before z'),
    after: call('c_sided', narrow('after z'), forms.test('x is past'), forms.test('y is past'), narrow('the limit')),
    lost,
    leapt: call('w_exceeds', after, before, { plain: shares.alone - shares.detailed }),
  });
}

export function lower(
  program: DeepProgram,
  state: Compiled['state'],
  backend: 'gpu' | 'cpu',
): Record<'start' | 'step' | 'finish', DeepCode> {
  const shares = SHARES[backend];
  return {
    start: lowerStart(program, shares),
    step: lowerStep(program, shares),
    finish: lowerFinish(program, state, shares),
  };
}
