import colourShader from '../../shaders/field/colour.wgsl';
import type { Region } from '../core/geometry';
import type { Batch, Placement } from '../gpu/batch';
import type { Gpu } from '../gpu/gpu';
import { blocksFor } from '../gpu/grid';
import { PLOTTED } from './cells';
import { DEPTH, SMOOTH, type FieldLook } from './colour';
import type { FieldJob } from './job';
import { fieldKernel, type FieldKernel } from './compile/wgsl';
import { trapOf } from './trap';

const COLOURING = { label: 'colour', parts: [colourShader], constants: { PLOTTED, SMOOTH, DEPTH } };
/** The steps that a cell takes besides its iterations, and to be coloured. */
const CELL_COST = 12;

/** The kernel made for these very numbers, unless that means compiling and the general one is ready. */
function chooseKernel({ pipelines }: Gpu, job: FieldJob): FieldKernel {
  const special = fieldKernel(job, false);
  if (pipelines.has(special)) return special;
  const general = fieldKernel(job, true);
  return pipelines.has(general) ? general : special;
}

/** Compiles ahead, so that no number in the formula can cause a compilation when it is dragged. */
export async function prepareForScrubbing(gpu: Gpu, job: FieldJob): Promise<void> {
  await gpu.pipelines.kernel(fieldKernel(job, true));
}

export function prepareForColouring(gpu: Gpu): void {
  void gpu.pipelines.kernel(COLOURING);
}

/** The rectangles, at most three, that make up a stretch of a grid's items taken row by row. */
function* rectanglesOf(first: number, end: number, columns: number): Generator<Region> {
  for (let at = first; at < end;) {
    const [x, y] = [at % columns, Math.floor(at / columns)];
    const width = Math.min(columns - x, end - at);
    const height = width === columns ? Math.floor((end - at) / columns) : 1;
    yield { x, y, width, height };
    at += width * height;
  }
}

/** Fills a buffer with the cells of a region, or with their types if the job wants no shades. */
export async function iterateOnGpu(batch: Batch, job: FieldJob, region: Region): Promise<GPUBuffer> {
  const kernel = chooseKernel(batch.gpu, job);
  void batch.gpu.pipelines.kernel(kernel);
  const { x, y, width, height } = region;
  const cells = batch.buffer('cells', width * height * 4);
  const field = {
    centre: job.centre,
    pitch: job.pitch,
    middle: [x, y].map((corner, k) => (job.grid[k] - 1) / 2 - corner),
    corner: [x, y],
    width,
    iterations: job.iterations,
    limit: job.limit,
    seed: job.seed,
    plots_all: !job.plotTest,
    trap: [...trapOf(job), 0],
    slots: kernel.slots,
  };
  const [columns, rows] = blocksFor(width, height);
  const cost = 64 * (CELL_COST + job.iterations * kernel.weight);
  await batch.scheduler.run({ total: columns * rows, cost, grain: columns, outwards: true }, (first, end) => {
    for (const blocks of rectanglesOf(first, end, columns)) {
      const last = [Math.min(8 * (blocks.x + blocks.width), width), Math.min(8 * (blocks.y + blocks.height), height)];
      const block = { first: [8 * blocks.x, 8 * blocks.y], end: last };
      batch.dispatch({ ...kernel, bindings: { field, block, cells } }, [blocks.width, blocks.height]);
    }
  });
  return cells;
}

export function colourOnGpu(
  batch: Batch,
  cells: GPUBuffer,
  { width, height }: Region,
  look: FieldLook,
  placement: Placement,
): Promise<void> {
  const uniform = { ...look, size: [width, height], entries: look.ramp.length / 4 };
  const bindings = { ...placement, look: uniform, cells, ramp: batch.constant('ramp', look.ramp) };
  return batch.scheduler.run({ total: 1, cost: CELL_COST * width * height * look.samples ** 2 }, () =>
    batch.dispatch({ ...COLOURING, bindings }, blocksFor(width, height)),
  );
}
