import lines from '../../../shaders/structure/draw/lines.wgsl';
import { QUADS } from '../../../shaders/structure/draw/quads.wgsl';
import resolve from '../../../shaders/structure/draw/resolve.wgsl';
import splat from '../../../shaders/structure/draw/splat.wgsl';
import triangles from '../../../shaders/structure/draw/triangles.wgsl';
import { scaled, type Region, type Size } from '../../core/geometry';
import type { Batch, Placement } from '../../gpu/batch';
import type { Gpu } from '../../gpu/gpu';
import { blocksFor, groupsFor } from '../../gpu/grid';
import type { Targets } from '../../gpu/pipelines';
import { viewOfTexture } from '../../gpu/recorder';
import type { BindingsOf, Recipe } from '../../gpu/shader';
import { extentOf } from '../turtle/geometry';
import type { GpuGeometry } from '../turtle/gpu';
import { TUBE_SHADE } from './cpu';
import { LIGHT, radiusOf, type View } from './view';

const QUAD_INDICES = new Uint16Array(6 * QUADS).map((_, k) => 4 * Math.floor(k / 6) + [0, 1, 2, 2, 1, 3][k % 6]);
const SOLID_TARGETS: Targets = {
  format: 'rgba16float',
  depthStencil: { format: 'depth32float', depthWriteEnabled: true, depthCompare: 'less-equal' },
};
const PAINTERS = {
  lines: { label: 'lines', parts: [lines], constants: { LIGHT } },
  triangles: { label: 'triangles', parts: [triangles], constants: { LIGHT } },
};
/** In steps of a formula. */
const COSTS = { quad: 200, fragment: 10, drop: 40, sample: 4 };

type Shared = Omit<BindingsOf<[typeof lines, typeof triangles]>, 'share'>;
/** What a kernel needs to add ink to a tile. */
export type InkLayer = Pick<BindingsOf<[typeof splat]>, 'view' | 'ramp' | 'depths' | 'ink'>;
type Layer = [painter: Recipe<(typeof lines | typeof triangles)[]>, total: number, samplesEach: number];

function splatting({ tuning }: Gpu, OCCLUDES: boolean): Recipe<[typeof splat]> {
  return { label: 'splat', parts: [splat], constants: { OCCLUDES, RUN: tuning.splatRun, TUBE_SHADE, LIGHT } };
}

function resolving(SOLIDS: boolean, SPLATS: boolean): Recipe<[typeof resolve]> {
  return { label: 'resolve', parts: [resolve], constants: { SOLIDS, SPLATS, LIGHT } };
}

/** Starts compiling all that drawing can need, which is known only when the drawing has been measured. */
export function prepareForDrawing(gpu: Gpu): void {
  const kernels = [true, false].flatMap((on) => [splatting(gpu, on), resolving(on, true), resolving(on, false)]);
  for (const kernel of kernels) void gpu.pipelines.kernel(kernel);
  for (const painter of Object.values(PAINTERS)) void gpu.pipelines.painter(painter, SOLID_TARGETS);
}

async function drawSolids(batch: Batch, layers: Layer[], size: Size, shared: Shared): Promise<GPUTexture[]> {
  const solids = batch.texture('solids', size, 'rgba16float', GPUTextureUsage.RENDER_ATTACHMENT);
  // Attachments must be of one size, and the pool may lend a larger texture than is asked for.
  const depths = batch.texture(
    'depths',
    [solids.width, solids.height],
    'depth32float',
    GPUTextureUsage.RENDER_ATTACHMENT,
    true,
  );
  const indices = batch.constant('quads', QUAD_INDICES, GPUBufferUsage.INDEX);
  let passes = 0;
  for (const [painter, total, samplesEach] of layers) {
    const cost = COSTS.quad + COSTS.fragment * Math.min(samplesEach, size[0] * size[1]);
    await batch.scheduler.run({ total, cost, grain: QUADS }, (first, end) => {
      const loadOp = passes++ === 0 ? 'clear' : 'load';
      const begin = (): GPURenderPassDescriptor => ({
        colorAttachments: [{ view: viewOfTexture(solids), loadOp, storeOp: 'store' }],
        depthStencilAttachment: {
          view: viewOfTexture(depths),
          depthClearValue: 1,
          depthLoadOp: loadOp,
          depthStoreOp: 'store',
        },
      });
      batch.render({ ...painter, bindings: { ...shared, share: { first, end } } }, SOLID_TARGETS, begin, (pass) => {
        pass.setViewport(0, 0, ...size, 0, 1);
        pass.setIndexBuffer(indices, 'uint16');
        pass.drawIndexed(6 * Math.min(QUADS, end - first), Math.ceil((end - first) / QUADS));
      });
    });
  }
  return [solids, depths];
}

