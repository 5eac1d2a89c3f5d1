/** Operators are calls too: `+ - * / ^ % neg ! && || ?` and the comparisons. `at` and `end` are offsets in the text. */
export type Expression =
  /** `digits` is its spelling, if `value` cannot hold that. */
  | { kind: 'number'; value: number; at: number; end: number; digits?: string }
  | { kind: 'name'; name: string; at: number }
  | { kind: 'call'; name: string; args: Expression[]; at: number };

export function number(value: number, at = 0): Expression {
  return { kind: 'number', value, at, end: at };
}

export function variable(name: string, at = 0): Expression {
  return { kind: 'name', name, at };
}

export function call(name: string, args: Expression[], at = 0): Expression {
  return { kind: 'call', name, args, at };
}

export function nodesOf(tree: Expression, found: Expression[] = []): Expression[] {
  found.push(tree);
  if (tree.kind === 'call') for (const arg of tree.args) nodesOf(arg, found);
  return found;
}

/** Keeps each node's answer, for a walk that asks more than once at each level and would take exponential time. */
export function oncePerNode<T>(find: (node: Expression) => T): (node: Expression) => T {
  const answers = new Map<Expression, T>();
  return (node) => {
    if (!answers.has(node)) answers.set(node, find(node));
    return answers.get(node) as T;
  };
}

export function namesIn(tree: Expression): string[] {
  return [...new Set(nodesOf(tree).flatMap((node) => (node.kind === 'name' ? [node.name] : [])))];
}

export function substitute(tree: Expression, replace: (name: string, at: number) => Expression): Expression {
  if (tree.kind === 'name') return replace(tree.name, tree.at);
  return tree.kind === 'call' ? { ...tree, args: tree.args.map((arg) => substitute(arg, replace)) } : tree;
}

const COMPARISONS = Object.fromEntries(['<', '<=', '>', '>=', '==', '!='].map((mark) => [mark, 0.75]));
const RANK = new Map(
  Object.entries({
    '?': 0.1,
    '||': 0.25,
    '&&': 0.5,
    ...COMPARISONS,
    '+': 1,
    '-': 1,
    '*': 2,
    '/': 2,
    neg: 3,
    '!': 3,
    '^': 4,
  }),
);

function rankOf(tree: Expression): number {
  return (tree.kind === 'call' && RANK.get(tree.name)) || 5;
}

/** A formula with every product and every doubtful grouping written out. It parses back to the same tree. */
export function print(tree: Expression): string {
  if (tree.kind !== 'call') return tree.kind === 'name' ? tree.name : (tree.digits ?? String(tree.value));
  const { name, args } = tree;
  const rank = rankOf(tree);
  const operand = (arg: Expression, bare: boolean): string => (bare ? print(arg) : `(${print(arg)})`);
  if (rank === 5) return `${name}(${args.map(print).join(', ')})`;
  if (name === '?')
    return `${operand(args[0], rankOf(args[0]) > rank)} ? ${operand(args[1], rankOf(args[1]) > rank)} : ${print(args[2])}`;
  if (rank === 3) return `${name === 'neg' ? '-' : name}${operand(args[0], rankOf(args[0]) === 5)}`;
  if (name === '^') return args.map((arg) => operand(arg, rankOf(arg) === 5)).join('^');
  const [left, right] = args;
  const afterQuotient = rank === 2 && left.kind === 'call' && left.name === '/';
  return (
    operand(left, rankOf(left) >= rank && !afterQuotient) +
    (rank <= 1 ? ` ${name} ` : name) +
    operand(right, rankOf(right) > rank && (rank < 1 || rankOf(right) !== 3))
  );
}
