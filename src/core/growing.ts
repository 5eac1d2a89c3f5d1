type Numbers = Float32Array<ArrayBuffer> | Uint32Array<ArrayBuffer>;

/** A typed array that grows as it is filled. It takes half the memory of a plain one. */
export class Growing<T extends Numbers> {
  length = 0;
  private room: T;

  constructor(private readonly Kind: new (length: number) => T) {
    this.room = new Kind(1024);
  }

  push(value: number): void {
    if (this.length === this.room.length) {
      const full = this.room;
      (this.room = new this.Kind(Math.ceil(1.5 * full.length))).set(full);
    }
    this.room[this.length++] = value;
  }

  /** It shares their memory until the next push. */
  get values(): T {
    return this.room.subarray(0, this.length) as T;
  }
}
