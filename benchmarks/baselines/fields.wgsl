// A field with WGSL's built-in functions and no guards. The benchmark adds `formula`.

import client::formula;

struct Field { window: vec4f, v: vec2f, limit: f32, side: u32 }

var<uniform> field: Field;
var<storage, read_write> types: array<i32>;

fn cmul(a: vec2f, b: vec2f) -> vec2f { return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }
fn conj(z: vec2f) -> vec2f { return vec2f(z.x, -z.y); }
fn reverse(z: vec2f) -> vec2f { return z.yx; }
fn cdiv(a: vec2f, b: vec2f) -> vec2f { return cmul(a, conj(b)) / dot(b, b); }
fn cabs(z: vec2f) -> vec2f { return vec2f(length(z), 0.0); }
fn cexp(z: vec2f) -> vec2f { return exp(z.x) * vec2f(cos(z.y), sin(z.y)); }
fn clog(z: vec2f) -> vec2f { return vec2f(0.5 * log(dot(z, z)), atan2(z.y, z.x)); }
fn cpow(z: vec2f, w: vec2f) -> vec2f { return select(cexp(cmul(w, clog(z))), vec2f(0.0), dot(z, z) == 0.0); }
fn csin(z: vec2f) -> vec2f { return vec2f(sin(z.x) * cosh(z.y), cos(z.x) * sinh(z.y)); }
fn ccos(z: vec2f) -> vec2f { return vec2f(cos(z.x) * cosh(z.y), -sin(z.x) * sinh(z.y)); }
fn ctan(z: vec2f) -> vec2f { return vec2f(sin(2.0 * z.x), sinh(2.0 * z.y)) / (cos(2.0 * z.x) + cosh(2.0 * z.y)); }
fn ctanh(z: vec2f) -> vec2f { return ctan(z.yx).yx; }

// The exponent is a constant, so the compiler keeps only the products that it needs.
fn whole_power(z: vec2f, n: u32) -> vec2f {
  let z2 = cmul(z, z);
  let z4 = cmul(z2, z2);
  let z8 = cmul(z4, z4);
  let z16 = cmul(z8, z8);
  var result = vec2f(1.0, 0.0);
  if (n & 1u) != 0u { result = z; }
  if (n & 2u) != 0u { if (n & 1u) == 0u { result = z2; } else { result = cmul(result, z2); } }
  if (n & 4u) != 0u { if (n & 3u) == 0u { result = z4; } else { result = cmul(result, z4); } }
  if (n & 8u) != 0u { result = cmul(result, z8); }
  if (n & 16u) != 0u { result = cmul(result, z16); }
  if (n & 32u) != 0u { result = cmul(result, cmul(z16, z16)); }
  return result;
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  var z = mix(field.window.xw, field.window.yz, (vec2f(id.xy) + 0.5) / f32(field.side));
  var kind = 0;
  for (var n = 1; n <= 30; n++) {
    z = formula(z, field.v);
    if !(dot(z, z) <= field.limit * field.limit) {
      kind = select(-1, n, any(abs(z) < vec2f(field.limit)));
      break;
    }
  }
  types[id.y * field.side + id.x] = kind;
}
