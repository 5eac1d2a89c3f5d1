// Complex arithmetic in which no operation can overflow or divide by zero, because WGSL leaves those undefined.
// A narrow value is a vec2f. A wide value is a vec3f, xy·2^z with |xy| near 1. A polar value is a vec2f of
// log2 |z| and turns. src/field/compile/guard.ts chooses among them.

import constants::LEAST_EXPONENT;
import package::core::trig::{cis_inexact, cis_turns, greater, lesser, part_turn, TAU, turns_of, within};

const LOG2E = 1.4426950408889634;
const LN2 = 0.6931471805599453;
// The exponent of zero, below that of every other value.
const ZERO_EXPONENT = -0x1p70f;
const HUGE = 0x1p60f;

var<private> pole = false;

fn size_of(z: vec2f) -> f32 { return greater(abs(z.x), abs(z.y)); }

fn add(a: vec2f, b: vec2f) -> vec2f { return a + b; }
fn sub(a: vec2f, b: vec2f) -> vec2f { return a - b; }
fn mul(a: vec2f, b: vec2f) -> vec2f { return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }
fn square(z: vec2f) -> vec2f { return vec2f((z.x - z.y) * (z.x + z.y), (z.x + z.x) * z.y); }
fn c_neg(z: vec2f) -> vec2f { return -z; }
fn c_conj(z: vec2f) -> vec2f { return vec2f(z.x, -z.y); }
fn c_reverse(z: vec2f) -> vec2f { return z.yx; }
fn c_re(z: vec2f) -> vec2f { return vec2f(z.x, 0.0); }
fn c_im(z: vec2f) -> vec2f { return vec2f(z.y, 0.0); }

// Shrinks z along its direction, so that a power of it stays finite.
fn capped(z: vec2f, cap: f32) -> vec2f { return z * (cap / greater(size_of(z), cap)); }

fn root(z: vec2f) -> vec2f {
  // Scale first, by exponent bits: |z|² leaves f32's range long before the root does.
  let bits = bitcast<i32>(abs(z.x) + abs(z.y)) & 0x7f800000;
  let unit = z * bitcast<f32>(0x7f000000 - bits);
  let large = sqrt(0.5 * (bitcast<f32>(bits) * sqrt(dot(unit, unit) + 0x1p-60f) + abs(z.x)) + 0x1p-125f);
  let small = 0.5 * abs(z.y) / large;
  let upper = select(vec2f(large, small), vec2f(small, large), z.x < 0.0);
  return vec2f(select(upper.x, 0.0, bits == 0), select(upper.y, -upper.y, z.y < 0.0));
}

// z·2^exponent as a wide value. The scaling is by exponent bits, so it is exact.
fn scaled(z: vec2f, exponent: f32) -> vec3f {
  let bits = bitcast<i32>(size_of(z)) & 0x7f800000;
  let total = within(exponent + (f32(bits) * 0x1p-23f - 127.0), -HUGE, HUGE);
  return select(vec3f(z * bitcast<f32>(0x7f000000 - bits), total), vec3f(0.0, 0.0, ZERO_EXPONENT), bits == 0);
}

fn widen(z: vec2f) -> vec3f {
  let bits = bitcast<i32>(size_of(z)) & 0x7f800000;
  return vec3f(z * bitcast<f32>(0x7f000000 - bits), select(f32(bits) * 0x1p-23f - 127.0, ZERO_EXPONENT, bits == 0));
}

fn narrow(w: vec3f) -> vec2f { return w.xy * exp2(within(w.z, LEAST_EXPONENT, 100.0)); }

// Were each term of a sum held at the floor of `narrow`, a negligible one could turn the sum round. So if all are
// under the floor they rise together, from the exponent lift.x to lift.y, and otherwise they may sink further.
fn w_larger(a: vec3f, b: vec3f) -> vec3f { return select(a, b, b.z > a.z); }
fn lift(largest: vec3f) -> vec2f { return select(vec2f(0.0), vec2f(largest.z, -100.0), largest.z < -100.0); }
fn lift_beside(lift: vec2f, term: vec2f) -> vec2f { return select(vec2f(0.0), lift, (term.x == 0.0) & (term.y == 0.0)); }
fn lifted(w: vec3f, lift: vec2f) -> vec2f { return w.xy * exp2(greater(lesser(w.z - lift.x, 100.0) + lift.y, -120.0)); }

