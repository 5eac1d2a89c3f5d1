// How much of a square passes the plotting test, from the points at its corners. The GPU compiles this file, and
// src/field/edges/kernels.ts expands it for the CPU, so it has only `let`s and `return`s.
//
// The differences between the corners are z's derivatives across and down, for any formula. Where z is near enough to
// a plane, each of its parts is spread over the square as a trapezium, and the share within the limit has a closed form.
// Corners go top left, top right, bottom left, bottom right.

import constants::{BY_DEPTH, FRACTIONS, ISOTROPIC, PLOTS_ALL};
import package::core::trig::{greater, lesser, within};
import package::field::look::{hue_of, look};

struct Rule {
  per_limit: f32,
  // Holding each part of z within this, where its square is safe, moves no line.
  farthest: f32,
  // The most that the smooth type may change across a pixel that takes one hue.
  gentle: f32,
}

var<uniform> rule: Rule;

// The shares that are plotted, that have their hue and no ink, and that are white.
alias Shares = vec3f;
const WHOLE_BAND = vec3f(1.0, 0.719554, 0.04);
const SOLID = vec3f(1.0, 1.0, 0.0);
// Lines this many limits out cover so little that their mean will do.
const FAR = 60.0;

fn least(v: vec4f) -> f32 { return lesser(lesser(v.x, v.y), lesser(v.z, v.w)); }
fn most(v: vec4f) -> f32 { return greater(greater(v.x, v.y), greater(v.z, v.w)); }

fn in_limits(point: vec4f) -> vec2f {
  return vec2f(within(point.x, -rule.farthest, rule.farthest), within(point.y, -rule.farthest, rule.farthest)) * rule.per_limit;
}

// A value over a square: what it is in the middle, how much it changes across and down, and how far it is from a plane.
fn plane_through(v: vec4f) -> vec4f {
  let falling = v.w - v.x;
  let rising = v.y - v.z;
  return vec4f(0.25 * ((v.x + v.w) + (v.y + v.z)), 0.5 * abs(falling + rising), 0.5 * abs(falling - rising), (v.x + v.w) - (v.y + v.z));
}

// Whether z is near enough to the planes of its two parts.
fn fits(x: vec4f, y: vec4f, slack: f32) -> bool {
  let squares = x * x + y * y;
  let slope = greater(squares.y, squares.z);
  return (squares.w <= 0.09 * slack * slope + 1e-4) & (slope <= 0.25 * slack * squares.x + 1e-4);
}

// The share of a square that lies between a plane's middle and a value `x` from it.
fn share_up_to(x: f32, plane: vec4f) -> f32 {
  let wide = greater(plane.y, plane.z) + 1e-6;
  let narrow = lesser(plane.y, plane.z) + 1e-6;
  let reach = lesser(abs(x), 0.5 * (wide + narrow));
  let corner = greater(reach - 0.5 * (wide - narrow), 0.0);
  let share = (reach - corner * corner * (0.5 / narrow)) * (1.0 / wide);
  return select(share, -share, x < 0.0);
}

// The integrals of the two shades, from the middle of a band to a place within ±1.
fn shades_up_to(x: f32) -> vec2f {
  let depth = 1.0 - abs(x);
  let rise = lesser((depth + 0.06) * (1.0 / 0.68), 1.0);
  let lit = rise * rise * rise * (0.68 - 0.34 * rise) + greater(depth - 0.62, 0.0);
  let inwards = vec2f(0.72 - lit, 0.04 - 0.04 * (depth * depth) * (depth * depth));
  return select(inwards, -inwards, x < 0.0);
}

// Only the part that comes nearer to 0 is measured. Both matter only in the tip of the notch between two spikes.
fn shares_of(x: vec4f, y: vec4f) -> Shares {
  let part = select(x, y, 2.0 * abs(y.x) - (y.y + y.z) < 2.0 * abs(x.x) - (x.y + x.z));
  let covered = share_up_to(1.0 - part.x, part) + share_up_to(1.0 + part.x, part);
  let reach = greater(0.5 * sqrt(dot(part.yz, part.yz)), 0.004);
  let low = within(part.x - reach, -1.0, 0.996);
  let high = within(part.x + reach, -0.996, 1.0);
  return vec3f(covered, (shades_up_to(high) - shades_up_to(low)) * (covered / (high - low)));
}

// The mean over all angles, for a z of this size.
fn mean_shares(size: f32) -> Shares { return 1.2732395 / greater(size, 1.2732395) * WHOLE_BAND; }

fn blend(shares: Shares, hue: vec3f) -> vec4f {
  let shaded = look.ink.xyz * (shares.x - shares.y) + hue * (shares.y - shares.z) + shares.z;
  return look.background * (1.0 - shares.x) + vec4f(select(hue * shares.x, shaded, BY_DEPTH), shares.x);
}

fn unplotted(n: f32) -> vec4f { return select(look.background, look.stem, n == 0.0); }

// The colour of a pixel; or a negative alpha, if its corners leave it in doubt.
fn pixel_of(a: vec4f, b: vec4f, c: vec4f, d: vec4f) -> vec4f {
  let steps = vec4f(a.z, b.z, c.z, d.z);
  let alike = least(steps) == most(steps);
  let kinds = select(steps, steps + vec4f(a.w, b.w, c.w, d.w), FRACTIONS);
  let za = in_limits(a);
  let zb = in_limits(b);
  let zc = in_limits(c);
  let zd = in_limits(d);
  let xs = vec4f(za.x, zb.x, zc.x, zd.x);
  let ys = vec4f(za.y, zb.y, zc.y, zd.y);
  let x = plane_through(xs);
  let y = plane_through(ys);
  let is_plane = fits(x, y, 1.0);
  let sizes = xs * xs + ys * ys;
  let is_far = ISOTROPIC & (least(sizes) > FAR * FAR);
  let shares = select(mean_shares(1.4 * sqrt(least(sizes))), shares_of(x, y), is_plane);
  let is_even = FRACTIONS & (most(kinds) - least(kinds) <= rule.gentle);
  let settled = select(alike & (is_plane | is_far), (alike & !FRACTIONS) | is_even, PLOTS_ALL);
  let hue = hue_of(select(a.z, 0.25 * ((kinds.x + kinds.w) + (kinds.y + kinds.z)), FRACTIONS));
  let escaped = least(steps) > 0.0;
  let colour = select(unplotted(a.z), blend(select(shares, SOLID, PLOTS_ALL), hue), escaped);
  return vec4f(colour.xyz, select(-1.0, colour.w, select(alike, settled, escaped)));
}
