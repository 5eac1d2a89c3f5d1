// Complex arithmetic in which no operation can overflow or divide by zero, because WGSL leaves those undefined.
// The GPU compiles this file, and src/field/compile/wasm expands it for the CPU, with the changes in double.wgsl.

import constants::{KEEPS_TINY, TOO_LARGE};
import package::core::trig::{cis_inexact, cis_turns, greater, lesser, part_turn, slip_of, TAU, turns_of, within};

// Two floats. A value too large for them is shrunk along its own direction.
alias Narrow = vec2f;
// xy·2^z, with |xy| near 1.
alias Wide = vec3f;
// log2 of the modulus, and the argument in turns.
alias Polar = vec2f;
// The exponents from and to which the terms of a sum rise together.
alias Lift = vec2f;

const LOG2E = 1.4426950408889634;
const LN2 = 0.6931471805599453;
// The exponent of zero, below that of every other value.
const ZERO_EXPONENT = -0x1p70f;
const HUGE = 0x1p60f;
const LARGEST_OFFSET = 0x1p48f;
// The exponents at which a narrow value is shrunk, held up, and held up within a sum.
const CEILING = 100.0;
const FLOOR = -100.0;
const CELLAR = -120.0;
// Two to this power is 0.
const VANISHING = -160.0;
// The least normal float, and a size whose square and inverse are still far from the ends of the range.
const TINY = 0x1p-126f;
const SLIGHT = 0x1p-60f;

// The power of two that brings a size into [1, 2), its exponent, and its inverse. They come from the float's own bits.
fn normaliser(size: f32) -> vec3f {
  let bits = bitcast<i32>(size) & 0x7f800000;
  return vec3f(bitcast<f32>(0x7f000000 - bits), f32(bits) * 0x1p-23f - 127.0, bitcast<f32>(bits));
}

fn size_of(z: vec2f) -> f32 { return greater(abs(z.x), abs(z.y)); }
fn signed_as(x: f32, like: f32) -> f32 { return select(x, -x, like < 0.0); }

fn add(a: Narrow, b: Narrow) -> Narrow { return a + b; }
fn sub(a: Narrow, b: Narrow) -> Narrow { return a - b; }
fn mul(a: Narrow, b: Narrow) -> Narrow { return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }
fn square(z: Narrow) -> Narrow { return vec2f((z.x - z.y) * (z.x + z.y), (z.x + z.x) * z.y); }
fn c_neg(z: Narrow) -> Narrow { return -z; }
fn c_conj(z: Narrow) -> Narrow { return vec2f(z.x, -z.y); }
fn c_reverse(z: Narrow) -> Narrow { return z.yx; }
fn c_re(z: Narrow) -> Narrow { return vec2f(z.x, 0.0); }
fn c_im(z: Narrow) -> Narrow { return vec2f(z.y, 0.0); }

// A test is 1 or 0.
fn c_negative(z: Narrow) -> Narrow { return vec2f(select(0.0, 1.0, z.x < 0.0), 0.0); }
fn holds(test: Narrow) -> bool { return test.x != 0.0; }
fn c_choose(test: bool, a: Narrow, b: Narrow) -> Narrow { return select(b, a, test); }
fn w_choose(test: bool, a: Wide, b: Wide) -> Wide { return select(b, a, test); }
fn one_of(a: bool, b: bool) -> bool { return a | b; }
fn only_if(test: bool, a: bool) -> bool { return test & a; }
fn only_if_not(test: bool, a: bool) -> bool { return !test & a; }

// Shrinks z along its direction, so that a power of it stays finite.
fn capped(z: Narrow, cap: f32) -> Narrow { return z * (cap / greater(size_of(z), cap)); }

fn c_mutant(size: Narrow) -> Narrow { return capped(size, LARGEST_OFFSET); }

fn c_scatter(size: Narrow, jitter: Narrow) -> Narrow {
  let a = c_mutant(size);
  return sqrt(dot(a, a)) * jitter;
}

// Scale first: |z|² leaves the range long before |z| does.
fn modulus_for_root(z: Narrow, size: f32) -> f32 {
  let scale = normaliser(size);
  let unit = z * scale.x;
  return scale.z * sqrt(dot(unit, unit) + SLIGHT);
}

fn root(z: Narrow) -> Narrow {
  let size = abs(z.x) + abs(z.y);
  let large = sqrt(0.5 * (modulus_for_root(z, size) + abs(z.x)) + 2.0 * TINY);
  let small = 0.5 * abs(z.y) / large;
  let upper = select(vec2f(large, small), vec2f(small, large), z.x < 0.0);
  return vec2f(select(upper.x, 0.0, size < TINY), signed_as(upper.y, z.y));
}

