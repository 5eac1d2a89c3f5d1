// The nine small squares of a doubtful pixel, and its sixteen points. The CPU expands this file too.

import constants::{BY_MODULUS, CONTOURS, FRACTIONS, ISOTROPIC, PLOTS_ALL};
import package::core::trig::{greater, lesser, within};
import package::field::edges::coverage::{
  blend, fits, in_limits, least, mean_shares, most, plane_through, rule, share_up_to, shares_of, SOLID, unplotted
};
import package::field::look::hue_of;

// z in limits, and how far past the limit the orbit was after its last step and before it. These are 0 on a contour.
alias Shape = vec4f;

fn shape_of(point: vec4f) -> Shape {
  let z = in_limits(point);
  let before = lesser(point.w, 4.0 / (rule.per_limit * rule.per_limit)) * rule.per_limit * rule.per_limit;
  let sizes = vec2f(select(greater(z.x * z.x, z.y * z.y), dot(z, z), BY_MODULUS), before);
  return vec4f(z, select((sizes - 1.0) / (sizes + 1.0), vec2f(1.0, 0.0) - point.w, FRACTIONS));
}

// Whether one contour, and no other edge, parts four points.
fn on_contour(steps: vec4f) -> bool { return CONTOURS & (least(steps) > 0.0) & (most(steps) == least(steps) + 1.0); }

// It is positive outside the contour.
fn level_over(steps: vec4f, a: Shape, b: Shape, c: Shape, d: Shape) -> vec4f {
  return plane_through(select(vec4f(a.w, b.w, c.w, d.w), vec4f(a.z, b.z, c.z, d.z), steps == vec4f(least(steps))));
}

// About how far the angle of z moves from one point of a pixel to the next. Only a contour shows that it is little.
fn turning_of(a: vec4f, b: vec4f, c: vec4f, d: vec4f) -> f32 {
  let steps = vec4f(a.z, b.z, c.z, d.z);
  let level = level_over(steps, shape_of(a), shape_of(b), shape_of(c), shape_of(d));
  return select(0.0, select(0.75, lesser(2.0 * greater(level.y, level.z), 0.75), on_contour(steps)), ISOTROPIC);
}

fn hue_of_point(point: vec4f) -> vec3f { return hue_of(select(point.z, point.z + point.w, FRACTIONS)); }

// Among lines too fine for the lattice, a point takes their mean, and so cannot flicker.
fn colour_of_point(point: vec4f, hue: vec3f, turning: f32) -> vec4f {
  let z = in_limits(point);
  let depth = 1.0 - lesser(abs(z.x), abs(z.y));
  let rise = lesser((depth + 0.06) * (1.0 / 0.68), 1.0);
  let sharp = select(vec3f(0.0), vec3f(1.0, rise * rise * (3.0 - 2.0 * rise), 0.16 * depth * depth * depth), depth > 0.0);
  let size = sqrt(dot(z, z));
  let blurred = sharp + (mean_shares(size) - sharp) * within(0.5 * (size * turning - 1.0), 0.0, 1.0);
  return select(unplotted(point.z), blend(select(blurred, SOLID, PLOTS_ALL), hue), point.z > 0.0);
}

// What each corner counts for in a square that is no plane.
fn weights_of(steps: vec4f, a: Shape, b: Shape, c: Shape, d: Shape) -> vec4f {
  let level = level_over(steps, a, b, c, d);
  let share = 0.5 + share_up_to(level.x, level);
  let outside = steps == vec4f(least(steps));
  let count = dot(select(vec4f(0.0), vec4f(1.0), outside), vec4f(1.0));
  let parted = select(vec4f((1.0 - share) / greater(4.0 - count, 1.0)), vec4f(share / count), outside);
  return select(vec4f(0.25), parted, on_contour(steps));
}

// `mean` is the colours of its corners, by their weights.
fn square_of(steps: vec4f, a: Shape, b: Shape, c: Shape, d: Shape, hue: vec3f, mean: vec4f) -> vec4f {
  let x = plane_through(vec4f(a.x, b.x, c.x, d.x));
  let y = plane_through(vec4f(a.y, b.y, c.y, d.y));
  let is_plane = !PLOTS_ALL & (least(steps) == most(steps)) & (steps.x > 0.0) & fits(x, y, 4.0);
  return select(mean, blend(shares_of(x, y), hue), is_plane);
}

fn weighed(weights: vec4f, a: vec4f, b: vec4f, c: vec4f, d: vec4f) -> vec4f {
  return (weights.x * a + weights.w * d) + (weights.y * b + weights.z * c);
}
