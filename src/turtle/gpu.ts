// The parallel turtle: count and scan for the places in the output, then a tree scan of rigid motions.
import thread from '../../shaders/lib/thread.wgsl?raw';
import trig from '../../shaders/lib/trig.wgsl?raw';
import boundsMonoid from '../../shaders/turtle/bounds.wgsl?raw';
import commandsShader from '../../shaders/turtle/commands.wgsl?raw';
import countShader from '../../shaders/turtle/count.wgsl?raw';
import fans from '../../shaders/turtle/fans.wgsl?raw';
import fixedPen from '../../shaders/turtle/fixed-pen.wgsl?raw';
import fractint from '../../shaders/turtle/fractint.wgsl?raw';
import marksShader from '../../shaders/turtle/marks.wgsl?raw';
import measureShader from '../../shaders/turtle/measure.wgsl?raw';
import pen from '../../shaders/turtle/pen.wgsl?raw';
import planar from '../../shaders/turtle/planar.wgsl?raw';
import segmentsShader from '../../shaders/turtle/segments.wgsl?raw';
import spatial from '../../shaders/turtle/spatial.wgsl?raw';
import stateShader from '../../shaders/turtle/state.wgsl?raw';
import tallyMonoid from '../../shaders/turtle/tally.wgsl?raw';
import { range } from '../core/geometry';
import { LIMITS, refuseOver } from '../core/limits';
import { words, type Batch } from '../gpu/batch';
import { matchBrackets, scanTree, textOf, type TreeClient } from '../gpu/brackets';
import { constants } from '../gpu/gpu';
import { readTotal, scan, scanBuffer, type Monoid } from '../gpu/scan';
import { OPS, usesOp } from '../grammar/model';
import { textOfWord, type GpuWord } from '../rewrite/gpu';
import { CLOSES, OPENS, VISIBLE } from '../rewrite/neighbours';
import { marksCorner } from './cpu';
import type { Geometry, Measure } from './geometry';
import {
  FADE,
  FLARE,
  isSpatial,
  MOST_PARTS,
  SCALE_BASE,
  TAPERS,
  TONES,
  undefinedAmount,
  type TurtleProgram,
} from './program';

export type GpuGeometry = Geometry<GPUBuffer>;

const TALLY: Monoid = { label: 'tallies', source: tallyMonoid, bytes: 16 };
const BOUNDS: Monoid = { label: 'bounds', source: boundsMonoid, bytes: 48 };
const MARK_CONSTANTS = 'const STEP_MARK = 3u;\nconst HIDDEN = -0x1p100f;\n';

export function mostSegments(maxBytes: number): number {
  return Math.min(LIMITS.segments, Math.floor(maxBytes / 24) - 1);
}

/** Degrees as a 64-bit fraction of a turn, high word first. Opposite angles sum to exactly nothing. */
function fixedTurns(degrees: number): [number, number] {
  const turn = BigInt.asUintN(64, BigInt(Math.trunc(((degrees % 360) / 360) * 2 ** 64)));
  return [Number(turn >> 32n), Number(turn & 0xffffffffn)];
}

function programWords({ letters, commands, settings, tone, parts, orders }: TurtleProgram): Uint32Array {
  const polygons = usesOp(letters, OPS.POLYGON);
  const rows = commands.flatMap(({ op, amount, perParameter, keep, weight }, symbol) => {
    const marks = polygons && (op === OPS.DRAW || op === OPS.MOVE) && marksCorner(letters[symbol].name);
    return [op, ...fixedTurns(amount), +marks, [amount, perParameter, keep, weight]];
  });
  const header = [
    fixedTurns(settings.heading)[0],
    TONES[tone],
    TAPERS[settings.taper],
    parts.length,
    [settings.width, settings.colour],
    ...orders,
  ];
  const padded = new Uint32Array(8 + MOST_PARTS + 8 * 256);
  padded.set(words(...header, ...range(MOST_PARTS).map((k) => parts[k] ?? 0), ...rows));
  return padded;
}

/** The least state that the symbols need, and its size as WGSL lays it out. */
function stateOf(program: TurtleProgram): { source: string; bytes: number } {
  const { letters } = program;
  const twoHeadings = usesOp(
    letters,
    OPS.FREE_DRAW,
    OPS.FREE_MOVE,
    OPS.FREE_TURN,
    OPS.MIRROR,
    OPS.FIXED_TURN,
    OPS.SCALE,
  );
  const [frame, frameBytes] = twoHeadings ? [fractint, 48] : isSpatial(program) ? [spatial, 32] : [planar, 16];
  // The fixed pen is one word, padded to the frame's alignment.
  const [ink, inkBytes] = usesOp(letters, OPS.WIDTH, OPS.COLOUR) ? [pen, 32] : [fixedPen, frame === planar ? 8 : 16];
  return { source: frame + ink + stateShader, bytes: frameBytes + inkBytes };
}

