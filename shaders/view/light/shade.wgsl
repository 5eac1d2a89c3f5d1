// Lights a point of the camera's space; the twin of src/view/light/shade.ts.

import constants::{BOUNCE, DARKEST, GLOSS, LEAST_SKY, THROUGH};
import package::view::light::volume::{LAYERS, parts};

struct Light {
  rows: array<vec4f, 3>,
  height: vec4f,
  sunward: vec3f,
  shines: u32,
  up: vec3f,
  grounded: u32,
  sunlight: vec3f,
  skylight: vec3f,
}

var<uniform> light: Light;
var<storage, read> shade: array<f32>;

fn in_volume(point: vec3f) -> vec3f {
  let p = vec4f(point, 1.0);
  return vec3f(dot(light.rows[0], p), dot(light.rows[1], p), dot(light.rows[2], p));
}

fn is_buried(point: vec3f) -> bool { return (light.grounded != 0u) & (dot(light.height, vec4f(point, 1.0)) < 0.0); }

// Blends the four numbers of a square, whose sides are so many apart.
fn square_at(first: u32, across: u32, down: u32, part: vec2f) -> f32 {
  return mix(mix(shade[first], shade[first + across], part.x), mix(shade[first + down], shade[first + down + across], part.x), part.y);
}

fn cube_at(first: u32, side: u32, place: vec3f) -> f32 {
  let within = clamp(place, vec3f(0.0), vec3f(vec3u(side, side, LAYERS)) - 1.001);
  let cell = vec3u(within);
  let part = within - floor(within);
  let at = first + (cell.y * side + cell.x) * LAYERS + cell.z;
  return mix(square_at(at, LAYERS, LAYERS * side, part.xy), square_at(at + 1u, LAYERS, LAYERS * side, part.xy), part.z);
}

// A point's own layer casts no shadow on it.
fn sun_at(point: vec3f) -> f32 { return 1.0 - cube_at(0u, parts.side, in_volume(point) - vec3f(0.5, 0.5, 1.0)); }

fn in_cells(place: vec3f) -> vec3f { return place * vec3f(vec2f(f32(LAYERS) / f32(parts.side)), 1.0); }
fn sky_at(point: vec3f) -> f32 { return cube_at(parts.sky, LAYERS, in_cells(in_volume(point)) - 0.5); }

// The normal faces the eye. A leaf lets light `through`.
fn shaded(colour: vec3f, normal: vec3f, sun: f32, sky: f32, through: bool) -> vec3f {
  let facing = dot(normal, light.sunward);
  let half_ = light.sunward + vec3f(0.0, 0.0, 1.0);
  let glint = pow(max(dot(normal, half_) / max(length(half_), 1e-3), 1e-3), 24.0) * GLOSS * saturate(4.0 * facing);
  let behind = select(0.0, THROUGH * max(-facing, 0.0), through);
  let rise = select(dot(normal, light.up), abs(dot(normal, light.up)), through);
  let ambient = mix(BOUNCE, 1.0, 0.5 + 0.5 * rise) * mix(LEAST_SKY, 1.0, sky);
  let direct = colour * max(facing, 0.0) + sqrt(colour) * colour * (2.0 * behind) + glint;
  return 1.0 - exp(-(direct * light.sunlight * sun + colour * light.skylight * ambient));
}

// The paper, with whatever shadow the ground has where a ray through this sample meets it.
fn paper_at(paper: vec4f, eye: vec3f, sample: vec2f) -> vec4f {
  let start = vec3f(sample, 0.0);
  let ray = vec3f((sample - eye.xy) * eye.z, -1.0);
  let fall = -dot(light.height.xyz, ray);
  if (light.grounded == 0u) | (fall < 1e-4) { return paper; }
  let place = in_volume(start + ray * (dot(light.height, vec4f(start, 1.0)) / fall));
  let column = place.xy - 0.5;
  var shadow = 0.0;
  if all(column >= vec2f(0.0)) & all(column < vec2f(f32(parts.side - 1u))) {
    shadow = square_at(parts.ground + u32(column.y) * parts.side + u32(column.x), 1u, parts.side, column - floor(column));
  }
  let cell = in_cells(place);
  let near = 1.0 - smoothstep(0.7, 1.15, length(cell / f32(LAYERS / 2u) - 1.0));
  var sky = 1.0;
  if near > 0.0 { sky = mix(1.0, cube_at(parts.sky, LAYERS, cell - 0.5), near); }
  let sunlight = light.sunlight * dot(light.sunward, light.up);
  let kept = (sunlight * (1.0 - shadow) + light.skylight + 1e-6) / (sunlight + light.skylight + 1e-6);
  // Squared, so that the few directions that were tried leave no blotches.
  let tint = mix(vec3f(DARKEST), vec3f(1.0), kept) * (1.0 - 0.7 * (1.0 - sky) * (1.0 - sky));
  return vec4f(paper.rgb * tint, mix(1.0 - tint.g, 1.0, paper.a));
}
