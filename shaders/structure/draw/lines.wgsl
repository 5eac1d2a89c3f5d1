// Tapering lines with round ends, flat or shaded as tubes.

import package::structure::draw::quads::{clip_position, Corner, item_of, NOWHERE, Sample, sides_of};
import package::structure::draw::segment::{clipped, is_solid, segment_at};
import package::structure::draw::view::{colour_at, fringe_depth, lit, read_lens, solid_depth, view};
import package::gpu::share::share;

struct Line {
  @builtin(position) position: vec4f,
  @location(0) @interpolate(flat) a: vec4f,
  @location(1) @interpolate(flat) b: vec4f,
  @location(2) @interpolate(flat) first_colour: vec3f,
  @location(3) @interpolate(flat) last_colour: vec3f,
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
  return Line(select(NOWHERE, position, shown), segment.a, segment.b, colour_at(lens, segment.tones.x), colour_at(lens, segment.tones.y));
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

  var colour = mix(line.first_colour, line.last_colour, t);
  var z = axis.z;
  if view.tube != 0u {
    let across = offset / max(max(axis.w, length(offset)), 1e-6);
    let rise = sqrt(max(1.0 - dot(across, across), 1e-12));
    colour = lit(colour, vec3f(across, rise));
    z += rise * axis.w;
  }
  return Sample(vec4f(colour, 1.0) * coverage, select(fringe_depth(coverage), solid_depth(z), coverage >= 1.0));
}
