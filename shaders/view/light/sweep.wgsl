// Follows the sunlight down each column.

import constants::{COVER_UNIT, OVERLAP};
import package::gpu::share::share;
import package::gpu::thread::{GROUP, index_of, Thread};
import package::view::light::volume::{cell_index, LAYERS, parts};

var<storage, read_write> cover: array<atomic<u32>>;

@compute @workgroup_size(GROUP)
fn main(thread: Thread) {
  let column = share.first + index_of(thread);
  if column >= share.end { return; }
  let cell = parts.haze + cell_index(vec3u(vec2u(column % parts.side, column / parts.side) / (parts.side / LAYERS), 0u));
  var stopped = 0.0;
  var depth = 0.0;
  for (var layer = 0u; layer < LAYERS; layer++) {
    let units = min(atomicExchange(&cover[column * LAYERS + layer], bitcast<u32>(stopped)), u32(COVER_UNIT));
    if units != 0u {
      atomicAdd(&cover[cell + layer], units);
      let lost = (1.0 - stopped) * min(f32(units) * (OVERLAP / COVER_UNIT), 1.0);
      stopped += lost;
      depth += lost * (f32(layer) + 0.5);
    }
  }
  atomicStore(&cover[parts.stopped + column], bitcast<u32>(stopped));
  atomicStore(&cover[parts.depths + column], bitcast<u32>(depth));
}
