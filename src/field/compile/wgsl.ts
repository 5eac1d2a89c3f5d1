import iterate from '../../../shaders/field/iterate.wgsl';
import { sum } from '../../core/geometry';
import { lower, type Program, type Step } from './guard';
import { generated, type Generated, type Recipe } from '../../gpu/shader';
import { ESCAPES, PERTURBATIONS } from '../settings';
import { PLOTTED, TOO_LARGE } from '../cells';
import { inputBound, isPlainMap, repeats, type FieldJob } from '../job';

export interface FieldKernel extends Recipe<[typeof iterate, Generated<'formula' | 'amplitude' | 'preload'>]> {
  slots: number[];
  /** Whether a constant part of the formula is itself a pole, as in z + 1/0. */
  constantPole: boolean;
  /** Steps in one iteration: a rough measure of its cost. */
  weight: number;
}

const CHEAP = ['add', 'sub', 'mul', 'square', 'capped'];
const costOf = ({ op, args }: Step): number => (args.length === 0 ? 0 : CHEAP.includes(op) ? 1 : 4);

/** So many constants are read once, before the loop. More would only crowd the registers. */
const MOST_PRELOADED = 16;

/** `reads` collects the constants that are to be preloaded. */
function valueOf({ op, args, detail }: Step, firstSlot: number, reads: string[]): string {
  if (op === 'input') return String(detail);
  if (!op.endsWith('slot'))
    return `${op}(${[...args.map((arg) => `t${arg}`), ...(detail ? [detail] : [])].join(', ')})`;
  const read = `field.slots[${firstSlot + Number(detail)}].${op === 'slot' ? 'xy' : 'xyz'}`;
  return reads.length < MOST_PRELOADED ? `preloaded.s${reads.push(read) - 1}` : read;
}

function emit(name: string, { steps, result }: Program, firstSlot: number, reads: string[]): string {
  const body = steps.map((step, index) => `let t${index} = ${valueOf(step, firstSlot, reads)};`).join('\n  ');
  const parameters = 'z: vec2f, w: vec2f, pixel: vec2f, n: vec2f, preloaded: Preloaded';
  return `fn ${name}(${parameters}) -> vec2f {\n  ${body}\n  return t${result};\n}\n`;
}

function emitPreloading(reads: string[]): string {
  const members = reads.map((read, k) => `s${k}: ${read.endsWith('xyz') ? 'vec3f' : 'vec2f'}`);
  // WGSL has no empty structs.
  return `struct Preloaded { spare: f32, ${members} }\nfn preload() -> Preloaded { return Preloaded(0.0, ${reads}); }\n`;
}

export function fieldKernel(job: FieldJob, general: boolean): FieldKernel {
  const [formula, amplitude] = [job.formula, job.amplitude].map((tree) =>
    lower(tree, job.constants, general, general ? undefined : inputBound(job)),
  );
  // The spare slot is there because WGSL has no empty arrays.
  const slots = [...formula.slots, ...amplitude.slots, 0, 0, 0, 0];
  const constants = {
    MODULUS: 0,
    EITHER: 1,
    ESCAPE: ESCAPES.indexOf(job.escape),
    M1: 1,
    M2: 2,
    MODE: PERTURBATIONS.indexOf(job.mode),
    PLOTTED,
    TOO_LARGE,
    SLOTS: slots.length / 4,
    DEPTHS: job.shades !== 'none',
    FRACTIONS: job.shades === 'all',
    TRAPS: isPlainMap(job),
    CYCLES: repeats(job) && !isPlainMap(job),
    LEAST_EXPONENT: formula.poles || amplitude.poles ? -100 : -160,
  };
  const reads: string[] = [];
  const functions =
    emit('formula', formula, 0, reads) +
    emit('amplitude', amplitude, formula.slots.length / 4, reads) +
    emitPreloading(reads);
  return {
    label: 'field',
    parts: [iterate, generated(functions)],
    constants,
    slots,
    constantPole: slots.some((value, k) => k % 4 === 3 && value !== 0),
    weight: 2 + sum([...formula.steps, ...amplitude.steps].map(costOf)),
  };
}
