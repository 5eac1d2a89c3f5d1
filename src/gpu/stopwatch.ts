const CAPACITY = 4096;

/** Adds up the time that the GPU spends inside passes, by timestamp queries. */
export class Stopwatch {
  private readonly querySet: GPUQuerySet;
  private used = 0;

  constructor(private readonly device: GPUDevice) {
    this.querySet = device.createQuerySet({ type: 'timestamp', count: CAPACITY });
  }

  lap(): GPUComputePassTimestampWrites | undefined {
    const first = this.used;
    this.used += 2;
    if (this.used > CAPACITY) return undefined;
    return { querySet: this.querySet, beginningOfPassWriteIndex: first, endOfPassWriteIndex: first + 1 };
  }

  /** Milliseconds, or undefined if there were more passes than queries. The stopwatch is spent afterwards. */
  async stop(): Promise<number | undefined> {
    const count = Math.min(this.used, CAPACITY);
    const size = CAPACITY * 8;
    const resolved = this.device.createBuffer({ size, usage: GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC });
    const staging = this.device.createBuffer({ size, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
    const encoder = this.device.createCommandEncoder();
    if (count > 0) encoder.resolveQuerySet(this.querySet, 0, count, resolved, 0);
    encoder.copyBufferToBuffer(resolved, 0, staging, 0, size);
    this.device.queue.submit([encoder.finish()]);
    await staging.mapAsync(GPUMapMode.READ);
    const stamps = new BigInt64Array(staging.getMappedRange());
    let nanoseconds = 0;
    // A counter may be reset between two stamps.
    for (let k = 0; k < count; k += 2) nanoseconds += Math.max(0, Number(stamps[k + 1] - stamps[k]));
    for (const resource of [resolved, staging, this.querySet]) resource.destroy();
    return this.used > CAPACITY ? undefined : nanoseconds / 1e6;
  }
}
