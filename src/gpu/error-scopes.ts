// Collects the errors that WebGPU reports out of band. A device has one stack of error scopes for all who use it.
//
// On Morphogen's own device, one pair of scopes stays open for a whole piece of work. On a borrowed device that would
// catch the owner's errors, and upset the owner's own scopes, whenever the work waits. There a pair is open only during
// the synchronous calls that create resources and encode commands.

export interface CaughtErrors {
  outOfMemory?: GPUError;
  invalid?: GPUError;
}

export class ErrorScopes {
  /** The errors of the current piece of work, as its scopes were closed. It is undefined between pieces. */
  private caught?: Promise<CaughtErrors>[];

  constructor(
    private readonly device: GPUDevice,
    private readonly isBorrowed: boolean,
  ) {}

  /** Runs a piece of work, and gives its outcome with the first error of each kind. Calls must not overlap. */
  async during<T>(work: () => Promise<T>): Promise<CaughtErrors & { outcome: PromiseSettledResult<T> }> {
    const caught: Promise<CaughtErrors>[] = (this.caught = []);
    if (!this.isBorrowed) this.open();
    const [outcome] = await Promise.allSettled([work()]);
    if (!this.isBorrowed) this.close();
    this.caught = undefined;
    const all = await Promise.all(caught);
    return {
      outcome,
      outOfMemory: all.find(({ outOfMemory }) => outOfMemory)?.outOfMemory,
      invalid: all.find(({ invalid }) => invalid)?.invalid,
    };
  }

  /** Makes calls that may raise an error, with no wait between them. */
  around<T>(calls: () => T): T {
    if (!this.isBorrowed || !this.caught) return calls();
    this.open();
    try {
      return calls();
    } finally {
      this.close();
    }
  }

  private open(): void {
    this.device.pushErrorScope('validation');
    this.device.pushErrorScope('out-of-memory');
  }

  private close(): void {
    const pop = async (): Promise<GPUError | undefined> =>
      (await this.device.popErrorScope().catch(() => null)) ?? undefined;
    this.caught?.push(Promise.all([pop(), pop()]).then(([outOfMemory, invalid]) => ({ outOfMemory, invalid })));
  }
}
