// Finds where a ray meets the solid; the twin of src/field/solid/march.ts. Lengths are in voxels.

import constants::{LEVEL, STRIDE};
import package::field::solid::voxels::{BLOCK, block_index, cube};
import package::gpu::thread::FOREVER;

// Rows from the camera's space, and the cut as a row that is positive where matter stays.
struct Sight { rows: array<vec4f, 3>, cut: vec4f }

var<uniform> sight: Sight;
var<storage, read> voxels: array<u32>;

const MISS = 1e30;

fn in_cube(point: vec4f) -> vec3f { return vec3f(dot(sight.rows[0], point), dot(sight.rows[1], point), dot(sight.rows[2], point)); }

fn voxel_at(cell: vec3i) -> u32 {
  let at = vec3u(cell);
  if any(at >= vec3u(cube.side)) { return 0u; }
  return voxels[(at.z * cube.side + at.y) * cube.side + at.x];
}

fn row_at(cell: vec3i, part: f32) -> f32 { return mix(f32(voxel_at(cell) & 255u), f32(voxel_at(cell + vec3i(1, 0, 0)) & 255u), part); }
fn face_at(cell: vec3i, part: vec2f) -> f32 { return mix(row_at(cell, part.x), row_at(cell + vec3i(0, 1, 0), part.x), part.y); }

fn filled_at(place: vec3f) -> f32 {
  let cell = floor(place - 0.5);
  let part = place - 0.5 - cell;
  return mix(face_at(vec3i(cell), part.xy), face_at(vec3i(cell) + vec3i(0, 0, 1), part.xy), part.z) / 255.0;
}

fn kept_at(place: vec3f) -> f32 { return dot(sight.cut, vec4f(place, 1.0)); }
// Positive inside.
fn excess_at(place: vec3f) -> f32 { return min(filled_at(place) - LEVEL, kept_at(place)); }

// The first distance from `near` to `far` at which the ray is inside, or MISS.
fn first_hit(start: vec3f, way: vec3f, near: f32, far: f32) -> f32 {
  let per = 1.0 / select(way, vec3f(1e-9), abs(way) < vec3f(1e-9));
  let walls = mat2x3f(-start * per, (f32(cube.side) - start) * per);
  let enter = min(walls[0], walls[1]);
  let leave = max(walls[0], walls[1]);
  var first = max(near, max(enter.x, max(enter.y, enter.z)));
  var last = min(far, min(leave.x, min(leave.y, leave.z)));
  let slope = dot(sight.cut.xyz, way);
  if slope > 1e-6 { first = max(first, -kept_at(start) / slope); }
  if slope < -1e-6 { last = min(last, -kept_at(start) / slope); }
  var steps = 0.0;
  var before = -LEVEL;
  for (var k = 0u; k < FOREVER; k++) {
    let t = first + 0.01 + steps * STRIDE;
    if t > last { break; }
    let place = start + way * t;
    let block = clamp(floor(place / f32(BLOCK)), vec3f(0.0), vec3f(f32(cube.blocks - 1u)));
    if voxels[block_index(vec3u(block))] == 0u {
      let exits = ((block + step(vec3f(0.0), per)) * f32(BLOCK) - place) * per;
      steps += max(ceil(min(exits.x, min(exits.y, exits.z)) / STRIDE), 1.0);
      before = -LEVEL;
      continue;
    }
    let now = excess_at(place);
    if now > 0.0 { return select(t - STRIDE * now / (now - before), t, steps == 0.0); }
    before = now;
    steps += 1.0;
  }
  return MISS;
}
