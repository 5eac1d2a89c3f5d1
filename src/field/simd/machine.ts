import { Cache } from '../../core/cache';
import { lower, type Program } from '../../expression/lower';
import { repeats, type FieldJob } from '../job';
import { assemble, CONSTANTS_AT, LANES, type Loop } from './assemble';
import { Graph } from './graph';

// Where each value of lane 0 lies in memory, counted in doubles. The second part of a pair follows LANES later.
export const Z = 0;
export const BEFORE = 2 * LANES;
export const PIXEL = 4 * LANES;
export const LANDMARK = 6 * LANES;
export const JITTER = 8 * LANES;
export const COUNT = 10 * LANES;
/** Not zero once the lane has met a pole. */
export const POLE = 11 * LANES;
/** Not zero once the lane has escaped, settled or met a pole. */
export const STOPPED = 12 * LANES;
const SHARED = 13 * LANES;

/** A formula compiled to WebAssembly, and the memory that it works on. */
export interface Machine {
  memory: Float64Array;
  /** Advances every lane by up to `most` steps, ending when any stops. Returns the steps not taken. */
  advance: (most: number) => number;
  /** Moves every z by its M1 disturbance. */
  disturb: (most: 1) => number;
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
  const pair = (at: number): number[] => [lane(at), lane(at + LANES)];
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
  const any = (masks: number[]): number => masks.reduce((a, b) => graph.node('||', [a, b]));
  const pole = graph.poles.length > 0 ? any(graph.poles) : zero;
  const ends = [
    ...graph.call(job.escape, [...next, graph.node('shared', [], 8 * SHARED)]),
    ...(pole === zero ? [] : [pole]),
  ];
  if (repeats(job))
    ends.push(
      graph.node(
        '&&',
        pair(LANDMARK).map((part, k) => graph.node('==', [part, next[k]])),
      ),
    );
  const stop = any(ends);
  const outputs = [
    [BEFORE, z[0]],
    [BEFORE + LANES, z[1]],
    [POLE, pole],
    [STOPPED, stop],
  ];
  return {
    ...{ graph, stop },
    updates: [
      [z[0], next[0]],
      [z[1], next[1]],
      [lane(COUNT), n],
    ],
    outputs: outputs.map(([at, node]) => [8 * at, node]),
  };
}

function compile(job: FieldJob, formula: Program, amplitude: Program): Machine {
  const wasmMemory = new WebAssembly.Memory({ initial: 3 });
  const memory = new Float64Array(wasmMemory.buffer);
  const constants: number[] = [];
  const instantiate = (starting: boolean): Machine['advance'] => {
    const module = new WebAssembly.Module(assemble(buildLoop(job, formula, amplitude, starting), constants));
    return new WebAssembly.Instance(module, { env: { memory: wasmMemory } }).exports.run as Machine['advance'];
  };
  const advance = instantiate(false);
  const disturb = job.mode === 'M1' ? instantiate(true) : advance;
  memory.set(
    constants.flatMap((value) => [value, value]),
    CONSTANTS_AT / 8,
  );
  return { memory, advance, disturb };
}

const machines = new Cache<Machine>(64);

export function machineFor(job: FieldJob): Machine {
  const [formula, amplitude] = [job.formula, job.amplitude].map((tree) => lower(tree, job.constants));
  const shapes = [formula, amplitude].map((program) => ({
    ...program,
    slots: program.slots.map((value, k) => k % 2 === 1 && value === 0),
  }));
  const key = JSON.stringify([shapes, job.mode, job.random, job.escape, repeats(job)]);
  const machine = machines.obtain(key, () => compile(job, formula, amplitude));
  machine.memory.set(
    [job.limit, ...formula.slots, ...amplitude.slots].flatMap((value) => [value, value]),
    SHARED,
  );
  return machine;
}
