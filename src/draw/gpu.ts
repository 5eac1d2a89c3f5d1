import lines from '../../shaders/draw/lines.wgsl?raw';
import quads from '../../shaders/draw/quads.wgsl?raw';
import resolve from '../../shaders/draw/resolve.wgsl?raw';
import segment from '../../shaders/draw/segment.wgsl?raw';
import splat from '../../shaders/draw/splat.wgsl?raw';
import triangles from '../../shaders/draw/triangles.wgsl?raw';
import viewShader from '../../shaders/draw/view.wgsl?raw';
import colour from '../../shaders/lib/colour.wgsl?raw';

import thread from '../../shaders/lib/thread.wgsl?raw';
import { scaled, type Region } from '../core/geometry';
import { words, type Batch, type Bindings } from '../gpu/batch';
import { constants } from '../gpu/gpu';
import { inSlices } from '../gpu/slices';
import type { GpuGeometry } from '../turtle/gpu';
import { TUBE_SHADE } from './cpu';
import { LIGHT, radiusOf, type View } from './view';

/** Quads in one instance. An instance for each would leave most of a GPU's vertex lanes idle. */
const QUADS = 4096;
const QUAD_INDICES = new Uint16Array(6 * QUADS).map((_, k) => 4 * Math.floor(k / 6) + [0, 1, 2, 2, 1, 3][k % 6]);
const COMMON = `${constants({ QUADS, INK_UNIT: 2 ** 14, TUBE_SHADE })}const LIGHT = vec3f(${LIGHT});\n${colour}${viewShader}`;
const DEPTH_TEST: GPUDepthStencilState = {
  format: 'depth32float',
  depthWriteEnabled: true,
  depthCompare: 'less-equal',
};

/** The bindings for the items from `first` to `end`. */
type Slice = (first: number, end: number) => Bindings;

async function drawSolids(
  batch: Batch,
  layers: [string, string, number][],
  { width, height }: Region,
  slice: Slice,
): Promise<Bindings> {
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
  const solids = batch.texture('solids', [width, height], 'rgba16float', usage).createView();
  const depths = batch.texture('depths', [width, height], 'depth32float', usage).createView();
  const indices = batch.upload('quads', QUAD_INDICES, GPUBufferUsage.INDEX);
  let loadOp: GPULoadOp = 'clear';
  for (const [label, source, total] of layers) {
    const painter = await batch.gpu.painter(label, COMMON + quads + source, 'rgba16float', DEPTH_TEST);
    await inSlices(batch, { total, first: batch.gpu.software ? 20_000 : 100_000, most: 4e6 }, (first, end) => {
      const group = batch.bind(painter, slice(first, end));
      const pass = batch.encoder.beginRenderPass({
        colorAttachments: [{ view: solids, loadOp, storeOp: 'store' }],
        depthStencilAttachment: { view: depths, depthClearValue: 1, depthLoadOp: loadOp, depthStoreOp: 'store' },
        timestampWrites: batch.gpu.stopwatch?.lap(),
      });
      pass.setPipeline(painter.pipeline);
      pass.setBindGroup(0, group);
      pass.setIndexBuffer(indices, 'uint16');
      pass.drawIndexed(6 * Math.min(QUADS, end - first), Math.ceil((end - first) / QUADS));
      pass.end();
      loadOp = 'load';
    });
  }
  return { solids, depths };
}

export async function drawOnGpu(batch: Batch, geometry: GpuGeometry, view: View, region: Region): Promise<GPUTexture> {
  const { ends, styles, corners, segments, measure } = geometry;
  const tile = scaled(region, view.samples);
  const ramp = batch.upload('ramp', view.ramp);
  const slice: Slice = (first, end) => ({
    view: words(
      ...[view.rows.flat(), view.centre, [view.scale], view.background, [tile.x, tile.y, tile.width, tile.height]],
      ...[
        [view.widthScale, view.reach, view.bead, view.start, view.stride],
        view.ramp.length / 4,
        view.samples,
        +view.tube,
        first,
        end,
      ],
    ),
    ...{ ramp, ends, styles, corners },
  });

  // A pass that could draw nothing is left out, with a little room for rounding.
  const layers: [string, string, number][] = [];
  if (geometry.triangles > 0) layers.push(['triangles', triangles, geometry.triangles]);
  if (Math.max(radiusOf(view, measure.widest), radiusOf(view, -measure.ball)) > 0.499)
    layers.push(['lines', segment + lines, segments]);
  const [SOLIDS, SPLATS] = [layers.length > 0, segments > 0 && radiusOf(view, measure.thinnest) < 0.501];
  const nothing = (): GPUTextureView =>
    batch.texture('no solids', [1, 1], 'rgba16float', GPUTextureUsage.TEXTURE_BINDING).createView();
  const targets = SOLIDS ? await drawSolids(batch, layers, tile, slice) : { solids: nothing(), depths: nothing() };

  const ink = batch.buffer('ink', SPLATS ? 16 * region.width * region.height : 0);
  if (SPLATS) {
    const RUN = batch.gpu.tuning.splatRun;
    const kernel = await batch.gpu.kernel(
      'splat',
      constants({ OCCLUDES: SOLIDS, RUN }) + COMMON + thread + segment + splat,
    );
    await inSlices(batch, { total: Math.ceil(segments / RUN), first: 1e5 / RUN, most: 8e6 / RUN }, (first, end) => {
      batch.dispatch(kernel, { ...slice(RUN * first, Math.min(RUN * end, segments)), ...targets, ink }, end - first);
    });
  }
  const picture = batch.picture(region);
  const kernel = await batch.gpu.kernel('resolve', constants({ SOLIDS, SPLATS }) + COMMON + resolve);
  batch.dispatchGroups(
    kernel,
    { ...slice(0, 0), ...targets, ink, picture: picture.createView() },
    Math.ceil(region.width / 8),
    Math.ceil(region.height / 8),
  );
  return picture;
}
