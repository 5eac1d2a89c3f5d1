// Hierarchical view culling with bounding spheres, and the choice of the size at which instances become impostors.
//
// The traversal is breadth-first and keeps the order of the word. Its invariant is that the current list of instances
// stands for all the ink that can reach the picture: an instance is dropped only if its bounding sphere lies outside,
// and where the list is thinned, the instances that remain take on the weight of the others, for their splats.
import { range, sum } from '../../core/geometry';
import { composeTransforms, transformPoint, type AffineTransform } from '../turtle/transform';
import { POSITION } from '../turtle/state';
import type { FixedCamera } from './camera';
import { goldenSequence } from './clustering';
import type { FixedTransform } from './fixed-point';
import { subdivide, type Hierarchy, type Prototype } from './prototype';

/** In samples. Below this radius, f64 places everything inside an instance to a thousandth of a sample. */
const FIXED_POINT_RADIUS = 2 ** 38;
/** The most instances kept while they need fixed point, while they are too large for impostors, and as impostors. */
const MOST_INSTANCES = { fixedPoint: 256, large: 4096, impostors: 30_000 };
/** In cells. No impostor is larger, except that of a single line, and none is worth making smaller. */
const IMPOSTOR_RADIUS = { largest: 700, least: 6 };
/** In units of drawing one splat: the overhead of an instance, and the cost of building a splat of an impostor. */
const COST = { instance: 60, building: 12 };
/** In samples. It allows for antialiasing, which spreads ink past a line's edge. */
const CULL_MARGIN = 4;

/** A prototype placed in the picture. */
export interface Instance {
  prototype: Prototype;
  /** From the prototype's coordinates to the picture's samples. */
  transform: AffineTransform;
  /** From the prototype's coordinates to the camera's. It is left out once f64 is precise enough. */
  fixedTransform?: FixedTransform;
  /** Samples to one unit of the prototype. */
  scale: number;
  colourOffset: number;
  /** The number of instances that it stands for, which multiplies its ink. It is 1 unless they were thinned. */
  weight: number;
  path?: InstancePath;
}

/** The slots of the children that lead from the root to an instance, as a linked list with the last first. */
export interface InstancePath {
  slot: number;
  parent?: InstancePath;
}

const radiusInSamples = ({ prototype, scale }: Instance): number => prototype.radius * scale;

/**
 * Stratified sampling: keeps one instance from each of `most` equal stretches of the list, weighted by the length of a
 * stretch. The place within the stretch varies, since a fixed stride would alias with a periodic word.
 */
export function thinInstances(instances: Instance[], most: number): Instance[] {
  if (instances.length <= most) return instances;
  const stride = instances.length / most;
  return range(most).map((k) => {
    const instance = instances[Math.floor((k + goldenSequence(k)) * stride)];
    return { ...instance, weight: instance.weight * stride };
  });
}

/** An estimate of the work to build and draw the impostors of these instances. Each prototype is built only once. */
function costOf(instances: Instance[], cellSize: number): number {
  // A sparse prototype has a splat for each cell along its lines, and a dense one for each cell of its area.
  const splatsIn = (instance: Instance): number => {
    const { prototype, scale } = instance;
    const alongLines = prototype.segments + (prototype.length * scale) / cellSize;
    return Math.min(alongLines, 1.5 * (radiusInSamples(instance) / cellSize) ** 2 + 1);
  };
  const built = new Map(instances.map((instance) => [instance.prototype, splatsIn(instance)]));
  return sum(instances.map((instance) => COST.instance + splatsIn(instance))) + COST.building * sum(built.values());
}

