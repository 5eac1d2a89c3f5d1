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
  /** Where each successor starts in `packed`, which holds four symbols a word. */
  starts: Int32Array;
  packed: Int32Array;
  /** The id that a symbol always gets, or -1 if it must be matched. */
  certain: Int32Array;
  /** The first id of a symbol whose rule is chosen by chance alone, or -1; and each id's `chance`. */
  lottery: Int32Array;
  chances: Uint32Array;
  /** Four numbers a symbol, if chance alone decides among at most four rules: the first id, and three thresholds of 31 bits. */
  odds?: Int32Array;

  triples?: Uint16Array;
}

const tables = new WeakMap<Pass, Table>();

function oddsOf(certain: Int32Array, lottery: Int32Array, bySymbol: CompiledRule[][]): Int32Array | undefined {
  const simple = (rules: CompiledRule[], symbol: number): boolean =>
    certain[symbol] >= 0 || (lottery[symbol] >= 0 && rules.length <= 4);
  if (!bySymbol.every(simple) || certain.every((id) => id >= 0)) return undefined;
  const rows = bySymbol.map((rules, symbol) =>
    certain[symbol] >= 0
      ? [certain[symbol], ALWAYS, ALWAYS, ALWAYS]
      : [lottery[symbol], ...[0, 1, 2].map((k) => rules[k]?.chance ?? ALWAYS)],
  );
  return Int32Array.from(rows.flat(), (value, k) => (k % 4 === 0 ? value : value >>> 1));
}

function tableOf(pass: Pass): Table {
  const known = tables.get(pass);
  if (known) return known;
  const bySymbol = compileRules(pass);
  const byId = [...bySymbol.map(() => undefined), ...bySymbol.flat()];
  const successors = byId.map((rule, id) => rule?.successor.map(({ symbol }) => symbol) ?? [id]);
  let end = 0;
  const starts = Int32Array.from(successors, ({ length }) => (end += Math.ceil(length / 4)) - Math.ceil(length / 4));
  const bytes = new Uint8Array(4 * end + 12);
  successors.forEach((successor, id) => bytes.set(successor, 4 * starts[id]));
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
    starts,
    packed: new Int32Array(bytes.buffer),
    certain,
    lottery,
    chances,
    odds: oddsOf(certain, lottery, bySymbol),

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
    if (id < 0 && lottery[symbol] >= 0) {
      const ticket = draw(key, i);
      for (id = lottery[symbol]; ticket > chances[id];) id++;
    } else if (id < 0) id = matcher.choose(bySymbol[symbol], i);
    choices[i] = id < 0 ? symbol : id;
  }
}

/** No branch depends on the random word, so the processor never guesses wrong. */
function chooseByOdds(symbols: Uint8Array, odds: Int32Array, key: number, choices: Uint16Array): void {
  for (let i = 0; i < symbols.length; i++) {
    const at = 4 * symbols[i];
    const ticket = draw(key, i) >>> 1;
    choices[i] =
      odds[at] + ((odds[at + 1] - ticket) >>> 31) + ((odds[at + 2] - ticket) >>> 31) + ((odds[at + 3] - ticket) >>> 31);
  }
}

/** The length of the successors, or -1 if every symbol stays as it is. */
function lengthOf(choices: Uint16Array, lengths: Int32Array, letters: number): number {
  let length = 0;
  for (let i = 0; i < choices.length; i++) length += lengths[choices[i]];
  return choices.some((id) => id >= letters) ? length : -1;
}

function writeSymbols(choices: Uint16Array, { lengths, starts, packed }: Table, length: number): Uint8Array {
  // Whole words are written, and the next successor overwrites the excess.
  const symbols = new Uint8Array(length + 12);
  const view = new DataView(symbols.buffer);
  const bytes = new Uint8Array(packed.buffer);
  for (let i = 0, at = 0; i < choices.length; i++) {
    const size = lengths[choices[i]];
    const start = starts[choices[i]];
    view.setInt32(at, packed[start], true);
    view.setInt32(at + 4, packed[start + 1], true);
    view.setInt32(at + 8, packed[start + 2], true);
    if (size > 64) symbols.set(bytes.subarray(4 * start, 4 * start + size), at);
    else for (let k = 12; k < size; k += 4) view.setInt32(at + k, packed[start + (k >> 2)], true);
    at += size;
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
  else if (table.odds) chooseByOdds(word.symbols, table.odds, key | 0, choices);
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
