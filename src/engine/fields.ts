// Fields on either backend. Cells are kept apart from their colours, so a new palette iterates nothing.
import { Cache } from '../core/cache';
import { InputError } from '../core/errors';
import { paste, scaled, tilesOf, type Region, type Size } from '../core/geometry';
import { fieldLook, SMOOTH, type FieldLook } from '../field/colour';
import { goesDeep, mergesPixels, obstacleToDepth } from '../field/depth';
import { edgesOnGpu } from '../field/edges/gpu';
import { latticeJob, usesCoverage } from '../field/edges/lattice';
import { formulaOf } from '../field/formula';
import { colourOnGpu, iterateOnGpu, prepareForColouring } from '../field/gpu';
import { fieldJob, hasRandomNoise, jobKey, stepsLeft, type FieldJob } from '../field/job';
import { viewAs, type Batch, type Placement } from '../gpu/batch';
import { GpuRefusal } from '../gpu/faults';
import type { Pool } from '../gpu/pool';
import type { FieldScene } from '../scene/schema';
import type { References } from './references';
import type { SceneAssessment, PaintedTile, Painter, PreparedScene } from './types';
import type { Workers } from './workers';

/**
 * Splits a region into bands small enough to share among threads and to abandon, each a fraction of a second at worst.
 */
export function bandsOf(region: Region, cellsPerPixel: number, iterations: number, threads: number): Region[] {
  const pixels = Math.max(64, Math.min(2 ** 17, 2 ** 25 / iterations) / cellsPerPixel);
  const rows = Math.min(Math.ceil(pixels / region.width), Math.ceil(region.height / (4 * threads)));
  return tilesOf(region, Math.ceil(pixels), rows);
}

/** Whether a band is over soon enough for a thread that must also answer Ctrl-C. */
const isBrief = ({ iterations }: FieldJob): boolean => iterations <= 100;

/** Log2 of how far a deep step may magnify its rounding. */
const MOST_CANCELLED = { gpu: 13, cpu: 42 };

/**
 * The steps by which bands are sized. Each band of a deep job is sent the whole table, so they must not be too small.
 */
const stepsPerCell = (job: FieldJob): number => (job.deep ? Math.min(4 * stepsLeft(job), 4096) : job.iterations);

export class Fields implements Painter<FieldScene> {
  /** Is called with the progress of a long reference orbit. */
  onReference: (done: number, total: number) => void = () => {};
  /** The deep-zoom code is loaded with the first deep view. */
  private references?: References;
  private readonly onGpu: Cache<{ cells: GPUBuffer; pool: Pool }>;
  private readonly onCpu: Cache<Uint32Array[]>;
  private shownScene = '';

  constructor(
    private readonly workers: Workers,
    private readonly budget: number,
  ) {
    this.onGpu = new Cache(budget, ({ cells, pool }) => pool.release(cells));
    this.onCpu = new Cache(budget);
  }

  /** Cells that are to be kept must serve any shading. */
  private jobFor(scene: FieldScene, look: FieldLook): FieldJob {
    if (usesCoverage(scene)) return latticeJob(scene, look);
    const grid = scene.size.map((side) => side * look.samples) as Size;
    return fieldJob(scene, grid, this.budget > 0 || look.shading === SMOOTH ? 'all' : 'depth');
  }

  clear(): void {
    this.onGpu.clear();
    this.onCpu.clear();
    this.references?.clear();
  }

  /** Only the field on show is kept, at each size that it has been drawn in. */
  private keepOnly(scene: FieldScene): void {
    const shownScene = JSON.stringify({ ...scene, size: undefined, samples: undefined, colour: undefined });
    if (shownScene !== this.shownScene) for (const cache of [this.onGpu, this.onCpu]) cache.clear();
    this.shownScene = shownScene;
  }

  /** The job, with reference orbits if its view needs them on this backend. */
  private async withReferences(
    scene: FieldScene,
    job: FieldJob,
    backend: 'gpu' | 'cpu',
    signal?: AbortSignal,
  ): Promise<FieldJob> {
    if (!goesDeep(scene, backend)) return job;
    const { References } = await import('./references');
    this.references ??= new References(this.workers, this.budget > 0, (done, total) => this.onReference(done, total));
    const { job: deep, cancellation } = await this.references.deepen(scene, job, backend, signal);
    const message = `here the formula's terms cancel to one part in 2^${Math.round(cancellation)}, which is too fine for`;
    if (backend === 'gpu' && cancellation > MOST_CANCELLED.gpu) throw new GpuRefusal(`${message} the GPU's f32`);
    if (cancellation > MOST_CANCELLED.cpu)
      throw new InputError(`${message} f64; write it with its critical point at 0`);
    return deep;
  }

