// Paints a solid field on the CPU; the twin of cast.wgsl and paint.wgsl in shaders/field/solid/.
import { encode, rampAt } from '../../core/colour';
import { clamp, mix, type Region } from '../../core/geometry';
import { NEAR, rowsToWorld } from '../../view/camera';
import { volumeOnCpu } from '../../view/light/cpu';
import { LAYERS } from '../../view/light/light';
import { Shading } from '../../view/light/shade';
import { Marcher } from './march';
import { LEVEL, type SolidView } from './view';

export function shadeOnCpu(voxels: Uint32Array, { cube, cut, light: { sun } }: SolidView): Float32Array {
  const marcher = new Marcher(voxels, cube, cut);
  const { side, camera } = sun;
  const rows = rowsToWorld(camera);
  const thickness = side / camera.scale / LAYERS;
  marcher.way.set(rows.map((row) => -row[2] * camera.scale));
  return volumeOnCpu(sun, (block) => {
    for (let y = 0; y < side; y++) {
      for (let x = 0; x < side; x++) {
        for (let k = 0; k < 3; k++)
          marcher.start[k] = rows[k][0] * (x + 0.5) + rows[k][1] * (y + 0.5) + (rows[k][2] * side) / 2 + rows[k][3];
        for (let layer = 0, t; (t = marcher.firstHit(layer * thickness)) < Infinity; layer++) {
          layer = Math.max(layer, Math.floor(t / thickness));
          block(x, y, (0.5 - (layer + 0.5) / LAYERS) * side, 1);
        }
      }
    }
  });
}

class Painter {
  readonly colour = new Float64Array(4);
  private readonly marcher: Marcher;
  private readonly shading: Shading;
  private readonly rows: number[][];
  private readonly outward = new Float64Array(3);

  constructor(
    voxels: Uint32Array,
    shade: Float32Array,
    private readonly view: SolidView,
  ) {
    this.marcher = new Marcher(voxels, view.cube, view.cut);
    this.shading = new Shading(view.light, shade);
    this.rows = rowsToWorld(view.camera);
  }

  private findColour(x: number, y: number, z: number): void {
    const { colour } = this;
    const { ramp, start, stride, stem } = this.view.look;
    let all = 0;
    let typed = 0;
    let types = 0;
    for (let corner = 0; corner < 8; corner++) {
      const i = Math.floor(x - 0.5) + (corner & 1);
      const j = Math.floor(y - 0.5) + ((corner >> 1) & 1);
      const k = Math.floor(z - 0.5) + (corner >> 2);
      const voxel = this.marcher.voxelAt(i, j, k);
      const weight =
        (1 - Math.abs(x - 0.5 - i)) * (1 - Math.abs(y - 0.5 - j)) * (1 - Math.abs(z - 0.5 - k)) * (voxel & 255);
      const own = weight * (1 - ((voxel >> 8) & 255) / 255);
      all += weight;
      typed += own;
      types += (own * (voxel >>> 16)) / 16;
    }
    const half = this.view.cube.side / 2;
    const inwards = 1 - Math.sqrt((x - half) ** 2 + (y - half) ** 2 + (z - half) ** 2) / half;
    rampAt(ramp, start + (types / Math.max(typed, 1e-6) + this.view.tint * inwards - 1) * stride, colour);
    for (let k = 0; k < 3; k++) colour[k] = mix(stem[k], colour[k], typed / Math.max(all, 1e-6));
    colour[3] = 1;
  }

  private findNormal(x: number, y: number, z: number): void {
    const { marcher, outward } = this;
    if (marcher.keptAt(x, y, z) < marcher.filledAt(x, y, z) - LEVEL - 0.02) {
      for (let k = 0; k < 3; k++) outward[k] = -this.view.cut[k];
      return;
    }
    const all = marcher.filledAt(x + 0.8, y + 0.8, z + 0.8);
    const a = marcher.filledAt(x + 0.8, y - 0.8, z - 0.8);
    const b = marcher.filledAt(x - 0.8, y + 0.8, z - 0.8);
    const c = marcher.filledAt(x - 0.8, y - 0.8, z + 0.8);
    outward[0] = b + c - a - all;
    outward[1] = a + c - b - all;
    outward[2] = a + b - c - all;
    const size = Math.max(Math.sqrt(outward[0] ** 2 + outward[1] ** 2 + outward[2] ** 2), 1e-6);
    for (let k = 0; k < 3; k++) outward[k] /= size;
  }

  private creaseAt(x: number, y: number, z: number, reach: number): number {
    const { outward } = this;
    return clamp(
      this.marcher.excessAt(x + reach * outward[0], y + reach * outward[1], z + reach * outward[2]) + LEVEL,
      0,
      1,
    );
  }

  /** Leaves its colour in `colour`. */
  sample(across: number, down: number): void {
    const { marcher, rows, shading, outward, colour } = this;
    const { start, way } = marcher;
    const { eye, scale } = this.view.camera;
    const rayX = (across - eye[0]) * eye[2];
    const rayY = (down - eye[1]) * eye[2];
    const pace = scale / Math.sqrt(rayX * rayX + rayY * rayY + 1);
    for (let k = 0; k < 3; k++) {
      start[k] = rows[k][0] * across + rows[k][1] * down + rows[k][3];
      way[k] = (rows[k][0] * rayX + rows[k][1] * rayY - rows[k][2]) * pace;
    }
    const t = marcher.firstHit(-NEAR / Math.max(eye[2] * pace, 1e-12));
    if (t === Infinity) {
      for (let k = 0; k < 4; k++) colour[k] = this.view.look.background[k];
      shading.darken(colour, eye, across, down);
      return;
    }
    const x = start[0] + way[0] * t;
    const y = start[1] + way[1] * t;
    const z = start[2] + way[2] * t;
    this.findNormal(x, y, z);
    this.findColour(x, y, z);
    const nx = (rows[0][0] * outward[0] + rows[1][0] * outward[1] + rows[2][0] * outward[2]) * scale;
    const ny = (rows[0][1] * outward[0] + rows[1][1] * outward[1] + rows[2][1] * outward[2]) * scale;
    const nz = (rows[0][2] * outward[0] + rows[1][2] * outward[1] + rows[2][2] * outward[2]) * scale;
    const px = across + rayX * t * pace;
    const py = down + rayY * t * pace;
    const pz = -t * pace;
    const open = 1 - 0.4 * (this.creaseAt(x, y, z, 2.5) + this.creaseAt(x, y, z, 5));
    const sky = shading.skyAt(px + 4 * scale * nx, py + 4 * scale * ny, pz + 4 * scale * nz) * open;
    shading.shade(colour, nx, ny, nz, shading.sunAt(px + scale * nx, py + scale * ny, pz + scale * nz), sky, false);
  }
}

export function solidOnCpu(voxels: Uint32Array, shade: Float32Array, view: SolidView, region: Region): Uint8Array {
  const { samples } = view.look;
  const painter = new Painter(voxels, shade, view);
  const pixels = new Uint8Array(4 * region.width * region.height);
  const total = new Float64Array(4);
  for (let y = region.y, at = 0; y < region.y + region.height; y++) {
    for (let x = region.x; x < region.x + region.width; x++) {
      total.fill(0);
      for (let k = 0; k < samples * samples; k++) {
        painter.sample(x * samples + (k % samples) + 0.5, y * samples + ((k / samples) | 0) + 0.5);
        for (let channel = 0; channel < 4; channel++) total[channel] += painter.colour[channel];
      }
      encode(pixels, at++, total, samples * samples);
    }
  }
  return pixels;
}
