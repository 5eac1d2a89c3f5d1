// Surfaces, contours and tropisms, as a grammar holds them.

/** Bézier patches, in steps to the turtle's right, ahead and up. */
export interface Surface {
  /** Sixteen points each. A colour of 0 is the turtle's own. */
  patches: { points: number[][]; colour: number }[];
  /** Where it leaves the turtle. */
  end: number[];
  precision: number[];
}

/** The control points of a B-spline across a generalised cylinder. */
export interface Contour {
  points: number[][];
  closed: boolean;
}

export interface Tropism {
  direction: number[];
  /** The heading is drawn to this many degrees from the direction. Without it, the turtle rolls towards it. */
  angle?: number;
  elasticity: number;
  increment: number;
}

export interface Modelling {
  /** Why the CPU must draw it. */
  reason: string;
  surfaces: Record<string, Surface>;
  contours: Record<string, Contour>;
  tropisms: Tropism[];
  /** Lines have flat ends, and taper to the width that is set after them. */
  cylinders: boolean;
  sides: number;
}

/** What stands in for a surface that is not given: a leaf one step long. */
export const PLAIN_LEAF: Surface = {
  patches: [
    {
      points: [0, 1, 2, 3].flatMap((row) =>
        [-1, -0.3, 0.3, 1].map((side) => [
          side * [0, 0.55, 0.3, 0][row],
          [0, 0.15, 0.7, 1][row],
          Math.abs(side) * [0, 0.15, 0.1, 0][row] - 0.01 * row * row,
        ]),
      ),
      colour: 0,
    },
  ],
  end: [0, 0, 0],
  precision: [6, 4],
};

/** A uniform cubic B-spline at t, from 0 to three less than its points. */
export function splineAt(points: number[][], t: number): number[] {
  const first = Math.max(0, Math.min(Math.floor(t), points.length - 4));
  const u = t - first;
  const weights = [(1 - u) ** 3, 3 * u ** 3 - 6 * u * u + 4, -3 * u ** 3 + 3 * u * u + 3 * u + 1, u ** 3];
  return [0, 1].map((axis) => weights.reduce((total, weight, k) => total + weight * points[first + k][axis], 0) / 6);
}

/** With each end three times, a B-spline reaches it. */
export function clamped(points: number[][]): number[][] {
  const last = points[points.length - 1];
  return [points[0], points[0], ...points, last, last];
}