  assess(scene: FieldScene): SceneAssessment {
    const notes: string[] = [];
    const shallow = obstacleToDepth(scene);
    const obstacle = `${shallow} cannot follow a reference orbit`;
    if (shallow && mergesPixels(scene, 'cpu')) {
      if (scene.centre)
        throw new InputError(
          `${obstacle}, and this zoom is past f64${hasRandomNoise(scene.perturbation) ? '; set perturbation.random=false' : ''}`,
        );
      notes.push(`${obstacle}, and this zoom is past f64, so neighbouring pixels merge into blocks`);
    }
    if (scene.escape === 'both' && scene.plotTest && !formulaOf(scene).until)
      notes.push('a cell that escapes on both parts always fails the plotting test; turn that off (plotTest=false)');
    const precisionNotes = {
      auto: `${obstacle}, so this zoom runs on the CPU in f64`,
      gpu: `${obstacle}, so in f32 this zoom has blocks; the auto backend moves to f64`,
    };
    return shallow && mergesPixels(scene, 'gpu') ? { notes, precisionNotes } : { notes };
  }

  async prepare(batch: Batch, scene: FieldScene): Promise<PreparedScene> {
    return { backend: 'gpu', notes: [], draw: (region, placement) => this.paintOnGpu(batch, scene, region, placement) };
  }

  private async paintOnGpu(batch: Batch, scene: FieldScene, region: Region, placement: Placement): Promise<void> {
    const look = fieldLook(scene);
    this.keepOnly(scene);
    const job = await this.withReferences(scene, this.jobFor(scene, look), 'gpu', batch.signal);
    if (usesCoverage(scene)) return edgesOnGpu(batch, job, region, look, placement);
    const grid = scaled(region, look.samples);
    const key = jobKey(job) + JSON.stringify(grid);
    prepareForColouring(batch.gpu);
    let cells = this.onGpu.get(key)?.cells;
    if (!cells) {
      this.onGpu.makeRoom(4 * grid.width * grid.height);
      cells = await iterateOnGpu(batch, job, grid);
      this.onGpu.set(key, { cells: batch.retain(cells), pool: batch.gpu.pool }, 1e5 + cells.size);
      batch.onDiscard(() => this.onGpu.evict(key));
    }
    await colourOnGpu(batch, cells, region, look, placement);
  }

  async paintOnCpu(scene: FieldScene, region: Region, signal?: AbortSignal): Promise<PaintedTile> {
    const look = fieldLook(scene);
    this.keepOnly(scene);
    const job = await this.withReferences(scene, this.jobFor(scene, look), 'cpu', signal);
    const paint = usesCoverage(scene) ? this.edgesOnCpu : this.samplesOnCpu;
    return { backend: 'cpu', notes: [], pixels: await paint.call(this, job, look, region, signal) };
  }

  private async edgesOnCpu(job: FieldJob, look: FieldLook, region: Region, signal?: AbortSignal): Promise<Uint8Array> {
    const pixels = new Uint8Array(4 * region.width * region.height);
    const paint = async (band: Region): Promise<void> =>
      paste(pixels, region, await this.workers.run('paintEdges', [job, band, look], signal, isBrief(job)), band);
    await Promise.all(bandsOf(region, 1, 4 * stepsPerCell(job), this.workers.count).map(paint));
    return pixels;
  }

  private async samplesOnCpu(
    job: FieldJob,
    look: FieldLook,
    region: Region,
    signal?: AbortSignal,
  ): Promise<Uint8Array> {
    const key = jobKey(job) + JSON.stringify(region);
    const known = this.onCpu.get(key);
    const pixels = new Uint8Array(4 * region.width * region.height);
    const bands = bandsOf(region, look.samples ** 2, stepsPerCell(job), this.workers.count).map(async (band, k) => {
      const [coloured, cells] = await this.workers.run(
        'paintField',
        [known?.[k] ?? job, band, look, this.budget > 0],
        signal,
        isBrief(job),
      );
      paste(pixels, region, coloured, band);
      return cells;
    });
    const cellsOfBands = await Promise.all(bands);
    if (this.budget > 0) this.onCpu.set(key, cellsOfBands, 1e5 + pixels.length * look.samples ** 2);
    return pixels;
  }

  async typesOnGpu(batch: Batch, scene: FieldScene, region: Region): Promise<Int32Array> {
    const job = await this.withReferences(scene, fieldJob(scene, scene.size), 'gpu', batch.signal);
    const types = await iterateOnGpu(batch, job, region);
    return viewAs(Int32Array, await batch.read(types, 4 * region.width * region.height));
  }

  /** In pieces that follow one another, since joining them would cost a good part of making them. */
  async typesOnCpu(scene: FieldScene, region: Region, signal?: AbortSignal): Promise<Int32Array[]> {
    const job = await this.withReferences(scene, fieldJob(scene, scene.size), 'cpu', signal);
    const piece = async (band: Region): Promise<Int32Array> =>
      new Int32Array((await this.workers.run('iterate', [job, band], signal, isBrief(job))).buffer);
    return Promise.all(bandsOf(region, 1, stepsPerCell(job), this.workers.count).map(piece));
  }
}
