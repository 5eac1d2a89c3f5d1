// Scores one candidate a workgroup. Candidates are data, so none needs a shader of its own.
// The twin of src/field/fit/cpu.ts; src/field/fit/genes.ts gives the layout.

import constants::{ITERATIONS, SETTLED};
import package::gpu::share::share;

// Each term is its function, the power of z inside it, and its factor.
struct Candidate { first: vec4f, second: vec4f, v: vec2f, centre: vec2f, axis: vec2f, limit: f32 }
struct Counts { points: u32 }

const LANES = 64u;

var<uniform> counts: Counts;
var<storage, read> candidates: array<Candidate>;
// x, y and the picture's ink, less its mean.
var<storage, read> points: array<vec4f>;
// The inked points, and the sum of the picture over them.
var<storage, read_write> sums: array<vec2f>;
var<workgroup> partial: array<vec2f, LANES>;

fn times(a: vec2f, b: vec2f) -> vec2f { return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }
fn angle_of(angle: f32) -> vec2f { return vec2f(cos(angle), sin(angle)); }
fn exp_of(z: vec2f) -> vec2f { return exp(min(z.x, 40.0)) * angle_of(z.y); }
fn log_of(z: vec2f) -> vec2f { return vec2f(0.5 * log(max(dot(z, z), 1e-30)), atan2(z.y, z.x + 1e-30)); }

fn term(own: vec4f, z: vec2f) -> vec2f {
  let kind = u32(own.x);
  var w = z;
  if own.y != 1.0 { w = exp_of(own.y * log_of(z)); }
  if kind <= 1u { return w * own.z * f32(kind); }
  if kind == 2u { return exp_of(w) * own.z; }
  if kind == 3u { return log_of(w) * own.z; }
  if kind == 4u { return exp_of(times(w, log_of(w))) * own.z; }
  // sin, cos and tan are sinh, cosh and tanh of i·w, turned back.
  let circular = kind >= 7u;
  let u = select(w, vec2f(-w.y, w.x), circular);
  let grown = exp(clamp(u.x, -20.0, 20.0));
  let wave = angle_of(u.y);
  let odd = 0.5 * wave * vec2f(grown - 1.0 / grown, grown + 1.0 / grown);
  let even = 0.5 * wave * vec2f(grown + 1.0 / grown, grown - 1.0 / grown);
  if (kind == 6u) | (kind == 8u) { return even * own.z; }
  let result = select(odd, times(odd, vec2f(even.x, -even.y)) / max(dot(even, even), 1e-12), kind == 9u);
  return select(result, vec2f(result.y, -result.x), circular) * own.z;
}

fn is_ink(own: Candidate, place: vec2f) -> bool {
  var z = own.centre + times(own.axis, place);
  for (var n = 0u; n < ITERATIONS; n++) {
    let next = term(own.first, z) + term(own.second, z) + own.v;
    let sizes = min(abs(next), vec2f(1e18));
    if dot(sizes, sizes) > own.limit * own.limit { return min(sizes.x, sizes.y) < own.limit; }
    if dot(next - z, next - z) < SETTLED { break; }
    z = next;
  }
  return true;
}

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
  let index = share.first + group.x;
  let own = candidates[index];
  var total = vec2f(0.0);
  for (var k = lane; k < counts.points; k += LANES) {
    if is_ink(own, points[k].xy) { total += vec2f(1.0, points[k].z); }
  }
  partial[lane] = total;
  workgroupBarrier();
  if lane == 0u {
    for (var k = 1u; k < LANES; k++) { total += partial[k]; }
    sums[index] = total;
  }
}
