// Averages each pixel's samples, and lays the thin lines' ink over them and the paper under them.

import constants::{SOLIDS, SPLATS, STAGED};
import package::structure::draw::view::{INK_UNIT, view};
import package::view::light::shade::paper_at;
import package::view::picture::put_pixel;

var solids: texture_2d<f32>;
var<storage, read> ink: array<vec4u>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let size = vec2u(view.size) / view.samples;
  if any(id.xy >= size) { return; }
  var colour = vec4f(0.0);
  if SOLIDS {
    for (var y = 0u; y < view.samples; y++) {
      for (var x = 0u; x < view.samples; x++) { colour += textureLoad(solids, id.xy * view.samples + vec2u(x, y), 0); }
    }
    colour /= f32(view.samples * view.samples);
  }
  if SPLATS {
    let total = vec4f(ink[id.y * size.x + id.x]) / INK_UNIT;
    let thin = total / max(total.a, 1.0);
    colour = thin + colour * (1.0 - thin.a);
  }
  var paper = view.background;
  if STAGED && colour.a < 1.0 { paper = paper_at(paper, view.eye, view.corner + (vec2f(id.xy) + 0.5) * f32(view.samples)); }
  put_pixel(id.xy, colour + paper * (1.0 - colour.a));
}
