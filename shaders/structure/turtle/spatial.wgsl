// A rigid motion of space, with a unit quaternion. The turtle's own axes are x ahead, y to its left and z up.
// An ABSOLUTE frame is where the turtle truly is, so it can also bend and level; see src/structure/turtle/state.ts.

import constants::{ABSOLUTE, ALIGNED, DRAW, ELASTICITY, LEVEL, MOVE, PITCH, ROLL, TURN};
import package::core::trig::{cis_degrees, cis_turns, TAU, turns_of};
import package::structure::turtle::commands::{Command, direction, program};

struct Frame { attitude: vec4f, place: vec3f, elasticity: f32 }

fn still_frame() -> Frame { return Frame(vec4f(0.0, 0.0, 0.0, 1.0), vec3f(0.0), 0.0); }
fn place_of(frame: Frame) -> vec3f { return frame.place; }

fn first_frame() -> Frame {
  let half_ = direction(program.heading >> 1u);
  return Frame(vec4f(0.0, 0.0, half_.y, half_.x), vec3f(0.0), program.tropism.w);
}

fn turned_by(p: vec4f, v: vec3f) -> vec3f {
  let t = 2.0 * cross(p.xyz, v);
  return v + p.w * t + cross(p.xyz, t);
}

fn compose_frames(a: Frame, b: Frame) -> Frame {
  let p = a.attitude;
  let q = b.attitude;
  let product = vec4f(p.w * q.xyz + q.w * p.xyz + cross(p.xyz, q.xyz), p.w * q.w - dot(p.xyz, q.xyz));
  // One Newton step keeps the length at 1.
  return Frame(product * (1.5 - 0.5 * dot(product, product)), a.place + turned_by(p, b.place), a.elasticity);
}

// The axis, in the turtle's own terms, and the turns about it by which a line bends or `$` rolls.
fn leaning(frame: Frame, command: Command) -> vec4f {
  let levels = command.op == LEVEL;
  let pull = turned_by(frame.attitude * vec4f(-1.0, -1.0, -1.0, 1.0), select(program.tropism.xyz, vec3f(0.0, 1.0, 0.0), levels));
  let torque = length(pull.yz);
  var turns = frame.elasticity * torque / TAU;
  if levels { turns = turns_of(vec2f(pull.z, select(-pull.y, 0.0, abs(pull.y) < ALIGNED * -pull.z))); }
  let axis = select(vec3f(0.0, -pull.z, pull.y) / max(torque, ALIGNED), vec3f(1.0, 0.0, 0.0), levels);
  return vec4f(axis, select(turns * command.weight, 0.0, torque < ALIGNED));
}

fn moved(frame: Frame, command: Command, value: f32, depth: u32) -> Frame {
  let op = command.op;
  var axis = vec3f(f32(op == ROLL), f32(op == PITCH), f32(op == TURN));
  var half_ = cis_degrees(0.5 * value);
  if ABSOLUTE && (op == DRAW || op == LEVEL) {
    let lean = leaning(frame, command);
    axis = lean.xyz;
    half_ = cis_turns(0.5 * lean.w);
  }
  let attitude = select(vec4f(0.0, 0.0, 0.0, 1.0), vec4f(axis * half_.y, half_.x), any(axis != vec3f(0.0)));
  var next = compose_frames(frame, Frame(attitude, vec3f(select(0.0, value, op == DRAW || op == MOVE), 0.0, 0.0), 0.0));
  if ABSOLUTE { next.elasticity = select(frame.elasticity, command.keep * frame.elasticity + value, op == ELASTICITY); }
  return next;
}