export class Culler {
  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly camera: FixedCamera,
  ) {}

  /** The viewport transform: scales the camera's coordinates to samples, flips y, and moves the origin to the corner. */
  private toSamples(toCamera: FixedTransform): AffineTransform {
    const { scale, middle } = this.camera;
    const rowScales = [scale, -scale, scale];
    const transform = this.hierarchy.fixed.toTransform(toCamera).map((entry, k) => rowScales[k % 3] * entry);
    transform[POSITION] += middle[0];
    transform[POSITION + 1] += middle[1];
    return transform;
  }

  get root(): Instance {
    const { worldToCamera, scale } = this.camera;
    return {
      prototype: this.hierarchy.root,
      transform: this.toSamples(worldToCamera),
      fixedTransform: worldToCamera,
      scale,
      colourOffset: 0,
      weight: 1,
    };
  }

  /** In samples, a lower bound on the distance from the picture to any ink of the instance. */
  private distanceOutside(instance: Instance): number {
    const { prototype, transform } = instance;
    const { x: left, y: top, width, height } = this.camera.viewport;
    const [x, y] = transformPoint(transform, prototype.centre);
    const toCentre = Math.hypot(Math.max(left - x, x - left - width, 0), Math.max(top - y, y - top - height, 0));
    const penRadius = (this.camera.widthScale / 2) * prototype.widths.high;
    return toCentre - radiusInSamples(instance) * (1 + 1e-9) - penRadius - CULL_MARGIN;
  }

  private visibleChildren(parent: Instance): Instance[] {
    const { fixed } = this.hierarchy;
    return subdivide(fixed, parent.prototype).flatMap((child) => {
      const instance: Instance = {
        prototype: child.prototype,
        transform: composeTransforms(parent.transform, child.transform),
        scale: parent.scale * child.scale,
        colourOffset: parent.colourOffset + child.colourOffset,
        weight: parent.weight,
        path: { slot: child.slot, parent: parent.path },
      };
      // The test is in f64, so it allows for a rounding error in proportion to the parent's size.
      if (this.distanceOutside(instance) > 1e-12 * radiusInSamples(parent)) return [];
      if (!parent.fixedTransform || radiusInSamples(parent) < FIXED_POINT_RADIUS) return [instance];
      const fixedTransform = fixed.compose(parent.fixedTransform, child.fixedTransform);
      return [{ ...instance, fixedTransform, transform: this.toSamples(fixedTransform) }];
    });
  }

  private isLargerThan(radius: number, instance: Instance): boolean {
    const { width, height } = this.camera.viewport;
    // A line that is no longer than the picture is cheaper whole.
    return radiusInSamples(instance) > (instance.prototype.line ? Math.max(radius, width, height) : radius);
  }

  /** Takes one level of the traversal, or gives undefined if no instance is larger than `radius` samples. */
  private splitLarge(instances: Instance[], radius: number): Instance[] | undefined {
    if (!instances.some((instance) => this.isLargerThan(radius, instance))) return undefined;
    return instances.flatMap((instance) =>
      this.isLargerThan(radius, instance) ? this.visibleChildren(instance) : [instance],
    );
  }

  /** The visible descendants of at most `radius` samples. Where too many overlap, they are thinned at each level. */
  refine(start: Instance[], radius: number): Instance[] {
    let instances = start;
    for (let next; (next = this.splitLarge(instances, radius));) {
      const needsFixedPoint = next.some((instance) => radiusInSamples(instance) > FIXED_POINT_RADIUS);
      instances = thinInstances(next, needsFixedPoint ? MOST_INSTANCES.fixedPoint : MOST_INSTANCES.large);
    }
    return instances;
  }

  /** As `refine`, but where there are too many it gives undefined, since larger impostors will serve instead. */
  private refineWithoutThinning(start: Instance[], radius: number): Instance[] | undefined {
    let instances = start;
    for (let next; (next = this.splitLarge(instances, radius)); instances = next)
      if (next.length > MOST_INSTANCES.impostors) return undefined;
    return instances;
  }

  /**
   * The instances to draw as impostors, whose cells will be `cellSize` samples wide. Large impostors are dear to build,
   * and small ones are many to draw, so the radius is halved for as long as that may lower the estimated cost.
   */
  selectInstances(cellSize: number): Instance[] {
    let instances = this.refine([this.root], IMPOSTOR_RADIUS.largest * cellSize);
    let best = { instances, cost: costOf(instances, cellSize) };
    for (let radius = IMPOSTOR_RADIUS.largest / 2; radius >= IMPOSTOR_RADIUS.least; radius /= 2) {
      const finer = this.refineWithoutThinning(instances, radius * cellSize);
      if (!finer) break;
      instances = finer;
      const cost = costOf(instances, cellSize);
      if (cost < best.cost) best = { instances, cost };
      else if (cost > 2 * best.cost) break;
    }
    return best.instances;
  }
}
