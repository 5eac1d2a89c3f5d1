// What a stretch of a word does to the depth of brackets. Depths count from the start of the stretch.

import package::gpu::kinds::{CLOSES, OPENS};

const UNCUT = 0x3fffffff;

struct Nesting {
  depth: i32,
  lowest: i32,
  // The depth of the outermost `%` whose branch is still open at the end.
  cut: i32,
  // Stack entries that its chunks need between them.
  slots: u32,
}

fn nest(a: Nesting, b: Nesting) -> Nesting {
  let later = select(a.depth + b.cut, UNCUT, b.cut == UNCUT);
  let survives = (a.cut != UNCUT) & (a.depth + b.lowest >= a.cut);
  return Nesting(a.depth + b.depth, min(a.lowest, a.depth + b.lowest), select(later, a.cut, survives), a.slots + b.slots);
}

fn nesting_of(symbol_kind: u32, cuts: bool) -> Nesting {
  let change = i32(symbol_kind == OPENS) - i32(symbol_kind == CLOSES);
  return Nesting(change, min(change, 0), select(UNCUT, 0, cuts), 0u);
}
