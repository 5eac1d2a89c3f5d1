// A pixel a thread; the twin of src/field/solid/cpu.ts.

import constants::{LEVEL, NEAR};
import package::field::block::block;
import package::field::look::{hue_of, look};
import package::field::solid::march::{excess_at, filled_at, first_hit, in_cube, kept_at, MISS, sight, voxel_at};
import package::field::solid::voxels::cube;
import package::view::light::shade::{paper_at, shaded, sky_at, sun_at};
import package::view::picture::put_pixel;

// The tile's corner is in samples, and `scale` is samples to a voxel.
struct Lens { eye: vec3f, scale: f32, corner: vec2f, tint: f32 }

var<uniform> lens: Lens;

fn colour_at(place: vec3f) -> vec3f {
  let cell = floor(place - 0.5);
  var total = vec3f(0.0);
  for (var k = 0u; k < 8u; k++) {
    let corner = cell + vec3f(vec3u(k, k >> 1u, k >> 2u) & vec3u(1u));
    let voxel = voxel_at(vec3i(corner));
    let nearness = 1.0 - abs(place - 0.5 - corner);
    let weight = nearness.x * nearness.y * nearness.z * f32(voxel & 255u);
    let typed = weight * (1.0 - f32((voxel >> 8u) & 255u) / 255.0);
    total += vec3f(weight, typed, typed * f32(voxel >> 16u) / 16.0);
  }
  let inwards = 1.0 - length(place * (2.0 / f32(cube.side)) - 1.0);
  return mix(look.stem.rgb, hue_of(total.z / max(total.y, 1e-6) + lens.tint * inwards), total.y / max(total.x, 1e-6));
}

fn normal_at(place: vec3f) -> vec3f {
  if kept_at(place) < filled_at(place) - LEVEL - 0.02 { return -sight.cut.xyz; }
  var slope = vec3f(0.0);
  for (var k = 0u; k < 4u; k++) {
    let way = select(vec3f(-1.0), vec3f(1.0), vec3(k == 0u) | (vec3u(k) == vec3u(1u, 2u, 3u)));
    slope -= way * filled_at(place + 0.8 * way);
  }
  return slope / max(length(slope), 1e-6);
}

fn sample_at(sample: vec2f) -> vec4f {
  let ray = normalize(vec3f((sample - lens.eye.xy) * lens.eye.z, -1.0));
  let start = in_cube(vec4f(sample, 0.0, 1.0));
  let way = in_cube(vec4f(ray * lens.scale, 0.0));
  let t = first_hit(start, way, NEAR / min(lens.eye.z * ray.z * lens.scale, -1e-12), MISS);
  if t == MISS { return paper_at(look.background, lens.eye, sample); }
  let place = start + way * t;
  let outward = normal_at(place);
  let normal = (sight.rows[0].xyz * outward.x + sight.rows[1].xyz * outward.y + sight.rows[2].xyz * outward.z) * lens.scale;
  let point = vec3f(sample, 0.0) + ray * (t * lens.scale);
  // The volume of the light is too coarse for creases.
  let crease = saturate(excess_at(place + 2.5 * outward) + LEVEL) + saturate(excess_at(place + 5.0 * outward) + LEVEL);
  let sky = sky_at(point + normal * (4.0 * lens.scale)) * (1.0 - 0.4 * crease);
  return vec4f(shaded(colour_at(place), normal, sun_at(point + normal * lens.scale), sky, false), 1.0);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let pixel = id.xy + block.first;
  if any(pixel >= block.end) { return; }
  let samples = look.samples;
  var total = vec4f(0.0);
  for (var k = 0u; k < samples * samples; k++) {
    total += sample_at(lens.corner + vec2f(pixel * samples + vec2u(k % samples, k / samples)) + 0.5);
  }
  put_pixel(pixel, total / f32(samples * samples));
}
