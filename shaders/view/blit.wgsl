// Copies a finished frame to a canvas or to a caller's texture, with one triangle. The frame is sRGB with straight alpha.

import constants::{DECODES, PREMULTIPLIES, SCALES};

struct Blit {
  // The frame's size, which may be less than its texture's.
  size: vec2u,
  // The frame's pixels to one of the target's.
  scale: vec2f,
}

var<uniform> blit: Blit;
var frame: texture_2d<f32>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
  return vec4f(vec2f(f32(index & 1u), f32(index >> 1u)) * 4.0 - 1.0, 0.0, 1.0);
}

// Premultiplied, so that a clear pixel lends no colour to its neighbours.
fn texel(place: vec2i) -> vec4f {
  let colour = textureLoad(frame, clamp(place, vec2i(0), vec2i(blit.size) - 1), 0);
  return vec4f(colour.rgb * colour.a, colour.a);
}

// At half the size, this is the mean of four pixels, which makes the next mipmap level.
fn bilinear(place: vec2f) -> vec4f {
  let corner = vec2i(floor(place - 0.5));
  let share = fract(place - 0.5);
  let above = mix(texel(corner), texel(corner + vec2i(1, 0)), share.x);
  let below = mix(texel(corner + vec2i(0, 1)), texel(corner + vec2i(1, 1)), share.x);
  let colour = mix(above, below, share.y);
  return vec4f(colour.rgb / max(colour.a, 1e-6), colour.a);
}

fn linear_from_srgb(colour: vec3f) -> vec3f {
  return select(pow((colour + 0.055) / 1.055, vec3f(2.4)), colour / 12.92, colour <= vec3f(0.04045));
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
  var colour: vec4f;
  if SCALES { colour = bilinear(position.xy * blit.scale); } else { colour = textureLoad(frame, vec2u(position.xy), 0); }
  if DECODES { colour = vec4f(linear_from_srgb(colour.rgb), colour.a); }
  return vec4f(colour.rgb * select(1.0, colour.a, PREMULTIPLIES), colour.a);
}
