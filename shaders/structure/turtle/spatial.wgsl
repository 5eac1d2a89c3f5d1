// A rigid motion of space, with a unit quaternion. The turtle's own axes are x ahead, y to its left and z up.

import constants::{DRAW, MOVE, PITCH, ROLL, TURN};
import package::core::trig::cis_degrees;
import package::structure::turtle::commands::{Command, direction, program};

struct Frame { attitude: vec4f, place: vec3f }

fn still_frame() -> Frame { return Frame(vec4f(0.0, 0.0, 0.0, 1.0), vec3f(0.0)); }
fn place_of(frame: Frame) -> vec3f { return frame.place; }

fn first_frame() -> Frame {
  let half_ = direction(program.heading >> 1u);
  return Frame(vec4f(0.0, 0.0, half_.y, half_.x), vec3f(0.0));
}

fn compose_frames(a: Frame, b: Frame) -> Frame {
  let p = a.attitude;
  let q = b.attitude;
  let product = vec4f(p.w * q.xyz + q.w * p.xyz + cross(p.xyz, q.xyz), p.w * q.w - dot(p.xyz, q.xyz));
  let t = 2.0 * cross(p.xyz, b.place);
  // One Newton step keeps the length at 1.
  return Frame(product * (1.5 - 0.5 * dot(product, product)), a.place + (b.place + p.w * t + cross(p.xyz, t)));
}

fn moved(frame: Frame, command: Command, value: f32, depth: u32) -> Frame {
  let op = command.op;
  let axis = vec3f(f32(op == ROLL), f32(op == PITCH), f32(op == TURN));
  let half_ = cis_degrees(0.5 * value);
  let attitude = select(vec4f(0.0, 0.0, 0.0, 1.0), vec4f(axis * half_.y, half_.x), any(axis != vec3f(0.0)));
  return compose_frames(frame, Frame(attitude, vec3f(select(0.0, value, op == DRAW || op == MOVE), 0.0, 0.0)));
}
