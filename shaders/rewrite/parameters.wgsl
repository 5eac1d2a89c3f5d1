// Computes the parameters of each chunk's successors. table.ts supplies `produce`, which calls `put`.

var<storage, read> choices: array<u32>;
var<storage, read> lengths: array<Item>;
var<storage, read_write> next_values: array<f32>;
var<private> written: u32;

fn put(successor: u32, index: u32, value: f32) { next_values[(written + successor) * text.stride + index] = value; }

@compute @workgroup_size(GROUP)
fn main(thread: Thread) {
  let chunk = index_of(thread);
  if chunk >= text.chunks { return; }
  written = lengths[chunk].length;
  let end = end_of(chunk);
  for (var place = 0u; place < CHUNK; place++) {
    let i = chunk * CHUNK + place;
    if i >= end { break; }
    let rule = choices[i];
    if rule < FIRST_RULE {
      for (var k = 0u; k < text.letters[rule / 2u].z; k++) { put(0u, k, values[i * text.stride + k]); }
    } else {
      _ = matches(rule, i);
      produce(table[rule + ID], draw(pass_.key, i));
    }
    written += table[rule + LENGTH];
  }
}
