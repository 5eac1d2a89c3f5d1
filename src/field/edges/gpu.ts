import cornersShader from '../../../shaders/field/edges/corners.wgsl';
import gatherShader from '../../../shaders/field/edges/gather.wgsl';
import refineShader from '../../../shaders/field/edges/refine.wgsl';
import { scaled, type Region } from '../../core/geometry';
import type { Batch, Placement } from '../../gpu/batch';
import type { Gpu } from '../../gpu/gpu';
import { blocksFor, groupsFor } from '../../gpu/grid';
import { DEPTH, type FieldLook } from '../colour';
import { fieldKernel } from '../compile/wgsl';
import { CELL_COST, chooseKernel, fieldUniform, inBlocks, lookBindings } from '../gpu';
import type { FieldJob } from '../job';
import { ruleOf } from './lattice';

/** The steps that it takes to colour a point and a square of the lattice. */
const SQUARE_COST = 60;

export async function prepareEdgesForScrubbing({ pipelines }: Gpu, job: FieldJob): Promise<void> {
  const [corners, refine] = [fieldKernel(cornersShader, job, true), fieldKernel(refineShader, job, true)];
  await Promise.all([corners, refine].map((kernel) => pipelines.kernel(kernel)));
}

/** Paints a region from its pixels' corners, and then refines the doubtful pixels, which lie side by side in a list. */
export async function edgesOnGpu(
  batch: Batch,
  job: FieldJob,
  region: Region,
  look: FieldLook,
  placement: Placement,
): Promise<void> {
  const { width, height } = region;
  const [cornering, refining] = [
    chooseKernel(batch.gpu, cornersShader, job),
    chooseKernel(batch.gpu, refineShader, job),
  ];
  const gathering = {
    label: 'gather',
    parts: [gatherShader],
    constants: { DEPTH, FRACTIONS: job.shades === 'all' },
  } as const;
  for (const kernel of [cornering, gathering, refining]) void batch.gpu.pipelines.kernel(kernel);

  const lattice = { ...scaled(region, 3), width: width + 1 };
  const corners = batch.buffer('corners', 16 * (width + 1) * (height + 1));
  const orbitCost = CELL_COST + job.iterations * refining.weight;
  const field = fieldUniform(job, lattice, cornering);
  await inBlocks(batch, [width + 1, height + 1], orbitCost, (block, groups) =>
    batch.dispatch({ ...cornering, bindings: { field, block, corners } }, groups),
  );

  // Each slice has its own count, and uses the list afresh. The count stays on the GPU, and spare threads leave at once.
  const [columns, rows] = blocksFor(width, height);
  const { perLimit, plotsAll, hasContours, isIsotropic, gentle } = ruleOf(job, look);
  const shared = {
    ...placement,
    ...lookBindings(batch, region, look),
    rule: { per_limit: perLimit, plots_all: plotsAll, has_contours: hasContours, is_isotropic: isIsotropic, gentle },
    corners,
    counts: batch.zeroed('counts of doubtful pixels', 4 * columns * rows),
    doubtful: batch.buffer('doubtful pixels', 4 * width * height),
  };
  const fine = fieldUniform(job, lattice, refining);
  await inBlocks(batch, [width, height], 12 * (orbitCost + SQUARE_COST), (block, groups) => {
    batch.dispatch({ ...gathering, bindings: { ...shared, block } }, groups);
    batch.dispatch({ ...refining, bindings: { ...shared, block, field: fine } }, groupsFor(64 * groups[0] * groups[1]));
  });
}
