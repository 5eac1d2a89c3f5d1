import { draw } from '../core/random';
import type { PassRequest, Rewriter } from './derive';
import { compileRules, Matcher, type CompiledRule } from './matcher';
import { ALWAYS, type Pass } from './pass';
import { chooseByTriples, tripleTable } from './triples';
import type { Word } from './word';

interface Table {
  bySymbol: CompiledRule[][];
  byId: (CompiledRule | undefined)[];
  lengths: Int32Array;
  successors: Uint8Array[];
  /** The start of each successor as two doubles, the widest thing that JavaScript copies in one move. */
  heads: Float64Array;
  headLength: number;
  /** The id that a symbol always gets, or -1 if it must be matched. */
  certain: Int32Array;
  /** The first id of a symbol whose rule is chosen by chance alone, or -1; and each id's `chance`. */
  lottery: Int32Array;
  chances: Uint32Array;
  /** If chance alone decides: the id for each symbol and top byte of a random word, or -1 where that is not enough. */
  odds?: Int16Array;
  triples?: Uint16Array;
}

const HEAD = 16;
const tables = new WeakMap<Pass, Table>();

function winner(first: number, chances: Uint32Array, ticket: number): number {
  let id = first;
  while (ticket > chances[id]) id++;
  return id;
}

function oddsOf(certain: Int32Array, lottery: Int32Array, chances: Uint32Array): Int16Array | undefined {
  if (certain.some((id, symbol) => id < 0 && lottery[symbol] < 0) || certain.every((id) => id >= 0)) return undefined;
  return new Int16Array(256 * certain.length).map((_, k) => {
    const [symbol, least] = [k >> 8, (k & 255) * 2 ** 24];
    if (certain[symbol] >= 0) return certain[symbol];
    const id = winner(lottery[symbol], chances, least);
    return id === winner(id, chances, least + 2 ** 24 - 1) ? id : -1;
  });
}

function tableOf(pass: Pass): Table {
  const known = tables.get(pass);
  if (known) return known;
  const bySymbol = compileRules(pass);
  const byId = [...bySymbol.map(() => undefined), ...bySymbol.flat()];
  const successors = byId.map((rule, id) => Uint8Array.from(rule?.successor.map(({ symbol }) => symbol) ?? [id]));
  const heads = new Uint8Array(HEAD * byId.length);
  successors.forEach((successor, id) => heads.set(successor.subarray(0, HEAD), HEAD * id));
  const certain = Int32Array.from(bySymbol, ([first, second], symbol) =>
    !first ? symbol : first.fussy || first.chance < ALWAYS || (first.share && second) ? -1 : first.id,
  );
  const lengths = Int32Array.from(successors, ({ length }) => length);
  const lottery = Int32Array.from(bySymbol, ([first]) => (first?.chance < ALWAYS ? first.id : -1));
  const chances = Uint32Array.from(byId, (rule) => rule?.chance ?? ALWAYS);
  const table = {
    bySymbol,
    byId,
    lengths,
    successors,
    heads: new Float64Array(heads.buffer),
    // Some runs of symbols spell a NaN, whose bits a copy need not keep.
    headLength: new Float64Array(heads.buffer).some(Number.isNaN) ? 0 : HEAD,
    certain,
    lottery,
    chances,
    odds: oddsOf(certain, lottery, chances),
    triples: tripleTable(pass, bySymbol),
  };
  tables.set(pass, table);
  return table;
}

function chooseCuts({ symbols }: Word, { letters }: Pass, { certain }: Table, choices: Uint16Array): void {
  for (let i = 0, depth = 0, cutAt = Infinity; i < symbols.length; i++) {
    const { bracket, cuts } = letters[symbols[i]];
    depth += bracket;
    if (depth < cutAt) cutAt = cuts ? depth : Infinity;
    choices[i] = cutAt === Infinity ? symbols[i] : certain[symbols[i]];
  }
}

