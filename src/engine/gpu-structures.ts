// The GPU's stages of the structure pipeline, and the drawing of their geometry.
import { Cache } from '../core/cache';
import type { Region } from '../core/geometry';
import { byCheaperMethod } from '../structure/endless/choose';
import { uploadDrawList } from '../structure/endless/gpu';
import { reportOf } from '../structure/endless/draw-list';
import { castOnGpu, drawOnGpu, prepareForDrawing } from '../structure/draw/gpu';
import { shadowCasterKey, viewFromSun, type DrawingView } from '../structure/draw/view';
import { featureNeedingWord } from '../structure/settings';
import { LightVolumes } from '../view/light/gpu';
import type { Batch } from '../gpu/batch';
import { CapacityEstimator } from '../gpu/capacity';
import type { Pool } from '../gpu/pool';
import type { Grammar } from '../structure/grammar/model';
import { Derivation } from '../structure/rewrite/derive';
import { buffersOfWord, gpuRewriter, requestWord, type GpuWord } from '../structure/rewrite/gpu';
import type { Word } from '../structure/grammar/word';
import type { StructureScene } from '../scene/schema';
import {
  buffersOf,
  mostSegments,
  readGeometry,
  traceOnGpu,
  uploadGeometry,
  type GpuGeometry,
} from '../structure/turtle/gpu';
import { translateWhorlsOnGpu } from '../structure/turtle/gpu-whorls';
import { whyCpuOnly, type TurtleProgram } from '../structure/turtle/program';
import { StructurePipeline, type Drawing, type StructureStages, type TurtleOutput } from './structure-pipeline';
import { planOf } from '../structure/plan';
import type { PreparedScene } from './types';
import type { Workers } from './workers';

function buffersIn(resource: GpuWord | GpuGeometry): GPUBuffer[] {
  return ('ends' in resource ? buffersOf(resource) : buffersOfWord(resource)).filter((buffer) => buffer !== undefined);
}

/** Structures on the GPU. Words and segments stay there from one stage to the next. */
export class GpuStructures {
  /** Buffers that the pipeline's caches have evicted. They are not reused until the batch ends, since recorded work may read them. */
  private readonly evicted: GPUBuffer[] = [];
  private readonly pipeline = new StructurePipeline<GpuWord, GPUBuffer>(64e6, (resource) =>
    this.evicted.push(...buffersIn(resource)),
  );
  /** The sizes last seen, for each alphabet. Changing a number in a grammar leaves them a good guess. */
  private readonly sizes = new Cache<Cache<number>>(16);
  private readonly volumes = new LightVolumes();
  private pool?: Pool;
  /** Whether the last geometry needed the CPU turtle. If so, the next word is read back at once, which saves a wait. */
  private lastNeededCpu = false;

  constructor(private readonly helper: Workers) {}

  clear(): void {
    this.volumes.clear();
    this.pipeline.clear();
    this.recycleEvicted();
  }

  private recycleEvicted(): void {
    for (const buffer of this.evicted.splice(0)) this.pool?.release(buffer);
  }

  private async traceInWorker(
    batch: Batch,
    word: Word,
    program: TurtleProgram,
    why: string,
  ): Promise<TurtleOutput<GPUBuffer>> {
    const geometry = uploadGeometry(batch, await this.helper.run('trace', [word, program], batch.signal));
    return { geometry, notes: [`the turtle ran on the CPU, because ${why}`] };
  }

  private async trace(
    estimator: CapacityEstimator,
    word: GpuWord,
    program: TurtleProgram,
    { name, drawn }: { name: string; drawn: boolean },
  ): Promise<() => Promise<TurtleOutput<GPUBuffer>>> {
    const { batch } = estimator;
    const obstacle = whyCpuOnly(program);
    const requestedWord = obstacle || this.lastNeededCpu ? requestWord(estimator, word, program.letters) : undefined;
    if (requestedWord && obstacle)
      return async () => this.traceInWorker(batch, await requestedWord(), program, obstacle);
    const pending = await traceOnGpu(estimator, name, word, program);
    if (!drawn) batch.free(buffersOf(pending));
    return async () => {
      await estimator.confirm();
      const geometry = pending.result();
      this.lastNeededCpu = typeof geometry === 'string';
      if (typeof geometry !== 'string') return { geometry, notes: [] };
      const read = requestedWord ?? requestWord(estimator, word, program.letters);
      return this.traceInWorker(batch, await read(), program, geometry);
    };
  }