// z·2^exponent.
fn scaled(z: Narrow, exponent: f32) -> Wide {
  let size = size_of(z);
  let scale = normaliser(size);
  return select(vec3f(z * scale.x, within(exponent + scale.y, -HUGE, HUGE)), vec3f(0.0, 0.0, ZERO_EXPONENT), size < TINY);
}

fn widen(z: Narrow) -> Wide {
  let size = size_of(z);
  let scale = normaliser(size);
  return vec3f(z * scale.x, select(scale.y, ZERO_EXPONENT, size < TINY));
}

// Where a zero could cause a pole, a tiny value is held at the floor. Elsewhere it may vanish.
fn narrow(w: Wide) -> Narrow { return w.xy * exp2(within(w.z, select(VANISHING, FLOOR, KEEPS_TINY), CEILING)); }

// Were each term of a sum held at the floor, a negligible one could turn the sum round. So if all are under the
// floor they rise together, and otherwise they may sink further.
fn w_larger(a: Wide, b: Wide) -> Wide { return select(a, b, b.z > a.z); }
fn lift(largest: Wide) -> Lift { return select(vec2f(0.0), vec2f(largest.z, FLOOR), largest.z < FLOOR); }
fn lift_beside(rise: Lift, term: Narrow) -> Lift { return select(vec2f(0.0), rise, size_of(term) == 0.0); }
fn lifted(w: Wide, rise: Lift) -> Narrow { return w.xy * exp2(greater(lesser(w.z - rise.x, CEILING) + rise.y, CELLAR)); }
fn lowered(total: Narrow, rise: Lift) -> Wide { return scaled(total, rise.x - rise.y); }

// For a function that is the identity near 0, where its argument may be under the floor.
fn w_odd(value: Wide, argument: Wide) -> Wide { return select(value, argument, argument.z < -40.0); }

fn w_under(w: Wide, ceiling: f32) -> Wide { return vec3f(w.xy, lesser(w.z, ceiling)); }
// From step to step an exponent is held well short of HUGE, so that a power of the value still differs from the value.
fn carried(w: Wide) -> Wide { return vec3f(w.xy, select(within(w.z, -0x1p30f, 0x1p30f), w.z, w.z == ZERO_EXPONENT)); }
fn w_neg(w: Wide) -> Wide { return vec3f(-w.xy, w.z); }
fn w_conj(w: Wide) -> Wide { return vec3f(w.x, -w.y, w.z); }
fn w_reverse(w: Wide) -> Wide { return w.yxz; }
fn w_re(w: Wide) -> Wide { return scaled(vec2f(w.x, 0.0), w.z); }
fn w_im(w: Wide) -> Wide { return scaled(vec2f(w.y, 0.0), w.z); }
fn w_abs(w: Wide) -> Wide { return vec3f(select(sqrt(greater(dot(w.xy, w.xy), SLIGHT)), 0.0, size_of(w.xy) == 0.0), 0.0, w.z); }
fn w_mul(a: Wide, b: Wide) -> Wide { return scaled(mul(a.xy, b.xy), a.z + b.z); }
fn mantissa(w: Wide) -> Narrow { return w.xy; }
fn w_raised(power: Narrow, base: Wide, exponent: f32) -> Wide { return scaled(power, base.z * exponent); }

fn w_add(a: Wide, b: Wide) -> Wide {
  let swap = b.z > a.z;
  let large = select(a, b, swap);
  let small = select(b, a, swap);
  return scaled(large.xy + small.xy * exp2(greater(small.z - large.z, FLOOR)), large.z);
}

fn is_zero(w: Wide) -> bool { return dot(w.xy, w.xy) == 0.0; }
fn w_inverse(w: Wide) -> Wide { return vec3f(c_conj(w.xy) * (1.0 / greater(dot(w.xy, w.xy), SLIGHT)), -w.z); }

fn w_exp(z: Narrow) -> Wide { return vec3f(cis_inexact(z.y * (1.0 / TAU)), within(z.x, -HUGE, HUGE) * LOG2E); }

fn polar(w: Wide) -> Polar {
  let norm = dot(w.xy, w.xy);
  return vec2f(select(0.5 * log2(greater(norm, SLIGHT)) + w.z, ZERO_EXPONENT, norm == 0.0), turns_of(w.xy));
}

fn polar_exp(z: Narrow) -> Polar {
  let turns = z.y * (1.0 / TAU);
  let r = part_turn(turns);
  return vec2f(within(z.x, -HUGE, HUGE) * LOG2E, select(r, slip_of(0.25 * turns), r == 0.0));
}