function uniformOf(view: View, tile: Region): Shared['view'] {
  const { centre, scale, background, reach, bead, start, stride, samples, tube } = view;
  return {
    rows: view.rows.flat(),
    centre,
    scale,
    background,
    corner: [tile.x, tile.y],
    size: [tile.width, tile.height],
    width_scale: view.widthScale,
    reach,
    bead,
    start,
    stride,
    entries: view.ramp.length / 4,
    samples,
    tube,
  };
}

export async function drawOnGpu(
  batch: Batch,
  geometry: GpuGeometry,
  view: View,
  region: Region,
  placement: Placement,
  addMore?: (layer: InkLayer, occludes: boolean) => Promise<void>,
): Promise<void> {
  const { ends, styles, corners, segments, measure } = geometry;
  const tile = scaled(region, view.samples);
  const shared = { view: uniformOf(view, tile), ramp: batch.constant('ramp', view.ramp), ends, styles, corners };
  const [widest, thinnest] = [measure.widest, measure.thinnest].map((width) => radiusOf(view, width));
  const [ball, length] = [radiusOf(view, -measure.ball), (measure.length * view.scale) / Math.max(segments, 1)];

  // A pass that could draw nothing is left out, with a little room for rounding.
  const layers: Layer[] = [];
  const sheet = (extentOf(measure) * view.scale) ** 2;
  if (geometry.triangles > 0) layers.push([PAINTERS.triangles, geometry.triangles, (4 * sheet) / geometry.triangles]);
  const girth = 2 + 2 * Math.max(Math.sqrt(widest * Math.min(thinnest, widest)) * Math.max(view.bead, 1), ball);
  if (Math.max(widest, ball) > 0.499) layers.push([PAINTERS.lines, segments, (length + girth) * girth]);
  const [SOLIDS, hasThin] = [layers.length > 0, segments > 0 && thinnest < 0.501];
  const SPLATS = hasThin || addMore !== undefined;
  const nothing = SOLIDS ? undefined : batch.texture('no solids', [1, 1], 'rgba16float', 0);
  const [solids, depths = solids] = nothing
    ? [nothing]
    : await drawSolids(batch, layers, [tile.width, tile.height], shared);

  const ink = SPLATS ? batch.zeroed('ink', 16 * region.width * region.height) : null;
  await addMore?.({ view: shared.view, ramp: shared.ramp, depths, ink }, SOLIDS);
  if (hasThin) {
    const { splatRun } = batch.gpu.tuning;
    const cost = COSTS.drop * (1 + Math.min(length / view.samples, region.width + region.height));
    await batch.scheduler.run({ total: Math.ceil(segments / splatRun), cost: cost * splatRun }, (first, end) => {
      const share = { first: splatRun * first, end: Math.min(splatRun * end, segments) };
      const bindings = { ...shared, share, depths, ink };
      batch.dispatch({ ...splatting(batch.gpu, SOLIDS), bindings }, groupsFor(end - first));
    });
  }
  const bindings = { ...shared, ...placement, solids, ink };
  await batch.scheduler.run({ total: 1, cost: COSTS.sample * tile.width * tile.height }, () =>
    batch.dispatch({ ...resolving(SOLIDS, SPLATS), bindings }, blocksFor(region.width, region.height)),
  );
}
