// What a stretch of a word does to the pen. Each change is affine, so changes compose.

import constants::{COLOUR, WIDTH};
import package::structure::turtle::commands::{Command, is_line, program};

struct Pen {
  // x·old + y.
  width: vec2f,
  colour: vec2f,
  // The width of the last line drawn: last_keep·old + x·(old width) + y.
  last: vec2f,
  last_keep: f32,
}

fn still_pen() -> Pen { return Pen(vec2f(1.0, 0.0), vec2f(1.0, 0.0), vec2f(0.0), 1.0); }
fn first_pen() -> Pen { return Pen(vec2f(0.0, program.width), vec2f(0.0, program.colour), vec2f(0.0, program.width), 0.0); }
fn after(a: vec2f, b: vec2f) -> vec2f { return clamp(b.x * a + vec2f(0.0, b.y), vec2f(-0x1p60f), vec2f(0x1p60f)); }

fn compose_pens(a: Pen, b: Pen) -> Pen {
  return Pen(after(a.width, b.width), after(a.colour, b.colour), b.last_keep * a.last + after(a.width, b.last), a.last_keep * b.last_keep);
}

fn inked(pen: Pen, command: Command, value: f32) -> Pen {
  let change = vec2f(command.keep, value);
  let same = vec2f(1.0, 0.0);
  let drawn = select(0.0, command.weight, is_line(command.op));
  return compose_pens(pen, Pen(select(same, change, command.op == WIDTH), select(same, change, command.op == COLOUR), vec2f(drawn, 0.0), 1.0 - drawn));
}

// The width, the last line's width and the colour.
fn ink_of(pen: Pen) -> vec3f { return vec3f(pen.width.y, pen.last.y, pen.colour.y); }
