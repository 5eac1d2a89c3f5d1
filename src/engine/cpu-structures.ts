import type { Region } from '../core/geometry';
import { LIMITS } from '../core/limits';
import { drawOnCpu } from '../structure/draw/cpu';
import type { View } from '../structure/draw/view';
import type { Grammar } from '../structure/grammar/model';
import { cpuRewriter } from '../structure/rewrite/cpu';
import { Derivation } from '../structure/rewrite/derive';
import type { Word } from '../structure/grammar/word';
import type { StructureScene } from '../scene/schema';
import { traceOnCpu } from '../structure/turtle/cpu';
import type { Geometry } from '../structure/turtle/geometry';
import type { TurtleProgram } from '../structure/turtle/program';
import { traceByTemplates } from '../structure/turtle/templates';
import { Grower, type Drawing, type Stages } from './grower';
import { planOf } from '../structure/plan';
import type { Painted } from './types';

const STAGES: Stages<Word, Float32Array> = {
  rewriter: cpuRewriter,
  mostSegments: LIMITS.segments,
  waits: false,
  read: (word) => async () => word,
  trace: async (word, program) => async () => ({ geometry: traceOnCpu(word, program), notes: [] }),
  shortcut: traceByTemplates,
  keep: () => {},
};

/** Structures on the CPU, from end to end. Each thread has one of these. */
export class CpuStructures {
  private readonly grower = new Grower<Word, Float32Array>(64e6);

  async word(scene: StructureScene, stepwise: boolean): Promise<Word> {
    return this.grower.derive(STAGES, planOf(scene), stepwise);
  }

  wordOf(grammar: Grammar, seed: number, steps: number): Promise<Word> {
    return new Derivation(cpuRewriter, grammar, seed).word(steps);
  }

  drawing(scene: StructureScene): Promise<Drawing<Float32Array> & { view: View }> {
    return this.grower.scene(STAGES, scene);
  }

  async paint(scene: StructureScene, region: Region): Promise<Painted> {
    const { geometry, view, ...facts } = await this.drawing(scene);
    return { ...facts, backend: 'cpu', pixels: drawOnCpu(geometry, view, region), segments: geometry.segments };
  }

  async trace(word: Word, program: TurtleProgram): Promise<Geometry> {
    return traceOnCpu(word, program);
  }

  async forget(): Promise<void> {
    this.grower.clear();
  }
}
