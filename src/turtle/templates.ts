// A shortcut for deterministic context-free systems, by Theorem 2 of Prusinkiewicz (2004): what a symbol draws after
// some steps is always the same shape, only moved. Each shape is traced once and then stamped, so no long word is made.
import { range, sum } from '../core/geometry';
import { withoutParameters } from '../grammar/constant-modules';
import { OPS, type Grammar } from '../grammar/model';
import { exactLength, morphismOf } from '../rewrite/size';
import { emptyMeasure, type Geometry } from './geometry';
import { followedBy, motionOf, movesRigidly, STILL, walkMotions, type Motion } from './motion';
import { turtleProgram, type TurtleProgram } from './program';
import { firstState } from './state';

/** A shape stays in the processor's cache at this many segments. */
const LARGEST_SHAPE = 2048;
const WORTHWHILE = 20_000;

/** Seven numbers a segment: its two ends, and its branch order. */
type Shape = Float64Array;

interface Output {
  ends: Float32Array;
  /** Least x, y, z; greatest x, y, z; greatest order. */
  bounds: Float64Array;
}

/** The tone of segment k of order d is base + perOrder·d + perSegment·k. */
interface Tone {
  base: number;
  perOrder: number;
  perSegment: number;
}

function moved(shape: Shape, m: Motion, depth: number): Shape {
  const result = new Float64Array(shape.length);
  for (let at = 0; at < shape.length; at += 7) {
    for (let k = 0; k < 6; k++) {
      const [axis, from] = [k % 3, at + k - (k % 3)];
      result[at + k] =
        m[axis] + m[3 + axis] * shape[from] + m[6 + axis] * shape[from + 1] + m[9 + axis] * shape[from + 2];
    }
    result[at + 6] = shape[at + 6] + depth;
  }
  return result;
}

/** The hot loop, with everything in local variables. */
function stamp(shape: Shape, m: Motion, depth: number, first: number, { ends, bounds }: Output): void {
  const [px, py, pz, hx, hy, hz, lx, ly, lz, ux, uy, uz] = [
    m[0],
    m[1],
    m[2],
    m[3],
    m[4],
    m[5],
    m[6],
    m[7],
    m[8],
    m[9],
    m[10],
    m[11],
  ];
  let x0 = bounds[0],
    y0 = bounds[1],
    z0 = bounds[2],
    x1 = bounds[3],
    y1 = bounds[4],
    z1 = bounds[5],
    deepest = bounds[6];
  for (let at = 0, s = first; at < shape.length; at += 7, s++) {
    for (let end = 0; end < 6; end += 3) {
      const a = shape[at + end];
      const b = shape[at + end + 1];
      const c = shape[at + end + 2];
      const x = px + hx * a + lx * b + ux * c;
      const y = py + hy * a + ly * b + uy * c;
      const z = pz + hz * a + lz * b + uz * c;
      ends[6 * s + end] = x;
      ends[6 * s + end + 1] = y;
      ends[6 * s + end + 2] = z;
      if (x < x0) x0 = x;
      if (x > x1) x1 = x;
      if (y < y0) y0 = y;
      if (y > y1) y1 = y;
      if (z < z0) z0 = z;
      if (z > z1) z1 = z;
    }
    if (shape[at + 6] + depth > deepest) deepest = shape[at + 6] + depth;
  }
  bounds.set([x0, y0, z0, x1, y1, z1, deepest]);
}

function stylesOf(
  stamps: [Shape, number][],
  segments: number,
  width: number,
  { base, perOrder, perSegment }: Tone,
): Float32Array {
  const styles = new Float32Array(4 * segments);
  let s = 0;
  for (const [shape, depth] of stamps) {
    for (let at = 6; at < shape.length; at += 7, s++) {
      const start = base + perOrder * (shape[at] + depth) + perSegment * s;
      styles[4 * s] = styles[4 * s + 1] = width;
      styles[4 * s + 2] = start;
      styles[4 * s + 3] = start + perSegment;
    }
  }
  return styles;
}

