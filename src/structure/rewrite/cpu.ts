import { draw } from '../../core/random';
import type { PassRequest, Rewriter } from './derive';
import { Loops } from './loops';
import { compileRules, Matcher, type CompiledRule } from './matcher';
import { ALWAYS, type Pass } from '../grammar/pass';
import { chooseByTriples, tripleTable } from './triples';
import type { Word } from '../grammar/word';

interface Table {
  bySymbol: CompiledRule[][];
  byId: (CompiledRule | undefined)[];
  loops: Loops;
  /** The id that a symbol always gets, or -1 if it must be matched. */
  certain: Int32Array;
  /** The first id of a symbol whose rule is chosen by chance alone, or -1; and each id's `chance`. */
  lottery: Int32Array;
  chances: Uint32Array;
  byChanceAlone: boolean;
  triples?: Uint16Array;
}

const tables = new WeakMap<Pass, Table>();

function winner(first: number, chances: Uint32Array, ticket: number): number {
  let id = first;
  while (ticket > chances[id]) id++;
  return id;
}

function oddsOf(certain: Int32Array, lottery: Int32Array, chances: Uint32Array): Uint16Array {
  return new Uint16Array(256 * certain.length).map((_, k) =>
    winner(Math.max(certain[k >> 8], lottery[k >> 8]), chances, (k & 255) * 2 ** 24),
  );
}

function tableOf(pass: Pass): Table {
  const known = tables.get(pass);
  if (known) return known;
  const bySymbol = compileRules(pass);
  const byId = [...bySymbol.map(() => undefined), ...bySymbol.flat()];
  const certain = Int32Array.from(bySymbol, ([first, second], symbol) =>
    !first ? symbol : first.fussy || first.chance < ALWAYS || (first.share && second) ? -1 : first.id,
  );
  const lottery = Int32Array.from(bySymbol, ([first]) => (first?.chance < ALWAYS ? first.id : -1));
  const chances = Uint32Array.from(byId, (rule) => rule?.chance ?? ALWAYS);
  const byChanceAlone = lottery.some((id) => id >= 0) && certain.every((id, symbol) => id >= 0 || lottery[symbol] >= 0);
  const loops = new Loops(
    byId.map((rule, id) => ({ successor: rule?.successor.map(({ symbol }) => symbol) ?? [id], chance: chances[id] })),
    byChanceAlone ? oddsOf(certain, lottery, chances) : undefined,
  );
  const triples = tripleTable(pass, bySymbol);
  const table = { bySymbol, byId, loops, certain, lottery, chances, byChanceAlone, triples };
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

export function rewrite(word: Word, pass: Pass, { key, admit }: Pick<PassRequest, 'key' | 'admit'>): Word {
  const table = tableOf(pass);
  const matcher = table.triples ? undefined : new Matcher(word, pass, key);
  const choices = new Uint16Array(word.length);
  if (pass.cutting) chooseCuts(word, pass, table, choices);
  else if (table.byChanceAlone) table.loops.chooseByOdds(word.symbols, key, choices);
  else if (matcher) chooseRules(word.symbols, table, matcher, key, choices);
  else chooseByTriples(word.symbols, pass, table.triples as Uint16Array, choices);
  if (choices.every((id) => id < pass.letters.length)) return word;
  const length = table.loops.lengthOf(choices);
  admit(length);
  return {
    length,
    symbols: table.loops.successorsOf(choices, length),
    values: matcher ? writeValues(word, choices, table, matcher, pass.stride, key, length) : word.values,
  };
}

export const cpuRewriter: Rewriter<Word> = {
  maxBytes: Infinity,
  load: (word) => word,
  apply: async (word, pass, request) => rewrite(word, pass, request),
  repeat: async (_, start, depth, round) => {
    let word = start;
    for (let index = 0, before; index < depth && word !== before; index++) word = await round((before = word), index);
    return word;
  },
  release: () => {},
};
