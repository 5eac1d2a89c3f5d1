import admit from '../../shaders/gpu/scan/admit.wgsl';
import cooperative from '../../shaders/gpu/scan/cooperative.wgsl';
import serial from '../../shaders/gpu/scan/serial.wgsl';
import { GROUP } from '../../shaders/gpu/thread.wgsl';
import type { Batch } from './batch';
import { groupsFor } from './grid';
import { layoutOf, type Layout } from './layout';
import { link, type Shader, type Unmet } from './shader';

/** A shader that declares `Item`, `identity()` and an associative `combine(a, b)`. */
type Combiner = Shader<object, object, never, 'Item' | 'identity' | 'combine'>;

/** `Total` is an `Item` as the host reads it. */
export interface Monoid<Total = unknown> {
  label: string;
  shader: Combiner;
  item: Layout;
  total?: Total;
}

export function monoid<Total, S extends Shader = Shader>(
  label: string,
  shader: S & ([Unmet<[S, typeof serial]>] extends [never] ? unknown : never),
): Monoid<Total> {
  const item = layoutOf('Item', link({ label, parts: [shader], constants: {} }));
  return { label, shader: shader as Combiner, item };
}

/** Items on the GPU, with room for their total after the last. */
export class Scan<Total = unknown> {
  readonly items: GPUBuffer;

  constructor(
    private readonly batch: Batch,
    private readonly monoid: Monoid<Total>,
    readonly count: number,
    initial?: ArrayBufferView,
  ) {
    const bytes = (count + 1) * monoid.item.size;
    this.items = initial ? batch.upload(monoid.label, initial, 0, bytes) : batch.buffer(monoid.label, bytes);
  }

  /** Replaces each item by the combination of all before it, and writes the total. */
  run(): void {
    const { batch, count, items } = this;
    const { tuning } = batch.gpu;
    const threadsPerBlock = tuning.cooperative ? GROUP : 1;
    const blocks = Math.max(1, Math.ceil(count / (tuning.scanRun * threadsPerBlock)));
    const totals = new Scan(batch, this.monoid, blocks);
    const half = (REDUCE: boolean): void =>
      batch.dispatch(
        {
          label: `scan of ${this.monoid.label}`,
          parts: [this.monoid.shader, tuning.cooperative ? cooperative : serial],
          constants: { RUN: tuning.scanRun, REDUCE },
          bindings: { scan: { count, blocks }, items, totals: totals.items },
        },
        groupsFor(blocks * threadsPerBlock),
      );
    if (blocks > 1) {
      half(true);
      totals.run();
    }
    half(false);
    batch.free([totals.items]);
  }

  /** The total, once the batch has collected it. */
  noteTotal(): () => Total {
    const { item } = this.monoid;
    const bytes = this.batch.readback.note(this.items, this.count * item.size, item.size);
    return () => item.read(new DataView(bytes().buffer, bytes().byteOffset), 0) as Total;
  }

  /** One member of the total as an Extent that stays on the GPU. It is 0 if it is more than `room`. */
  extent(member: keyof Total & string, room: number): GPUBuffer {
    const { size, offsets = {} } = this.monoid.item;
    const admitted = this.batch.buffer('extent', 16, GPUBufferUsage.UNIFORM);
    const admission = { at: (this.count * size + offsets[member]) / 4, room };
    const bindings = { admission, totals: this.items, admitted };
    this.batch.dispatch({ label: 'admit', parts: [admit], constants: {}, bindings }, [1, 1]);
    return admitted;
  }
}
