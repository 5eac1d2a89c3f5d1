// Stands in for pen.wgsl when no symbol changes the width or the colour.

import package::structure::turtle::commands::{Command, program};

alias Pen = u32;

fn still_pen() -> Pen { return 0u; }
fn first_pen() -> Pen { return 0u; }
fn compose_pens(a: Pen, b: Pen) -> Pen { return 0u; }
fn inked(pen: Pen, command: Command, value: f32) -> Pen { return 0u; }
fn ink_of(pen: Pen) -> vec3f { return vec3f(program.width, program.width, program.colour); }
