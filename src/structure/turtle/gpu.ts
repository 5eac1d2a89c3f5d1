// The parallel turtle: count and scan for the places in the output, then a tree scan of rigid motions.
import { CLOSES, OPENS, VISIBLE } from '../../../shaders/gpu/kinds.wgsl';
import boundsMonoid from '../../../shaders/structure/turtle/bounds.wgsl';
import countShader from '../../../shaders/structure/turtle/count.wgsl';
import fans from '../../../shaders/structure/turtle/fans.wgsl';
import fixedPen from '../../../shaders/structure/turtle/fixed_pen.wgsl';
import fractint from '../../../shaders/structure/turtle/fractint.wgsl';
import { CLOSING_MARK, OPENING_MARK, STEP_MARK } from '../../../shaders/structure/turtle/mark_kinds.wgsl';
import marksShader from '../../../shaders/structure/turtle/marks.wgsl';
import measureShader from '../../../shaders/structure/turtle/measure.wgsl';
import pen from '../../../shaders/structure/turtle/pen.wgsl';
import planar from '../../../shaders/structure/turtle/planar.wgsl';
import segmentsShader from '../../../shaders/structure/turtle/segments.wgsl';
import silent from '../../../shaders/structure/turtle/silent.wgsl';
import spatial from '../../../shaders/structure/turtle/spatial.wgsl';
import tallyMonoid from '../../../shaders/structure/turtle/tally.wgsl';
import { range } from '../../core/geometry';
import { LIMITS, refuseOver } from '../../core/limits';
import { viewed, type Batch } from '../../gpu/batch';
import { descendTree, matchBrackets, scanTree } from '../../gpu/brackets';
import type { Forecast } from '../../gpu/forecast';
import { monoid, Scan } from '../../gpu/scan';
import { alphabetOf, extentOf, knownLength, Text, type Bounded } from '../../gpu/text';
import { OPS, usesOp } from '../grammar/model';
import { textOfWord, type GpuWord } from '../rewrite/gpu';
import type { Geometry, Measure } from './geometry';
import { constantsOf, uniformOf } from './gpu-program';
import { isSpatial, undefinedAmount, type TurtleProgram } from './program';

export type GpuGeometry = Geometry<GPUBuffer>;
type Buffers = Pick<GpuGeometry, 'ends' | 'styles' | 'corners'>;

/** A drawing that has been recorded. Once the forecast has settled, `result` gives it, or says why only the CPU can. */
export interface Tracing extends Buffers {
  result(): GpuGeometry | string;
}

const TALLY = monoid<Record<'segments' | 'marks' | 'faults', number>>('tallies', tallyMonoid);
const BOUNDS = monoid<Omit<Measure, 'lowTone' | 'highTone'>>('bounds', boundsMonoid);
const BRACES = alphabetOf(
  range(STEP_MARK + 1).map((mark) => ({
    kind: mark === OPENING_MARK ? OPENS : mark === CLOSING_MARK ? CLOSES : VISIBLE,
  })),
);
const FRACTINT_OPS = [OPS.FREE_DRAW, OPS.FREE_MOVE, OPS.FREE_TURN, OPS.MIRROR, OPS.FIXED_TURN, OPS.SCALE];
/** The steps that the turtle takes over a symbol. */
const TURTLE_COST = 40;

export function mostSegments(maxBytes: number): number {
  return Math.min(LIMITS.segments, Math.floor(maxBytes / 24) - 1);
}

async function measure(batch: Batch, buffers: Buffers, segments: Bounded, triangles: Bounded): Promise<() => Measure> {
  const RUN = batch.gpu.tuning.chunk;
  const runs = new Scan(batch, BOUNDS, Math.ceil(Math.max(segments.length, triangles.length) / RUN));
  const bindings = { ...buffers, segments: extentOf(segments), triangles: extentOf(triangles), measures: runs.items };
  await batch.threads({ label: 'measure', parts: [measureShader], constants: { RUN }, bindings }, runs.count, 16 * RUN);
  runs.run();
  const total = runs.noteTotal();
  return () => {
    const { low, high } = total();
    return { ...total(), low: low.slice(0, 3), high: high.slice(0, 3), lowTone: low[3], highTone: high[3] };
  };
}

/** Fills `corners`. The result says whether a fan was enough for every polygon. */
async function fillPolygons(
  forecast: Forecast,
  name: string,
  word: GpuWord,
  places: { marks: GPUBuffer; corners: GPUBuffer },
): Promise<() => boolean> {
  const { batch } = forecast;
  const braces = await matchBrackets(new Text(batch, word, BRACES));
  const nesting = braces.nestings.noteTotal();
  const facings = batch.zeroed('facings', 4 * (word.length + 1));
  const client = { label: 'fans', parts: [fans], constants: {}, bindings: { ...places, facings }, cost: 20 };
  const emit = await scanTree(forecast, `fans of ${name}`, braces, client);
  await emit(client);
  const folded = batch.readback.note(facings, 0, 4);
  return () => nesting().depth === 0 && nesting().lowest === 0 && !folded().some(Boolean);
}

