// A cube of voxels, x fastest and then y upwards; see src/field/solid/voxels.ts.

// After the voxels comes a flag for each block, set if anything lies in it or beside it.
const BLOCK = 4u;

struct Cube { side: u32, blocks: u32, peel: u32, is_ball: u32 }

var<uniform> cube: Cube;

fn block_index(block: vec3u) -> u32 {
  return cube.side * cube.side * cube.side + (block.z * cube.blocks + block.y) * cube.blocks + block.x;
}
