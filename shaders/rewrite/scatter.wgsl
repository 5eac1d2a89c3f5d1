// Writes the successors of each chunk, up to four symbols at a time through a shift register.

var<storage, read> choices: array<u32>;
var<storage, read> lengths: array<Item>;
var<storage, read_write> next_word: array<u32>;
var<storage, read_write> edges: array<vec2u>;

@compute @workgroup_size(GROUP)
fn main(thread: Thread) {
  let chunk = index_of(thread);
  if chunk >= text.chunks { return; }
  let start = lengths[chunk].length;
  let end = end_of(chunk);
  let first_slot = start >> 2u;
  var slot = first_slot;
  var filled = (start & 3u) * 8u;
  var pending = 0u;
  var first_packed = 0u;
  var i = chunk * CHUNK;
  var source = 0u;
  var remaining = 0u;
  // One flat loop, so that threads with short and long successors stay in step.
  for (var turn = 0u; turn < FOREVER; turn++) {
    if (i >= end) & (remaining == 0u) { break; }
    if remaining == 0u {
      var rule: u32;
      if DIRECT { rule = 2u * symbol_at(i); } else { rule = choices[i]; }
      remaining = table[rule + LENGTH];
      source = table[rule + SUCCESSOR];
      i++;
    }
    let taken = select(4u, remaining, remaining < 4u);
    let piece = table[source];
    source++;
    remaining -= taken;
    pending |= piece << filled;
    let spill = select(piece >> (32u - filled), 0u, filled == 0u);
    filled += 8u * taken;
    if filled >= 32u {
      if slot == first_slot { first_packed = pending; } else { next_word[slot] = pending; }
      slot++;
      filled -= 32u;
      pending = spill;
    }
  }
  edges[chunk] = vec2u(first_packed, pending);
}
