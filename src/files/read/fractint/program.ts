// A formula of Fractint's as the text of a Morphogen program.
import { lookUp, nearest } from '../../../core/text';
import { BUILT_IN, GREEK } from '../../../expression/formula/names';
import type { Fail } from '../../../expression/parser';
import { VOCABULARY } from '../../../field/compile/functions';
import { FRACTINT_FUNCTIONS, MENUS } from '../../../field/fractint-functions';
import type { Span } from '../../../structure/grammar/span';
import { sectionsOf, type Node } from './syntax';

export interface Surroundings {
  /** The names of fn1 to fn4. */
  functions: string[];
  /** What `pixel` stands for, if the view bends it. */
  place?: string[];
  /** The values of maxit, center and the like. */
  given: Record<string, string>;
}

/** A piece of a program, with how tightly it binds: 0 for a choice, 1 for a test, and 5 for what needs no brackets. */
interface Code {
  text: string;
  rank: number;
}

/** Past this one of Fractint's floats is infinite. A step later it is NaN, and fails any test. */
const OVERFLOWS = '1.79e308';
/** These names mean something else in a program, or are refused there. */
const RENAMED = { abs: 'parts', log: 'safelog', ceil: 'ceiling', round: 'rounded' };
const RANKS: Record<string, number> = { '+': 2, '-': 2, '*': 3, '/': 3, '^': 4 };
const atom = (text: string): Code => ({ text, rank: 5 });
const held = ({ text, rank }: Code, least: number): string => (rank < least ? `(${text})` : text);
const testOf = (code: Code): string => (code.rank === 1 ? `(${code.text})` : `${held(code, 2)} != 0`);
const namesIn = (node: Node): string[] => [node.text, ...(node.args ?? []).flatMap(namesIn)];
const targetsIn = ({ text, args = [] }: Node): string[] => [
  ...(text === '=' ? [args[0].text] : []),
  ...args.flatMap(targetsIn),
];

class Writer {
  readonly definitions = new Map<string, string>();
  /** First values for the names that are read before they are set. */
  readonly starts = new Map<string, string>();
  lines: string[] = [];
  private readonly set = new Set<string>();
  private readonly names = new Map<string, string>();
  /** For each open `if`: the test of the present branch, and of all that is still to come. */
  private readonly open: { taken: string; left: string; at: number }[] = [];
  private made = 0;

  constructor(
    private readonly used: string[],
    private readonly assigned: string[],
    private readonly around: Surroundings,
    private readonly fail: Fail,
  ) {}

  private fresh(stem: string): string {
    let name;
    do name = `${stem}${++this.made}`;
    while (this.used.includes(name));
    return name;
  }

  private nameFor(name: string): string {
    const word = /^([a-z]+)\d*$/.exec(name)?.[1] ?? '';
    const taken = [
      ...BUILT_IN.slice(1),
      ...MENUS,
      ...Object.values(RENAMED),
      'w',
      'init',
      'until',
      'spot',
      'const',
      'chance',
      'overflowed',
      'spoilt',
    ];
    const clashes =
      !word ||
      taken.includes(word) ||
      GREEK.has(word) ||
      lookUp(VOCABULARY, word) ||
      lookUp(FRACTINT_FUNCTIONS, word) ||
      /^p\d?$/.test(name);
    if (!this.names.has(name)) this.names.set(name, clashes ? this.fresh(`my${name.replace(/[^a-z]/g, '')}`) : name);
    return this.names.get(name) as string;
  }

  private predefined(name: string): string | undefined {
    if (/^(p[1-5]|pi|e|scrnpix|scrnmax)$/.test(name)) return name;
    if (name === 'whitesq') return '(re(scrnpix) + im(scrnpix) - 2*floor((re(scrnpix) + im(scrnpix))/2))';
    return name === 'pixel'
      ? this.around.place
        ? 'spot'
        : name
      : lookUp({ ...this.around.given, rand: 'chance' }, name);
  }

  private read(name: string): string {
    const given = this.predefined(name);
    if (!this.assigned.includes(name)) return given ?? '0';
    if (!this.set.has(name)) this.starts.set(this.nameFor(name), given ?? '0');
    return this.nameFor(name);
  }

  private assign(name: string, value: Code): Code {
    const taken = this.open.at(-1)?.taken;
    this.lines.push(
      `${this.nameFor(name)} = ${taken ? `${taken} ? ${held(value, 2)} : ${this.read(name)}` : value.text}`,
    );
    this.set.add(name);
    return atom(this.nameFor(name));
  }

  private call({ text, at }: Node, arg: Code): Code {
    const menu = /^fn[1-4]$/.test(text) ? +text[2] - 1 : undefined;
    const name = menu === undefined ? text : this.around.functions[menu];
    const meaning = lookUp(FRACTINT_FUNCTIONS, name);
    if (text === 'srand') return arg;
    if (!meaning)
      throw this.fail(
        at,
        `unknown function "${name}": did you mean ${nearest(name, Object.keys(FRACTINT_FUNCTIONS))}?`,
      );
    if (name === 'sqr' && this.used.includes('lastsqr')) {
      const kept = this.fresh('base');
      this.lines.push(
        `${kept} = ${this.open.length > 0 ? `${this.open[this.open.length - 1].taken} ? ${held(arg, 2)} : 0` : arg.text}`,
      );
      this.assign('lastsqr', atom(`sqr(abs(${kept}))`));
      return atom(`sqr(${kept})`);
    }
    const plain = /^([a-z]+)\(t\)$/.exec(meaning)?.[1];
    const own = menu === undefined ? (plain ?? lookUp(RENAMED, name) ?? name) : MENUS[menu];
    if (own !== plain) this.definitions.set(own, `${own}(t) = ${meaning}`);
    return atom(`${own}(${arg.text})`);
  }

