// Filled triangles, lit from either side.

import package::structure::draw::quads::{clip_position, Corner, item_of, NOWHERE, Sample, sides_of};
import package::structure::draw::view::{colour_at, lit, project, read_lens, solid_depth, view};
import package::gpu::share::share;

struct Triangle {
  @builtin(position) position: vec4f,
  @location(0) @interpolate(flat) a: vec3f,
  @location(1) @interpolate(flat) b: vec3f,
  @location(2) @interpolate(flat) c: vec3f,
  @location(3) @interpolate(flat) colour: vec3f,
}

var<storage, read> corners: array<vec4f>;

@vertex
fn vertex(corner: Corner) -> Triangle {
  let index = item_of(corner);
  let first = 3u * min(index, share.end - 1u);
  let lens = read_lens();
  let a = project(lens, corners[first].xyz);
  let b = project(lens, corners[first + 1u].xyz);
  let c = project(lens, corners[first + 2u].xyz);
  let normal = cross(b - a, c - a);
  let largest = max(max(abs(normal.x), abs(normal.y)), max(abs(normal.z), 1e-12));
  var colour = colour_at(lens, corners[first].w);
  if view.tube != 0u { colour = lit(colour, normalize(vec3f(normal.xy * sign(normal.z), max(abs(normal.z), 1e-12)) / largest)); }
  let bound = select(min(a, min(b, c)).xy - 1.0, max(a, max(b, c)).xy + 1.0, sides_of(corner));
  let position = clip_position(clamp(bound, view.corner, view.corner + view.size));
  return Triangle(select(NOWHERE, position, index < share.end && abs(normal.z) > 1e-6), a, b, c, colour);
}

fn area(a: vec2f, b: vec2f) -> f32 { return a.x * b.y - a.y * b.x; }

@fragment
fn fragment(triangle: Triangle) -> Sample {
  let point = floor(triangle.position.xy) + view.corner + 0.5;
  let a = triangle.a.xy - point;
  let b = triangle.b.xy - point;
  let c = triangle.c.xy - point;
  let weights = vec3f(area(b, c), area(c, a), area(a, b)) / area(triangle.b.xy - triangle.a.xy, triangle.c.xy - triangle.a.xy);
  // A little overlap closes the cracks that rounding would open between neighbours.
  if any(weights < vec3f(-1e-5)) { discard; }
  let z = triangle.a.z + weights.y * (triangle.b.z - triangle.a.z) + weights.z * (triangle.c.z - triangle.a.z);
  return Sample(vec4f(triangle.colour, 1.0), solid_depth(z));
}