function joined(shapes: Shape[]): Shape {
  const all = new Float64Array(sum(shapes.map(({ length }) => length)));
  shapes.reduce((at, shape) => (all.set(shape, at), at + shape.length), 0);
  return all;
}

/** The same geometry as the plain turtle gives, or undefined if the system does not allow the shortcut. */
export function traceByTemplates(
  written: Grammar,
  angle: number,
  steps: number,
  look: Pick<TurtleProgram, 'tone'> & { orders?: number[] },
): { geometry: Geometry; symbols: number } | undefined {
  const grammar = withoutParameters(written);
  const morphism = grammar && morphismOf(grammar);
  if (
    !grammar ||
    !morphism ||
    look.tone === 'part' ||
    look.orders ||
    grammar.turtle.taper !== 'none' ||
    grammar.turtle.whorled
  )
    return undefined;
  const program = turtleProgram(grammar, angle);
  const symbols = Number(exactLength(grammar, steps));
  if (!movesRigidly(program) || symbols < WORTHWHILE) return undefined;

  // Grow the shapes for as many steps as they stay small.
  let motions = program.commands.map(motionOf);
  let shapes: Shape[] = program.commands.map(({ op, amount }) =>
    op === OPS.DRAW ? Float64Array.of(0, 0, 0, amount, 0, 0, 0) : new Float64Array(0),
  );
  let remaining = steps;
  for (
    ;
    remaining > 0 &&
    morphism.every((successor) => sum(successor.map((symbol) => shapes[symbol].length)) <= 7 * LARGEST_SHAPE);
    remaining--
  ) {
    const [smaller, parts] = [shapes, morphism.map((): Shape[] => [])];
    const before = motions;
    motions = morphism.map((successor, a) =>
      grammar.letters[a].bracket
        ? STILL
        : walkMotions(successor, program, before, STILL, (b, at, depth) => parts[a].push(moved(smaller[b], at, depth))),
    );
    shapes = parts.map(joined);
  }
  if (Number(exactLength(grammar, remaining)) > symbols / 16) return undefined;
  const word = range(remaining).reduce(
    (short) => short.flatMap((symbol) => morphism[symbol]),
    grammar.axiom.map(({ symbol }) => symbol),
  );

  const segments = sum(word.map((symbol) => shapes[symbol].length / 7));
  const { low, high } = emptyMeasure();
  const { width, colour } = grammar.turtle;
  const tone = {
    base: look.tone === 'index' ? colour : 0,
    perOrder: +(look.tone === 'order'),
    perSegment: look.tone === 'position' ? 1 / segments : 0,
  };
  const output = { ends: new Float32Array(6 * segments), bounds: Float64Array.of(...low, ...high, 0) };
  const stamps: [Shape, number][] = [];
  const lengths = shapes.map((shape) =>
    sum(
      range(shape.length / 7).map((s) => Math.hypot(...range(3).map((k) => shape[7 * s + k] - shape[7 * s + 3 + k]))),
    ),
  );
  let stamped = 0;
  walkMotions(word, program, motions, followedBy(firstState(grammar.turtle), STILL), (symbol, at, depth) => {
    if (shapes[symbol].length > 0) stamp(shapes[symbol], at, depth, stamped, output);
    stamps.push([shapes[symbol], depth]);
    stamped += shapes[symbol].length / 7;
  });
  const bounds = [...output.bounds];
  const measure = {
    ...{
      low: bounds.slice(0, 3),
      high: bounds.slice(3, 6),
      length: sum(word.map((symbol) => lengths[symbol])),
      widest: width,
      thinnest: width,
      ball: 0,
    },
    ...{ lowTone: tone.base, highTone: tone.base + tone.perOrder * bounds[6] + tone.perSegment * segments },
  };
  let styles: Float32Array | undefined;
  const geometry = {
    ...{ segments, ends: output.ends, triangles: 0, corners: new Float32Array(0), measure },
    // Those who want only the segments never pay for these.
    get styles(): Float32Array {
      return (styles ??= stylesOf(stamps, segments, width, tone));
    },
  };
  return { symbols, geometry };
}
