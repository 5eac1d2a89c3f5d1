// What is kept of the orbit of a lattice point; src/field/edges/lattice.ts has the layout.

import constants::{BY_MODULUS, FRACTIONS};
import package::field::fraction::{fraction_of, squared_size};
import package::field::orbit::{field, orbit_of};

fn point_at(place: vec2u) -> vec4f {
  let end = orbit_of(place);
  var last = squared_size(end.before, BY_MODULUS);
  if FRACTIONS { last = fraction_of(last, squared_size(end.z, BY_MODULUS), field.limit); }
  return vec4f(end.z, select(select(0.0, f32(i32(end.n)), end.escaped), -1.0, end.pole), last);
}
