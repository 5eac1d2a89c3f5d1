// The maps x ↦ ax + b modulo 2³² compose associatively, and do not commute.

struct Item { a: u32, b: u32 }

fn identity() -> Item { return Item(1u, 0u); }
fn combine(f: Item, g: Item) -> Item { return Item(f.a * g.a, f.b * g.a + g.b); }
