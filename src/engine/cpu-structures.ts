// Takes structures from grammar to pixels on one CPU thread.
import { Cache } from '../core/cache';
import type { Region } from '../core/geometry';
import { LIMITS } from '../core/limits';
import type { HeapBuffer } from '../cpu/heap';
import { threadRunner } from '../cpu/runner';
import { drawingShadowsOnCpu, drawOnCpu } from '../structure/draw/cpu';
import { shadowCasterKey, type DrawingView } from '../structure/draw/view';
import { byCheaperMethod } from '../structure/endless/choose';
import { drawListOnCpu } from '../structure/endless/cpu';
import { forgetHierarchies } from '../structure/endless/cache';
import { drawListOf, reportOf, type DrawList } from '../structure/endless';
import type { Grammar } from '../structure/grammar/model';
import { cpuRewriter } from '../structure/rewrite/cpu';
import { Derivation } from '../structure/rewrite/derive';
import type { Word } from '../structure/grammar/word';
import type { StructureScene } from '../scene/schema';
import { traceOnCpu } from '../structure/turtle/cpu';
import type { Geometry } from '../structure/turtle/geometry';
import type { TurtleProgram } from '../structure/turtle/program';
import { traceByTemplates } from '../structure/turtle/templates';
import { translateWhorls } from '../structure/turtle/whorls';
import { StructurePipeline, type Drawing, type StructureStages } from './structure-pipeline';
import { OrderedDerivation } from '../structure/ordered/derive';
import { planOf, type StructurePlan } from '../structure/plan';
import type { PaintedTile } from './types';

async function deriveInOrder(
  { grammar, seed, angle }: StructurePlan,
  steps: number,
  forDrawing: boolean,
): Promise<Word> {
  return new OrderedDerivation(grammar, seed, angle).advanceTo(steps).word(forDrawing);
}

const STAGES: StructureStages<Word, Float32Array> = {
  rewriter: cpuRewriter,
  mostSegments: LIMITS.segments,
  hasRoundTrips: false,
  read: (word) => async () => word,
  trace: async (word, program) => async () => ({ geometry: traceOnCpu(word, program), notes: [] }),
  translateWhorls,
  deriveInOrder,
  traceWithoutWord: traceByTemplates,
  keep: () => {},
};

/** Each thread has one of these, which keeps its results. */
export class CpuStructures {
  private readonly pipeline = new StructurePipeline<Word, Float32Array>(64e6);
  /** One for dragging and one for rest. */
  private readonly shadows = new Cache<HeapBuffer>(2, (buffer) => threadRunner().heap.free(buffer));
  private readonly drawLists = new Cache<DrawList>(1);

  async word(scene: StructureScene, stepwise: boolean): Promise<Word> {
    return this.pipeline.derive(STAGES, planOf(scene), stepwise);
  }

  wordOf(grammar: Grammar, seed: number, steps: number): Promise<Word> {
    return new Derivation(cpuRewriter, grammar, seed).word(steps);
  }

  drawing(scene: StructureScene): Promise<Drawing<Float32Array> & { view: DrawingView }> {
    return this.pipeline.scene(STAGES, scene);
  }

  async drawList(scene: StructureScene, screen?: Region, detail?: number): Promise<DrawList> {
    const key = JSON.stringify([scene, screen, detail]);
    return this.drawLists.getOrCreate(key, () => drawListOf(scene, screen, detail));
  }

  /** The light volume serves every tile and every camera. */
  private shadowsOf(scene: StructureScene, geometry: Geometry, view: DrawingView): HeapBuffer | undefined {
    const sun = view.light?.sun;
    return (
      sun &&
      this.shadows.getOrCreate(shadowCasterKey(scene, view) + JSON.stringify(sun), () =>
        drawingShadowsOnCpu(geometry, view, sun),
      )
    );
  }

  paint(scene: StructureScene, region: Region, screen?: Region): Promise<PaintedTile> {
    const fromWord = async (): Promise<PaintedTile> => {
      const { geometry, view, ...report } = await this.drawing(scene);
      return {
        ...report,
        backend: 'cpu',
        pixels: drawOnCpu(geometry, view, region, { shadows: this.shadowsOf(scene, geometry, view) }),
        segments: geometry.segments,
      };
    };
    return byCheaperMethod(scene, fromWord, async () => {
      const drawList = await this.drawList(scene, screen);
      return { ...reportOf(drawList), backend: 'cpu', pixels: drawListOnCpu(drawList, region) };
    });
  }

  readonly deriveInOrder = deriveInOrder;

  async trace(word: Word, program: TurtleProgram): Promise<Geometry> {
    return traceOnCpu(word, program);
  }

  async forget(): Promise<void> {
    this.pipeline.clear();
    this.drawLists.clear();
    this.shadows.clear();
    forgetHierarchies();
  }
}
