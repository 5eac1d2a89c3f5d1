// One cell a thread. src/field/compile/wgsl.ts is the client.

import client::{amplitude, formula, preload};
import constants::{CYCLES, DEPTHS, EITHER, ESCAPE, FRACTIONS, M1, M2, MODE, MODULUS, PLOTTED, SLOTS, TOO_LARGE, TRAPS};
import package::field::complex::{capped, HUGE, pole, size_of};
import package::core::random::{draw, unit_interval};
import package::gpu::thread::{FOREVER, NONE};
import package::core::trig::{lesser, within};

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
  randomness: f32,
  // Bit 0 turns the plotting test off, and bit 1 says that every cell meets a pole.
  flags: u32,
  // The centre and squared radius of a disc that no orbit leaves for good; see src/field/trap.ts.
  trap: vec4f,
  slots: array<vec4f, SLOTS>,
}

// The cells of this slice.
struct Block { first: vec2u, end: vec2u }

var<uniform> field: Field;
var<uniform> block: Block;
var<storage, read_write> cells: array<u32>;

fn offset(size: vec2f, key: u32, n: u32) -> vec2f {
  let u = 2.0 * vec2f(unit_interval(draw(key, 2u * n)), unit_interval(draw(key, 2u * n + 1u))) - 1.0;
  let a = capped(size, 0x1p48f);
  return select(a, length(a) * u, field.randomness != 0.0);
}

fn escaped(z: vec2f, limit: f32) -> bool {
  // A part over the limit has escaped, whatever the overflowing sum of squares turns out to be.
  let either = any(abs(z) > vec2f(limit));
  let modulus = either | (dot(z, z) > limit * limit);
  let both = all(abs(z) > vec2f(limit)) | any(abs(z) > vec2f(TOO_LARGE));
  return select(select(both, either, ESCAPE == EITHER), modulus, ESCAPE == MODULUS);
}

// A measure of size that rises by about the same amount at each step, whatever the formula's degree.
fn height(z: vec2f) -> f32 {
  let a = vec2f(lesser(abs(z.x), HUGE), lesser(abs(z.y), HUGE));
  return log2(1.0 + log2(1.0 + select(size_of(a) * size_of(a), dot(a, a), ESCAPE == MODULUS)));
}

// Adding 2²³ to a whole number is exact however a GPU rounds, and leaves the number in the low bits.
fn in_127ths(share: f32) -> u32 { return bitcast<u32>(floor(share * 127.0 + 0.5) + 0x1p23f) & 127u; }

// The layout of src/field/cells.ts.
fn pack(n: u32, before: vec2f, z: vec2f, limit: f32, flags: u32) -> u32 {
  let nearest = lesser(abs(z.x), abs(z.y));
  let plotted = (nearest < limit) | ((flags & 1u) != 0u);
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
  if (MODE == M1) | (MODE == M2) { key = draw(draw(field.seed, field.corner.x + cell.x), field.corner.y + cell.y); }
  var z = field.centre + (vec2f(vec2i(cell)) - field.middle) * field.pitch;
  let preloaded = preload();
  if MODE == M1 { z += offset(amplitude(z, z, z, vec2f(0.0), preloaded), key, 0u); }
  let pixel = z;
  var before = z;
  var landmark = z;
  var n = 0u;
  let iterations = field.iterations;
  let limit = field.limit;
  let trap = field.trap.xyz;
  for (var done = 0u; done < FOREVER; done++) {
    n = done + 1u;
    before = z;
    let count = vec2f(f32(i32(n)), 0.0);
    var w = z;
    if MODE == M2 { w += offset(amplitude(z, z, pixel, count, preloaded), key, n); }
    z = formula(z, w, pixel, count, preloaded);
    var settled = false;
    if TRAPS {
      // If the square overflows, z has escaped already.
      let gap = z - trap.xy;
      settled = gap.x * gap.x + gap.y * gap.y < trap.z;
    }
    if CYCLES {
      // An orbit that returns exactly to a point it has visited can never escape (Brent's cycle test).
      settled = (z.x == landmark.x) & (z.y == landmark.y);
      landmark = select(landmark, z, (n & done) == 0u);
    }
    if (pole | escaped(z, limit)) | (settled | (n >= iterations)) { break; }
  }
  let flags = field.flags;
  let ended = select(select(0u, pack(n, before, z, limit, flags), escaped(z, limit)), n, pole);
  let result = select(ended, 1u, (flags & 2u) != 0u);
  cells[cell.y * width + cell.x] = select(type_of(result), result, DEPTHS);
}
