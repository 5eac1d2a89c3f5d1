import { Cache } from '../../../core/cache';
import { lower, type Program } from '../guard';
import { inputBound, type FieldJob } from '../../job';
import { assemble, CONSTANTS_AT, LANES, type Loop } from './assemble';
import { Graph } from './graph';

/** The most cells that advance together. */
export const WAVE = 960;
// Where each array lies in memory, counted in doubles. The imaginary parts of a pair follow IMAGINARY later.
export const IMAGINARY = WAVE + LANES;
/** A lane that has stopped keeps the Z and the COUNT that it had before, and NEXT is where that step led. */
export const [Z, NEXT, PIXEL, LANDMARK, JITTER] = [0, 2, 4, 6, 8].map((k) => k * IMAGINARY);
/** STOPPED is not zero for a lane that has escaped or met a pole, and POLE for the second. */
export const [COUNT, STOPPED, POLE] = [10, 11, 12].map((k) => k * IMAGINARY);
const SHARED = 13 * IMAGINARY;

/** A formula compiled to WebAssembly, and the memory that it works on. */
export interface Machine {
  memory: Float64Array;
  advance: (lanes: number, steps: number) => void;
  /** Moves every z by its M1 disturbance. */
  disturb: (lanes: number, steps: 1) => void;
  /** The steps that cost about as much as a look at each lane. */
  burst: number;
  hasPoles: boolean;
}

function expand(graph: Graph, program: Program, inputs: Record<string, number[]>, firstSlot: number): number[] {
  const values: number[][] = [];
  for (const { op, args, detail } of program.steps) {
    if (op === 'input') values.push(inputs[detail as string]);
    else if (op.endsWith('slot')) {
      const at = 4 * Number(detail);
      const [x, y, exponent] = [0, 1, 2].map((k) =>
        graph.node('shared', [], 8 * SHARED + 16 * (1 + firstSlot + at + k)),
      );
      if (program.slots[at + 3]) graph.call('pole', [graph.node('==', [x, x])]);
      // Knowing that a constant is real saves most of the work of a power.
      values.push([x, program.slots[at + 1] === 0 ? graph.constant(0) : y, exponent].slice(0, op === 'slot' ? 2 : 3));
    } else
      values.push(
        graph.call(op, [...args.flatMap((arg) => values[arg]), ...(detail ? [graph.constant(Number(detail))] : [])]),
      );
  }
  return values[program.result];
}

function buildLoop(job: FieldJob, formula: Program, amplitude: Program, starting: boolean): Loop {
  const graph = new Graph(formula.poles || amplitude.poles);
  const lane = (at: number): number => graph.node('lane', [], 8 * at);
  const pair = (at: number): number[] => [lane(at), lane(at + IMAGINARY)];
  const zero = graph.constant(0);
  const z = pair(Z);
  const n = graph.node('+', [lane(COUNT), graph.constant(starting ? 0 : 1)]);
  const inputs: Record<string, number[]> = { z, pixel: pair(PIXEL), n: [n, zero] };
  if (starting || job.mode === 'M2') {
    const size = expand(graph, amplitude, inputs, formula.slots.length);
    inputs.w = graph.call('add', [
      ...z,
      ...(job.random ? graph.call('disturbance', [...size, ...pair(JITTER)]) : graph.call('mutant', size)),
    ]);
  }
  const next = starting ? inputs.w : expand(graph, formula, inputs, 0);
  const any = (masks: number[]): number => (masks.length > 0 ? masks.reduce((a, b) => graph.node('||', [a, b])) : zero);
  const escaped = starting ? [] : graph.call(job.escape, [...next, graph.node('shared', [], 8 * SHARED)]);
  const stop = any([...escaped, ...graph.poles]);
  const outputs = [
    [NEXT, next[0]],
    [NEXT + IMAGINARY, next[1]],
    [STOPPED, stop],
    [POLE, any(graph.poles)],
  ];
  const after = [...next, n];
  return {
    graph,
    stop,
    updates: [...z, lane(COUNT)].map((before, k) => [before, graph.node('?', [stop, before, after[k]])]),
    outputs: outputs.map(([at, node]) => [8 * at, node]),
  };
}

/** One for all formulas, since each memory reserves gigabytes of addresses. */
let wasmMemory: WebAssembly.Memory | undefined;

function compile(job: FieldJob, formula: Program, amplitude: Program): Machine & { constants: number[] } {
  wasmMemory ??= new WebAssembly.Memory({ initial: 6 });
  const memory = new Float64Array(wasmMemory.buffer);
  const [constants, env] = [[] as number[], { memory: wasmMemory }];
  const loops = [false, ...(job.mode === 'M1' ? [true] : [])].map((starting) =>
    buildLoop(job, formula, amplitude, starting),
  );
  const [advance, disturb = advance] = loops.map((loop) => {
    const module = new WebAssembly.Module(assemble(loop, constants));
    return new WebAssembly.Instance(module, { env }).exports.run as Machine['advance'];
  });
  const burst = Math.ceil(100 / loops[0].graph.nodes.length);
  return { memory, constants, advance, disturb, burst, hasPoles: loops.some(({ graph }) => graph.poles.length > 0) };
}

const machines = new Cache<ReturnType<typeof compile>>(64);

/** The machine is good until the next is asked for. */
export function machineFor(job: FieldJob): Machine {
  const [formula, amplitude] = [job.formula, job.amplitude].map((tree) =>
    lower(tree, job.constants, false, inputBound(job)),
  );
  const shapes = [formula, amplitude].map((program) => ({
    ...program,
    slots: program.slots.map((value, k) => k % 2 === 1 && value === 0),
  }));
  const key = JSON.stringify([shapes, job.mode, job.random, job.escape]);
  const machine = machines.obtain(key, () => compile(job, formula, amplitude));
  const twice = (values: number[]): number[] => values.flatMap((value) => [value, value]);
  machine.memory.set(twice(machine.constants), CONSTANTS_AT / 8);
  machine.memory.set(twice([job.limit, ...formula.slots, ...amplitude.slots]), SHARED);
  return machine;
}
