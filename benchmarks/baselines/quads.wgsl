// Lines as batched instanced quads: a pixel wide at least, with their true width as alpha. 4,096 to an instance.

struct Camera { scale: vec2f, offset: vec2f, size: vec2f, alpha: f32, count: u32 }

@group(0) @binding(0) var<uniform> camera: Camera;
@group(0) @binding(1) var<storage, read> ends: array<vec2f>;

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> @builtin(position) vec4f {
  let index = min(instance * 4096u + vertex / 4u, camera.count - 1u);
  let a = ends[3u * index] * camera.scale + camera.offset;
  let b = vec2f(ends[3u * index + 1u].y, ends[3u * index + 2u].x) * camera.scale + camera.offset;
  let across = normalize(vec2f(a.y - b.y, b.x - a.x)) * (f32(vertex & 2u) - 1.0) * 0.5;
  let point = select(a, b, (vertex & 1u) != 0u) + across;
  return vec4f((point / camera.size * 2.0 - 1.0) * vec2f(1.0, -1.0), 0.0, 1.0);
}

@fragment
fn fragment() -> @location(0) vec4f { return vec4f(0.2, 0.3, 0.1, 1.0) * camera.alpha; }
