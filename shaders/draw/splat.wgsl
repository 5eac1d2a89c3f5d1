// A compute rasteriser for lines thinner than a sample. Each leaves exactly its own area as ink, shared among the
// four nearest pixels, so dense detail keeps its tone and moves without shimmer. Integer sums have no order.

var depths: texture_2d<f32>;
// Red, green, blue and coverage for each pixel.
var<storage, read_write> ink: array<atomic<u32>>;

fn deposit(pixel: vec2i, amount: vec4f, dither: f32) {
  let size = vec2i(view.size) / i32(view.samples);
  let local = pixel - vec2i(view.corner) / i32(view.samples);
  if any(local < vec2i(0)) || any(local >= size) { return; }
  let at = 4u * u32(local.y * size.x + local.x);
  let units = vec4u(amount * INK_UNIT + dither);
  atomicAdd(&ink[at], units.x);
  atomicAdd(&ink[at + 1u], units.y);
  atomicAdd(&ink[at + 2u], units.z);
  atomicAdd(&ink[at + 3u], units.w);
}

// Whether the solid layer hides a point, judged in the middle of the pixel that takes the ink.
fn hidden(pixel: vec2i, z: f32) -> bool {
  if !OCCLUDES { return false; }
  let sample = pixel * i32(view.samples) + i32(view.samples / 2u) - vec2i(view.corner);
  return textureLoad(depths, clamp(sample, vec2i(0), vec2i(view.size) - 1), 0).x < solid_depth(z);
}

@compute @workgroup_size(GROUP)
fn main(thread: Thread) {
  let index = view.first + index_of(thread);
  if index >= view.end { return; }
  let segment = segment_at(index);
  let per_sample = 1.0 / f32(view.samples);
  let along = segment.b - segment.a;
  let size = length(along.xy) * per_sample;
  let span = clipped(segment.a.xy, along.xy, 2.0 * f32(view.samples));
  if is_solid(segment) || span.x > span.y { return; }

  let drops = clamp(ceil(size), 1.0, 1e7);
  let shade = select(1.0, TUBE_SHADE, view.tube != 0u);
  let colour = vec4f(colour_at(0.5 * (segment.tones.x + segment.tones.y)) * shade, 1.0);
  let last = min(ceil(span.y * drops), drops);
  for (var drop = floor(span.x * drops); drop < last; drop += 1.0) {
    let point = segment.a + along * ((drop + 0.5) / drops);
    let amount = colour * (2.0 * point.w * per_sample * size / drops);
    let place = point.xy * per_sample - 0.5;
    let pixel = vec2i(floor(place));
    let share = place - floor(place);
    // Rounding at random keeps the ink of drops too faint for one unit.
    let dither = unit_interval(draw(index, u32(drop))) * 0.99;
    for (var k = 0; k < 4; k++) {
      let side = vec2i(k & 1, k >> 1u);
      let weights = select(1.0 - share, share, side != vec2i(0));
      if !hidden(pixel + side, point.z) { deposit(pixel + side, amount * (weights.x * weights.y), dither); }
    }
  }
}
