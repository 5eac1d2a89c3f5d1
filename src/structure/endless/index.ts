// Endless drawing: draws an L-system at steps and zooms far past those that a word can reach, up to the limits in
// core/limits.ts. Start reading here.
//
// The method is hierarchical instancing with level of detail. It rests on Theorem 2 of Prusinkiewicz, "Self-similarity
// in plants" (2004): the drawing of a word uv is the drawing of u, together with the drawing of v moved by the change
// that u makes to the turtle. In a deterministic context-free system, a symbol that is rewritten n more times always
// becomes the same word. So it always draws the same shape, a *prototype*, and each occurrence is an *instance* of that
// prototype under an affine transform. With F → F+F--F+F, step 40 has 4⁴⁰ lines but only 41 prototypes of F, each made
// of four instances of the one before. The manual and the setting `method` call prototypes "forms".
//
// 1. Build (build.ts, or attractor.ts for an iterated function system). Make each prototype once, with its bounding
//    sphere and its totals (prototype.ts). Transforms are in fixed point on BigInt (fixed-point.ts), since the drawing
//    can be far larger than f64 can resolve. The result is cached for the next frame (cache.ts).
// 2. Frame (camera.ts). Fit the camera to the bounding box, which branch and bound finds (measure.ts).
// 3. Cull (cull.ts). Descend from the root and drop instances that lie outside the picture, in fixed point until f64 is
//    enough. Stop when the instances are small enough to draw as impostors.
// 4. Simplify (impostors.ts, clustering.ts). An *impostor* is a prototype at one level of detail, on a grid whose cells
//    are a little smaller than a pixel. Short thin lines become *splats*, points that carry their *ink*, which is length
//    times width. Long lines, and those at least a sample wide, stay lines. Whatever shares a cell is merged.
// 5. Draw (gpu.ts, cpu.ts). The draw list (draw-list.ts) holds the lines, which the ordinary rasteriser draws, and the
//    instances of impostors, whose splats a kernel adds to the layer of thin lines.
//
// The invariant is that splats conserve ink, so that a dense region is as dark as its lines would make it.
// Merged splats add their ink, and where instances or splats are thinned, those that remain take on the ink of the rest.
// There are two exceptions. The lines of a thinned instance are dropped, and hairlines and attractors get extra ink.
// The work follows the number of prototypes and the area of the picture, and not the number of lines.
//
// choose.ts decides between this method and the word, and eligibility.ts lists the grammars that rule it out. Light,
// wind and perspective do too. navigate.ts and zoom-loop.ts move the camera through a hierarchy, and slice.ts reads a
// part of the word.
import { mat4d } from 'wgpu-matrix';
import { clamp, sum, type Region } from '../../core/geometry';
import { LIMITS, refuseOver } from '../../core/limits';
import type { DrawingView } from '../draw/view';
import type { StructureScene } from '../settings';
import {
  END_COLOUR,
  END_WIDTH,
  ENDS_STRIDE,
  measureOf,
  START_COLOUR,
  START_WIDTH,
  STYLE_STRIDE,
  type Geometry,
} from '../turtle/geometry';
import { transformPoint, translationOf, withTranslation } from '../turtle/transform';
import { frameHierarchy } from './camera';
import { LINE_COLOURS, LINE_STRIDE, LINE_WIDTHS, transformLine } from './clustering';
import { Culler, thinInstances, type Instance } from './cull';
import type { DrawList, SplatInstance } from './draw-list';
import { countLines, countSplats, type Impostor } from './impostors';
import type { Hierarchy, Prototype } from './prototype';

export { reportOf, type DrawList } from './draw-list';

/** In pixels. Finer cells would change nothing that can be seen. */
const CELL_SIZE = 0.62;
/** Instances are thinned where their splats and lines lie more than `layers` deep, but never to fewer than `leastItems`. */
const OVERDRAW = { layers: 4, leastItems: 2e6 };
/** The area that a splat of an attractor covers, in cells. It is enough to leave no gap. */
const ATTRACTOR_COVERAGE = 2.5;
/** The automatic line width shrinks with every step. This is the least width of a lone line, in pixels. */
const HAIRLINE = 0.25;

