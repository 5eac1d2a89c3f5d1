// The parallel bracket matcher, and the scan along branches that context, the turtle and polygons are built on.
import jump from '../../shaders/brackets/jump.wgsl?raw';
import minimaShader from '../../shaders/brackets/minima.wgsl?raw';
import nesting from '../../shaders/brackets/nesting.wgsl?raw';
import summarise from '../../shaders/brackets/summarise.wgsl?raw';
import tree from '../../shaders/brackets/tree.wgsl?raw';
import walk from '../../shaders/brackets/walk.wgsl?raw';
import thread from '../../shaders/lib/thread.wgsl?raw';
import wordLibrary from '../../shaders/lib/word.wgsl?raw';
import { words, type Batch, type Bindings } from './batch';
import { constants } from './gpu';
import { readTotal, scan, scanBuffer, type Monoid } from './scan';

/** A word on the GPU, ready for kernels that take one chunk a thread. */
export interface Text {
  length: number;
  chunks: number;
  leaves: number;
  bindings: Bindings;
  /** Runs a kernel that follows shaders/lib/word.wgsl. */
  run(label: string, source: string, bindings: Bindings): Promise<void>;
}

/** `letters` has four numbers for each symbol; see `Text` in word.wgsl. */
export function textOf(batch: Batch, word: GPUBuffer, length: number, letters: number[], stride: number): Text {
  const { chunk } = batch.gpu.tuning;
  const chunks = Math.ceil(length / chunk);
  const leaves = 2 ** Math.ceil(Math.log2(Math.max(chunks, 1)));
  const kinds = letters.filter((_, k) => k % 4 === 0);
  const PLAIN_BRACKETS = String(kinds.filter(Boolean).sort()) === '1,2' || !kinds.some(Boolean);
  const CUTS = letters.some((cuts, k) => k % 4 === 1 && cuts);
  const common = constants({ CHUNK: chunk, PLAIN_BRACKETS, CUTS }) + thread + wordLibrary + nesting;
  const header = new Uint32Array(8 + 4 * 256);
  header.set([length, chunks, leaves, stride, kinds.indexOf(1), kinds.indexOf(2), 0, 0, ...letters]);
  const shared = { word, text: batch.upload('text', header, GPUBufferUsage.UNIFORM) };
  const run: Text['run'] = async (label, source, bindings) => {
    const kernel = await batch.gpu.kernel(label, common + source);
    batch.dispatch(kernel, { ...shared, ...bindings }, chunks);
  };
  return { length, chunks, leaves, bindings: shared, run };
}

const NESTING: Monoid = {
  label: 'nesting',
  bytes: 16,
  source: `${nesting}alias Item = Nesting;
fn identity() -> Item { return Nesting(0, 0, UNCUT, 0u); }
fn combine(a: Item, b: Item) -> Item { return nest(a, b); }
`,
};

export interface Brackets {
  /** For each chunk, the nesting of everything before it. */
  nestings: GPUBuffer;
  minima: GPUBuffer;
  /** Waits for the GPU. */
  totals(): Promise<{ slots: number; balanced: boolean }>;
}

export async function matchBrackets(batch: Batch, text: Text): Promise<Brackets> {
  const nestings = scanBuffer(batch, NESTING, text.chunks);
  const dips = batch.buffer('dips', text.chunks * 4);
  const minima = batch.buffer('minima', text.leaves * 8);
  await text.run('summarise brackets', summarise, { nestings, dips });
  await scan(batch, NESTING, nestings, text.chunks);
  await text.run('tree of minima', minimaShader, { nestings, dips, minima });
  const totals: Brackets['totals'] = async () => {
    const [depth, lowest, , slots] = new Int32Array(await readTotal(batch, NESTING, nestings, text.chunks));
    return { slots, balanced: depth === 0 && lowest === 0 };
  };
  return { nestings, minima, totals };
}

/** WGSL with the functions that shaders/brackets/tree.wgsl asks for, and `begin(chunk)`. */
export interface TreeClient {
  label: string;
  source: string;
  bindings: Bindings;
}

/** A dispatch costs more than a few hops, so a round of pointer jumping takes seven. */
const SHORTENING = 8;

/** Finds the state at every chunk. The result runs a last walk, in which a client with the same `State` writes output. */
export async function scanTree(
  batch: Batch,
  text: Text,
  { nestings, minima, totals }: Brackets,
  client: TreeClient & { stateBytes: number },
): Promise<(output: TreeClient) => Promise<void>> {
  const { chunks, length } = text;
  // A slot for every symbol is always enough, and for a short word it is cheaper than waiting for the true number.
  const slots = length * client.stateBytes <= 2 ** 19 ? length : (await totals()).slots;
  const states = batch.buffer(`${client.label} states`, (3 * chunks + 2 * slots) * client.stateBytes);
  const parents = batch.buffer('parents', 3 * chunks * 4);
  let bases = chunks;
  const run = (
    { label, source, bindings }: TreeClient,
    pass: string,
    switches: Record<string, boolean | number>,
  ): Promise<void> => {
    const round_ = words(bases, 3 * chunks - bases);
    return text.run(label, constants(switches) + source + tree + pass, {
      nestings,
      minima,
      states,
      parents,
      round_,
      ...bindings,
    });
  };
  await run(client, walk, { EMIT: false });
  for (let round = 0; round === 0 || SHORTENING ** (round - 1) < chunks; round++) {
    await run(client, jump, { EMIT: false, LINK: round === 0, SHORTENING });
    bases = 3 * chunks - bases;
  }
  return (output) => run(output, walk, { EMIT: true });
}