async function measure(batch: Batch, shape: Omit<GpuGeometry, 'measure'>): Promise<Measure> {
  const { segments, triangles, ends, styles, corners } = shape;
  const run = batch.gpu.tuning.chunk;
  const runs = Math.ceil(Math.max(segments, triangles) / run);
  const measures = scanBuffer(batch, BOUNDS, runs);
  const kernel = await batch.gpu.kernel('measure', thread + boundsMonoid + measureShader);
  batch.dispatch(kernel, { counts: words(segments, triangles, runs, run), ends, styles, corners, measures }, runs);
  await scan(batch, BOUNDS, measures, runs);
  const total = [...new Float32Array(await readTotal(batch, BOUNDS, measures, runs))];
  const [length, widest, thinnest, ball] = total.slice(8);
  return {
    low: total.slice(0, 3),
    lowTone: total[3],
    high: total.slice(4, 7),
    highTone: total[7],
    length,
    widest,
    thinnest,
    ball,
  };
}

/** Fills `corners`, and returns false if some polygon needs more than a fan. */
async function fillPolygons(
  batch: Batch,
  count: number,
  corners: GPUBuffer,
  emit: (output: TreeClient) => Promise<void>,
  turtle: TreeClient,
): Promise<boolean> {
  const [markWord, marks] = [batch.buffer('marks', count), batch.buffer('marked places', 16 * count)];
  await emit({
    label: 'marks',
    source: MARK_CONSTANTS + turtle.source + marksShader,
    bindings: { ...turtle.bindings, mark_word: markWord, marks },
  });
  const text = textOf(
    batch,
    markWord,
    count,
    [OPENS, CLOSES, VISIBLE, VISIBLE].flatMap((kind) => [kind, 0, 0, 0]),
    0,
  );
  const braces = await matchBrackets(batch, text);
  if (!(await braces.totals()).balanced) return false;
  const facings = batch.buffer('facings', 4 * (count + 1));
  const client = {
    label: 'fans',
    source: MARK_CONSTANTS + fans,
    bindings: { marks, corners, facings },
    stateBytes: 12,
  };
  await (
    await scanTree(batch, text, braces, client)
  )(client);
  return new Uint32Array(await batch.read(facings, 4))[0] === 0;
}

async function trace(batch: Batch, word: GpuWord, program: TurtleProgram): Promise<GpuGeometry | undefined> {
  const text = textOfWord(batch, word, program.letters);
  const switches = {
    PARAMETRIC: program.stride > 0,
    BY_ORDER: usesOp(program.letters, OPS.TURN_BY_ORDER),
    PARTS: program.parts.length > 0,
  };
  const common =
    constants({ ...OPS, FLARE, SCALE_BASE, FADE, MOST_PARTS, ...switches }) + trig + tallyMonoid + commandsShader;
  const tallies = scanBuffer(batch, TALLY, text.chunks);
  const bindings = {
    program: batch.upload('commands', programWords(program), GPUBufferUsage.UNIFORM),
    values: word.values,
    tallies,
  };
  await text.run('count segments', common + countShader, bindings);
  await scan(batch, TALLY, tallies, text.chunks);
  const [segments, marks, faults] = new Uint32Array(await readTotal(batch, TALLY, tallies, text.chunks));
  if (faults) throw undefinedAmount();
  refuseOver(mostSegments(batch.gpu.maxBytes), segments, 'segments');

  const [ends, styles, corners] = [
    batch.buffer('segments', 24 * segments),
    batch.buffer('styles', 16 * segments),
    batch.buffer('triangles', 48 * marks),
  ];
  const state = stateOf(program);
  const turtle = { label: 'turtle', source: common + state.source, bindings };
  const writer = { label: 'turtle', source: turtle.source + segmentsShader, bindings: { ...bindings, ends, styles } };
  const emit = await scanTree(batch, text, await matchBrackets(batch, text), {
    ...turtle,
    source: turtle.source + SILENT,
    stateBytes: state.bytes,
  });
  await emit(writer);
  if (marks > 0 && !(await fillPolygons(batch, marks, corners, emit, turtle))) return undefined;
  const shape = { segments, ends, styles, triangles: marks, corners };
  return { ...shape, measure: await measure(batch, shape) };
}

const SILENT = 'fn output(before: State, now: State, command: Command, value: f32, index: u32, depth: u32) {}\n';

export function buffersOf(geometry?: GpuGeometry): GPUBuffer[] {
  return geometry ? [geometry.ends, geometry.styles, geometry.corners] : [];
}

/** The drawing of a word, or undefined if it has a concave polygon. */
export function traceOnGpu(batch: Batch, word: GpuWord, program: TurtleProgram): Promise<GpuGeometry | undefined> {
  return batch.scope(() => trace(batch, word, program), buffersOf);
}

export function uploadGeometry(batch: Batch, geometry: Geometry): GpuGeometry {
  const [ends, styles, corners] = (['ends', 'styles', 'corners'] as const).map((name) =>
    batch.upload(name, geometry[name]),
  );
  return { ...geometry, ends, styles, corners };
}

export async function readGeometry(batch: Batch, geometry: GpuGeometry): Promise<Geometry> {
  const read = async (buffer: GPUBuffer, floats: number): Promise<Float32Array> =>
    new Float32Array(await batch.read(buffer, 4 * floats));
  const ends = await read(geometry.ends, 6 * geometry.segments);
  const styles = await read(geometry.styles, 4 * geometry.segments);
  const slots = await read(geometry.corners, 12 * geometry.triangles);
  let triangles = 0;
  for (let at = 0; at < slots.length; at += 12) {
    if (slots.subarray(at, at + 12).some((value) => value !== 0)) slots.copyWithin(12 * triangles++, at, at + 12);
  }
  return { ...geometry, ends, styles, triangles, corners: slots.subarray(0, 12 * triangles) };
}
