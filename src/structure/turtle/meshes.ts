// Patches and swept contours, as grids of points.
import { vec3d } from 'wgpu-matrix';
import { mix, range } from '../../core/geometry';
import { splineAt, type Contour } from '../grammar/shapes';

export type Grid = number[][][];

/** A control point of a generalised cylinder. */
export interface Joint {
  place: number[];
  heading: number[];
  up: number[];
  radius: number;
  outline: number[][];
  tone: number;
  /** How far the axis keeps its heading, and the radius's slope as it arrives and leaves. */
  tangents: number[];
  slopes?: number[];
}

export const weighted = (points: ArrayLike<number>[], weights: number[]): number[] =>
  [0, 1, 2].map((axis) => weights.reduce((total, weight, k) => total + weight * points[k][axis], 0));

const BASES = [
  (t: number): number[] => [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3],
  (t: number): number[] =>
    [(1 - t) ** 3, 3 * t ** 3 - 6 * t * t + 4, -3 * t ** 3 + 3 * t * t + 3 * t + 1, t ** 3].map((part) => part / 6),
  (t: number): number[] =>
    [-t * (1 - t) ** 2, 3 * t ** 3 - 5 * t * t + 2, -3 * t ** 3 + 4 * t * t + t, t * t * (t - 1)].map(
      (part) => part / 2,
    ),
];

/** Sixteen points, in the basis of Bézier, of B-splines or of cardinal splines. */
export function patchGrid(points: number[][], [rows, columns]: number[], basis = 0): Grid {
  const weightsAt = BASES[basis] ?? BASES[0];
  return range(rows + 1).map((row) => {
    const curve = range(4).map((k) =>
      weighted(
        range(4).map((own) => points[4 * own + k]),
        weightsAt(row / rows),
      ),
    );
    return range(columns + 1).map((column) => weighted(curve, weightsAt(column / columns)));
  });
}

/** Points evenly spaced along a contour, or around the unit circle. */
export function outlineOf(sides: number, contour?: Contour): number[][] {
  if (!contour) return range(sides + 1).map((k) => [Math.cos, Math.sin].map((part) => part((2 * Math.PI * k) / sides)));
  const points = contour.closed ? [...contour.points, ...contour.points.slice(0, 3)] : contour.points;
  const fine = range(201).map((k) => splineAt(points, (k / 200) * (points.length - 3)));
  let length = 0;
  const lengths = fine.map(([x, y], k) => (length += k > 0 ? Math.hypot(x - fine[k - 1][0], y - fine[k - 1][1]) : 0));
  return range(sides + 1).map(
    (side) => fine[lengths.findIndex((own) => own >= (length * side) / sides - 1e-12)] ?? fine[200],
  );
}

/** A Hermite curve from one joint to the next, with the outline carried along it. */
export function sweptGrid(from: Joint, to: Joint, rings: number): Grid {
  const gap = vec3d.distance(from.place, to.place);
  const controls = [
    from.place,
    to.place,
    vec3d.scale(from.heading, gap * to.tangents[0]),
    vec3d.scale(to.heading, gap * to.tangents[1]),
  ];
  const rise = to.radius - from.radius;
  const radii = [from.radius, to.radius, from.slopes?.[1] ?? rise, to.slopes?.[0] ?? rise];
  return range(rings + 1).map((ring) => {
    const t = ring / rings;
    const weights = [(1 + 2 * t) * (1 - t) ** 2, t * t * (3 - 2 * t), t * (1 - t) ** 2, t * t * (t - 1)];
    const slope = weighted(controls, [6 * t * (t - 1), 6 * t * (1 - t), (1 - t) * (1 - 3 * t), t * (3 * t - 2)]);
    const ahead = vec3d.length(slope) > 1e-12 ? slope : to.heading;
    const left = vec3d.normalize(vec3d.cross(vec3d.lerp(from.up, to.up, t), ahead));
    const axes = [weighted(controls, weights), vec3d.normalize(vec3d.cross(ahead, left)), left];
    const radius = weights.reduce((total, weight, k) => total + weight * radii[k], 0);
    return to.outline.map((point, k) => {
      const before = from.outline[Math.round((k * (from.outline.length - 1)) / (to.outline.length - 1))];
      return weighted(axes, [1, radius * mix(before[0], point[0], t), radius * mix(before[1], point[1], t)]);
    });
  });
}
