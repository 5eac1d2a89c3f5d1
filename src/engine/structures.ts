// The painter of structures. Its GPU half loads on first use, as most work is on fields.
import type { Region } from '../core/geometry';
import type { Batch } from '../gpu/batch';
import type { StructureScene } from '../scene/schema';
import type { GpuStructures } from './gpu-structures';
import type { SceneAssessment, PaintedTile, Painter, PreparedScene } from './types';
import type { Workers } from './workers';

export class Structures implements Painter<StructureScene> {
  private loaded?: GpuStructures;

  constructor(private readonly worker: Workers) {}

  async gpu(): Promise<GpuStructures> {
    const { GpuStructures } = await import('./gpu-structures');
    return (this.loaded ??= new GpuStructures(this.worker));
  }

  assess(): SceneAssessment {
    return { notes: [] };
  }

  async prepare(batch: Batch, scene: StructureScene, screen?: Region): Promise<PreparedScene> {
    return (await this.gpu()).prepare(batch, scene, screen);
  }

  paintOnCpu(scene: StructureScene, region: Region, signal?: AbortSignal, screen?: Region): Promise<PaintedTile> {
    return this.worker.run('paint', [scene, region, screen], signal);
  }

  clear(): void {
    this.loaded?.clear();
  }

  /** Also drops the capacity estimates, and the caches of the worker thread. */
  async forget(): Promise<void> {
    this.clear();
    this.loaded = undefined;
    await this.worker.run('forget', []);
  }
}
