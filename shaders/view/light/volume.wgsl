// The volume that faces the sun; see Sun in src/view/light/light.ts. It starts with LAYERS numbers for each column:
// first the cover in each layer, and after the sweep the share of the sun that is stopped above it.

const LAYERS = 32u;

struct Parts {
  side: u32,
  // For each column: all that it stops, the same weighted by layer, and the blurred shadow.
  stopped: u32,
  depths: u32,
  ground: u32,
  // For each of LAYERS³ cells: the cover in it, and the share of the sky that it sees.
  haze: u32,
  sky: u32,
}

var<uniform> parts: Parts;

fn cell_index(cell: vec3u) -> u32 { return (cell.y * LAYERS + cell.x) * LAYERS + cell.z; }