async function trace(forecast: Forecast, name: string, word: GpuWord, program: TurtleProgram): Promise<Tracing> {
  const { batch } = forecast;
  const { letters } = program;
  const text = textOfWord(batch, word, letters);
  const tallies = new Scan(batch, TALLY, text.chunks);
  const constants = constantsOf(program);
  const bindings = { program: uniformOf(program), values: word.values ?? null, tallies: tallies.items };
  await text.run({ label: 'count segments', parts: [countShader], constants, bindings }, 6);
  tallies.run();
  const total = tallies.noteTotal();
  forecast.check(() => {
    if (total().faults) throw undefinedAmount();
    refuseOver(mostSegments(batch.gpu.maxBytes), total().segments, 'segments');
  });

  // The least state that the symbols need.
  const frame = usesOp(letters, ...FRACTINT_OPS)
    ? fractint
    : constants.ABSOLUTE || isSpatial(program)
      ? spatial
      : planar;
  const ink = usesOp(letters, OPS.WIDTH, OPS.COLOUR) ? pen : fixedPen;
  const turtle = { label: 'turtle', constants, bindings, cost: TURTLE_COST };
  const brackets = await matchBrackets(text);
  const walk = [forecast, `stacks of ${name}`, brackets, { ...turtle, parts: [frame, ink, silent] }] as const;
  const { emit, finished } = constants.ABSOLUTE
    ? await descendTree(...walk)
    : { emit: await scanTree(...walk), finished: () => true };

  let waited = false;
  const sized = async (member: 'segments' | 'marks', bytesEach: number): Promise<Bounded> => {
    if (waited) return { length: total()[member] };
    const bound = text.word.length;
    const list = { bytesEach, bound, likely: knownLength(word), length: () => total()[member] };
    const { room, exact } = await forecast.room({ name: `${member} of ${name}`, ...list });
    waited = exact;
    return { length: room, extent: exact ? undefined : tallies.extent(member, room) };
  };
  const segments = await sized('segments', 40);
  const polygons = usesOp(letters, OPS.POLYGON, OPS.END_POLYGON, OPS.CORNER);
  const triangles = polygons ? await sized('marks', 70) : { length: 0 };
  const ends = batch.buffer('segments', 24 * segments.length);
  const styles = batch.buffer('styles', 16 * segments.length);
  const corners = batch.zeroed('triangles', 48 * triangles.length);
  await emit({ ...turtle, parts: [frame, ink, segmentsShader], bindings: { ...bindings, ends, styles } });

  let convex = (): boolean => true;
  if (triangles.length > 0) {
    const mark_word = batch.zeroed('marks', triangles.length);
    const marks = batch.buffer('marked places', 16 * triangles.length);
    const parts = [frame, ink, marksShader] as const;
    await emit({ ...turtle, label: 'marks', parts, bindings: { ...bindings, mark_word, marks } });
    convex = await fillPolygons(forecast, name, { ...triangles, symbols: mark_word }, { marks, corners });
  }
  const buffers = { ends, styles, corners };
  const measured = await measure(batch, buffers, segments, triangles);
  const result: Tracing['result'] = () => {
    if (!finished()) return 'a very long axis bends, and each of its lines must wait for the last';
    if (!convex()) return 'a polygon is concave';
    return { ...buffers, segments: total().segments, triangles: total().marks, measure: measured() };
  };
  return { ...buffers, result };
}

export function buffersOf({ ends, styles, corners }: Buffers): GPUBuffer[] {
  return [ends, styles, corners];
}

/** `name` tells this drawing from others in the forecast. */
export function traceOnGpu(forecast: Forecast, name: string, word: GpuWord, program: TurtleProgram): Promise<Tracing> {
  return forecast.batch.scope(() => trace(forecast, name, word, program), buffersOf);
}

export function uploadGeometry(batch: Batch, geometry: Geometry): GpuGeometry {
  const [ends, styles, corners] = (['ends', 'styles', 'corners'] as const).map((name) =>
    batch.upload(name, geometry[name]),
  );
  return { ...geometry, ends, styles, corners };
}

export async function readGeometry(batch: Batch, geometry: GpuGeometry): Promise<Geometry> {
  const counts = [6 * geometry.segments, 4 * geometry.segments, 12 * geometry.triangles];
  const asked = buffersOf(geometry).map((buffer, k) => batch.readback.request(buffer, 4 * counts[k]));
  await batch.collect();
  const [ends, styles, slots] = asked.map((bytes) => viewed(Float32Array, bytes()));
  let triangles = 0;
  for (let at = 0; at < slots.length; at += 12) {
    if (slots.subarray(at, at + 12).some((value) => value !== 0)) slots.copyWithin(12 * triangles++, at, at + 12);
  }
  return { ...geometry, ends, styles, triangles, corners: slots.subarray(0, 12 * triangles) };
}
