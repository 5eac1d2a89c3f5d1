export function bench(flags: unknown): void {
  void flags;
}
