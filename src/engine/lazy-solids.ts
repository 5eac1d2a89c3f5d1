// Stands in for the painter of solids, whose code loads on first use.
import type { Region } from '../core/geometry';
import type { SolidScene } from '../field/settings';
import type { Batch } from '../gpu/batch';
import type { Solids } from './solids';
import type { SceneAssessment, PaintedTile, Painter, PreparedScene } from './types';
import type { Workers } from './workers';

export class LazySolids implements Painter<SolidScene> {
  private loaded?: Solids;

  constructor(private readonly workers: Workers) {}

  async load(): Promise<Solids> {
    const { Solids } = await import('./solids');
    return (this.loaded ??= new Solids(this.workers));
  }

  assess(): SceneAssessment {
    return { notes: [] };
  }

  async prepare(batch: Batch, scene: SolidScene, screen?: Region): Promise<PreparedScene> {
    return (await this.load()).prepare(batch, scene, screen !== undefined);
  }

  async paintOnCpu(scene: SolidScene, region: Region, signal?: AbortSignal, screen?: Region): Promise<PaintedTile> {
    return (await this.load()).paintOnCpu(scene, region, screen !== undefined, signal);
  }

  clear(): void {
    this.loaded?.clear();
  }
}
