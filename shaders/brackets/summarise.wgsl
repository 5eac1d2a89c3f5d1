// The nesting of each chunk by itself.

var<storage, read_write> nestings: array<Nesting>;
var<storage, read_write> dips: array<i32>;

@compute @workgroup_size(GROUP)
fn main(thread: Thread) {
  let chunk = index_of(thread);
  if chunk >= text.chunks { return; }
  var nesting = Nesting(0, 0, UNCUT, 0u);
  var height = 0;
  let end = end_of(chunk);
  for (var i = chunk * CHUNK; i < end; i++) {
    let letter = text.letters[symbol_at(i)];
    nesting = nest(nesting, nesting_of(letter.x, letter.y != 0u));
    height = max(height, nesting.depth - nesting.lowest);
  }
  nesting.slots = u32(height);
  nestings[chunk] = nesting;
  dips[chunk] = nesting.lowest;
}
