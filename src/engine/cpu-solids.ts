// The voxels that one thread paints from, and their shade.
import { Cache } from '../core/cache';
import type { Region } from '../core/geometry';
import { shadeOnCpu, solidOnCpu } from '../field/solid/cpu';
import type { SolidView } from '../field/solid/view';

const shades = new Cache<Float32Array>(2);
let kept: { key: string; voxels: Uint32Array } | undefined;

/** Voxels are large, so they are sent only after this has answered undefined for want of them. */
export function paintSolid(key: string, view: SolidView, region: Region, sent?: Uint32Array): Uint8Array | undefined {
  if (sent) kept = { key, voxels: sent };
  if (kept?.key !== key) return undefined;
  const { voxels } = kept;
  const shade = shades.obtain(JSON.stringify([key, view.cut, view.light.sun]), () => shadeOnCpu(voxels, view));
  return solidOnCpu(voxels, shade, view, region);
}
