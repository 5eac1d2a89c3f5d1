// Records the kernels that iterate and colour a field's cells on the GPU.
import colourShader from '../../shaders/field/colour.wgsl';
import iterateShader from '../../shaders/field/iterate.wgsl';
import type lookShader from '../../shaders/field/look.wgsl';
import type orbitShader from '../../shaders/field/orbit.wgsl';
import type { Region, Size } from '../core/geometry';
import type { Batch, Placement } from '../gpu/batch';
import type { Gpu } from '../gpu/gpu';
import { blocksFor } from '../gpu/grid';
import type { BindingsOf, Shader } from '../gpu/shader';
import { lookUniform, type FieldLook } from './colour';
import { stepsLeft, type DeepTable, type FieldJob } from './job';
import { fieldKernel, type FieldKernel } from './compile/wgsl';
import { trapOf } from './trap';

const COLOURING = { label: 'colour', parts: [colourShader], constants: {} };
/** The cost of a cell besides its iterations, and also that of colouring it, in the units of `FieldKernel.weight`. */
export const CELL_COST = 12;

/**
 * The kernel that is specialised to the numbers in the formula, unless that needs compiling and the general one is
 * ready.
 */
export function chooseKernel<Main extends Shader, More = object>(
  { pipelines }: Gpu,
  main: Main,
  job: FieldJob,
  more?: More,
): FieldKernel<Main, More> {
  const specialised = fieldKernel(main, job, false, more);
  // A deep kernel takes its numbers from its table already.
  if (job.deep || pipelines.has(specialised)) return specialised;
  const general = fieldKernel(main, job, true, more);
  return pipelines.has(general) ? general : specialised;
}

/** Compiles ahead, so that no number in the formula can cause a compilation when it is dragged. */
export async function prepareForScrubbing(gpu: Gpu, job: FieldJob): Promise<void> {
  await gpu.pipelines.kernel(fieldKernel(iterateShader, job, true));
}

export function prepareForColouring(gpu: Gpu): void {
  void gpu.pipelines.kernel(COLOURING);
}

/** The rectangles, at most three, that make up a stretch of a grid's items taken row by row. */
function* rectanglesOf(first: number, end: number, columns: number): Generator<Region> {
  for (let at = first; at < end;) {
    const x = at % columns;
    const y = Math.floor(at / columns);
    const width = Math.min(columns - x, end - at);
    const height = width === columns ? Math.floor((end - at) / columns) : 1;
    yield { x, y, width, height };
    at += width * height;
  }
}

/** Records a kernel of 8×8 workgroups, in as many slices as the cost of its threads calls for. */
export function recordInSlices(
  batch: Batch,
  [width, height]: Size,
  cost: number,
  record: (block: { first: number[]; end: number[]; index: number }, groups: [number, number]) => void,
): Promise<void> {
  const [columns, rows] = blocksFor(width, height);
  return batch.scheduler.run(
    { total: columns * rows, cost: 64 * cost, grain: columns, middleFirst: true },
    (first, end) => {
      for (const { x, y, ...blocks } of rectanglesOf(first, end, columns)) {
        const last = [Math.min(8 * (x + blocks.width), width), Math.min(8 * (y + blocks.height), height)];
        record({ first: [8 * x, 8 * y], end: last, index: y * columns + x }, [blocks.width, blocks.height]);
      }
    },
  );
}

const tablesInF32 = new WeakMap<DeepTable, Float32Array>();

/** What a kernel needs to follow the orbits of a region. */
export function orbitBindings(
  batch: Batch,
  job: FieldJob,
  { x, y, width }: Region,
  { slots }: FieldKernel,
): BindingsOf<[typeof orbitShader]> {
  const {
    deep,
    pitch,
    turn: [cos, sin],
  } = job;
  const field = {
    centre: job.centre,
    pitch: [cos * pitch[0], cos * pitch[1]],
    skew: [-sin * pitch[1], sin * pitch[0]],
    middle: [x, y].map((corner, k) => (job.grid[k] - 1) / 2 - corner),
    // A frame may begin before the picture does. Its columns and rows then wrap, as those that seed the CPU's noise do.
    corner: [x >>> 0, y >>> 0],
    width,
    iterations: job.iterations,
    limit: job.limit,
    seed: job.seed,
    plots_all: !job.plotTest,
    references: deep?.references ?? 0,
    trap: [...trapOf(job), 0],
    slots,
  };
  if (deep && !tablesInF32.has(deep)) tablesInF32.set(deep, new Float32Array(deep.values));
  return { field, ...(deep && { table: batch.constant('reference orbits', tablesInF32.get(deep) as Float32Array) }) };
}

/** Fills a buffer with the cells of a region, or with their types if the job wants no shades. */
export async function iterateOnGpu(batch: Batch, job: FieldJob, region: Region): Promise<GPUBuffer> {
  const kernel = chooseKernel(batch.gpu, iterateShader, job);
  void batch.gpu.pipelines.kernel(kernel);
  const cells = batch.buffer('cells', region.width * region.height * 4);
  const orbits = orbitBindings(batch, job, region, kernel);
  await recordInSlices(
    batch,
    [region.width, region.height],
    CELL_COST + stepsLeft(job) * kernel.weight,
    (block, groups) => batch.dispatch({ ...kernel, bindings: { ...orbits, block, cells } }, groups),
  );
  return cells;
}

export function lookBindings(batch: Batch, region: Region, look: FieldLook): BindingsOf<[typeof lookShader]> {
  return {
    look: lookUniform(look, region),
    ramp: batch.constant('ramp', look.ramp),
  };
}

export function colourOnGpu(
  batch: Batch,
  cells: GPUBuffer,
  region: Region,
  look: FieldLook,
  placement: Placement,
): Promise<void> {
  const { width, height } = region;
  const bindings = { ...placement, ...lookBindings(batch, region, look), cells };
  return batch.scheduler.run({ total: 1, cost: CELL_COST * width * height * look.samples ** 2 }, () =>
    batch.dispatch({ ...COLOURING, bindings }, blocksFor(width, height)),
  );
}
