// Writes a segment for each symbol that draws; see Geometry in src/structure/turtle/geometry.ts.

import client::{ink_of, place_of};
import constants::{BALL, FADE, FLARE, SCALE_BASE};
import package::structure::turtle::commands::{Command, makes_segment, program};
import package::structure::turtle::state::{shown_at, State, tally, tone_of};

var<storage, read_write> ends: array<vec2f>;
var<storage, read_write> styles: array<vec4f>;

fn output(before: State, now: State, command: Command, value: f32, index: u32, depth: u32) {
  if !makes_segment(command.op) { return; }
  let a = place_of(before.frame);
  let b = place_of(now.frame);
  let at = tally.segments;
  ends[3u * at] = a.xy;
  ends[3u * at + 1u] = vec2f(a.z, b.x);
  ends[3u * at + 2u] = b.yz;

  let ink = ink_of(before.pen);
  let width = max(ink.x, 0.0);
  let start = vec3f(width, clamp(ink.y, width, FLARE * width), SCALE_BASE * width)[program.taper];
  let ball = select(-abs(value), command.keep * width, command.keep > 0.0);
  let widths = select(vec2f(start, width) * min(1.0, FADE * command.weight), vec2f(ball), command.op == BALL);
  let first_tone = tone_of(before, index, depth);
  tally.segments++;
  tally.weight += command.weight;
  styles[at] = vec4f(select(vec2f(0.0), widths, shown_at(depth)), first_tone, tone_of(before, index, depth));
}
