// Turns the total of a scan into an Extent. A list that overflows its room counts as empty, so that no later kernel
// reads half of one. The host hears of it, and starts again with more room.

import package::gpu::extent::Extent;

struct Admission { at: u32, room: u32 }

var<uniform> admission: Admission;
var<storage, read> totals: array<u32>;
var<storage, read_write> admitted: Extent;

@compute @workgroup_size(1)
fn main() {
  let total = totals[admission.at];
  admitted.length = select(0u, total, total <= admission.room);
}
