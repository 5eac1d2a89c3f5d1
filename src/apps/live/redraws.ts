// Decides when a view draws: after a change, if it is in sight or someone waits for it. One frame is under way at a time.
import { isAbort } from '../../core/errors';

export interface RedrawHost {
  /** Draws the present state to the finish. It may stop early once `stale` has aborted. */
  draw(stale: AbortSignal): Promise<void>;
  isInSight(): boolean;
  onIdle(): void;
  onError(error: unknown): void;
}

interface Waiter {
  resolve: () => void;
  reject: (error: unknown) => void;
}

/** Making an exception for each frame of a drag would mean taking its stack trace. */
const SUPERSEDED = new DOMException('the view has changed', 'AbortError');

export class Redraws {
  /** Whether the picture is out of date. */
  private isNeeded = false;
  private isRunning = false;
  private isStopped = false;
  private stale = new AbortController();
  /** Why the present state cannot be drawn, if that is known. */
  private failure?: { error: unknown };
  private readonly waiters: Waiter[] = [];

  constructor(private readonly host: RedrawHost) {}

  /** The picture is out of date. Changes that are made in one go are drawn together. */
  request(): void {
    this.isNeeded = true;
    this.failure = undefined;
    this.stale.abort(SUPERSEDED);
    this.start();
  }

  /** Takes up or breaks off the drawing, as the view comes into sight or leaves it. */
  followSight(): void {
    if (this.isWanted) this.start();
    else if (this.isRunning) this.request();
  }

  /** Settles when the present state has been drawn, or has failed to be. */
  finished(): Promise<void> {
    if (!this.isNeeded && !this.isRunning) return this.failure ? Promise.reject(this.failure.error) : Promise.resolve();
    const promise = new Promise<void>((resolve, reject) => this.waiters.push({ resolve, reject }));
    this.start();
    return promise;
  }

  /** Lets those who wait go on, although the picture is not finished. */
  releaseWaiters(): void {
    for (const { resolve } of this.waiters.splice(0)) resolve();
  }

  stop(): void {
    Object.assign(this, { isStopped: true, isNeeded: false, isRunning: false, failure: undefined });
    this.stale.abort();
    this.releaseWaiters();
  }

  private get isWanted(): boolean {
    return !this.isStopped && (this.host.isInSight() || this.waiters.length > 0);
  }

  private start(): void {
    if (this.isRunning || !this.isNeeded || !this.isWanted) return;
    this.isRunning = true;
    queueMicrotask(() => void this.run());
  }

  private async run(): Promise<void> {
    while (this.isNeeded && this.isWanted) {
      this.isNeeded = false;
      const { signal } = (this.stale = new AbortController());
      try {
        await this.host.draw(signal);
      } catch (error) {
        if (isAbort(error) || this.isStopped) continue;
        // While a movie plays, every frame is stale by the time that it fails.
        if (!signal.aborted) this.failure = { error };
        this.host.onError(error);
      }
    }
    this.isRunning = false;
    if (this.isNeeded || this.isStopped) return;
    const { failure } = this;
    for (const { resolve, reject } of this.waiters.splice(0)) {
      if (failure) reject(failure.error);
      else resolve();
    }
    if (!failure) this.host.onIdle();
  }
}
