// The monoid of plain sums, which the benchmark scans.

alias Item = u32;

fn identity() -> Item { return 0u; }
fn combine(a: Item, b: Item) -> Item { return a + b; }
