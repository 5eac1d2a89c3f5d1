// One doubtful pixel a thread. It walks the pixel's lattice row by row, and adds up the small squares.

import constants::{BY_MODULUS, FRACTIONS};
import package::core::trig::{greater, lesser, within};
import package::field::block::block;
import package::field::edges::coverage::{
  blend, fits, in_limits, mean_shares, plane_through, rule, share_up_to, Shares, shares_of
};
import package::field::edges::point::point_at;
import package::field::fraction::squared_size;
import package::field::look::{hue_of, look};
import package::gpu::thread::{GROUP, index_of, Thread};
import package::view::picture::put_pixel;

var<storage, read> corners: array<vec4f>;
var<storage, read> counts: array<u32>;
var<storage, read> doubtful: array<u32>;

struct Sample { z: vec2f, n: f32, levels: vec2f, hue: vec3f, colour: vec4f }

// How far past the limit an orbit was after its last step, and before it. Each is 0 on a contour.
fn levels_of(point: vec4f) -> vec2f {
  if FRACTIONS { return vec2f(1.0 - point.w, -point.w); }
  let before = lesser(point.w, 4.0 / (rule.per_limit * rule.per_limit)) * rule.per_limit * rule.per_limit;
  let sizes = vec2f(squared_size(in_limits(point), BY_MODULUS), before);
  return (sizes - 1.0) / (sizes + 1.0);
}

// Whether one contour, and no other edge, parts four points; and which of them lie outside it.
fn on_contour(steps: vec4f) -> bool {
  let low = lesser(lesser(steps.x, steps.y), lesser(steps.z, steps.w));
  let high = greater(greater(steps.x, steps.y), greater(steps.z, steps.w));
  return (low > 0.0) & (high == low + 1.0) & (rule.has_contours != 0u);
}

fn outside(steps: vec4f) -> vec4<bool> { return steps < vec4f(dot(steps, vec4f(0.25))); }

fn contour_through(steps: vec4f, a: vec2f, b: vec2f, c: vec2f, d: vec2f) -> vec3f {
  let level = select(vec4f(a.y, b.y, c.y, d.y), vec4f(a.x, b.x, c.x, d.x), outside(steps));
  let slopes = 0.5 * abs(vec2f((level.w - level.x) + (level.y - level.z), (level.w - level.x) - (level.y - level.z)));
  return vec3f(dot(level, vec4f(0.25)), greater(greater(slopes.x, slopes.y), 1e-6), greater(lesser(slopes.x, slopes.y), 1e-6));
}

// `turning` is about how far the angle of z moves from one point to the next.
fn sample_of(point: vec4f, turning: f32) -> Sample {
  let z = in_limits(point);
  let hue = hue_of(select(point.z, point.z + point.w, FRACTIONS));
  let depth = 1.0 - lesser(abs(z.x), abs(z.y));
  let sharp = select(Shares(0.0), Shares(1.0, smoothstep(-0.06, 0.62, depth), 0.16 * depth * depth * depth), depth > 0.0);
  let size = sqrt(dot(z, z)) + 1e-6;
  let blurred = mix(sharp, mean_shares(1.0 / size), within(0.5 * (size * turning - 1.0), 0.0, 1.0));
  let plotted = blend(select(blurred, Shares(1.0, 1.0, 0.0), rule.plots_all != 0u), hue);
  let colour = select(select(look.background, look.stem, point.z == 0.0), plotted, point.z > 0.0);
  return Sample(z, point.z, levels_of(point), hue, colour);
}

fn square_of(a: Sample, b: Sample, c: Sample, d: Sample) -> vec4f {
  let steps = vec4f(a.n, b.n, c.n, d.n);
  let plane = plane_through(a.z, b.z, c.z, d.z);
  if all(steps == steps.xxxx) & (a.n > 0.0) & (rule.plots_all == 0u) & fits(plane, 4.0) {
    return blend(shares_of(plane), 0.25 * ((a.hue + d.hue) + (b.hue + c.hue)));
  }
  var weights = vec4f(0.25);
  if on_contour(steps) {
    let contour = contour_through(steps, a.levels, b.levels, c.levels, d.levels);
    let share = 0.5 + share_up_to(contour.x, contour.y, contour.z);
    let count = dot(select(vec4f(0.0), vec4f(1.0), outside(steps)), vec4f(1.0));
    weights = select(vec4f((1.0 - share) / (4.0 - count)), vec4f(share / count), outside(steps));
  }
  return weights.x * a.colour + weights.y * b.colour + weights.z * c.colour + weights.w * d.colour;
}

@compute @workgroup_size(GROUP)
fn main(thread: Thread) {
  if index_of(thread) >= counts[block.index] { return; }
  let entry = doubtful[index_of(thread)];
  let pixel = vec2u(entry & 65535u, entry >> 16u);
  let first = pixel.y * (look.size.x + 1u) + pixel.x;
  let a = corners[first];
  let b = corners[first + 1u];
  let c = corners[first + look.size.x + 1u];
  let d = corners[first + look.size.x + 2u];
  let steps = vec4f(a.z, b.z, c.z, d.z);
  var turning = select(0.0, 0.75, rule.is_isotropic != 0u);
  if on_contour(steps) {
    turning = lesser(turning, 2.0 * contour_through(steps, levels_of(a), levels_of(b), levels_of(c), levels_of(d)).y);
  }

  // The last five samples, newest first, reach back to the row above. An array would leave the registers.
  var back_1: Sample;
  var back_2: Sample;
  var back_3: Sample;
  var back_4: Sample;
  var back_5: Sample;
  var total = vec4f(0.0);
  for (var k = 0u; k < 16u; k++) {
    let place = vec2u(k & 3u, k >> 2u);
    var point = select(select(a, b, place.x > 0u), select(c, d, place.x > 0u), place.y > 0u);
    if ((0x9009u >> k) & 1u) == 0u { point = point_at(pixel * 3u + place); }
    let sample = sample_of(point, turning);
    if all(place > vec2u(0u)) { total += square_of(back_5, back_4, back_1, sample); }
    back_5 = back_4;
    back_4 = back_3;
    back_3 = back_2;
    back_2 = back_1;
    back_1 = sample;
  }
  put_pixel(pixel, total * (1.0 / 9.0));
}
