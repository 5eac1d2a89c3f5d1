// The nesting of each chunk by itself.

var<storage, read_write> nestings: array<Nesting>;
var<storage, read_write> dips: array<i32>;

@compute @workgroup_size(GROUP)
fn main(thread: Thread) {
  let chunk = index_of(thread);
  if chunk >= text.chunks { return; }
  var nesting = Nesting(0, 0, UNCUT, 0u);
  var highest = 0;
  let end = end_of(chunk);
  for (var k = 0u; k < CHUNK; k++) {
    let i = chunk * CHUNK + k;
    if i >= end { break; }
    let symbol = symbol_at(i);
    var cuts = false;
    if CUTS { cuts = text.letters[symbol].y != 0u; }
    nesting = nest(nesting, nesting_of(kind_of(symbol), cuts));
    highest = max(highest, nesting.depth);
  }
  nesting.slots = u32(highest - nesting.lowest);
  nestings[chunk] = nesting;
  dips[chunk] = nesting.lowest;
}
