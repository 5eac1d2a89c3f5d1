// A scan along the branches of a word: each symbol gets the combination of all on its path from the root.
//
// A chunk's *base* is the state after its last unmatched `]`, or at its start if it has none. Every base is some
// earlier base followed by a stretch within that one chunk, so the bases form a tree that pointer jumping resolves.

import client::{advance, compose, first_state, no_change, opening, State};
import constants::{CHUNK, EMIT};
import package::gpu::brackets::nesting::Nesting;
import package::gpu::kinds::{CLOSES, OPENS};
import package::gpu::word::{end_of, kind_of, symbol_at, text};

// Where the resolved bases begin in `states`, where this round of jumping writes, and the room for stack entries.
struct Round { bases: u32, next: u32, room: u32 }

var<uniform> round_: Round;
var<storage, read> nestings: array<Nesting>;
var<storage, read> minima: array<u32>;
// Each chunk's tail (from its base to its end), two arrays of bases, then two stacks for each chunk.
var<storage, read_write> states: array<State>;

// With too little room, or a `]` that closes nothing, the scan writes nothing.
fn can_walk() -> bool { return (nestings[text.chunks].slots <= round_.room) & (nestings[text.chunks].lowest == 0); }

fn lowest_in(node: u32) -> u32 { return ~minima[node]; }
fn stack_of(chunk: u32) -> u32 { return 3u * text.chunks + 2u * nestings[chunk].slots; }

// The chunk that holds the `[` which a `]` of this chunk closes on its way down to `depth`.
fn opener_of(chunk: u32, depth: u32) -> u32 {
  var node = text.leaves + chunk;
  while node > 1u && ((node & 1u) == 0u || lowest_in(node - 1u) > depth) { node >>= 1u; }
  node = max(node - 1u, 1u);
  while node < text.leaves { node = 2u * node + u32(lowest_in(2u * node + 1u) <= depth); }
  return node - text.leaves;
}

// The state at that `[`, counted from its chunk's base.
fn saved_in(chunk: u32, depth: u32) -> State { return states[stack_of(chunk) + depth - lowest_in(text.leaves + chunk)]; }

// With EMIT the states are absolute and the client writes its output. Without, they count from the chunk's base,
// and the unmatched `[` are left on the chunk's first stack.
fn walk(chunk: u32, start: State) -> State {
  let lowest = lowest_in(text.leaves + chunk);
  // The state at the `[` that rises from a depth is kept at this plus that depth.
  let stack = stack_of(chunk) + select(0u, nestings[chunk + 1u].slots - nestings[chunk].slots, EMIT) - lowest;
  var depth = u32(nestings[chunk].depth);

  // What each unmatched `]` returns to is stacked first, so that in the main loop all threads keep in step.
  for (var k = 0u; k < CHUNK; k++) {
    let level = lowest + k;
    if level >= depth { break; }
    var saved = no_change();
    if EMIT {
      let opener = opener_of(chunk, level);
      saved = compose(states[round_.bases + opener], saved_in(opener, level));
    }
    states[stack + level] = saved;
  }

  let end = end_of(chunk);
  var state = start;
  for (var k = 0u; k < CHUNK; k++) {
    let i = chunk * CHUNK + k;
    if i >= end { break; }
    let symbol = symbol_at(i);
    let kind = kind_of(symbol);
    if kind == CLOSES {
      depth--;
      state = states[stack + depth];
    } else {
      if kind == OPENS {
        state = opening(state, i);
        states[stack + depth] = state;
        depth++;
      }
      state = advance(state, i, symbol, depth);
    }
  }
  return state;
}

fn start_of(chunk: u32) -> State {
  if chunk == 0u { return first_state(); }
  return compose(states[round_.bases + chunk - 1u], states[chunk - 1u]);
}
