// The first and the last pass of a tree scan.

@compute @workgroup_size(GROUP)
fn main(thread: Thread) {
  let chunk = index_of(thread);
  if chunk >= text.chunks { return; }
  if EMIT {
    begin(chunk);
    _ = walk(chunk, start_of(chunk));
  } else {
    states[chunk] = walk(chunk, no_change());
  }
}
