import type { Region } from '../core/geometry';
import { LIMITS } from '../core/limits';
import { drawOnCpu } from '../draw/cpu';
import type { View } from '../draw/view';
import type { Grammar } from '../grammar/model';
import { cpuRewriter } from '../rewrite/cpu';
import { Derivation } from '../rewrite/derive';
import type { Word } from '../rewrite/word';
import type { StructureScene } from '../scene/schema';
import { traceOnCpu } from '../turtle/cpu';
import type { Geometry } from '../turtle/geometry';
import type { TurtleProgram } from '../turtle/program';
import { traceByTemplates } from '../turtle/templates';
import { Grower, type Drawing, type Stages } from './grower';
import { planOf } from './plan';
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
