// From tokens to statements as they are written, with functions that the text defines put in place.
import { LIMITS } from '../../core/limits';
import { parseTokens, type Dialect, type Fail, type Token } from '../parser';
import { oncePerNode, substitute, type Expression } from '../tree';
import type { Vocabulary } from './model';
import type { Tokens } from './tokens';

export interface Written {
  section: 'init' | 'body' | 'until';
  /** A name may end in a subscript of time, such as "@1". A statement that is only a value has none. */
  targets: Token[];
  values: Expression[];
  at: number;
}

const isMark = (token: Token | undefined, ...marks: string[]): boolean =>
  token?.kind === 'mark' && marks.includes(token.text);

/** The stretches between marks that stand outside all brackets. Each ends with the mark after it, as an `end`. */
function split(tokens: Token[], ...marks: string[]): Token[][] {
  const pieces: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    depth += +isMark(token, '(', '[', '{') - +isMark(token, ')', ']', '}');
    const ends = token.kind === 'end' || (depth <= 0 && isMark(token, ...marks));
    pieces[pieces.length - 1].push(ends ? { ...token, kind: 'end' } : token);
    if (ends) pieces.push([]);
  }
  return pieces.slice(0, -1);
}

/** The items of "(a, b)", or undefined if the tokens are anything else. */
function itemsOf(tokens: Token[]): Token[][] | undefined {
  const closer = tokens[tokens.length - 2];
  if (!isMark(tokens[0], '(') || split(tokens, ')')[0].length !== tokens.length - 1) return undefined;
  return split([...tokens.slice(1, -2), { ...closer, kind: 'end' }], ',');
}

class Reader {
  readonly statements: Written[] = [];
  private readonly definitions = new Map<string, { parameter: string; body: Expression }>();
  private readonly dialect: Dialect;
  private steps = 0;
  private readonly sizeOf = oncePerNode((tree): number =>
    tree.kind === 'call' ? tree.args.reduce((all, arg) => all + this.sizeOf(arg), 1) : 1,
  );

  constructor(
    private readonly found: Tokens,
    functions: Vocabulary,
    private readonly fail: Fail,
  ) {
    const arities = [...Object.values(functions), ...found.defined.map((name) => ({ name, arity: 1 }))];
    this.dialect = {
      mathematical: true,
      functions: Object.fromEntries(arities.map(({ name, arity }) => [name, arity])),
      doubt: (message) => found.doubts.includes(message) || found.doubts.push(message),
    };
  }

  private inlined(tree: Expression): Expression {
    if (tree.kind !== 'call') return tree;
    const args = tree.args.map((arg) => this.inlined(arg));
    if (!this.found.defined.includes(tree.name)) return { ...tree, args };
    const definition = this.definitions.get(tree.name);
    if (!definition) throw this.fail(tree.at, `${tree.name} is called before it is defined`);
    const called = substitute(definition.body, (name, at) =>
      name === definition.parameter ? args[0] : { kind: 'name', name, at },
    );
    return this.withinLimit(called, this.sizeOf(called), tree.at);
  }

  private withinLimit(tree: Expression, size: number, at: number): Expression {
    if (size <= LIMITS.formulaSize) return tree;
    throw this.fail(at, `here the program passes the limit of ${LIMITS.formulaSize} numbers, names and operations`);
  }

  private value(tokens: Token[]): Expression {
    const tree = this.inlined(parseTokens(tokens, this.dialect, this.fail));
    return this.withinLimit(tree, (this.steps += this.sizeOf(tree)), tokens[0].at);
  }

  add(section: Written['section'], tokens: Token[]): void {
    const { at } = tokens[0];
    if (section === 'until') {
      const test = tokens.map((token) => (isMark(token, '=') ? { ...token, text: '==' } : token));
      return void this.statements.push({ section, targets: [], values: [this.value(test)], at });
    }
    const [left, right, more] = split(tokens, '=', '→');
    if (more) throw this.fail(right[right.length - 1].at, 'a statement has one "="; to compare, write ==');
    if (!right) return void this.statements.push({ section, targets: [], values: [this.value(left)], at });
    if (left[0].kind === 'function' && this.found.defined.includes(left[0].text) && left.length === 5)
      return void this.definitions.set(left[0].text, { parameter: left[2].text, body: this.value(right) });
    const targets = itemsOf(left) ?? [left];
    const odd = targets.find((target) => target.length !== 2 || target[0].kind !== 'name');
    if (odd) throw this.fail(odd[0].at, 'only a name can be assigned; to compare, write ==');
    const values = targets.length > 1 ? itemsOf(right) : [right];
    if (values?.length !== targets.length)
      throw this.fail(right[0].at, `expected ${targets.length} values in brackets`);
    this.statements.push({
      section,
      targets: targets.map(([name]) => name),
      values: values.map((own) => this.value(own)),
      at,
    });
  }
}

/** Sentences in papers end with a comma or a full stop. */
function trimmed(tokens: Token[]): Token[] {
  return isMark(tokens[tokens.length - 2], ',', '.') ? tokens.toSpliced(-2, 1) : tokens;
}

export function statementsOf(found: Tokens, functions: Vocabulary, fail: Fail): Written[] {
  const pieces: [Written['section'], Token[]][] = [];
  const carried: (typeof pieces)[number][] = [];
  for (const line of split(found.tokens, '\n')) {
    let initial = false;
    for (const tokens of split(line, ';')) {
      const label = isMark(tokens[0], 'init:', 'until:') ? tokens.shift()?.text : undefined;
      initial = label ? label === 'init:' : initial;
      if (tokens.length === 1 && !label) continue;
      pieces.push([label === 'until:' ? 'until' : initial ? 'init' : 'body', trimmed(tokens)]);
      if (initial && !label) carried.push(pieces[pieces.length - 1]);
    }
  }
  // A whole program on one line would have no step left.
  if (!pieces.some(([section]) => section === 'body') && carried.length > 0) {
    for (const piece of carried) piece[0] = 'body';
    found.doubts.push('with all on one line, init: is read as covering only the statement that it stands before');
  }
  const reader = new Reader(found, functions, fail);
  for (const [section, tokens] of pieces.length > 0 ? pieces : [['body', found.tokens.slice(-1)] as const])
    reader.add(section, [...tokens]);
  return reader.statements;
}
