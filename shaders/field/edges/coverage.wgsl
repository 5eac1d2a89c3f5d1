// How much of a square passes the plotting test, from the points at its corners: the twin of
// src/field/edges/coverage.ts, which explains the method.

import constants::DEPTH;
import package::core::trig::{greater, lesser, within};
import package::field::look::look;

struct Rule {
  per_limit: f32,
  plots_all: u32,
  has_contours: u32,
  is_isotropic: u32,
  // The most that the smooth type may change across a pixel that takes one hue.
  gentle: f32,
}

var<uniform> rule: Rule;

// The share that is plotted, the share that has its hue and no ink, and the share that is white.
alias Shares = vec3f;
const WHOLE_BAND = Shares(1.0, 0.719554, 0.04);

// z over a square, in limits: its value in the middle, and its change across and down.
struct Plane { middle: vec2f, across: vec2f, down: vec2f, twist: vec2f }

// Holding each part where its square is safe moves no line.
fn in_limits(point: vec4f) -> vec2f {
  let most = 0x1p30f / rule.per_limit;
  return vec2f(within(point.x, -most, most), within(point.y, -most, most)) * rule.per_limit;
}

fn plane_through(a: vec2f, b: vec2f, c: vec2f, d: vec2f) -> Plane {
  return Plane(0.25 * ((a + d) + (b + c)), 0.5 * ((d - a) + (b - c)), 0.5 * ((d - a) - (b - c)), (a + d) - (b + c));
}

fn fits(plane: Plane, slack: f32) -> bool {
  let slope = greater(dot(plane.across, plane.across), dot(plane.down, plane.down));
  return (dot(plane.twist, plane.twist) <= 0.09 * slack * slope + 1e-4) &
    (slope <= 0.25 * slack * dot(plane.middle, plane.middle) + 1e-4);
}

// The share of a square between the middle and x, for a value that changes by `wide` one way and `narrow` the other.
fn share_up_to(x: f32, wide: f32, narrow: f32) -> f32 {
  let reach = lesser(abs(x), 0.5 * (wide + narrow));
  let corner = greater(reach - 0.5 * (wide - narrow), 0.0);
  let share = (reach - 0.5 * corner * (corner / narrow)) / wide;
  return select(share, -share, x < 0.0);
}

// The integrals of the two shades, from a band's rim to a place within ±1.
fn shades_up_to(x: f32) -> vec2f {
  let depth = 1.0 - abs(x);
  let rise = lesser((depth + 0.06) * (1.0 / 0.68), 1.0);
  let lit = 0.68 * rise * rise * rise * (1.0 - 0.5 * rise) + greater(depth - 0.62, 0.0);
  let inwards = vec2f(0.72 - lit, 0.04 - 0.04 * (depth * depth) * (depth * depth));
  return select(inwards, -inwards, x < 0.0);
}

// One part of z against the band from −1 to 1.
fn band_of(middle: f32, across: f32, down: f32) -> Shares {
  let wide = greater(greater(abs(across), abs(down)), 1e-6);
  let narrow = greater(lesser(abs(across), abs(down)), 1e-6);
  let covered = share_up_to(1.0 - middle, wide, narrow) + share_up_to(1.0 + middle, wide, narrow);
  let reach = greater(0.5 * sqrt(wide * wide + narrow * narrow), 0.004);
  let low = within(middle - reach, -1.0, 0.996);
  let high = within(middle + reach, -0.996, 1.0);
  return covered * Shares(1.0, (shades_up_to(high) - shades_up_to(low)) / (high - low));
}

fn shares_of(plane: Plane) -> Shares {
  let reach = abs(plane.middle) - 0.5 * (abs(plane.across) + abs(plane.down));
  if lesser(reach.x, reach.y) >= 1.0 { return Shares(0.0); }
  let x = band_of(plane.middle.x, plane.across.x, plane.down.x);
  let y = band_of(plane.middle.y, plane.across.y, plane.down.y);
  return Shares(x.x + y.x - x.x * y.x, greater(x.y, y.y), greater(x.z, y.z));
}

// The mean over all angles, for a z whose size is 1/`nearness` limits.
fn mean_shares(nearness: f32) -> Shares { return lesser(1.2732395 * nearness, 1.0) * WHOLE_BAND; }

fn blend(shares: Shares, hue: vec3f) -> vec4f {
  let own = select(Shares(shares.xx, 0.0), shares, look.shading == DEPTH);
  return look.background * (1.0 - own.x) + vec4f(look.ink.rgb * (own.x - own.y) + hue * (own.y - own.z) + own.z, own.x);
}
