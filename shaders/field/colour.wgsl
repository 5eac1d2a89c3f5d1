// Colours the cells of each pixel and averages them in linear light: the twin of src/field/colour.ts.

import constants::{DEPTH, PLOTTED, SMOOTH};
import package::field::look::{hue_of, look};
import package::gpu::thread::FOREVER;
import package::view::picture::put_pixel;

var<storage, read> cells: array<u32>;

fn colour_of(cell: u32) -> vec4f {
  let fraction = select(0.0, f32((cell >> 18u) & 127u) / 127.0, look.shading == SMOOTH);
  let hue = hue_of(f32(cell & (PLOTTED - 1u)) + fraction);
  // The rim of the plotting test is inked and its heart is lit, as an engraver would round a form.
  let depth = f32(cell >> 25u) / 127.0;
  let rounded = mix(look.ink.rgb, mix(hue, vec3f(1.0), 0.16 * depth * depth * depth), smoothstep(-0.06, 0.62, depth));
  let plotted = vec4f(select(hue, rounded, look.shading == DEPTH), 1.0);
  return select(select(look.background, plotted, (cell & PLOTTED) != 0u), look.stem, cell == 0u);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if any(id.xy >= look.size) { return; }
  var total = vec4f(0.0);
  let samples = look.samples;
  for (var y = 0u; y < FOREVER; y++) {
    let first = ((id.y * samples + y) * look.size.x + id.x) * samples;
    for (var x = 0u; x < FOREVER; x++) {
      total += colour_of(cells[first + x]);
      if x + 1u == samples { break; }
    }
    if y + 1u == samples { break; }
  }
  put_pixel(id.xy, total / f32(look.samples * look.samples));
}
