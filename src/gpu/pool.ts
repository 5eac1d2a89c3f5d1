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
/** What may lie idle: of everything, and of what none of the last few batches has used. */
const MOST_IDLE = 256 * MIB;
const MOST_FORGOTTEN = 8 * MIB;
const RECENT_BATCHES = 4;

const TEXEL_BYTES = { rgba8unorm: 4, rgba16float: 8, depth32float: 4 };
export type Format = keyof typeof TEXEL_BYTES;

export class Pool {
  private batch = 0;
  private readonly entries = new Map<Lent, Entry>();
  /** Longest idle first. */
  private readonly idle = new Set<Entry>();

  constructor(
    private readonly device: GPUDevice,
    private readonly maxBytes: number,
  ) {}

  beginBatch(): void {
    this.batch++;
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
    best ??= { resource: create(), kind, bytes, used: this.batch };
    this.entries.set(best.resource, best);
    this.idle.delete(best);
    return best.resource as T;
  }

  /** With `busy`, commands that are not yet submitted may use it. */
  giveBack(resource: Lent, busy: boolean): void {
    const entry = this.entries.get(resource);
    if (entry) this.idle.add(Object.assign(entry, { used: this.batch - +!busy }));
  }

  /** Destroys what has lain idle too long. Every recorded command must have been submitted or dropped. */
  trim(): void {
    let [all, forgotten] = [0, 0];
    for (const entry of [...this.idle].reverse()) {
      const old = entry.used <= this.batch - RECENT_BATCHES;
      if (all + entry.bytes > MOST_IDLE || (old && forgotten + entry.bytes > MOST_FORGOTTEN)) this.destroy(entry);
      else [all, forgotten] = [all + entry.bytes, forgotten + (old ? entry.bytes : 0)];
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
