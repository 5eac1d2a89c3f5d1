// Rewriting by prefix sums: match and count, scan, scatter.
import random from '../../shaders/lib/random.wgsl?raw';
import real from '../../shaders/lib/real.wgsl?raw';
import trig from '../../shaders/lib/trig.wgsl?raw';
import count from '../../shaders/rewrite/count.wgsl?raw';
import leftLinks from '../../shaders/rewrite/left-links.wgsl?raw';
import lengthsMonoid from '../../shaders/rewrite/lengths.wgsl?raw';
import linksShader from '../../shaders/rewrite/links.wgsl?raw';
import match from '../../shaders/rewrite/match.wgsl?raw';
import parameters from '../../shaders/rewrite/parameters.wgsl?raw';
import plainCount from '../../shaders/rewrite/plain.wgsl?raw';
import scatter from '../../shaders/rewrite/scatter.wgsl?raw';
import stitch from '../../shaders/rewrite/stitch.wgsl?raw';
import tableLayout from '../../shaders/rewrite/table.wgsl?raw';
import { words, type Batch } from '../gpu/batch';
import { matchBrackets, scanTree, textOf, type Text } from '../gpu/brackets';
import { constants } from '../gpu/gpu';
import { readTotal, scan, scanBuffer, type Monoid } from '../gpu/scan';
import { strideOf, type Letter } from '../grammar/model';
import type { PassRequest, Rewriter } from './derive';
import { kindsOf } from './neighbours';
import type { Pass } from './pass';
import { ruleTable, type RuleTable } from './table';
import type { Word } from './word';

export interface GpuWord {
  length: number;
  symbols: GPUBuffer;
  values?: GPUBuffer;
}

const LENGTHS: Monoid = { label: 'lengths', source: lengthsMonoid, bytes: 8 };
const tables = new WeakMap<Pass, RuleTable>();

export function textOfWord(batch: Batch, word: GpuWord, letters: Letter[]): Text {
  const kinds = kindsOf(letters);
  const rows = letters.flatMap(({ cuts, arity }, symbol) => [kinds[symbol], +cuts, arity, 0]);
  return textOf(batch, word.symbols, word.length, rows, strideOf(letters));
}

async function linkNeighbours(batch: Batch, text: Text, pass: Pass, { plain }: RuleTable): Promise<GPUBuffer> {
  const rightward = pass.candidates.flat().some(({ right, gathered }) => right.length + gathered.length > 0);
  const stateBytes = rightward ? 8 : 4;
  const links = batch.buffer('links', stateBytes * (text.length + 1));
  const client = {
    label: 'neighbours',
    source: rightward ? linksShader : constants({ NEAREST: plain !== undefined }) + leftLinks,
    bindings: { links },
    stateBytes,
  };
  const emit = await scanTree(batch, text, await matchBrackets(batch, text), client);
  await emit(client);
  return links;
}

async function rewrite(batch: Batch, word: GpuWord, pass: Pass, request: PassRequest): Promise<GpuWord> {
  if (word.length === 0) return word;
  if (!tables.has(pass)) tables.set(pass, ruleTable(pass));
  const table = tables.get(pass) as RuleTable;
  const text = textOfWord(batch, word, pass.letters);
  const bindings = {
    table: batch.upload('rules', table.words),
    pass_: words(request.key, pass.environment ?? 256, table.constants),
    values: word.values,
    links: pass.looksAround ? await linkNeighbours(batch, text, pass, table) : undefined,
    nestings: pass.cutting ? (await matchBrackets(batch, text)).nestings : undefined,
    choices: table.direct ? undefined : batch.buffer('choices', (table.plain ? 1 : 4) * word.length),
    plain: table.plain?.records,
    lengths: scanBuffer(batch, LENGTHS, text.chunks),
  };
  const matching = table.matching + random + trig + real + tableLayout + lengthsMonoid + match;
  await text.run('match and count', matching + (table.plain ? table.plain.source + plainCount : count), bindings);
  await scan(batch, LENGTHS, bindings.lengths, text.chunks);

  const known = request.length !== undefined && [request.length, 1];
  const [length, fired] = known || new Uint32Array(await readTotal(batch, LENGTHS, bindings.lengths, text.chunks));
  if (!fired) return word;
  request.admit(length);
  const symbols = batch.buffer('the word', length);
  const output = { ...bindings, next_word: symbols, edges: batch.buffer('edges', 8 * text.chunks) };
  // Choices in bytes are themselves a word, in which each symbol has one successor.
  const source = table.plain ? { ...output, word: bindings.choices } : output;
  await text.run('scatter', table.scattering + tableLayout + lengthsMonoid + scatter, source);
  await text.run('stitch', lengthsMonoid + stitch, output);
  if (pass.stride === 0) return { length, symbols };
  const values = batch.buffer('parameters', 4 * length * pass.stride);
  await text.run('parameters', matching + table.producing + parameters, { ...bindings, next_values: values });
  return { length, symbols, values };
}

export function gpuRewriter(batch: Batch): Rewriter<GpuWord> {
  return {
    maxBytes: batch.gpu.maxBytes,
    load: ({ length, symbols, values }) => ({
      length,
      symbols: batch.upload('the word', symbols),
      values: values.length > 0 ? batch.upload('parameters', Float32Array.from(values)) : undefined,
    }),
    apply: (word, pass, request) =>
      batch.scope(
        () => rewrite(batch, word, pass, request),
        (next) => [next.symbols, next.values],
      ),
    release: (word) => batch.free([word.symbols, word.values]),
  };
}

export async function readWord(batch: Batch, { length, symbols, values }: GpuWord, letters: Letter[]): Promise<Word> {
  return {
    length,
    symbols: new Uint8Array(await batch.read(symbols, length)),
    values: new Float32Array(values ? await batch.read(values, 4 * length * strideOf(letters)) : new ArrayBuffer(0)),
  };
}
