// A pool of buffers and textures, so that a frame like the last one allocates nothing. Buffers come in size classes,
// a request takes the best fit, and the least recently used idle resources are destroyed when there are too many.
// Commands run in order, so a resource can be used again as soon as it is released, even within one batch.
import type { Size } from '../core/geometry';
import { GpuRefusal } from './faults';

export type PooledResource = GPUBuffer | GPUTexture;
export type Allocator = Pick<GPUDevice, 'createBuffer' | 'createTexture'>;

interface PoolEntry {
  resource: PooledResource;
  /** The usage, and a texture's format. Only resources with equal keys can stand in for each other. */
  compatibilityKey: string;
  bytes: number;
  lastUsedBatch: number;
}

const MIB = 2 ** 20;
/** Up to this, sizes are powers of two. Larger buffers are rounded up by a sixteenth at most. */
const COARSE_BYTES = 4 * MIB;
/** The most bytes that may lie idle. */
const MAX_IDLE_BYTES = {
  total: 256 * MIB,
  /** Of earlier batches, when a large resource has to be created because none of them fits. */
  beforeGrowing: 32 * MIB,
  /** Of what none of the last RECENT_BATCHES has used. */
  old: 8 * MIB,
};
const RECENT_BATCHES = 4;

const TEXEL_BYTES = { rgba8unorm: 4, rgba16float: 8, depth32float: 4 };
export type PooledFormat = keyof typeof TEXEL_BYTES;

export class Pool {
  /** The number of resources that it has ever created. */
  created = 0;
  private currentBatch = 0;
  private batchHasAcquired = false;
  private readonly entries = new Map<PooledResource, PoolEntry>();
  /** Longest idle first. */
  private readonly idle = new Set<PoolEntry>();

  constructor(
    private readonly device: Allocator,
    private readonly maxBytes: number,
  ) {}

  beginBatch(): void {
    this.currentBatch++;
    this.batchHasAcquired = false;
  }

  /** The buffer is not cleared. With `untouched`, it is one that no command of this batch has used. */
  buffer(label: string, bytes: number, usage: number, untouched = false): GPUBuffer {
    if (bytes > this.maxBytes) {
      const wanted = Math.ceil(bytes / MIB);
      const most = Math.ceil(this.maxBytes / MIB);
      throw new GpuRefusal(`${label} would take ${wanted} MiB, and this GPU binds at most ${most} MiB`);
    }
    // The smallest class is 256 bytes, because no binding may be smaller than one element of its array.
    const power = 2 ** Math.ceil(Math.log2(Math.max(bytes, 256)));
    const step = power > COARSE_BYTES ? power / 32 : power;
    const size = Math.min(Math.ceil(Math.max(bytes, 1) / step) * step, Math.floor(this.maxBytes / 4) * 4);
    const fits = (entry: PoolEntry): boolean =>
      (entry.bytes === size || (size > COARSE_BYTES && entry.bytes > size && entry.bytes <= 2 * size)) &&
      !(untouched && entry.lastUsedBatch === this.currentBatch);
    return this.acquire(`${usage}`, size, fits, () => this.device.createBuffer({ label, size, usage }));
  }

  /** It may be larger than asked, unless it must be `exact`. */
  texture(label: string, [width, height]: Size, format: PooledFormat, usage: number, exact = false): GPUTexture {
    const bytes = width * height * TEXEL_BYTES[format];
    const fits = ({ resource, bytes: available }: PoolEntry): boolean =>
      (resource as GPUTexture).width >= width &&
      (resource as GPUTexture).height >= height &&
      available <= (exact ? 1 : 4) * bytes;
    const create = (): GPUTexture => this.device.createTexture({ label, size: [width, height], format, usage });
    return this.acquire(`${format} ${usage}`, bytes, fits, create);
  }

  private acquire<T extends PooledResource>(
    compatibilityKey: string,
    bytes: number,
    fits: (entry: PoolEntry) => boolean,
    create: () => T,
  ): T {
    let best: PoolEntry | undefined;
    for (const entry of this.idle)
      if (entry.compatibilityKey === compatibilityKey && fits(entry) && (!best || entry.bytes <= best.bytes))
        best = entry;
    if (!best) this.created++;
    if (!best && bytes > COARSE_BYTES) this.evictDownTo(MAX_IDLE_BYTES.beforeGrowing, 1);
    this.batchHasAcquired = true;
    best ??= { resource: create(), compatibilityKey, bytes, lastUsedBatch: this.currentBatch };
    this.entries.set(best.resource, best);
    this.idle.delete(best);
    return best.resource as T;
  }

  /**
   * Makes a resource available again. Commands of this batch that are not yet submitted may still use it, so it is
   * neither destroyed nor counted as `untouched`, unless `isUnused` says that there are none.
   */
  release(resource: PooledResource, isUnused = !this.batchHasAcquired): void {
    const entry = this.entries.get(resource);
    if (!entry) return;
    entry.lastUsedBatch = this.currentBatch - (isUnused ? 1 : 0);
    this.idle.add(entry);
  }

  /** Destroys what has lain idle too long. Every recorded command must have been submitted or dropped. */
  trim(): void {
    this.evictDownTo(MAX_IDLE_BYTES.total, 0);
    this.evictDownTo(MAX_IDLE_BYTES.old, RECENT_BATCHES);
  }

  /** Destroys all that lies idle. Every recorded command must have been submitted or dropped. */
  dropIdle(): void {
    this.evictDownTo(0, 0);
  }

  /** Of what has been idle for at least `age` batches, keeps the most recently used within `budget` bytes. */
  private evictDownTo(budget: number, age: number): void {
    let retainedBytes = 0;
    for (const entry of [...this.idle]
      .reverse()
      .filter(({ lastUsedBatch }) => lastUsedBatch <= this.currentBatch - age)) {
      if (retainedBytes + entry.bytes > budget) this.destroy(entry);
      else retainedBytes += entry.bytes;
    }
  }

  /** Destroys everything, even what is in use, since after a fault any of it may be invalid. Releasing it later is harmless. */
  clear(): void {
    for (const entry of this.entries.values()) this.destroy(entry);
  }

  private destroy(entry: PoolEntry): void {
    this.idle.delete(entry);
    this.entries.delete(entry.resource);
    entry.resource.destroy();
  }
}