  /** Runs `work` again until no list overflows its estimated capacity. Words cached by an attempt that failed are dropped. */
  private async withStages<T>(
    batch: Batch,
    { letters }: Grammar,
    work: (stages: StructureStages<GpuWord, GPUBuffer>) => Promise<T>,
    waitsAreFree = false,
  ): Promise<T> {
    this.pool = batch.gpu.pool;
    let hasUncheckedWords = false;
    const dropUncheckedWords = (): void => {
      if (hasUncheckedWords) this.pipeline.clear();
    };
    const stagesOf = (estimator: CapacityEstimator): StructureStages<GpuWord, GPUBuffer> => ({
      rewriter: gpuRewriter(estimator),
      mostSegments: mostSegments(batch.gpu.maxBytes),
      hasRoundTrips: true,
      read: (word, wordLetters) => requestWord(estimator, word, wordLetters),
      trace: (...args) => this.trace(estimator, ...args),
      translateWhorls: (word, grammar, spread, fraction, name) =>
        translateWhorlsOnGpu(estimator, name, word, grammar, spread, fraction),
      deriveInOrder: (...args) => this.helper.run('deriveInOrder', args, batch.signal),
      keep: (resource) => {
        hasUncheckedWords ||= !('ends' in resource);
        for (const buffer of buffersIn(resource)) batch.retain(buffer);
      },
      afterEviction: () => this.recycleEvicted(),
    });
    const seen = this.sizes.getOrCreate(letters.map(({ name }) => name).join(), () => new Cache(40_000));
    try {
      return await CapacityEstimator.run(batch, (estimator) => work(stagesOf(estimator)), {
        history: seen,
        onConfirmed: () => (hasUncheckedWords = false),
        onFailed: dropUncheckedWords,
        waitsAreFree,
      });
    } finally {
      for (const buffer of this.evicted.splice(0)) batch.adopt(buffer);
    }
  }

  word(batch: Batch, scene: StructureScene, stepwise: boolean): Promise<Word> {
    const plan = planOf(scene);
    return this.withStages(
      batch,
      plan.grammar,
      async (stages) => stages.read(await this.pipeline.derive(stages, plan, stepwise), plan.grammar.letters)(),
      batch.gpu.software,
    );
  }

  wordOf(batch: Batch, grammar: Grammar, seed: number, steps: number): Promise<Word> {
    return this.withStages(
      batch,
      grammar,
      async ({ rewriter, read }) => read(await new Derivation(rewriter, grammar, seed).word(steps), grammar.letters)(),
      batch.gpu.software,
    );
  }

  private scene(batch: Batch, scene: StructureScene): Promise<Drawing<GPUBuffer> & { view: DrawingView }> {
    return this.withStages(batch, planOf(scene).grammar, (stages) => this.pipeline.scene(stages, scene));
  }

  async drawing(batch: Batch, scene: StructureScene): Promise<Drawing<Float32Array> & { view: DrawingView }> {
    const drawing = await this.scene(batch, scene);
    return { ...drawing, geometry: await readGeometry(batch, drawing.geometry) };
  }

  prepare(batch: Batch, scene: StructureScene, screen?: Region): Promise<PreparedScene> {
    if (batch.gpu.tuning.compilesAhead) prepareForDrawing(batch.gpu, featureNeedingWord(scene) !== undefined);
    const fromWord = async (): Promise<PreparedScene> => {
      const { geometry, view, ...report } = await this.scene(batch, scene);
      const { light } = view;
      const lighting =
        light &&
        (await this.volumes.lighting(batch, light, shadowCasterKey(scene, view), (cover) =>
          castOnGpu(batch, geometry, viewFromSun(light.sun, view), cover),
        ));
      const draw: PreparedScene['draw'] = (region, placement) =>
        drawOnGpu(batch, geometry, view, region, placement, { lighting });
      return { ...report, backend: 'gpu', segments: geometry.segments, draw };
    };
    return byCheaperMethod(scene, fromWord, async () => {
      const drawList = await this.helper.run('drawList', [scene, screen], batch.signal);
      return { ...reportOf(drawList), backend: 'gpu', draw: uploadDrawList(batch, drawList) };
    });
  }
}
