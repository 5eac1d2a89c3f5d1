// Reads the rules, words and expressions that .lsys and cpfg files have in common.
import { LIMITS } from '../../core/limits';
import { nearest } from '../../core/text';
import { IDENTIFIER, parseArithmetic } from '../../expression/arithmetic';
import type { Fail } from '../../expression/parser';
import { constantValue, isConstant, OVERFLOW, REAL_FUNCTIONS } from '../../expression/real';
import { nodesOf, number, substitute, variable, type Expression } from '../../expression/tree';
import { checkBalance, intern } from './alphabet';
import { DEEPEST_PATTERN, MOST_VARIABLES, type Grammar, type Module, type Pattern, type Rule } from './model';
import { ARROW, slice, split, topLevel, type Span } from './span';

const SYMBOL = /@[A-Za-z]|\?[A-Z]|\p{L}_(?:\{[^{}\s]{1,40}\}|[\p{L}\d])|\p{L}[ₐ-ₜᵢ-ᵥ₀-₉]|\S/gu;
const SUBSCRIPT = /(?<=.)[ₐ-ₜᵢ-ᵥ₀-₉]$/u;

const LONGEST_CONTEXT = 1000;

export interface Written {
  name: string;
  args: Span[];
  at: number;
}

/** The variables of one rule. A name that is assigned again takes a new slot. */
class Scope {
  readonly slots = new Map<string, number>();
  used = 0;

  declare(name: string): number {
    this.slots.set(name, this.used);
    return this.used++;
  }
}

export class RuleReader {
  /** Symbols written with something like "0,5" among their arguments, and where. */
  readonly commas = new Map<number, number>();

  constructor(
    private readonly grammar: Grammar,
    readonly fail: Fail,
    private readonly cpfg: boolean,
  ) {}

  expression(span: Span, scope = new Scope()): Expression {
    const dialect = { mathematical: false, powersGroupLeft: this.cpfg, functions: REAL_FUNCTIONS };
    const { defines } = this.grammar;
    const tree = substitute(parseArithmetic(span.text, span.at, dialect, this.fail), (name, at) => {
      if (scope.slots.has(name)) return variable(`$${scope.slots.get(name)}`, at);
      if (Object.hasOwn(defines, name)) return variable(name, at);
      if (name === 'pi' || name === 'π') return number(Math.PI, at);
      throw this.fail(at, `"${name}" is neither a parameter of this rule nor a define`);
    });
    for (const node of nodesOf(tree)) {
      if (
        node.kind !== 'call' ||
        !IDENTIFIER.test(node.name) ||
        node.name === 'neg' ||
        Object.hasOwn(REAL_FUNCTIONS, node.name)
      )
        continue;
      throw this.fail(
        node.at,
        `unknown function "${node.name}": did you mean ${nearest(node.name, Object.keys(REAL_FUNCTIONS))}?`,
      );
    }
    if (isConstant(tree) && Math.abs(constantValue(tree, defines)) >= OVERFLOW)
      throw this.fail(span.at, 'this is undefined or too large');
    return tree;
  }

  constant(span: Span, scope?: Scope): number {
    const tree = this.expression(span, scope);
    if (!isConstant(tree))
      throw this.fail(span.at, 'this must be a constant: it cannot use parameters or random numbers');
    return constantValue(tree, this.grammar.defines);
  }

  written(span: Span): Written[] {
    const found: Written[] = [];
    const outline = topLevel(span.text);
    for (const { 0: name, index } of outline.matchAll(SYMBOL)) {
      const last = found[found.length - 1];
      if (name === '(') {
        const close = outline.indexOf(')', index);
        if (close < 0) throw this.fail(span.at + index, 'this "(" is never closed');
        if (!last || last.args.length > 0 || '[]'.includes(last.name)) {
          throw this.fail(span.at + index, 'parameters must follow a symbol; branches are written with [ and ]');
        }
        last.args = split(slice(span, index + 1, close), /,/);
      } else if (name !== ')')
        found.push({
          name: name.replace(SUBSCRIPT, (mark) => `_${mark.normalize('NFKC')}`),
          args: [],
          at: span.at + index,
        });
      else if (!last?.args.length || outline.slice(last.at - span.at, index).includes(')')) {
        throw this.fail(span.at + index, 'this ")" closes nothing');
      }
    }
    return span.text === '*' ? [] : found;
  }

  word(span: Span, scope?: Scope): Module[] {
    const { letters } = this.grammar;
    const written = /^[εɛλ]$/.test(span.text) ? [] : this.written(span);
    const modules = written.map(({ name, args, at }): Module => {
      const symbol = intern(letters, name, args.length, at, this.fail);
      const joined = args.find(
        (arg, k) => k > 0 && /^\d/.test(arg.text) && /\d,$/.test(span.text.slice(0, arg.at - span.at).slice(-2)),
      );
      if (joined) this.commas.set(symbol, joined.at - 1);
      return { symbol, args: args.map((arg) => this.expression(arg, scope)) };
    });
    const places = written.map(({ at }) => at);
    checkBalance(modules, places, (symbol) => letters[symbol].bracket, ']', this.fail);
    checkBalance(
      modules,
      places,
      (symbol) => +(letters[symbol].name === '{') - +(letters[symbol].name === '}'),
      '}',
      this.fail,
    );
    return modules;
  }