// For a function that is the identity near 0, where its argument may be under the floor.
fn w_odd(value: vec3f, argument: vec3f) -> vec3f { return select(value, argument, argument.z < -40.0); }

fn w_under(w: vec3f, ceiling: f32) -> vec3f { return vec3f(w.xy, lesser(w.z, ceiling)); }
fn w_neg(w: vec3f) -> vec3f { return vec3f(-w.xy, w.z); }
fn w_conj(w: vec3f) -> vec3f { return vec3f(w.x, -w.y, w.z); }
fn w_reverse(w: vec3f) -> vec3f { return w.yxz; }
fn w_re(w: vec3f) -> vec3f { return scaled(vec2f(w.x, 0.0), w.z); }
fn w_im(w: vec3f) -> vec3f { return scaled(vec2f(w.y, 0.0), w.z); }
fn w_abs(w: vec3f) -> vec3f { return vec3f(select(sqrt(greater(dot(w.xy, w.xy), 0x1p-20f)), 0.0, size_of(w.xy) == 0.0), 0.0, w.z); }
fn w_mul(a: vec3f, b: vec3f) -> vec3f { return scaled(mul(a.xy, b.xy), a.z + b.z); }
fn mantissa(w: vec3f) -> vec2f { return w.xy; }
fn w_raised(power: vec2f, base: vec3f, exponent: f32) -> vec3f { return scaled(power, base.z * exponent); }

fn w_add(a: vec3f, b: vec3f) -> vec3f {
  let swap = b.z > a.z;
  let large = select(a, b, swap);
  let small = select(b, a, swap);
  return scaled(large.xy + small.xy * exp2(greater(small.z - large.z, -100.0)), large.z);
}

fn w_inverse(w: vec3f) -> vec3f {
  let norm = dot(w.xy, w.xy);
  pole |= norm == 0.0;
  return vec3f(c_conj(w.xy) * (1.0 / greater(norm, 0x1p-20f)), -w.z);
}

fn w_exp(z: vec2f) -> vec3f { return vec3f(cis_inexact(z.y * (1.0 / TAU)), within(z.x, -HUGE, HUGE) * LOG2E); }

fn polar(w: vec3f) -> vec2f {
  let norm = dot(w.xy, w.xy);
  return vec2f(select(0.5 * log2(greater(norm, 0x1p-20f)) + w.z, ZERO_EXPONENT, norm == 0.0), turns_of(w.xy));
}

fn polar_exp(z: vec2f) -> vec2f {
  let turns = z.y * (1.0 / TAU);
  let r = part_turn(turns);
  return vec2f(within(z.x, -HUGE, HUGE) * LOG2E, select(r, lesser(abs(turns) * 0x1p-25f, 0.1), r == 0.0));
}

fn polar_conj(p: vec2f) -> vec2f { return vec2f(p.x, select(-p.y, 0.5, p.y == 0.5)); }
fn c_arg(p: vec2f) -> vec2f { return vec2f(p.y * TAU, 0.0); }

fn c_log(p: vec2f) -> vec2f {
  pole |= p.x == ZERO_EXPONENT;
  return vec2f(greater(p.x, -2.0 * HUGE) * LN2, p.y * TAU);
}

fn w_pow(base: vec2f, exponent: vec2f) -> vec3f {
  let w = capped(exponent, 0x1p50f);
  let zero = (base.x == ZERO_EXPONENT) & (size_of(w) > 0.0);
  pole |= zero & (w.x <= 0.0);
  // Only the part of the angle that comes from the modulus is inexact.
  let twist = w.y * base.x * (LN2 / TAU);
  let unit = cis_turns(w.x * base.y + twist);
  let slip = lesser(abs(twist) * 0x1p-23f + greater(abs(w.x * base.y) - 64.0, 0.0) * 0x1p-23f, 0.1);
  let size = within(w.x * base.x - w.y * base.y * (TAU * LOG2E), -HUGE, HUGE);
  return select(vec3f(select(unit, vec2f(slip), unit == vec2f(0.0)), size), vec3f(0.0, 0.0, ZERO_EXPONENT), zero);
}

