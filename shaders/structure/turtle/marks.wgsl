// Writes a second, shorter word of braces and possible corners, with the place and tone of each.

import client::place_of;
import constants::{END_POLYGON, POLYGON};
import package::structure::turtle::commands::{Command, makes_mark, makes_segment};
import package::structure::turtle::mark_kinds::{CLOSING_MARK, CORNER_MARK, HIDDEN, OPENING_MARK, STEP_MARK};
import package::structure::turtle::state::{shown_at, State, tally, tone_of};

var<storage, read_write> mark_word: array<atomic<u32>>;
var<storage, read_write> marks: array<vec4f>;

fn output(before: State, now: State, command: Command, value: f32, index: u32, depth: u32) {
  tally.weight += select(0.0, command.weight, makes_segment(command.op));
  if !makes_mark(command) { return; }
  let at = tally.marks;
  tally.marks++;
  marks[at] = vec4f(place_of(now.frame), select(HIDDEN, tone_of(now, index, depth), shown_at(depth)));
  let corner = select(CORNER_MARK, STEP_MARK, command.marks_corner != 0u);
  let symbol = select(select(corner, CLOSING_MARK, command.op == END_POLYGON), OPENING_MARK, command.op == POLYGON);
  atomicOr(&mark_word[at >> 2u], symbol << ((at & 3u) * 8u));
}