fn polar_conj(p: Polar) -> Polar { return vec2f(p.x, select(-p.y, 0.5, p.y == 0.5)); }
fn polar_abs(p: Polar) -> Polar { return vec2f(p.x, 0.0); }
fn c_arg(p: Polar) -> Narrow { return vec2f(p.y * TAU, 0.0); }
fn log_pole(p: Polar) -> bool { return p.x == ZERO_EXPONENT; }
fn c_log(p: Polar) -> Narrow { return vec2f(greater(p.x, -2.0 * HUGE) * LN2, p.y * TAU); }

fn pow_pole(base: Polar, exponent: Narrow) -> bool { return log_pole(base) & (size_of(exponent) > 0.0) & (exponent.x <= 0.0); }

fn w_pow(base: Polar, exponent: Narrow) -> Wide {
  let w = capped(exponent, 0x1p50f);
  // Only the part of the angle that comes from the modulus is inexact.
  let twist = w.y * base.x * (LN2 / TAU);
  let unit = cis_turns(w.x * base.y + twist);
  let slip = slip_of(abs(twist) + greater(abs(w.x * base.y) - 64.0, 0.0));
  let size = within(w.x * base.x - w.y * base.y * (TAU * LOG2E), -HUGE, HUGE);
  let power = vec3f(select(unit, vec2f(slip), unit == vec2f(0.0)), size);
  return select(power, vec3f(0.0, 0.0, ZERO_EXPONENT), log_pole(base) & (size_of(exponent) > 0.0));
}

// The same for a constant real exponent of modest size.
fn w_pow_real(base: Polar, exponent: Narrow) -> Wide {
  let power = vec3f(cis_turns(exponent.x * base.y), within(exponent.x * base.x, -HUGE, HUGE));
  return select(power, vec3f(0.0, 0.0, ZERO_EXPONENT), log_pole(base) & (exponent.x != 0.0));
}

// Past this the hyperbolic functions are shrunk; regrow_* gives back the rest as an exponent. Past FLAT, tanh is ±1.
const STEEPEST = 68.0;
const FLAT = 40.0;
// Under this, sinh and log1p take their series, since the other form cancels.
const SERIES_REACH = 0.6;

// sinh(a)/a for u = a².
fn sinh_series(u: f32) -> f32 { return 1.0 + u * (1.0 / 6.0 + u * (1.0 / 120.0 + u * (1.0 / 5040.0))); }

// cosh x and sinh x.
fn hyperbolic(x: f32, cap: f32) -> vec2f {
  let a = lesser(abs(x), cap);
  let rising = exp2(a * LOG2E - 1.0);
  let falling = 0.25 / rising;
  return vec2f(rising + falling, signed_as(select(rising - falling, a * sinh_series(a * a), a < SERIES_REACH), x));
}

fn c_sinh(z: Narrow) -> Narrow { return hyperbolic(z.x, STEEPEST).yx * cis_inexact(z.y * (1.0 / TAU)); }
fn c_cosh(z: Narrow) -> Narrow { return hyperbolic(z.x, STEEPEST) * cis_inexact(z.y * (1.0 / TAU)); }
fn c_sin(z: Narrow) -> Narrow { return c_sinh(z.yx).yx; }
fn c_cos(z: Narrow) -> Narrow { return c_conj(c_cosh(z.yx)); }
fn regrow_by_re(value: Narrow, z: Narrow) -> Wide { return scaled(value, within(abs(z.x) - STEEPEST, 0.0, HUGE) * LOG2E); }
fn regrow_by_im(value: Narrow, z: Narrow) -> Wide { return regrow_by_re(value, z.yx); }

fn c_tanh(z: Narrow) -> Narrow {
  let h = hyperbolic(z.x, FLAT);
  let t = cis_inexact(z.y * (1.0 / TAU));
  return vec2f(h.x * h.y, t.x * t.y) * (1.0 / greater(h.y * h.y + t.x * t.x, SLIGHT));
}

fn c_tan(z: Narrow) -> Narrow { return c_tanh(z.yx).yx; }

// atanh(s)/s for u = s².
fn atanh_series(u: f32) -> f32 { return 1.0 + u * (1.0 / 3.0 + u * (0.2 + u * (1.0 / 7.0 + u * (1.0 / 9.0)))); }

// log(1 + x) for x ≥ 0. The built-in's error is absolute near 1.
fn log1p(x: f32) -> f32 {
  let s = x / (2.0 + x);
  return select(log2(1.0 + x) * LN2, 2.0 * s * atanh_series(s * s), x < SERIES_REACH);
}

// Past 2^FAR_OUT, the inverse functions have their asymptotic forms.
const FAR_OUT = 40.0;

