// The monoid of successor lengths. The sum stops at 2³¹, so that a word too long is refused rather than wrapped.

struct Item { length: u32, fired: u32 }

fn identity() -> Item { return Item(0u, 0u); }
fn combine(a: Item, b: Item) -> Item { return Item(a.length + min(b.length, 0x80000000u - a.length), a.fired | b.fired); }
