// Links each chunk's base to the one that it follows from (LINK), then divides every chain's length by SHORTENING in each further round.

var<storage, read_write> parents: array<u32>;

@compute @workgroup_size(GROUP)
fn main(thread: Thread) {
  let chunk = index_of(thread);
  if chunk >= text.chunks { return; }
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