interface InstanceWithImpostor {
  instance: Instance;
  impostor: Impostor;
}

/**
 * `region` is all that will be drawn, in pixels, if that reaches past the scene's own size. With `detail`,
 * in pixels, the list is for a vector file: it has only lines, and whatever is smaller than that is merged.
 */
export function drawListOf(scene: StructureScene, region?: Region, detail?: number): DrawList {
  // Steps 1 and 2: build and frame.
  const { hierarchy, impostors, view, camera } = frameHierarchy(scene, region);
  const { root } = hierarchy;

  // Step 3: cull.
  const solidWidth = detail ? 0 : solidWidthFor(hierarchy, view);
  const cellSize = detail ? detail * view.samples : cellSizeFor(root, view, solidWidth);
  const visible = root.children.length > 0 ? new Culler(hierarchy, camera).selectInstances(cellSize) : [];

  // Step 4: give each instance the impostor whose cells come out at that size, and bound the overdraw.
  const withImpostor = (instance: Instance): InstanceWithImpostor => {
    const level = impostors.levelFor(instance.prototype, cellSize / Math.max(instance.scale, 1e-300));
    return { instance, impostor: impostors.get(instance.prototype, level, solidWidth) };
  };
  const items = sum(visible.map(withImpostor).map(({ impostor }) => countSplats(impostor) + countLines(impostor)));
  const budget = Math.max(
    OVERDRAW.leastItems,
    (OVERDRAW.layers * coveredArea(visible, camera.viewport)) / cellSize ** 2,
  );
  const drawn = thinInstances(visible, Math.ceil((visible.length * budget) / Math.max(items, 1))).map(withImpostor);

  // What step 5 will draw.
  const geometry = lineGeometry(drawn, hierarchy);
  const splatInstances = splatInstancesOf(drawn, hierarchy, view);
  return {
    geometry,
    view: viewInSamples(view, depthRange(geometry, splatInstances, view.widthScale * root.widths.high)),
    splatInstances,
    symbols: hierarchy.symbols,
    segments: root.segments,
  };
}

/** The turtle's width that projects to one sample, rounded up to a quarter octave so that nearby zooms share impostors. */
function solidWidthFor({ isAttractor }: Hierarchy, { widthScale }: DrawingView): number {
  return isAttractor ? Infinity : 2 ** (Math.ceil(-4 * Math.log2(widthScale)) / 4);
}

/**
 * In samples. If every line is solid, the pen hides detail much finer than itself, so cells grow with the pen. They
 * stay under half its width if the segments are about as long as it is wide, since merging those would lose ink.
 */
function cellSizeFor({ widths, length, segments }: Prototype, view: DrawingView, solidWidth: number): number {
  const usual = CELL_SIZE * view.samples;
  if (widths.low < solidWidth) return usual;
  const penWidth = widths.low * view.widthScale;
  const meanLength = (view.scale * length) / segments;
  return clamp(usual, penWidth / 5, meanLength < penWidth / 8 ? penWidth : penWidth / 2);
}

/** Estimates the area in samples under the instances, by marking a square for each on a coarse grid. */
function coveredArea(instances: Instance[], { x: left, y: top, width, height }: Region): number {
  const tilesAcross = 64;
  const tileSize = Math.max(width, height) / tilesAcross;
  const tileAt = (coordinate: number, limit: number): number => Math.floor(clamp(coordinate, 0, limit) / tileSize);
  const marked = new Set<number>();
  for (const { prototype, transform, scale } of instances) {
    const [x, y] = transformPoint(transform, prototype.centre);
    const radius = scale * prototype.rmsRadius;
    for (let row = tileAt(y - top - radius, height); row <= tileAt(y - top + radius, height); row++) {
      for (let column = tileAt(x - left - radius, width); column <= tileAt(x - left + radius, width); column++)
        marked.add((tilesAcross + 1) * row + column);
    }
  }
  return marked.size * tileSize ** 2;
}

