// View in src/structure/draw/view.ts, for one tile. Positions are in samples of the whole image, so every tile computes the
// very same numbers and there are no seams.

import constants::{LIGHT, STAGED};
import package::core::colour::ramp_at;

// Ink is summed in whole units, so many to a pixel.
const INK_UNIT = 16384.0;

// See src/structure/draw/wind.ts.
struct Wind { foot: vec3f, size: f32, way: vec3f, reach: f32, phase: f32 }

struct View {
  rows: array<vec4f, 3>,
  centre: vec3f,
  scale: f32,
  background: vec4f,
  // The tile, in samples.
  corner: vec2f,
  size: vec2f,
  width_scale: f32,
  reach: f32,
  bead: f32,
  start: f32,
  stride: f32,
  entries: u32,
  samples: u32,
  tube: u32,
  eye: vec3f,
  wind: Wind,
}

var<uniform> view: View;

// What each segment needs of the view. A kernel with a loop reads it once, beforehand.
struct Lens {
  x: vec4f,
  y: vec4f,
  z: vec4f,
  centre: vec3f,
  scale: f32,
  corner: vec2f,
  size: vec2f,
  width_scale: f32,
  start: f32,
  stride: f32,
  entries: u32,
}

fn read_lens() -> Lens {
  return Lens(
    view.rows[0], view.rows[1], view.rows[2], view.centre, view.scale, view.corner, view.size,
    view.width_scale, view.start, view.stride, view.entries);
}

fn sway(point: vec3f) -> vec3f {
  let wind = view.wind;
  if !STAGED || wind.reach == 0.0 { return vec3f(0.0); }
  let p = (point - wind.foot) / wind.size;
  let waves = sin(wind.phase * vec4f(1.0, 2.0, 3.0, 4.0) + vec4f(-2.5 * dot(p, wind.way), 3.0 * p.y, 17.0 * p.y + 11.0 * p.z, 13.0 * p.x + 19.0 * p.z));
  return wind.reach * dot(p, p) * (wind.way * (0.3 + dot(waves.xyz, vec3f(0.5, 0.2, 0.12))) + vec3f(0.0, 0.12 * waves.w, 0.0));
}

// To the camera's space, before perspective.
fn project(lens: Lens, point: vec3f) -> vec3f {
  let p = vec4f(clamp(point - lens.centre + sway(point), vec3f(-1e18), vec3f(1e18)), 1.0);
  return clamp(vec3f(dot(lens.x, p), dot(lens.y, p), dot(lens.z, p)), vec3f(-1e12), vec3f(1e12));
}

fn colour_at(lens: Lens, tone: f32) -> vec3f { return ramp_at(lens.start + lens.stride * tone, lens.entries); }
fn lit(colour: vec3f, normal: vec3f) -> vec3f {
  let facing = max(dot(normal, LIGHT), 0.0);
  let cube = facing * facing * facing;
  return colour * (0.3 + 0.95 * facing) + 0.05 * cube * cube * cube * cube;
}

// Whole samples take the depths below ½, nearest first. Those only partly covered lie behind them all, fullest
// first, so an edge is smooth against the paper and is never blended twice where two lines join.
fn solid_depth(z: f32) -> f32 { return clamp(0.25 - 0.25 * z / view.reach, 0.0, 0.499); }
fn fringe_depth(coverage: f32) -> f32 { return 1.0 - 0.5 * coverage; }