function chooseRules(
  symbols: Uint8Array,
  { certain, lottery, chances, bySymbol }: Table,
  matcher: Matcher,
  key: number,
  choices: Uint16Array,
): void {
  for (let i = 0; i < symbols.length; i++) {
    const symbol = symbols[i];
    let id = certain[symbol];
    if (id < 0 && lottery[symbol] >= 0) id = winner(lottery[symbol], chances, draw(key, i));
    else if (id < 0) id = matcher.choose(bySymbol[symbol], i);
    choices[i] = id < 0 ? symbol : id;
  }
}

/** Hardly a branch depends on the random word, so the processor seldom guesses wrong. */
function chooseByOdds(symbols: Uint8Array, table: Table, key: number, choices: Uint16Array): void {
  const odds = table.odds as Int16Array;
  for (let i = 0; i < symbols.length; i++) {
    const id = odds[(symbols[i] << 8) | (draw(key, i) >>> 24)];
    choices[i] = id >= 0 ? id : winner(table.lottery[symbols[i]], table.chances, draw(key, i));
  }
}

/** The length of the successors, or -1 if every symbol stays as it is. */
function lengthOf(choices: Uint16Array, lengths: Int32Array, letters: number): number {
  let length = 0;
  for (let i = 0; i < choices.length; i++) length += lengths[choices[i]];
  return choices.some((id) => id >= letters) ? length : -1;
}

function writeSymbols(
  choices: Uint16Array,
  { lengths, successors, heads, headLength }: Table,
  length: number,
): Uint8Array {
  // A whole head is written, and the next successor overwrites the excess.
  const symbols = new Uint8Array(length + HEAD);
  const view = new DataView(symbols.buffer);
  for (let i = 0, at = 0; i < choices.length; i++) {
    const id = choices[i];
    const size = lengths[id];
    view.setFloat64(at, heads[2 * id], true);
    view.setFloat64(at + 8, heads[2 * id + 1], true);
    if (size > headLength) symbols.set(successors[id], at);
    at = (at + size) | 0;
  }
  return symbols.subarray(0, length);
}

function writeValues(
  word: Word,
  choices: Uint16Array,
  { byId }: Table,
  matcher: Matcher,
  stride: number,
  key: number,
  length: number,
): Float64Array {
  const values = new Float64Array(length * stride);
  for (let i = 0, at = 0; stride > 0 && i < choices.length; i++) {
    const rule = byId[choices[i]];
    if (!rule) {
      for (let k = 0; k < stride; k++) values[at++] = word.values[i * stride + k];
      continue;
    }
    matcher.matches(rule, i);
    for (const args of rule.args) {
      for (let k = 0; k < args.length; k++) values[at + k] = args[k](matcher.variables, draw(key, i));
      at += stride;
    }
  }
  return values;
}

export function rewrite(word: Word, pass: Pass, { key, admit }: PassRequest): Word {
  const table = tableOf(pass);
  const matcher = table.triples ? undefined : new Matcher(word, pass, key);
  const choices = new Uint16Array(word.length);
  if (pass.cutting) chooseCuts(word, pass, table, choices);
  else if (table.odds) chooseByOdds(word.symbols, table, key | 0, choices);
  else if (matcher) chooseRules(word.symbols, table, matcher, key, choices);
  else chooseByTriples(word.symbols, pass, table.triples as Uint16Array, choices);
  const length = lengthOf(choices, table.lengths, pass.letters.length);
  if (length < 0) return word;
  admit(length);
  return {
    length,
    symbols: writeSymbols(choices, table, length),
    values: matcher ? writeValues(word, choices, table, matcher, pass.stride, key, length) : word.values,
  };
}

export const cpuRewriter: Rewriter<Word> = {
  maxBytes: Infinity,
  load: (word) => word,
  apply: async (word, pass, request) => rewrite(word, pass, request),
  release: () => {},
};
