// The arithmetic of rules: the twin of src/expression/real.ts. Operands are within ±OVERFLOW, so products fit f32.

import package::core::random::{draw, unit_interval};
import package::core::trig::{cis_degrees, cis_turns, turns_of};

const OVERFLOW = 0x1p60f;

fn finite(x: f32) -> f32 { return clamp(x, -OVERFLOW, OVERFLOW); }
fn near(a: f32, b: f32) -> bool {
  let size = max(abs(a), abs(b));
  return abs(a - b) <= min(max(1e-5 * size, min(2e-4 * size, 3e-6)), 1e-3);
}

// a/b rounded to nearest. A GPU's own quotient may be off by 2.5 units, so that 21/7 is not 3. Here it is only the
// first guess at the quotient of the mantissas, which the exact remainder corrects. The result must not overflow.
fn divided(a: f32, b: f32) -> f32 {
  let bits = bitcast<vec2i>(abs(vec2f(a, b)));
  let mantissas = (bits & vec2i(0x7fffff)) | vec2i(0x800000);
  let doubled = mantissas.x < mantissas.y;
  let top = select(mantissas.x, 2 * mantissas.x, doubled);
  let inverse = 1.0 / f32(mantissas.y);
  var quotient = i32(f32(top) * inverse * 0x1p23f);
  quotient += i32(round(f32((top << 23u) - quotient * mantissas.y) * inverse));
  let twice_left = 2 * ((top << 23u) - quotient * mantissas.y);
  quotient += i32(twice_left > mantissas.y) - i32(twice_left < -mantissas.y);
  let exponent = (bits.x >> 23u) - (bits.y >> 23u) + 126 - i32(doubled);
  let size = select(bitcast<f32>((max(exponent, 0) << 23u) + quotient), 0.0, (exponent < 0) | (bits.x < 0x800000));
  return select(size, -size, (a < 0.0) != (b < 0.0));
}

// A result within rounding of a short decimal becomes that decimal, so that steps of 0.01 never drift.
fn mended(x: f32, size: f32) -> f32 {
  let scale = select(select(1e5, 1e4, size >= 1.0), select(1e3, 1e2, size >= 100.0), size >= 10.0);
  let decimal = divided(round(x * scale), scale);
  return select(x, decimal, (x != floor(x)) & (size < 1e3) & (abs(x - decimal) < 6e-7 * size));
}
fn snapped(x: f32) -> f32 { return select(x, round(x), near(x, round(x))); }

fn minus(a: f32, b: f32) -> f32 { return select(mended(finite(a - b), max(abs(a), abs(b))), 0.0, near(a, b)); }
fn plus(a: f32, b: f32) -> f32 { return minus(a, -b); }
fn times(a: f32, b: f32) -> f32 { return finite(a * b); }

fn over(a: f32, b: f32) -> f32 {
  let size = max(max(abs(b), abs(a) * 0x1p-61f), 0x1p-120f);
  return select(finite(divided(a, select(size, -size, b < 0.0))), OVERFLOW, b == 0.0);
}

fn remainder(a: f32, b: f32) -> f32 { return select(minus(a, b * trunc(snapped(over(a, b)))), OVERFLOW, b == 0.0); }

fn power(a: f32, b: f32) -> f32 {
  let whole = b == round(b);
  let magnitude = b * log2(max(abs(a), 0x1p-120f));
  var size = exp2(clamp(magnitude, -120.0, 60.0));
  // Small whole powers are multiplied out, so that 3^10 is an exact integer.
  if whole && abs(b) < 256.0 && abs(magnitude) < 59.0 {
    size = 1.0;
    for (var bit = 128u; bit > 0u; bit >>= 1u) { size *= size * select(1.0, abs(a), (u32(abs(b)) & bit) != 0u); }
    size = select(size, over(1.0, size), b < 0.0);
  }
  if a == 0.0 { return select(select(OVERFLOW, 1.0, b == 0.0), 0.0, b > 0.0); }
  if a > 0.0 { return size; }
  return select(OVERFLOW, select(size, -size, fract(b * 0.5) != 0.0), whole);
}

fn untrue(a: f32) -> f32 { return f32(a == 0.0); }
fn both(a: f32, b: f32) -> f32 { return f32((a != 0.0) & (b != 0.0)); }
fn either(a: f32, b: f32) -> f32 { return f32((a != 0.0) | (b != 0.0)); }
fn equal(a: f32, b: f32) -> f32 { return f32(near(a, b)); }
fn unequal(a: f32, b: f32) -> f32 { return f32(!near(a, b)); }
fn less(a: f32, b: f32) -> f32 { return f32((a < b) & !near(a, b)); }
fn at_most(a: f32, b: f32) -> f32 { return f32((a < b) | near(a, b)); }
fn more(a: f32, b: f32) -> f32 { return less(b, a); }
fn at_least(a: f32, b: f32) -> f32 { return at_most(b, a); }

fn sine(a: f32) -> f32 { return cis_degrees(a).y; }
fn cosine(a: f32) -> f32 { return cis_degrees(a).x; }
fn tangent(a: f32) -> f32 { return over(sine(a), cosine(a)); }
fn bearing(y: f32, x: f32) -> f32 { return 360.0 * turns_of(vec2f(x, y)); }
fn arctangent(a: f32) -> f32 { return bearing(a, 1.0); }
fn square_root(a: f32) -> f32 { return select(select(OVERFLOW, 0.0, a == 0.0), sqrt(max(a, 0x1p-120f)), a > 0.0); }
fn arcsine(a: f32) -> f32 { return select(bearing(a, square_root((1.0 - a) * (1.0 + a))), OVERFLOW, abs(a) > 1.0); }
fn arccosine(a: f32) -> f32 { return select(bearing(square_root((1.0 - a) * (1.0 + a)), a), OVERFLOW, abs(a) > 1.0); }
fn exponential(a: f32) -> f32 { return exp2(clamp(a * 1.442695041, -120.0, 60.0)); }
fn logarithm(a: f32) -> f32 { return select(OVERFLOW, select(log(max(a, 0x1p-120f)), 0.0, a == 1.0), a > 0.0); }

fn round_down(a: f32) -> f32 { return floor(snapped(a)); }
fn round_up(a: f32) -> f32 { return ceil(snapped(a)); }
fn round_in(a: f32) -> f32 { return trunc(snapped(a)); }
fn round_off(a: f32) -> f32 { return floor(snapped(a + 0.5)); }

fn gamma(key: u32, shape: f32) -> f32 {
  var total = 0.0;
  for (var k = 0u; k < u32(clamp(round(shape), 1.0, 64.0)); k++) { total -= log(unit_interval(draw(key, k))); }
  return max(total, 1e-9);
}

fn ran(key: u32, a: f32) -> f32 { return a * unit_interval(key); }
fn bran(key: u32, a: f32, b: f32) -> f32 { return 1.0 / (1.0 + gamma(draw(key, 1u), b) / gamma(draw(key, 0u), a)); }

fn nran(key: u32, a: f32, b: f32) -> f32 {
  return finite(a + b * sqrt(2.0 * gamma(key, 1.0)) * cis_turns(unit_interval(draw(key, 1u))).x);
}
