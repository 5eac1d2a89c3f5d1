// A cell of a deep view follows a reference orbit by its difference, until that is large enough to go on alone.
// src/field/deep/table.ts lays out the table, and src/field/deep/machine.ts is the twin.

import client::{deep_finish, deep_start, deep_step, Outcome, Preloaded, Stepped};
import constants::{REBASES, STRIDE};
import package::field::orbit::field;
import package::field::start::Start;
import package::gpu::thread::FOREVER;

var<storage, read> table: array<vec4f>;

fn column(row: i32, index: i32) -> vec3f { return table[row + index].xyz; }

fn start_at(offset: vec2f, jitter: vec2f, preloaded: Preloaded) -> Start {
  var start: Start;
  // If no reference serves a cell, the one that carried it furthest is taken.
  var furthest = -1;
  for (var tried = 0u; tried < FOREVER; tried++) {
    let reference = vec4i(table[tried]);
    let started = deep_start(offset, reference.x);
    var deltas = started.deltas;
    var index = reference.z;
    var n = u32(index);
    var parted = started.parted;
    var reached = index;
    var stepped: Stepped;
    for (var done = 0u; done < FOREVER; done++) {
      n++;
      let last = index + 1 == reference.w;
      stepped = deep_step(deltas, started.pixel, reference.y + index * STRIDE, last);
      if (stepped.escaped | stepped.alone) | ((n >= field.iterations) | (last & !REBASES)) { break; }
      parted |= stepped.parted;
      reached += i32(!parted);
      deltas = stepped.deltas;
      index = select(index + 1, 0, stepped.rebased);
    }
    let end = deep_finish(deltas, stepped.next, started.pixel, reference.y + index * STRIDE);
    let escaped = stepped.escaped & !end.lost;
    let served = !parted & (escaped | !(stepped.alone & end.leapt));
    if served | (reached > furthest) {
      furthest = reached;
      n -= u32(end.lost);
      start = Start(Outcome(end.state, end.pixel, false, escaped), end.before, n, escaped | (n >= field.iterations));
      if escaped { start.now.state.z = end.after; }
    }
    if served | (tried + 1u == field.references) { break; }
  }
  return start;
}
