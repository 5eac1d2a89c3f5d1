import type { Region } from '../core/geometry';
import { drawOnGpu } from '../draw/gpu';
import type { View } from '../draw/view';
import type { Batch } from '../gpu/batch';
import type { Grammar } from '../grammar/model';
import { Derivation } from '../rewrite/derive';
import { gpuRewriter, readWord, type GpuWord } from '../rewrite/gpu';
import type { Word } from '../rewrite/word';
import type { StructureScene } from '../scene/schema';
import { buffersOf, mostSegments, readGeometry, traceOnGpu, uploadGeometry, type GpuGeometry } from '../turtle/gpu';
import { sequentialFeature } from '../turtle/program';
import { Grower, type Drawing, type Stages } from './grower';
import { planOf } from './plan';
import type { Painted } from './types';
import type { Workers } from './workers';

function buffersIn(kept: GpuWord | GpuGeometry): GPUBuffer[] {
  return 'ends' in kept ? buffersOf(kept) : [kept.symbols, ...(kept.values ? [kept.values] : [])];
}

/** Structures on the GPU. Words and segments stay there from one stage to the next. */
export class GpuStructures {
  private readonly grower = new Grower<GpuWord, GPUBuffer>(64e6, (kept) =>
    buffersIn(kept).forEach((buffer) => buffer.destroy()),
  );

  constructor(private readonly helper: Workers) {}

  clear(): void {
    this.grower.clear();
  }

  private stages(batch: Batch): Stages<GpuWord, GPUBuffer> {
    return {
      rewriter: gpuRewriter(batch),
      mostSegments: mostSegments(batch.gpu.maxBytes),
      read: (word, letters) => readWord(batch, word, letters),
      keep: (kept) => {
        batch.submit();
        for (const buffer of buffersIn(kept)) batch.keep(buffer);
      },
      trace: async (word, program) => {
        const obstacle = sequentialFeature(program);
        const geometry = obstacle ? undefined : await traceOnGpu(batch, word, program);
        if (geometry) return { geometry, notes: [] };
        const traced = await this.helper.run(
          'trace',
          [await readWord(batch, word, program.letters), program],
          batch.signal,
        );
        return {
          geometry: uploadGeometry(batch, traced),
          notes: [`the turtle ran on the CPU, because ${obstacle ?? 'a polygon is concave'}`],
        };
      },
    };
  }

  /** Derives the word, and leaves it on the GPU. */
  derive(batch: Batch, scene: StructureScene, stepwise: boolean): Promise<GpuWord> {
    const plan = planOf(scene);
    return this.grower.word(this.stages(batch), plan, Math.floor(plan.steps), stepwise);
  }

  async word(batch: Batch, scene: StructureScene, stepwise: boolean): Promise<Word> {
    return readWord(batch, await this.derive(batch, scene, stepwise), planOf(scene).grammar.letters);
  }

  async wordOf(batch: Batch, grammar: Grammar, seed: number, steps: number): Promise<Word> {
    return readWord(batch, await new Derivation(gpuRewriter(batch), grammar, seed).word(steps), grammar.letters);
  }

  async drawing(batch: Batch, scene: StructureScene): Promise<Drawing<Float32Array> & { view: View }> {
    const drawing = await this.grower.scene(this.stages(batch), scene);
    return { ...drawing, geometry: await readGeometry(batch, drawing.geometry) };
  }

  async paint(
    batch: Batch,
    scene: StructureScene,
    region: Region,
  ): Promise<Omit<Painted, 'pixels'> & { texture: GPUTexture }> {
    const { geometry, view, symbols, notes } = await this.grower.scene(this.stages(batch), scene);
    return {
      backend: 'gpu',
      texture: await drawOnGpu(batch, geometry, view, region),
      notes,
      symbols,
      segments: geometry.segments,
    };
  }
}
