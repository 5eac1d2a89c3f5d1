// One word a thread.

import package::gpu::thread::{GROUP, index_of, Thread};

var<storage, read> source: array<u32>;
var<storage, read_write> copy: array<u32>;

@compute @workgroup_size(GROUP)
fn main(thread: Thread) {
  let i = index_of(thread);
  copy[i] = source[i];
}
