/** Keeps the most recently used values within a budget. The newest one stays whatever it costs. */
export class Cache<T> {
  private readonly entries = new Map<string, { value: T; cost: number }>();
  private spent = 0;

  constructor(
    private readonly budget: number,
    private readonly release: (value: T) => void = () => {},
  ) {}

  get(key: string): T | undefined {
    const entry = this.entries.get(key);
    if (entry && this.entries.delete(key)) this.entries.set(key, entry);
    return entry?.value;
  }

  set(key: string, value: T, cost = 1): T {
    this.evict(key);
    this.makeRoom(cost);
    this.entries.set(key, { value, cost });
    this.spent += cost;
    return value;
  }

  obtain(key: string, make: () => T): T {
    return this.get(key) ?? this.set(key, make());
  }

  makeRoom(cost: number): void {
    for (const key of this.entries.keys()) if (this.spent + cost > this.budget) this.evict(key);
  }

  clear(): void {
    this.makeRoom(Infinity);
  }

  evict(key: string): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    this.entries.delete(key);
    this.spent -= entry.cost;
    this.release(entry.value);
  }
}
