// A binary tree of the least depth in each range of chunks. Depths are stored inverted, so that zero means empty.

import package::gpu::brackets::nesting::Nesting;
import package::gpu::share::share;
import package::gpu::thread::{GROUP, index_of, Thread};
import package::gpu::word::text;

var<storage, read> nestings: array<Nesting>;
var<storage, read> dips: array<i32>;
var<storage, read_write> minima: array<atomic<u32>>;

@compute @workgroup_size(GROUP)
fn main(thread: Thread) {
  let chunk = share.first + index_of(thread);
  if chunk >= share.end { return; }
  let inverted = ~u32(max(nestings[chunk].depth + dips[chunk], 0));
  // Whoever finds a node already as low stops: the thread that lowered it carries on to the root.
  for (var node = text.leaves + chunk; node > 0u; node >>= 1u) {
    if atomicMax(&minima[node], inverted) >= inverted { break; }
  }
}
