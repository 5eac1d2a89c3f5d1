// Follows one point until it escapes or settles. src/field/compile/wgsl.ts is the client.

import client::{advance, preload, same, start_at};
import constants::{CYCLES, JITTERS, SLOTS, TRAPS};
import package::core::random::{draw, unit_interval};
import package::gpu::thread::FOREVER;

struct Field {
  centre: vec2f,
  // A step right moves x by pitch.x and y by skew.y. A step down moves y by pitch.y and x by skew.x.
  pitch: vec2f,
  skew: vec2f,
  // The column and row of the image's centre in this region, and of this region's corner in the whole grid.
  middle: vec2f,
  corner: vec2u,
  width: u32,
  iterations: u32,
  limit: f32,
  seed: u32,
  plots_all: u32,
  references: u32,
  // The centre and squared radius of a disc that no orbit leaves for good; see src/field/trap.ts.
  trap: vec4f,
  slots: array<vec4f, SLOTS>,
}

var<uniform> field: Field;

// The last step of an orbit, which is its nth.
struct Ending { before: vec2f, z: vec2f, n: u32, escaped: bool, pole: bool }

fn jitter(key: u32, n: u32) -> vec2f {
  if !JITTERS { return vec2f(0.0); }
  return 2.0 * vec2f(unit_interval(draw(key, 2u * n)), unit_interval(draw(key, 2u * n + 1u))) - 1.0;
}

fn orbit_of(cell: vec2u) -> Ending {
  var key = 0u;
  if JITTERS { key = draw(draw(field.seed, field.corner.x + cell.x), field.corner.y + cell.y); }
  let preloaded = preload();
  let limit = field.limit;
  let start = start_at(vec2f(vec2i(cell)) - field.middle, jitter(key, 0u), preloaded);
  let first = start.now;
  if start.ended { return Ending(start.before, first.state.z, start.n, first.escaped, false); }
  var now = first;
  var before = first.state.z;
  var landmark = first.state;
  var n = 0u;
  let iterations = select(field.iterations, 1u, first.pole);
  let trap = field.trap.xyz;
  for (var done = 0u; done < FOREVER; done++) {
    n = start.n + done + 1u;
    before = now.state.z;
    now = advance(now.state, first.pixel, vec2f(f32(i32(n)), 0.0), jitter(key, n), limit, preloaded);
    var settled = false;
    if TRAPS {
      // If the square overflows, z has escaped already.
      let gap = now.state.z - trap.xy;
      settled = gap.x * gap.x + gap.y * gap.y < trap.z;
    }
    if CYCLES {
      // An orbit that returns exactly to a state it has been in can never escape (Brent's cycle test).
      settled = same(now.state, landmark);
      if ((done + 1u) & done) == 0u { landmark = now.state; }
    }
    if (now.pole | now.escaped) | (settled | (n >= iterations)) { break; }
  }
  return Ending(before, now.state.z, n, now.escaped, now.pole | first.pole);
}