  /** `counted` patterns name a count before the symbol's own parameters. */
  private patterns(span: Span | undefined, scope: Scope, counted = false): Pattern[] {
    // cpfg's "=" skips to the end of a branch, which the "]" after it does anyway.
    const written = span
      ? this.written(span).filter(({ name }, k, all) => name !== '=' || all[k + 1]?.name !== ']')
      : [];
    return written.map(({ name, args, at }) => {
      const slot = scope.used;
      if (counted && args.length === 0) throw this.fail(at, `name the count first, as in ${name}(n)`);
      for (const arg of args) {
        if (IDENTIFIER.exec(arg.text)?.[0] !== arg.text) throw this.fail(arg.at, 'expected the name of a parameter');
        if (scope.slots.has(arg.text)) throw this.fail(arg.at, `the parameter "${arg.text}" is named twice`);
        scope.declare(arg.text);
      }
      return { symbol: intern(this.grammar.letters, name, args.length - +counted, at, this.fail), slot };
    });
  }

  assignments(block: Span): { name: string; value: Span }[] {
    const statements = split(block, /;/).filter(({ text }) => text);
    return statements.map((statement) => {
      const match = /^([\p{L}_][\p{L}\d_]*)\s*=(?!=)/u.exec(statement.text);
      if (!match) throw this.fail(statement.at, 'only assignments such as "x = 1;" are supported in a block');
      return { name: match[1], value: slice(statement, match[0].length) };
    });
  }

  /** `{before} condition {after}`, each part optional. */
  private guard(span: Span, scope: Scope): Pick<Rule, 'locals' | 'condition'> {
    const locals: Rule['locals'] = [];
    let condition: Expression | undefined;
    for (const { 0: text, index } of span.text.matchAll(/\{[^}]*\}|[^{\s][^{]*|\{/g)) {
      const part = slice(span, index, index + text.length);
      if (text === '{') throw this.fail(part.at, 'this "{" is never closed');
      if (text[0] === '{') {
        for (const { name, value } of this.assignments(slice(part, 1, -1))) {
          if (Object.hasOwn(this.grammar.defines, name) && !scope.slots.has(name)) {
            throw this.fail(
              value.at,
              `global variables that rules change are not supported, and this changes "${name}"`,
            );
          }
          const tree = this.expression(value, scope);
          locals.push({ slot: scope.declare(name), value: tree });
        }
      } else if (condition) throw this.fail(part.at, 'a rule has one condition; join several with &&');
      else if (part.text !== '*') condition = this.expression(part, scope);
    }
    return { locals, condition };
  }

  private checkContexts({ predecessor, left, right, at }: Rule): void {
    const bracketOf = ({ symbol }: Pattern): number => this.grammar.letters[symbol].bracket;
    if (bracketOf(predecessor) || '{}'.includes(this.grammar.letters[predecessor.symbol].name)) {
      throw this.fail(at, 'brackets and braces cannot be rewritten');
    }
    if (left.length + right.length > LONGEST_CONTEXT)
      throw this.fail(at, `this context is over the limit of ${LONGEST_CONTEXT} symbols`);
    if (left.some(bracketOf))
      throw this.fail(at, 'left context follows the path to the root, so it cannot hold brackets');
    let depth = 0;
    for (const pattern of right) {
      depth += bracketOf(pattern);
      if (depth < 0) throw this.fail(at, 'right context cannot leave its branch: a "]" in it needs a "[" before it');
      if (depth > DEEPEST_PATTERN) throw this.fail(at, `right context is nested over the limit of ${DEEPEST_PATTERN}`);
    }
  }

  rule(span: Span): Rule {
    const outline = topLevel(span.text);
    const arrow = [...outline.matchAll(new RegExp(ARROW, 'gu'))].at(-1) ?? /=/.exec(outline);
    if (!arrow) throw this.fail(span.at, 'expected a rule such as "F -> FF" or a setting such as "axiom: F"');
    // In "--> +" the first minus is the symbol to rewrite.
    const arrowAt = arrow.index === 0 && /^-[^>]/.test(arrow[0]) ? 1 : arrow.index;
    const head = slice(span, 0, arrowAt);
    const colon = topLevel(head.text).indexOf(':');
    const [context, gathered] = split(colon < 0 ? head : slice(head, 0, colon), />>/);
    const [beforeRight, right, extraRight] = split(context, />/);
    const [middle, left, extraLeft] = split(beforeRight, /</).reverse();
    if (extraLeft || extraRight)
      throw this.fail(span.at, 'a rule has at most one "<" and one ">" before its condition');

    const scope = new Scope();
    const predecessors = this.patterns(middle, scope);
    if (predecessors.length !== 1) {
      const count = predecessors.length;
      throw this.fail(
        middle.at,
        count > 1
          ? `predecessors of several symbols are not supported, and this has ${count}; context is written A < B > C`
          : 'this rule names no symbol to rewrite',
      );
    }
    const contexts = {
      left: this.patterns(left, scope).reverse(),
      right: this.patterns(right, scope),
      gathered: this.patterns(gathered, scope, true),
    };
    const guard = this.guard(slice(head, colon < 0 ? head.text.length : colon + 1), scope);
    if (scope.used > MOST_VARIABLES)
      throw this.fail(span.at, `this rule is over the limit of ${MOST_VARIABLES} variables`);

    const [successor, weight, extra] = split(slice(span, arrow.index + arrow[0].length), /:/);
    if (extra) throw this.fail(extra.at, 'a rule has at most one weight');
    const rule: Rule = {
      predecessor: predecessors[0],
      ...contexts,
      ...guard,
      successor: this.word(successor, scope),
      at: span.at,
    };
    if (weight) rule.weight = this.constant(weight, scope);
    if (weight && Number(rule.weight) < 0) throw this.fail(weight.at, 'a weight cannot be negative');
    this.checkContexts(rule);
    return rule;
  }

  count(span: Span, most: number = LIMITS.steps): number {
    const value = this.constant(span);
    if (!Number.isInteger(value) || value < 0 || value > most)
      throw this.fail(span.at, `expected a whole number from 0 to the limit of ${most}, found ${value}`);
    return value;
  }
}
