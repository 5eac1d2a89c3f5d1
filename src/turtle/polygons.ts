import earcut from 'earcut';

interface Outline {
  start: number[];
  /** Each is x, y, z and a tone, which is NaN outside the branch orders shown. The start's tone fills the polygon. */
  points: number[][];
}

/** Collects the corners between `{` and `}`, and cuts each outline into triangles. */
export class Polygons {
  readonly corners: number[] = [];
  private readonly open: Outline[] = [];

  get collecting(): boolean {
    return this.open.length > 0;
  }

  begin(start: number[]): void {
    this.open.push({ start, points: [] });
  }

  /** An outline that begins with a step has the place of its `{` as a corner too. */
  add(point: number[], stepped: boolean): void {
    const outline = this.open.at(-1);
    if (outline && stepped && outline.points.length === 0) outline.points.push(outline.start);
    outline?.points.push(point);
  }

  end(): void {
    const outline = this.open.pop();
    if (!outline || outline.points.length < 3) return;
    const { points, start } = outline;
    const [origin] = points;
    const normals = points.slice(2).map((point, k) => crossAt(origin, points[k + 1], point));
    const spread = [0, 1, 2].map((axis) => normals.reduce((all, normal) => all + Math.abs(normal[axis]), 0));
    const axis = spread.indexOf(Math.max(...spread));
    const turns = (sign: number): boolean => normals.some((normal) => sign * normal[axis] > 1e-6 * spread[axis]);
    // A fan is right unless it folds back on itself.
    const indices =
      turns(1) && turns(-1)
        ? earcut(points.flatMap((point) => [point[(axis + 1) % 3], point[(axis + 2) % 3]]))
        : normals.flatMap((_, k) => [0, k + 1, k + 2]);
    const tone = start[3];
    if (!Number.isNaN(tone)) for (const index of indices) this.corners.push(...points[index].slice(0, 3), tone);
  }
}

/** (b − a) × (c − a). */
export function crossAt(a: ArrayLike<number>, b: ArrayLike<number>, c: ArrayLike<number>): number[] {
  return [0, 1, 2].map((k) => {
    const [i, j] = [(k + 1) % 3, (k + 2) % 3];
    return (b[i] - a[i]) * (c[j] - a[j]) - (b[j] - a[j]) * (c[i] - a[i]);
  });
}
