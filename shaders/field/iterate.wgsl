// One cell a thread. src/field/compile/wgsl.ts is the client.

import client::{advance, begin, preload, same};
import constants::{BY_MODULUS, CYCLES, DEPTHS, FRACTIONS, JITTERS, PLOTTED, SLOTS, TRAPS};
import package::core::random::{draw, unit_interval};
import package::core::trig::{lesser, within};
import package::field::complex::{HUGE, size_of};
import package::gpu::thread::{FOREVER, NONE};

struct Field {
  centre: vec2f,
  pitch: vec2f,
  // The column and row of the image's centre in this region, and of this region's corner in the whole grid.
  middle: vec2f,
  corner: vec2u,
  width: u32,
  iterations: u32,
  limit: f32,
  seed: u32,
  plots_all: u32,
  // The centre and squared radius of a disc that no orbit leaves for good; see src/field/trap.ts.
  trap: vec4f,
  slots: array<vec4f, SLOTS>,
}

// The cells of this slice.
struct Block { first: vec2u, end: vec2u }

var<uniform> field: Field;
var<uniform> block: Block;
var<storage, read_write> cells: array<u32>;

fn jitter(key: u32, n: u32) -> vec2f {
  if !JITTERS { return vec2f(0.0); }
  return 2.0 * vec2f(unit_interval(draw(key, 2u * n)), unit_interval(draw(key, 2u * n + 1u))) - 1.0;
}

// A measure of size that rises by about the same amount at each step, whatever the formula's degree.
fn height(z: vec2f) -> f32 {
  let a = vec2f(lesser(abs(z.x), HUGE), lesser(abs(z.y), HUGE));
  return log2(1.0 + log2(1.0 + select(size_of(a) * size_of(a), dot(a, a), BY_MODULUS)));
}

// Adding 2²³ to a whole number is exact however a GPU rounds, and leaves the number in the low bits.
fn in_127ths(share: f32) -> u32 { return bitcast<u32>(floor(share * 127.0 + 0.5) + 0x1p23f) & 127u; }

// The layout of src/field/cells.ts.
fn pack(n: u32, before: vec2f, z: vec2f, limit: f32, plots_all: bool) -> u32 {
  let nearest = lesser(abs(z.x), abs(z.y));
  let plotted = (nearest < limit) | plots_all;
  var shades = 0u;
  if DEPTHS { shades = in_127ths(1.0 - lesser(nearest, limit) / limit) * (1u << 25u); }
  if FRACTIONS {
    let start = height(before);
    let fraction = (height(vec2f(limit, 0.0)) - start) / max(height(z) - start, 1e-6);
    shades |= in_127ths(within(fraction, 0.0, 1.0)) * (1u << 18u);
  }
  return n | select(0u, PLOTTED | shades, plotted);
}

// As an i32; see src/field/cells.ts.
fn type_of(cell: u32) -> u32 { return select(select(NONE, 0u, cell == 0u), cell & (PLOTTED - 1u), (cell & PLOTTED) != 0u); }

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = id.xy + block.first;
  let width = field.width;
  if any(cell >= block.end) { return; }
  var key = 0u;
  if JITTERS { key = draw(draw(field.seed, field.corner.x + cell.x), field.corner.y + cell.y); }
  let position = field.centre + (vec2f(vec2i(cell)) - field.middle) * field.pitch;
  let preloaded = preload();
  let limit = field.limit;
  let first = begin(position, jitter(key, 0u), limit, preloaded);
  var now = first;
  var before = first.state.z;
  var landmark = first.state;
  var n = 0u;
  let iterations = select(field.iterations, 1u, first.pole);
  let trap = field.trap.xyz;
  for (var done = 0u; done < FOREVER; done++) {
    n = done + 1u;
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
      if (n & done) == 0u { landmark = now.state; }
    }
    if (now.pole | now.escaped) | (settled | (n >= iterations)) { break; }
  }
  let escaped = select(0u, pack(n, before, now.state.z, limit, field.plots_all != 0u), now.escaped);
  let result = select(escaped, n, now.pole | first.pole);
  cells[cell.y * width + cell.x] = select(type_of(result), result, DEPTHS);
}
