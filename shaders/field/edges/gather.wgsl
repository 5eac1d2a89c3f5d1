// Paints each pixel that its four corners settle, and lists the others.

import constants::FRACTIONS;
import package::core::trig::{greater, lesser};
import package::field::block::block;
import package::field::edges::coverage::{blend, fits, in_limits, mean_shares, plane_through, rule, Shares, shares_of};
import package::field::look::{hue_of, look};
import package::view::picture::put_pixel;

var<storage, read> corners: array<vec4f>;
var<storage, read_write> counts: array<atomic<u32>>;
var<storage, read_write> doubtful: array<u32>;

fn least(v: vec4f) -> f32 { return lesser(lesser(v.x, v.y), lesser(v.z, v.w)); }
fn most(v: vec4f) -> f32 { return greater(greater(v.x, v.y), greater(v.z, v.w)); }

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let pixel = id.xy + block.first;
  if any(pixel >= block.end) { return; }
  let first = pixel.y * (look.size.x + 1u) + pixel.x;
  let a = corners[first];
  let b = corners[first + 1u];
  let c = corners[first + look.size.x + 1u];
  let d = corners[first + look.size.x + 2u];
  let steps = vec4f(a.z, b.z, c.z, d.z);
  let kinds = select(steps, steps + vec4f(a.w, b.w, c.w, d.w), FRACTIONS);
  var settled = least(steps) == most(steps);
  var colour = select(look.background, look.stem, a.z == 0.0);
  if least(steps) > 0.0 {
    var shares = Shares(1.0, 1.0, 0.0);
    if rule.plots_all != 0u {
      settled = most(kinds) - least(kinds) <= select(0.0, rule.gentle, FRACTIONS);
    } else {
      let za = in_limits(a);
      let zb = in_limits(b);
      let zc = in_limits(c);
      let zd = in_limits(d);
      let plane = plane_through(za, zb, zc, zd);
      shares = shares_of(plane);
      if !fits(plane, 1.0) {
        let sizes = vec4f(dot(za, za), dot(zb, zb), dot(zc, zc), dot(zd, zd));
        settled &= (rule.is_isotropic != 0u) & (least(sizes) > 3600.0);
        shares = mean_shares(dot(inverseSqrt(sizes + 1e-6), vec4f(0.25)));
      }
    }
    // Less ink than this rounds away.
    if settled & (shares.x >= 0x1p-14f) { colour = blend(shares, hue_of(dot(kinds, vec4f(0.25)))); }
  }
  if settled { put_pixel(pixel, colour); }
  else { doubtful[atomicAdd(&counts[block.index], 1u)] = pixel.y * 65536u + pixel.x; }
}
