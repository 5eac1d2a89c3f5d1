// The latency model. Waiting for the GPU takes an idle round trip plus the time of the queued work. The round trip is
// 5 to 15 ms in Chrome and up to 100 ms in Firefox, and no smaller workload shortens it. So it is measured on an empty
// queue, and subtracted wherever a time is used to size work. Every wait for the GPU goes through here.

/** How a host waits for its device, for instance by polling. */
export type Waiter = <T>(result: Promise<T>, device: GPUDevice) => Promise<T>;

export class LatencyModel {
  /** The number of waits so far. */
  waits = 0;
  /** The part of all those waits in which the GPU was working. Overlapping waits count once. */
  busyMs = 0;
  /** The idle round trip, or 0 before it has been measured. */
  roundTripMs = 0;
  private lastCompletedAt = 0;
  private measuredAt?: number;

  constructor(
    private readonly device: GPUDevice,
    private readonly waiter: Waiter = (result) => result,
  ) {}

  get isMeasured(): boolean {
    return this.measuredAt !== undefined;
  }

  /** Waits for a promise of the device's, and accounts for the time. */
  async wait<T>(result: Promise<T>): Promise<T> {
    const started = performance.now();
    this.waits++;
    const value = await this.waiter(result, this.device);
    const now = performance.now();
    this.busyMs += Math.max(0, now - Math.max(started + this.roundTripMs, this.lastCompletedAt));
    this.lastCompletedAt = now;
    return value;
  }

  /** Waits until everything submitted so far is complete, and returns the milliseconds that this took. */
  async drain(): Promise<number> {
    const started = performance.now();
    await this.wait(this.device.queue.onSubmittedWorkDone());
    const ms = performance.now() - started;
    // No wait is shorter than a round trip, so a short one corrects an estimate that was too long.
    this.roundTripMs = Math.min(this.roundTripMs, ms);
    return ms;
  }

  /** Measures the round trip, unless the last measurement is younger than `maxAgeMs`. The device should be idle. */
  async measure(maxAgeMs = 1000): Promise<void> {
    if (this.measuredAt !== undefined && performance.now() - this.measuredAt < maxAgeMs) return;
    const { busyMs } = this;
    this.roundTripMs = await this.drain();
    this.busyMs = busyMs;
    this.measuredAt = performance.now();
  }
}
