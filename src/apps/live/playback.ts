// The clock of a view's movie. It stands still while the view is out of sight, and then asks for no animation frames.

export interface PlaybackHost {
  /** In seconds, or 0 if nothing moves. */
  duration(): number;
  isInSight(): boolean;
  onTime(): void;
  onState(state: 'play' | 'pause'): void;
}

export class Playback {
  time = 0;
  playing = false;
  /** For a user who prefers reduced motion, a movie plays once. */
  loop = !matchMedia('(prefers-reduced-motion: reduce)').matches;
  /** The pending animation frame, or 0. */
  private request = 0;
  private lastTick = 0;

  constructor(private readonly host: PlaybackHost) {}

  seek(time: number): void {
    if (time === this.time) return;
    this.time = time;
    this.host.onTime();
  }

  play(): void {
    if (this.playing || this.host.duration() === 0) return;
    this.playing = true;
    if (this.time === 1) this.seek(0);
    this.follow();
    this.host.onState('play');
  }

  pause(): void {
    if (!this.playing) return;
    this.playing = false;
    this.follow();
    this.host.onState('pause');
  }

  /** Starts or stops the clock, as playing and sight require. */
  follow(): void {
    cancelAnimationFrame(this.request);
    this.lastTick = performance.now();
    this.request = this.playing && this.host.isInSight() ? requestAnimationFrame((now) => this.tick(now)) : 0;
  }

  private tick(now: number): void {
    const duration = this.host.duration();
    if (duration === 0) return this.pause();
    const time = this.time + Math.max(0, now - this.lastTick) / 1000 / duration;
    this.lastTick = now;
    this.request = requestAnimationFrame((next) => this.tick(next));
    this.seek(this.loop ? time % 1 : Math.min(time, 1));
    if (time >= 1 && !this.loop) this.pause();
  }
}