// Kahan's (1987) forms, from √(1 − z) and √(1 + z): the real parts of asin and acos, and asin's imaginary part.
fn inverse_sines(w: Wide) -> vec3f {
  let z = narrow(w_under(w, FAR_OUT));
  let a = root(vec2f(1.0 - z.x, abs(z.y)));
  let b = root(vec2f(1.0 + z.x, abs(z.y)));
  let s = a.x * b.y + a.y * b.x;
  let rise = log1p(s + s * s / (1.0 + sqrt(1.0 + s * s))) + greater(w.z - FAR_OUT, 0.0) * LN2;
  return vec3f(TAU * turns_of(vec2f(dot(a, b), z.x)), 2.0 * TAU * turns_of(vec2f(b.x, a.x)), signed_as(rise, z.y));
}

fn c_asin(w: Wide) -> Narrow { return inverse_sines(w).xz; }
fn c_acos(w: Wide) -> Narrow { return c_conj(inverse_sines(w).yz); }

fn c_acosh(w: Wide) -> Narrow {
  let sines = inverse_sines(w);
  return vec2f(abs(sines.z), signed_as(sines.y, w.y));
}

// The squared distance from the nearer of ±i.
fn atan_gap(z: Narrow) -> f32 { return z.x * z.x + (abs(z.y) - 1.0) * (abs(z.y) - 1.0); }
fn atan_pole(w: Wide) -> bool { return atan_gap(narrow(w_under(w, FAR_OUT))) == 0.0; }

fn c_atan(w: Wide) -> Narrow {
  let z = narrow(w_under(w, FAR_OUT));
  let y = abs(z.y);
  let rise = 0.25 * log1p(4.0 * y / greater(atan_gap(z), SLIGHT * 0x1p-20f));
  return vec2f(0.5 * TAU * turns_of(vec2f((1.0 - y) * (1.0 + y) - z.x * z.x, 2.0 * z.x)), signed_as(rise, z.y));
}

// The rules of escape. A part over the limit has escaped, whatever the overflowing sum of squares turns out to be.
fn past_either(z: Narrow, limit: f32) -> bool { return size_of(z) > limit; }
fn past_modulus(z: Narrow, limit: f32) -> bool { return past_either(z, limit) | (dot(z, z) > limit * limit); }
fn past_both(z: Narrow, limit: f32) -> bool { return (lesser(abs(z.x), abs(z.y)) > limit) | past_either(z, TOO_LARGE); }

fn c_floor(z: Narrow) -> Narrow { return floor(z); }
// A large value has no fraction to lose.
fn w_floor(rounded: Narrow, argument: Wide) -> Wide { return select(widen(rounded), argument, argument.z > 56.0); }

// For solid fields; see src/field/arithmetic.ts.
fn c_modulus(z: Narrow) -> Narrow { return vec2f(sqrt(dot(z, z)), 0.0); }

fn c_unit(z: Narrow) -> Narrow {
  let size = size_of(z);
  let near = z * normaliser(greater(size, TINY)).x;
  return select(near / sqrt(greater(dot(near, near), SLIGHT)), vec2f(1.0, 0.0), size < TINY);
}

fn c_ending(a: Narrow, b: Narrow, rule: Narrow) -> Narrow {
  let limit = rule.x;
  let larger = size_of(a);
  let past = (greater(larger, size_of(b)) > limit) | ((rule.y == 0.0) & (dot(a, a) + dot(b, b) > limit * limit)) | (limit == 0.0);
  let median = lesser(greater(lesser(abs(a.x), abs(a.y)), lesser(larger, abs(b.x))), HUGE);
  return select(a, vec2f(median, greater(median, limit + limit)), past);
}

// For deep zooms. An exponent tells sizes apart to within an octave, which is all that these need.
fn w_exceeds(a: Wide, b: Wide, octaves: f32) -> bool { return a.z > b.z + octaves; }

fn c_exceeds(a: Narrow, b: Narrow, factor: f32) -> bool { return size_of(a) > size_of(b) * factor; }
fn c_larger(a: Narrow, b: Narrow) -> Narrow { return vec2f(greater(size_of(a), size_of(b)), 0.0); }
// A narrow value in the place of a wide one, from which `mantissa` takes it back.
fn unscaled(z: Narrow) -> Wide { return vec3f(z, 0.0); }

// A part too near the limit for f32 is put clearly on the side where it is known to be.
fn sided(x: f32, past: bool, limit: f32) -> f32 {
  return select(x, signed_as(limit * select(0.9998, 1.0002, past), x), abs(abs(x) - limit) < 0.0002 * limit);
}

fn c_sided(z: Narrow, x_past: bool, y_past: bool, limit: Narrow) -> Narrow {
  return vec2f(sided(z.x, x_past, limit.x), sided(z.y, y_past, limit.x));
}