  value(node: Node): Code {
    const { text, args } = node;
    if (!args) return atom(/^[\d.]/.test(text) ? text.replace(/^\./, '0.').replace(/\.(?!\d)/, '') : this.read(text));
    if (text === '=') return this.assign(args[0].text, this.value(args[1]));
    const [a, b] = args.map((arg) => this.value(arg));
    if (text === '|') return atom(`sqr(abs(${a.text}))`);
    if (text === ',') return { text: `${held(a, 2)} + i*${held(b, 5)}`, rank: 2 };
    if (/^[a-z]/.test(text)) return this.call(node, a);
    if (!b) return atom(`(-${held(a, 5)})`);
    if (text === '&&' || text === '||') return { text: `${testOf(a)} ${text} ${testOf(b)}`, rank: 1 };
    const rank = RANKS[text] ?? 1;
    const [left, right] = [a, b].map((code) =>
      code.rank === 1 && rank === 1 ? { text: `1*(${code.text})`, rank: 3 } : code,
    );
    const gap = rank > 2 ? '' : ' ';
    return { text: `${held(left, rank === 4 ? 5 : rank)}${gap}${text}${gap}${held(right, rank + 1)}`, rank };
  }

  private branch(within: string | undefined, condition: Node | undefined, at: number): void {
    if (!condition) return void this.open.push({ taken: within as string, left: '0 > 1', at });
    if (within) this.open.push({ taken: within, left: '', at });
    const test = testOf(this.value(condition));
    if (within) this.open.pop();
    const taken = this.fresh('when');
    this.lines.push(`${taken} = ${within ? `${within} && ${test}` : test}`);
    this.open.push({ taken, left: within ? `(${within} && !${taken})` : `!${taken}`, at });
  }

  /** Whether the last section assigns it. */
  changes(variable: string): boolean {
    return this.lines.some((line) => line.startsWith(`${variable} = `));
  }

  /** The variables that a piece of the program reads. */
  variablesIn({ text }: Code): string[] {
    const words = new Set(text.match(/\b[a-z]\w*/g));
    return [...this.names.values()].filter((name) => words.has(name));
  }

  /** Returns the value of the last statement. */
  section(statements: Node[]): Code | undefined {
    let last: Code | undefined;
    this.lines = [];
    for (const node of statements) {
      const { text, args, at } = node;
      if (text === 'if' && args) this.branch(this.open.at(-1)?.taken, args[0], at);
      else if (/^(elseif|else|endif)$/.test(text)) {
        const closed = this.open.pop();
        if (!closed) throw this.fail(at, `this ${text} has no "if"`);
        if (text !== 'endif') this.branch(closed.left, args?.[0], closed.at);
      } else if (this.open.length > 0 && text !== '=' && this.assigned.includes('the test'))
        last = this.assign('the test', this.value(node));
      else last = this.value(node);
    }
    if (this.open.length > 0) throw this.fail(this.open[0].at, 'this "if" has no "endif"');
    return last;
  }
}

export function programFrom(body: Span, around: Surroundings, fail: Fail): { formula: string; used: string[] } {
  const [init, loop] = sectionsOf(body, fail);
  const used = [...init, ...loop].flatMap(namesIn);
  // Where the loop ends in an if block, each of its branches has a test of its own.
  const assigned = [
    'z',
    'lastsqr',
    ...[...init, ...loop].flatMap(targetsIn),
    ...(loop.at(-1)?.text === 'endif' ? ['the test'] : []),
  ];
  const writer = new Writer(used, assigned, around, fail);
  writer.section(init);
  const first = writer.lines;
  if (!writer.changes('z')) writer.starts.set('z', '0');
  const test = writer.section(loop);
  if (!test) throw fail(body.at + body.text.length, 'there is no loop: expected statements and a test after the ":"');
  const chance = used.includes('rand') ? ['chance = (w - z + 1 + i)/2'] : [];
  const isBounded = /^sqr\(abs\(\w+\)\) </.test(test.text);
  const watched = isBounded ? [] : writer.variablesIn(test).filter((name) => writer.changes(name));
  const overflow = watched.map((name) => `abs(${name}) > ${OVERFLOWS}`).join(' || ');
  const starts = [
    ...(around.place ?? []),
    ...chance,
    ...[...writer.starts].map(([name, value]) => `${name} = ${value}`),
  ];
  const lines = [
    ...[...writer.definitions.values()].sort(),
    ...[...starts, ...first, ...(overflow ? ['overflowed = 0'] : [])].map((line) => `init: ${line}`),
    ...chance,
    ...writer.lines,
    ...(writer.changes('z') ? [] : ['z = z']),
    ...(overflow ? [`spoilt = overflowed > 0; overflowed = ${overflow} ? 1 : 0`] : []),
    `until: ${test.rank === 1 ? `!(${test.text})` : `${held(test, 2)} == 0`}${overflow && ' || spoilt'}`,
  ];
  return { formula: lines.join('\n'), used };
}
