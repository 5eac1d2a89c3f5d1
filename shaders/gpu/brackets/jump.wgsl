// Links each chunk's base to the one that it follows from (LINK), then divides every chain's length by SHORTENING in each further round.

import client::{compose, first_state};
import constants::{LINK, SHORTENING};
import package::gpu::brackets::tree::{can_walk, lowest_in, nestings, opener_of, round_, saved_in, states};
import package::gpu::share::share;
import package::gpu::thread::{GROUP, index_of, NONE, Thread};
import package::gpu::word::text;

var<storage, read_write> parents: array<u32>;

@compute @workgroup_size(GROUP)
fn main(thread: Thread) {
  let chunk = share.first + index_of(thread);
  if (chunk >= share.end) | !can_walk() { return; }
  var parent = NONE;
  var state = first_state();
  if LINK {
    let lowest = lowest_in(text.leaves + chunk);
    if i32(lowest) < nestings[chunk].depth {
      parent = opener_of(chunk, lowest);
      state = saved_in(parent, lowest);
    } else if chunk > 0u {
      parent = chunk - 1u;
      state = states[parent];
    }
  } else {
    parent = parents[round_.bases + chunk];
    state = states[round_.bases + chunk];
    for (var hop = 1u; hop < SHORTENING; hop++) {
      if parent == NONE { break; }
      state = compose(states[round_.bases + parent], state);
      parent = parents[round_.bases + parent];
    }
  }
  parents[round_.next + chunk] = parent;
  states[round_.next + chunk] = state;
}
