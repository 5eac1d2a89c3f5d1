import { Cache } from '../core/cache';
import type { Region, Size } from '../core/geometry';
import { LIMITS } from '../core/limits';
import { drawOnCpu } from '../structure/draw/cpu';
import { castOnCpu } from '../structure/draw/cast';
import { casterOf, viewFrom, type View } from '../structure/draw/view';
import { blown } from '../structure/draw/wind';
import { volumeOnCpu } from '../view/light/cpu';
import { eitherWay } from '../structure/endless/choose';
import { layoutOnCpu } from '../structure/endless/cpu';
import { forgetFigures } from '../structure/endless/figures';
import { layoutOf, reportOf, type Layout } from '../structure/endless/layout';
import type { Grammar } from '../structure/grammar/model';
import { cpuRewriter } from '../structure/rewrite/cpu';
import { Derivation } from '../structure/rewrite/derive';
import type { Word } from '../structure/grammar/word';
import type { StructureScene } from '../scene/schema';
import { traceOnCpu } from '../structure/turtle/cpu';
import type { Geometry } from '../structure/turtle/geometry';
import type { TurtleProgram } from '../structure/turtle/program';
import { traceByTemplates } from '../structure/turtle/templates';
import { spellWhorls } from '../structure/turtle/whorls';
import { Grower, type Drawing, type Stages } from './grower';
import { OrderedDerivation } from '../structure/ordered/derive';
import { planOf, type Plan } from '../structure/plan';
import type { Painted } from './types';

async function inOrder({ grammar, seed, angle }: Plan, steps: number, forDrawing: boolean): Promise<Word> {
  return new OrderedDerivation(grammar, seed, angle).advanceTo(steps).word(forDrawing);
}

const STAGES: Stages<Word, Float32Array> = {
  rewriter: cpuRewriter,
  mostSegments: LIMITS.segments,
  waits: false,
  read: (word) => async () => word,
  trace: async (word, program) => async () => ({ geometry: traceOnCpu(word, program), notes: [] }),
  spellWhorls,
  inOrder,
  shortcut: traceByTemplates,
  keep: () => {},
};

interface Staged {
  moved: Geometry;
  volume?: Float32Array;
}

/** Structures on the CPU, from end to end. Each thread has one of these. */
export class CpuStructures {
  private readonly grower = new Grower<Word, Float32Array>(64e6);
  private readonly stagings = new Cache<Staged>(2);
  private readonly layouts = new Cache<Layout>(1);

  async word(scene: StructureScene, stepwise: boolean): Promise<Word> {
    return this.grower.derive(STAGES, planOf(scene), stepwise);
  }

  wordOf(grammar: Grammar, seed: number, steps: number): Promise<Word> {
    return new Derivation(cpuRewriter, grammar, seed).word(steps);
  }

  drawing(scene: StructureScene): Promise<Drawing<Float32Array> & { view: View }> {
    return this.grower.scene(STAGES, scene);
  }

  async layout(scene: StructureScene, beyond?: Size, detail?: number): Promise<Layout> {
    const key = JSON.stringify([scene, beyond, detail]);
    return this.layouts.obtain(key, () => layoutOf(scene, beyond, detail));
  }

  /** The drawing in its wind, and the shade that it gives. They serve every tile and every camera. */
  private staged(scene: StructureScene, geometry: Geometry, view: View): Staged {
    const { light, wind } = view;
    if (!light && !wind) return { moved: geometry };
    return this.stagings.obtain(casterOf(scene, view) + JSON.stringify([light?.sun, scene.colour.by]), () => {
      const moved = blown(geometry, wind);
      return {
        moved,
        volume: light && volumeOnCpu(light.sun, (block) => castOnCpu(moved, viewFrom(light.sun, view), block)),
      };
    });
  }

  paint(scene: StructureScene, region: Region, beyond?: Size): Promise<Painted> {
    const fromWord = async (): Promise<Painted> => {
      const { geometry, view, ...facts } = await this.drawing(scene);
      const { moved, volume } = this.staged(scene, geometry, view);
      return {
        ...facts,
        backend: 'cpu',
        pixels: drawOnCpu(moved, view, region, { volume }),
        segments: geometry.segments,
      };
    };
    return eitherWay(scene, fromWord, async () => {
      const layout = await this.layout(scene, beyond);
      return { ...reportOf(layout), backend: 'cpu', pixels: layoutOnCpu(layout, region) };
    });
  }

  readonly inOrder = inOrder;

  async trace(word: Word, program: TurtleProgram): Promise<Geometry> {
    return traceOnCpu(word, program);
  }

  async forget(): Promise<void> {
    this.grower.clear();
    this.layouts.clear();
    this.stagings.clear();
    forgetFigures();
  }
}
