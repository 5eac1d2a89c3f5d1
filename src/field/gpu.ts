import colourShader from '../../shaders/field/colour.wgsl?raw';
import colourLibrary from '../../shaders/lib/colour.wgsl?raw';
import thread from '../../shaders/lib/thread.wgsl?raw';
import type { Region } from '../core/geometry';
import { words, type Batch } from '../gpu/batch';
import { constants, type Gpu } from '../gpu/gpu';
import { inSlices } from '../gpu/slices';
import { PLOTTED } from './cells';
import { DEPTH, SMOOTH, type FieldLook } from './colour';
import type { FieldJob } from './job';
import { fieldKernel, type FieldKernel } from './kernel';
import { trapOf } from './trap';

/** The kernel made for these very numbers, unless that means compiling and the general one is ready. */
function chooseKernel(gpu: Gpu, job: FieldJob): FieldKernel {
  const special = fieldKernel(job, false);
  if (gpu.hasCompiled(special.source)) return special;
  const general = fieldKernel(job, true);
  return gpu.hasCompiled(general.source) ? general : special;
}

/** Compiles ahead, so that no number in the formula can cause a compilation when it is dragged. */
export async function prepareForScrubbing(gpu: Gpu, job: FieldJob): Promise<void> {
  await gpu.kernel('field', fieldKernel(job, true).source);
}

/** Fills a buffer with the cells of a region, or with their types if the job wants no shades. */
export async function iterateOnGpu(batch: Batch, job: FieldJob, region: Region): Promise<GPUBuffer> {
  const { source, slots, weight, constantPole } = chooseKernel(batch.gpu, job);
  const kernel = await batch.gpu.kernel('field', source);
  const { x, y, width, height } = region;
  const cells = batch.buffer('cells', width * height * 4);
  // Even if no cell escapes, a slice must take well under a second on the weakest GPU of its kind.
  const most = (batch.gpu.software ? 4e8 : 2e9) / (width * job.iterations * weight);
  const trap = trapOf(job);
  const middle = [x, y].map((corner, k) => (job.grid[k] - 1) / 2 - corner);
  await inSlices(batch, { total: height, first: most / 2, most }, (from, to) => {
    const place = [job.centre, job.pitch, middle, x, y, width, from, to];
    const field = words(
      ...place,
      constantPole ? 1 : job.iterations,
      [job.limit],
      job.seed,
      [+job.random],
      +!job.plotTest | (2 * +constantPole),
      [...trap, 0],
      slots,
    );
    batch.dispatchGroups(kernel, { field, cells }, Math.ceil(width / 8), Math.ceil((to - from) / 8));
  });
  return cells;
}

export async function colourOnGpu(
  batch: Batch,
  cells: GPUBuffer,
  region: Region,
  look: FieldLook,
): Promise<GPUTexture> {
  const kernel = await batch.gpu.kernel(
    'colour',
    constants({ PLOTTED, SMOOTH, DEPTH }) + thread + colourLibrary + colourShader,
  );
  const { width, height } = region;
  const { background, stem, ink, samples, shading, ramp, start, stride } = look;
  const picture = batch.picture(region);
  const bindings = {
    look: words(background, stem, ink, width, height, samples, shading, ramp.length / 4, [start, stride]),
    ...{ cells, ramp: batch.upload('ramp', ramp), picture: picture.createView() },
  };
  batch.dispatchGroups(kernel, bindings, Math.ceil(width / 8), Math.ceil(height / 8));
  return picture;
}
