// The painter of structures. Its GPU half loads on first use, as most work is on fields.
import type { Region, Size } from '../core/geometry';
import type { Batch } from '../gpu/batch';
import type { StructureScene } from '../scene/schema';
import type { GpuStructures } from './gpu-structures';
import type { Assessment, Painted, Painter, Prepared } from './types';
import type { Workers } from './workers';

export class Structures implements Painter<StructureScene> {
  private loaded?: GpuStructures;

  constructor(private readonly helper: Workers) {}

  async gpu(): Promise<GpuStructures> {
    const { GpuStructures } = await import('./gpu-structures');
    return (this.loaded ??= new GpuStructures(this.helper));
  }

  assess(): Assessment {
    return { notes: [] };
  }

  async prepare(batch: Batch, scene: StructureScene, beyond?: Size): Promise<Prepared> {
    return (await this.gpu()).prepare(batch, scene, beyond);
  }

  paintOnCpu(scene: StructureScene, region: Region, signal?: AbortSignal, beyond?: Size): Promise<Painted> {
    return this.helper.run('paint', [scene, region, beyond], signal);
  }

  clear(): void {
    this.loaded?.clear();
  }

  /** Drops the sizes that it has learnt, too. */
  async forget(): Promise<void> {
    this.clear();
    this.loaded = undefined;
    await this.helper.run('forget', []);
  }
}
