// One round of a tree scan whose states do not compose. A chunk is walked once the chunk that its base follows from
// has been, and only along the branch that is still open at its end. All states are absolute.

import client::{advance, first_state, opening};
import constants::CHUNK;
import package::gpu::brackets::tree::{can_walk, lowest_in, nestings, opener_of, saved_in, stack_of, states};
import package::gpu::kinds::{CLOSES, OPENS};
import package::gpu::share::share;
import package::gpu::thread::{GROUP, index_of, NONE, Thread};
import package::gpu::word::{end_of, extent, kind_of, symbol_at, text};

struct Level { round: u32 }

var<uniform> level: Level;
// The last round that walked anything, the chunks that have been walked, and then the round of each.
var<storage, read_write> walked: array<atomic<u32>>;

fn walk_open_branch(chunk: u32, parent: u32, returns: bool) {
  let lowest = lowest_in(text.leaves + chunk);
  var state = first_state();
  if parent != NONE { state = states[parent]; }
  if returns { state = saved_in(parent, lowest); }

  // Backwards, to find the symbols that no `]` takes back.
  var lasting: array<u32, CHUNK>;
  var count = 0u;
  var closed = 0u;
  let end = end_of(chunk);
  for (var k = 1u; k <= CHUNK; k++) {
    if end < chunk * CHUNK + k { break; }
    let kind = kind_of(symbol_at(end - k));
    closed += u32(kind == CLOSES);
    lasting[count] = end - k;
    count += u32(closed == 0u);
    closed -= u32((kind == OPENS) & (closed > 0u));
  }

  var depth = lowest;
  for (var k = 1u; k <= CHUNK; k++) {
    if k > count { break; }
    let i = lasting[count - k];
    let symbol = symbol_at(i);
    if kind_of(symbol) == OPENS {
      state = opening(state, i);
      states[stack_of(chunk) + depth - lowest] = state;
      depth++;
    }
    state = advance(state, i, symbol, depth);
  }
  states[chunk] = state;
}

@compute @workgroup_size(GROUP)
fn main(thread: Thread) {
  let chunk = share.first + index_of(thread);
  if (chunk >= share.end) | !can_walk() { return; }
  if atomicLoad(&walked[2u + chunk]) != 0u { return; }
  if chunk * CHUNK < extent.length {
    let lowest = lowest_in(text.leaves + chunk);
    let returns = i32(lowest) < nestings[chunk].depth;
    var parent = chunk - 1u;
    if returns { parent = opener_of(chunk, lowest); }
    if parent != NONE {
      // What this same round has written may not be visible yet.
      let round = atomicLoad(&walked[2u + parent]);
      if (round == 0u) | (round == level.round) { return; }
    }
    walk_open_branch(chunk, parent, returns);
  }
  atomicStore(&walked[2u + chunk], level.round);
  atomicMax(&walked[0], level.round);
  atomicAdd(&walked[1], 1u);
}
