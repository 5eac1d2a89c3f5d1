// A word on the GPU, ready for kernels that take one chunk a thread; see shaders/gpu/word.wgsl.
import { CLOSES, OPENS } from '../../shaders/gpu/kinds.wgsl';
import type { Batch } from './batch';
import { extended, type Complete, type Parts, type Task } from './shader';

/** A list that holds at most `length` items. Where it may hold fewer, `extent` has the number. */
export interface Bounded {
  length: number;
  extent?: GPUBuffer;
  /** The host has since learnt the number, and `length` is exact. */
  settled?: boolean;
}

/** The length, if the host knows it. */
export function knownLength({ length, extent, settled }: Bounded): number | undefined {
  return !extent || settled ? length : undefined;
}

export function extentOf({ length, extent }: Bounded): GPUBuffer | { length: number } {
  return extent ?? { length };
}

export interface Alphabet {
  constants: { PLAIN_BRACKETS: boolean; CUTS: boolean };
  uniform: { stride: number; brackets: number[]; letters: number[] };
}

export function alphabetOf(letters: { kind: number; cuts?: boolean; arity?: number }[]): Alphabet {
  const kinds = letters.map(({ kind }) => kind);
  const special = String(kinds.filter(Boolean).sort());
  return {
    constants: {
      PLAIN_BRACKETS: special === '' || special === String([OPENS, CLOSES]),
      CUTS: letters.some(({ cuts }) => cuts),
    },
    uniform: {
      stride: Math.max(0, ...letters.map(({ arity = 0 }) => arity)),
      brackets: [OPENS, CLOSES].map((kind) => kinds.indexOf(kind) >>> 0),
      letters: letters.flatMap(({ kind, cuts = false, arity = 0 }) => [kind, +cuts, arity, 0]),
    },
  };
}

/** What a text adds to each task. */
export type OfText = 'CHUNK' | keyof Alphabet['constants'] | 'share' | 'text' | 'extent' | 'alphabet' | 'word';

export class Text {
  readonly chunks: number;
  readonly leaves: number;
  readonly constants: Task['constants'];
  private readonly bindings: Task['bindings'];

  constructor(
    readonly batch: Batch,
    readonly word: Bounded & { symbols: GPUBuffer },
    alphabet: Alphabet,
    readonly chunk = batch.gpu.tuning.chunk,
  ) {
    this.chunks = Math.ceil(word.length / chunk);
    this.leaves = 2 ** Math.ceil(Math.log2(Math.max(this.chunks, 1)));
    const text = { chunks: this.chunks, leaves: this.leaves };
    this.constants = { CHUNK: chunk, ...alphabet.constants };
    this.bindings = { text, extent: extentOf(word), alphabet: alphabet.uniform, word: word.symbols };
  }

  /** `cost` is the steps for each symbol. A task whose threads are not chunks gives their number and their cost. */
  run<const P extends Parts>(task: Task<P, OfText> & Complete<P>, cost: number, threads?: number): Promise<void> {
    const whole = extended(task, { constants: this.constants, bindings: this.bindings }) as Task<[]>;
    return this.batch.threads(whole, threads ?? this.chunks, threads === undefined ? cost * this.chunk : cost);
  }
}
