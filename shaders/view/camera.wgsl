// Perspective; the twin of src/view/camera.ts. An eye is its x and y, and one over its z.

import constants::NEAR;

// x, y, z and a radius.
fn foreshortened(eye: vec3f, point: vec4f) -> vec4f {
  let origin = vec4f(eye.xy, 0.0, 0.0);
  return origin + (point - origin) / (1.0 - min(point.z * eye.z, NEAR));
}

fn unforeshortened(eye: vec3f, point: vec3f) -> vec3f {
  let origin = vec3f(eye.xy, 0.0);
  return origin + (point - origin) / max(1.0 + point.z * eye.z, 1e-6);
}
