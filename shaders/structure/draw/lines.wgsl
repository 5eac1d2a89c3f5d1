// Tapering lines with round ends, flat or shaded as tubes.

import constants::STAGED;
import package::structure::draw::quads::{clip_position, Corner, item_of, NOWHERE, Sample, sides_of};
import package::structure::draw::segment::{clipped, is_solid, segment_at};
import package::structure::draw::view::{colour_at, fringe_depth, lit, read_lens, solid_depth, view};
import package::gpu::share::share;
import package::view::camera::unforeshortened;
import package::view::light::shade::{is_buried, light, shaded, sky_at, sun_at};

struct Line {
  @builtin(position) position: vec4f,
  @location(0) @interpolate(flat) a: vec4f,
  @location(1) @interpolate(flat) b: vec4f,
  // Each colour comes with the sky at its end.
  @location(2) @interpolate(flat) first_colour: vec4f,
  @location(3) @interpolate(flat) last_colour: vec4f,
}

@vertex
fn vertex(corner: Corner) -> Line {
  let index = item_of(corner);
  let lens = read_lens();
  let segment = segment_at(lens, min(index, share.end - 1u));
  let along = segment.b.xy - segment.a.xy;
  let reach = max(segment.a.w, segment.b.w) * max(view.bead, 1.0) + 0.75;
  let span = clipped(lens, segment.a.xy, along, reach);
  let size = sqrt(max(dot(along, along), 1e-12));
  let ahead = select(along / size, vec2f(1.0, 0.0), size < 1e-3) * reach;
  let sides = sides_of(corner);
  let point = segment.a.xy + along * select(span.x, span.y, sides.x) + select(-ahead, ahead, sides.x);
  let position = clip_position(point + vec2f(-ahead.y, ahead.x) * select(-1.0, 1.0, sides.y));
  let shown = index < share.end && is_solid(segment) && span.x <= span.y;
  var sky = vec2f(0.0);
  if STAGED && light.shines != 0u {
    sky = vec2f(sky_at(unforeshortened(view.eye, segment.a.xyz)), sky_at(unforeshortened(view.eye, segment.b.xyz)));
  }
  let colours = mat2x4f(vec4f(colour_at(lens, segment.tones.x), sky.x), vec4f(colour_at(lens, segment.tones.y), sky.y));
  return Line(select(NOWHERE, position, shown), segment.a, segment.b, colours[0], colours[1]);
}

// A tube is the union of balls along its axis. This is the one that stands highest over a point.
fn highest_ball(line: Line, point: vec2f) -> f32 {
  let along = line.b - line.a;
  let offset = point - line.a.xy;
  let size = max(dot(along.xy, along.xy) - along.w * along.w, 1e-6);
  let lean = dot(offset, along.xy) + line.a.w * along.w;
  let rise = sqrt(max(line.a.w * line.a.w - dot(offset, offset) + lean * lean / size, 0.0));
  return saturate(lean / size + along.z * rise / sqrt(size * (size + along.z * along.z)));
}

fn sunlit(line: Line, point: vec2f, coverage: f32) -> Sample {
  let t = highest_ball(line, point);
  let axis = mix(line.a, line.b, t);
  let across = (point - axis.xy) / max(max(axis.w, distance(point, axis.xy)), 1e-6);
  let normal = select(vec3f(0.0, 0.0, 1.0), vec3f(across, sqrt(max(1.0 - dot(across, across), 0.0))), view.tube != 0u);
  let z = axis.z + normal.z * axis.w;
  let place = unforeshortened(view.eye, vec3f(point, z));
  if is_buried(place) { discard; }
  let own = mix(line.first_colour, line.last_colour, t);
  return sample_of(shaded(own.rgb, normal, sun_at(place), own.w, false), coverage, z);
}

fn sample_of(colour: vec3f, coverage: f32, z: f32) -> Sample {
  return Sample(vec4f(colour, 1.0) * coverage, select(fringe_depth(coverage), solid_depth(z), coverage >= 1.0));
}

@fragment
fn fragment(line: Line) -> Sample {
  let point = floor(line.position.xy) + view.corner + 0.5;
  let along = line.b.xy - line.a.xy;
  let t = saturate(dot(point - line.a.xy, along) / max(dot(along, along), 1e-12));
  let axis = line.a + (line.b - line.a) * t;
  let offset = point - axis.xy;
  let inside = max(axis.w - length(offset), view.bead * line.b.w - distance(point, line.b.xy));
  let coverage = saturate(inside + 0.5);
  if coverage <= 0.0 { discard; }
  if STAGED && light.shines != 0u { return sunlit(line, point, coverage); }

  var colour = mix(line.first_colour.rgb, line.last_colour.rgb, t);
  var z = axis.z;
  if view.tube != 0u {
    let across = offset / max(max(axis.w, length(offset)), 1e-6);
    let rise = sqrt(max(1.0 - dot(across, across), 1e-12));
    colour = lit(colour, vec3f(across, rise));
    z += rise * axis.w;
  }
  return sample_of(colour, coverage, z);
}
