// The first and the last pass of a tree scan.

import client::{begin, no_change};
import constants::EMIT;
import package::gpu::brackets::tree::{can_walk, start_of, states, walk};
import package::gpu::share::share;
import package::gpu::thread::{GROUP, index_of, Thread};

@compute @workgroup_size(GROUP)
fn main(thread: Thread) {
  let chunk = share.first + index_of(thread);
  if (chunk >= share.end) | !can_walk() { return; }
  if EMIT {
    begin(chunk);
    _ = walk(chunk, start_of(chunk));
  } else {
    states[chunk] = walk(chunk, no_change());
  }
}
