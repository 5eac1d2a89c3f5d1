// A shader's constants and straight-line functions as plain trees, for a compiler that is not a GPU's.
// An expression is a number, a name, or a list of an operator or function and its arguments. ".xy" is a swizzle.

class Unsupported extends Error {}

function numberOf(text) {
  const [, digits, fraction = '', exponent] = /^0x([\da-f]+)(?:\.([\da-f]*))?p([-+]?\d+)f?$/.exec(text) ?? [];
  if (!digits) return Number(text.replace(/(?<!^0x.*)f$|u$/, ''));
  return (parseInt(digits + fraction, 16) / 16 ** fraction.length) * 2 ** Number(exponent);
}

/** From the loosest to the tightest. */
const RANKS = [
  ['||', '|'],
  ['&&', '&'],
  ['<', '>', '<=', '>=', '==', '!='],
  ['<<', '>>'],
  ['+', '-'],
  ['*', '/', '%'],
];

/** Operands and the operators between them, as they are written. */
function chainOf(node) {
  if (node.kind !== 'binary-expression') return [treeOf(node)];
  return [...chainOf(node.left), node.operator.value, ...chainOf(node.right)];
}

// WESL's parser takes a < b * c + d as (a < b * c) + d, so its own grouping is not used.
function regrouped(chain) {
  if (chain.length === 1) return chain[0];
  const at = RANKS.map((rank) => chain.findLastIndex((item, k) => k % 2 && rank.includes(item))).find((k) => k > 0);
  if (!at) throw new Unsupported();
  return [chain[at], regrouped(chain.slice(0, at)), regrouped(chain.slice(at + 1))];
}

function treeOf(node) {
  switch (node.kind) {
    case 'literal':
      return numberOf(node.value);
    case 'ref':
      return node.ident.originalName;
    case 'parenthesized-expression':
      return treeOf(node.expression);
    case 'unary-expression':
      return [node.operator.value === '-' ? 'neg' : node.operator.value, treeOf(node.expression)];
    case 'binary-expression':
      return regrouped(chainOf(node));
    case 'component-member-expression':
      return [`.${node.access.name}`, treeOf(node.base)];
    case 'call-expression':
      return [(node.function.ident ?? node.function.name).originalName, ...node.arguments.map(treeOf)];
    default:
      throw new Unsupported();
  }
}

const nameOf = ({ name }) => name.decl.ident.originalName;
const typeName = (type) => type?.name.originalName;

function routineOf({ params, body }) {
  const [last, ...lets] = body.body.toReversed();
  if (last?.kind !== 'return' || !last.value || lets.some(({ kind }) => kind !== 'let')) throw new Unsupported();
  return {
    parameters: params.map(nameOf),
    lets: lets.toReversed().map((statement) => [nameOf(statement), treeOf(statement.init)]),
    result: treeOf(last.value),
  };
}

/** The routine of a constant or function, or undefined if it is more than `let`s and a `return`. */
export function routineIn(decl) {
  try {
    if (decl.kind === 'const') return { parameters: [], lets: [], result: treeOf(decl.init) };
    return decl.kind === 'fn' ? routineOf(decl) : undefined;
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}

/** The names of the types that a function takes, and of the one that it gives. */
export function signatureOf({ params, returnType }) {
  return [params.map(({ name }) => typeName(name.typeRef)), typeName(returnType)];
}
