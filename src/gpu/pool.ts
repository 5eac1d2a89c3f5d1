// Buffers and textures that are lent out and taken back, so that a frame like the last makes no new ones.
import type { Size } from '../core/geometry';
import { GpuRefusal } from './faults';

export type Lent = GPUBuffer | GPUTexture;

interface Entry {
  resource: Lent;
  /** Only resources of one kind can stand in for each other. */
  kind: string;
  bytes: number;
  /** The batch that last held it. */
  used: number;
}

const MIB = 2 ** 20;
/** Up to this, sizes are powers of two. Larger buffers are rounded up by a sixteenth at most. */
const COARSE_BYTES = 4 * MIB;
/** What may lie idle: of everything, of what does not fit a new need, and of what no recent batch has used. */
const MOST_IDLE = 256 * MIB;
const MOST_UNFIT = 32 * MIB;
const MOST_FORGOTTEN = 8 * MIB;
const RECENT_BATCHES = 4;

const TEXEL_BYTES = { rgba8unorm: 4, rgba16float: 8, depth32float: 4 };
export type Format = keyof typeof TEXEL_BYTES;

export class Pool {
  /** All that it has ever had to make. */
  created = 0;
  private batch = 0;
  private hasLent = false;
  private readonly entries = new Map<Lent, Entry>();
  /** Longest idle first. */
  private readonly idle = new Set<Entry>();

  constructor(
    private readonly device: GPUDevice,
    private readonly maxBytes: number,
  ) {}

  beginBatch(): void {
    this.batch++;
    this.hasLent = false;
  }

  /** It holds whatever its last user left. One that is `untouched` has had no user in this batch. */
  buffer(label: string, bytes: number, usage: number, untouched = false): GPUBuffer {
    if (bytes > this.maxBytes) {
      const [wanted, most] = [bytes, this.maxBytes].map((amount) => Math.ceil(amount / MIB));
      throw new GpuRefusal(`${label} would take ${wanted} MiB, and this GPU binds at most ${most} MiB`);
    }
    // No binding may be smaller than one element of its array.
    const power = 2 ** Math.ceil(Math.log2(Math.max(bytes, 256)));
    const step = power > COARSE_BYTES ? power / 32 : power;
    const size = Math.min(Math.ceil(Math.max(bytes, 1) / step) * step, Math.floor(this.maxBytes / 4) * 4);
    const fits = (entry: Entry): boolean =>
      (entry.bytes === size || (size > COARSE_BYTES && entry.bytes > size && entry.bytes <= 2 * size)) &&
      !(untouched && entry.used === this.batch);
    return this.take(`${usage}`, size, fits, () => this.device.createBuffer({ label, size, usage }));
  }

  /** It may be larger than asked, unless it must be `exact`. */
  texture(label: string, [width, height]: Size, format: Format, usage: number, exact = false): GPUTexture {
    const bytes = width * height * TEXEL_BYTES[format];
    const fits = ({ resource, bytes: own }: Entry): boolean =>
      (resource as GPUTexture).width >= width &&
      (resource as GPUTexture).height >= height &&
      own <= (exact ? 1 : 4) * bytes;
    const create = (): GPUTexture => this.device.createTexture({ label, size: [width, height], format, usage });
    return this.take(`${format} ${usage}`, bytes, fits, create);
  }

  private take<T extends Lent>(kind: string, bytes: number, fits: (entry: Entry) => boolean, create: () => T): T {
    let best: Entry | undefined;
    for (const entry of this.idle)
      if (entry.kind === kind && fits(entry) && (!best || entry.bytes <= best.bytes)) best = entry;
    if (!best) this.created++;
    if (!best && bytes > COARSE_BYTES) this.keepWithin(MOST_UNFIT, 1);
    this.hasLent = true;
    best ??= { resource: create(), kind, bytes, used: this.batch };
    this.entries.set(best.resource, best);
    this.idle.delete(best);
    return best.resource as T;
  }

  /** Unless it is `spent`, commands of this batch that are not yet submitted may still use it. */
  giveBack(resource: Lent, spent = !this.hasLent): void {
    const entry = this.entries.get(resource);
    if (entry) this.idle.add(Object.assign(entry, { used: this.batch - +spent }));
  }

  /** Destroys what has lain idle too long. Every recorded command must have been submitted or dropped. */
  trim(): void {
    this.keepWithin(MOST_IDLE, 0);
    this.keepWithin(MOST_FORGOTTEN, RECENT_BATCHES);
  }

  /** Of what has lain idle for at least `age` batches, keeps the most recent. */
  private keepWithin(budget: number, age: number): void {
    let kept = 0;
    for (const entry of [...this.idle].reverse().filter(({ used }) => used <= this.batch - age)) {
      if (kept + entry.bytes > budget) this.destroy(entry);
      else kept += entry.bytes;
    }
  }

  /** After a fault any of them may be invalid. Those on loan are destroyed too, and not taken back. */
  clear(): void {
    for (const entry of this.entries.values()) this.destroy(entry);
  }

  private destroy(entry: Entry): void {
    this.idle.delete(entry);
    this.entries.delete(entry.resource);
    entry.resource.destroy();
  }
}
