/** Keeps the most recently used values within a budget. The newest one stays whatever it costs. */
export class Cache<T, Key = string> {
  private readonly entries = new Map<Key, { value: T; cost: number }>();
  private spent = 0;

  constructor(
    private readonly budget: number,
    private readonly release: (value: T) => void = () => {},
  ) {}

  get(key: Key): T | undefined {
    const entry = this.entries.get(key);
    if (entry && this.entries.delete(key)) this.entries.set(key, entry);
    return entry?.value;
  }

  set(key: Key, value: T, cost = 1): T {
    this.evict(key);
    this.makeRoom(cost);
    this.entries.set(key, { value, cost });
    this.spent += cost;
    return value;
  }

  obtain(key: Key, make: () => T): T {
    return this.get(key) ?? this.set(key, make());
  }

  makeRoom(cost: number): void {
    for (const key of this.entries.keys()) if (this.spent + cost > this.budget) this.evict(key);
  }

  /** Evicts everything, or all that `spared` does not pick. */
  clear(spared: (key: Key) => boolean = () => false): void {
    for (const key of this.entries.keys()) if (!spared(key)) this.evict(key);
  }

  evict(key: Key): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    this.entries.delete(key);
    this.spent -= entry.cost;
    this.release(entry.value);
  }
}