// The same for a constant real exponent of modest size.
fn w_pow_real(base: vec2f, exponent: vec2f) -> vec3f {
  let zero = (base.x == ZERO_EXPONENT) & (exponent.x != 0.0);
  pole |= zero & (exponent.x < 0.0);
  let size = within(exponent.x * base.x, -HUGE, HUGE);
  return select(vec3f(cis_turns(exponent.x * base.y), size), vec3f(0.0, 0.0, ZERO_EXPONENT), zero);
}

// Past this the hyperbolic functions are shrunk; regrow_* gives back the rest as an exponent.
const STEEPEST = 68.0;

// cosh x and sinh x.
fn hyperbolic(x: f32, cap: f32) -> vec2f {
  let a = lesser(abs(x), cap);
  let rising = exp2(a * LOG2E - 1.0);
  let falling = 0.25 / rising;
  // Near 0 the difference cancels, so take the series.
  let u = a * a;
  let series = a * (1.0 + u * (1.0 / 6.0 + u * (1.0 / 120.0 + u * (1.0 / 5040.0))));
  let odd = select(rising - falling, series, a < 0.6);
  return vec2f(rising + falling, select(odd, -odd, x < 0.0));
}

fn c_sinh(z: vec2f) -> vec2f { return hyperbolic(z.x, STEEPEST).yx * cis_inexact(z.y * (1.0 / TAU)); }
fn c_cosh(z: vec2f) -> vec2f { return hyperbolic(z.x, STEEPEST) * cis_inexact(z.y * (1.0 / TAU)); }
fn c_sin(z: vec2f) -> vec2f { return c_sinh(z.yx).yx; }
fn c_cos(z: vec2f) -> vec2f { return c_conj(c_cosh(z.yx)); }
fn regrow_by_re(value: vec2f, z: vec2f) -> vec3f { return scaled(value, within(abs(z.x) - STEEPEST, 0.0, HUGE) * LOG2E); }
fn regrow_by_im(value: vec2f, z: vec2f) -> vec3f { return regrow_by_re(value, z.yx); }

fn c_tanh(z: vec2f) -> vec2f {
  let h = hyperbolic(z.x, 40.0);
  let t = cis_inexact(z.y * (1.0 / TAU));
  return vec2f(h.x * h.y, t.x * t.y) * (1.0 / greater(h.y * h.y + t.x * t.x, 0x1p-60f));
}

fn c_tan(z: vec2f) -> vec2f { return c_tanh(z.yx).yx; }

// log(1 + x) for x ≥ 0. The built-in's error is absolute near 1, so small x takes the series of 2·atanh.
fn log1p(x: f32) -> f32 {
  let s = x / (2.0 + x);
  let u = s * s;
  let series = 2.0 * s * (1.0 + u * (1.0 / 3.0 + u * (0.2 + u * (1.0 / 7.0 + u * (1.0 / 9.0)))));
  return select(log2(1.0 + x) * LN2, series, x < 0.6);
}

// Kahan's (1987) forms, from √(1 − z) and √(1 + z): the real parts of asin and acos, and asin's imaginary part.
fn inverse_sines(w: vec3f) -> vec3f {
  let z = narrow(vec3f(w.xy, lesser(w.z, 40.0)));
  let a = root(vec2f(1.0 - z.x, abs(z.y)));
  let b = root(vec2f(1.0 + z.x, abs(z.y)));
  let s = a.x * b.y + a.y * b.x;
  let rise = log1p(s + s * s / (1.0 + sqrt(1.0 + s * s))) + greater(w.z - 40.0, 0.0) * LN2;
  return vec3f(TAU * turns_of(vec2f(dot(a, b), z.x)), 2.0 * TAU * turns_of(vec2f(b.x, a.x)), select(rise, -rise, z.y < 0.0));
}

fn c_asin(w: vec3f) -> vec2f { return inverse_sines(w).xz; }
fn c_acos(w: vec3f) -> vec2f { return c_conj(inverse_sines(w).yz); }

fn c_atan(w: vec3f) -> vec2f {
  let z = narrow(vec3f(w.xy, lesser(w.z, 40.0)));
  let y = abs(z.y);
  let gap = z.x * z.x + (y - 1.0) * (y - 1.0);
  pole |= gap == 0.0;
  let rise = 0.25 * log1p(4.0 * y / greater(gap, 0x1p-80f));
  return vec2f(0.5 * TAU * turns_of(vec2f((1.0 - y) * (1.0 + y) - z.x * z.x, 2.0 * z.x)), select(rise, -rise, z.y < 0.0));
}
