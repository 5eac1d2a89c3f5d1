// Filled triangles, lit from either side.

import constants::{NEAR, STAGED};
import package::structure::draw::corners::corners;
import package::structure::draw::quads::{clip_position, Corner, item_of, NOWHERE, Sample, sides_of};
import package::structure::draw::view::{colour_at, lit, project, read_lens, solid_depth, view};
import package::gpu::share::share;
import package::view::camera::{foreshortened, unforeshortened};
import package::view::light::shade::{is_buried, light, shaded, sky_at, sun_at};

struct Triangle {
  @builtin(position) position: vec4f,
  @location(0) @interpolate(flat) a: vec3f,
  @location(1) @interpolate(flat) b: vec3f,
  @location(2) @interpolate(flat) c: vec3f,
  @location(3) @interpolate(flat) colour: vec3f,
  // Its colour in full sun, if there is a light.
  @location(4) @interpolate(flat) sunny: vec3f,
}

@vertex
fn vertex(corner: Corner) -> Triangle {
  let index = item_of(corner);
  let first = 3u * min(index, share.end - 1u);
  let lens = read_lens();
  var a = project(lens, corners[first].xyz);
  var b = project(lens, corners[first + 1u].xyz);
  var c = project(lens, corners[first + 2u].xyz);
  let normal = cross(b - a, c - a);
  let middle = (a + b + c) / 3.0;
  var shown = index < share.end;
  var facing = normal.z;
  if STAGED {
    shown &= max(a.z, max(b.z, c.z)) * view.eye.z <= NEAR;
    a = foreshortened(view.eye, vec4f(a, 0.0)).xyz;
    b = foreshortened(view.eye, vec4f(b, 0.0)).xyz;
    c = foreshortened(view.eye, vec4f(c, 0.0)).xyz;
    facing = area(b.xy - a.xy, c.xy - a.xy);
  }
  let largest = max(max(abs(normal.x), abs(normal.y)), max(abs(normal.z), 1e-12));
  let front = normalize(normal * sign(facing) / largest + vec3f(0.0, 0.0, 1e-12));
  var colour = colour_at(lens, corners[first].w);
  var sunny = colour;
  if STAGED && light.shines != 0u {
    let sky = sky_at(middle);
    sunny = shaded(colour, front, 1.0, sky, true);
    colour = shaded(colour, front, 0.0, sky, true);
  } else if view.tube != 0u {
    colour = lit(colour, front);
  }
  let bound = select(min(a, min(b, c)).xy - 1.0, max(a, max(b, c)).xy + 1.0, sides_of(corner));
  let position = clip_position(clamp(bound, view.corner, view.corner + view.size));
  return Triangle(select(NOWHERE, position, shown && abs(facing) > 1e-6), a, b, c, colour, sunny);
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
  var colour = triangle.colour;
  if STAGED && light.shines != 0u {
    let place = unforeshortened(view.eye, vec3f(point, z));
    if is_buried(place) { discard; }
    colour = mix(colour, triangle.sunny, sun_at(place));
  }
  return Sample(vec4f(colour, 1.0), solid_depth(z));
}