function cellsToSamples({ instance: { transform, prototype }, impostor }: InstanceWithImpostor): number[] {
  return withTranslation(transform, transformPoint(transform, prototype.centre), (entry) => entry * impostor.cellSize);
}

/** The lines of all the instances, in the picture's samples and in the order of the word. */
function lineGeometry(drawn: InstanceWithImpostor[], { colourScale }: Hierarchy): Geometry {
  const segments = sum(drawn.map(({ impostor }) => countLines(impostor)));
  refuseOver(LIMITS.segments, segments, 'segments');
  const ends = new Float32Array(ENDS_STRIDE * segments);
  const styles = new Float32Array(STYLE_STRIDE * segments);
  let segment = 0;
  for (const entry of drawn) {
    const transform = cellsToSamples(entry);
    const { lines } = entry.impostor;
    const colourOffset = entry.instance.colourOffset * colourScale;
    for (let from = 0; from < lines.length; from += LINE_STRIDE, segment++) {
      transformLine(transform, lines, from, ends, ENDS_STRIDE * segment);
      const style = STYLE_STRIDE * segment;
      styles[style + START_WIDTH] = lines[from + LINE_WIDTHS];
      styles[style + END_WIDTH] = lines[from + LINE_WIDTHS + 1];
      styles[style + START_COLOUR] = lines[from + LINE_COLOURS] + colourOffset;
      styles[style + END_COLOUR] = lines[from + LINE_COLOURS + 1] + colourOffset;
    }
  }
  const arrays = { segments, ends, styles, triangles: 0, corners: new Float32Array(0) };
  return { ...arrays, measure: measureOf(arrays) };
}

/** The area in pixels that every splat covers besides its share of the ink. */
function extraInkFor({ root, isAttractor }: Hierarchy, { widthScale, samples }: DrawingView): number {
  if (isAttractor) return ATTRACTOR_COVERAGE * CELL_SIZE ** 2;
  // The hairline fades in over four doublings past the largest word, so that no step makes the picture jump.
  const fade = clamp(Math.log2(root.segments / LIMITS.segments) / 4, 0, 1);
  return fade * Math.max(0, HAIRLINE - (root.widths.high * widthScale) / samples) * CELL_SIZE;
}

function splatInstancesOf(drawn: InstanceWithImpostor[], hierarchy: Hierarchy, view: DrawingView): SplatInstance[] {
  const extraInk = extraInkFor(hierarchy, view);
  return drawn
    .filter(({ impostor }) => countSplats(impostor) > 0)
    .map((entry): SplatInstance => {
      const { prototype, scale, weight, colourOffset } = entry.instance;
      const inkInPixels = (prototype.ink * scale * view.widthScale * weight) / view.samples ** 2;
      return {
        splats: entry.impostor.splats,
        transform: cellsToSamples(entry),
        totalInk: hierarchy.isAttractor ? 0 : Math.min(inkInPixels, 1e30),
        extraInk,
        colourOffset: colourOffset * hierarchy.colourScale,
        radius: prototype.radius * scale,
      };
    });
}

/** In samples, a generous bound on the depth of everything, for the depth buffer. */
function depthRange({ segments, measure }: Geometry, splatInstances: SplatInstance[], penWidth: number): number {
  const depthOf = ([, , z]: number[]): number => Math.abs(z);
  let deepest = segments > 0 ? Math.max(depthOf(measure.low), depthOf(measure.high)) : 0;
  for (const instance of splatInstances)
    deepest = Math.max(deepest, depthOf(translationOf(instance.transform)) + instance.radius);
  return clamp(4 * (deepest + penWidth), 1, 1e30);
}

/** The view with an identity camera, for positions that are already in samples. */
function viewInSamples(view: DrawingView, depth: number): DrawingView {
  return { ...view, centre: [0, 0, 0], toCamera: mat4d.identity(), scale: 1, depthRange: depth };
}
