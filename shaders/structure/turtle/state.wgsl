// The turtle as a client of the tree scan. `output` comes from segments.wgsl, marks.wgsl or silent.wgsl.

import client::{compose_frames, compose_pens, first_frame, first_pen, Frame, ink_of, inked, moved, output, Pen};
import client::{still_frame, still_pen};
import constants::{ABSOLUTE, EMIT, PARTS};
import package::gpu::word::text;
import package::structure::turtle::commands::{parameter_at, program};
import package::structure::turtle::tally::Item;

struct State { frame: Frame, pen: Pen }

var<storage, read> tallies: array<Item>;
var<private> tally: Item;

fn no_change() -> State { return State(still_frame(), still_pen()); }
fn first_state() -> State { return State(first_frame(), first_pen()); }

fn compose(a: State, b: State) -> State {
  if ABSOLUTE { return b; }
  return State(compose_frames(a.frame, b.frame), compose_pens(a.pen, b.pen));
}

fn opening(state: State, index: u32) -> State { return state; }

var<private> per_weight: f32;

fn begin(chunk: u32) {
  tally = tallies[chunk];
  per_weight = 1.0 / max(tallies[text.chunks].weight, 1e-30);
}

fn shown_at(depth: u32) -> bool { return depth >= program.orders.x && depth <= program.orders.y; }

fn tone_of(state: State, index: u32, depth: u32) -> f32 {
  var part = 0u;
  if PARTS { while part < program.part_count && index >= program.parts[part / 4u][part % 4u] { part++; } }
  return vec4f(ink_of(state.pen).z, f32(depth), tally.weight * per_weight, f32(part))[program.tone];
}

fn advance(state: State, index: u32, symbol: u32, depth: u32) -> State {
  let command = program.commands[symbol];
  let value = command.amount + command.per_parameter * parameter_at(index, command);
  let next = State(moved(state.frame, command, value, depth), inked(state.pen, command, value));
  if EMIT { output(state, next, command, value, index, depth); }
  return next;
}
