// Lights a point of the camera's space; the twin of shaders/view/light/shade.wgsl.
import { clamp, mix, smoothstep } from '../../core/geometry';
import { LAYERS, OPTICS, partsOf, type Light } from './light';

const { BOUNCE, DARKEST, GLOSS, LEAST_SKY, THROUGH } = OPTICS;

export class Shading {
  private readonly side: number;
  private readonly parts: ReturnType<typeof partsOf>;
  private readonly half: number[];
  private readonly place = new Float64Array(3);

  constructor(
    private readonly light: Light,
    private readonly volume: Float32Array,
  ) {
    this.side = light.sun.side;
    this.parts = partsOf(this.side);
    const [x, y, z] = light.sunward;
    this.half = [x, y, z + 1].map((part) => part / Math.max(Math.hypot(x, y, z + 1), 1e-3));
  }

  private locate(x: number, y: number, z: number): Float64Array {
    const { rows } = this.light;
    for (let k = 0; k < 3; k++) this.place[k] = rows[k][0] * x + rows[k][1] * y + rows[k][2] * z + rows[k][3];
    return this.place;
  }

  isBuried(x: number, y: number, z: number): boolean {
    const { grounded, height } = this.light;
    return grounded && height[0] * x + height[1] * y + height[2] * z + height[3] < 0;
  }

  private squareAt(at: number, across: number, down: number, u: number, v: number): number {
    const { volume } = this;
    const top = volume[at] + (volume[at + across] - volume[at]) * u;
    return top + (volume[at + down] + (volume[at + down + across] - volume[at + down]) * u - top) * v;
  }

  private cubeAt(first: number, side: number, across: number, down: number, layer: number): number {
    const x = clamp(across, 0, side - 1.001);
    const y = clamp(down, 0, side - 1.001);
    const z = clamp(layer, 0, LAYERS - 1.001);
    const at = first + ((y | 0) * side + (x | 0)) * LAYERS + (z | 0);
    const upper = this.squareAt(at, LAYERS, LAYERS * side, x - (x | 0), y - (y | 0));
    return upper + (this.squareAt(at + 1, LAYERS, LAYERS * side, x - (x | 0), y - (y | 0)) - upper) * (z - (z | 0));
  }

  sunAt(x: number, y: number, z: number): number {
    const place = this.locate(x, y, z);
    return 1 - this.cubeAt(0, this.side, place[0] - 0.5, place[1] - 0.5, place[2] - 1);
  }

  skyAt(x: number, y: number, z: number): number {
    const place = this.locate(x, y, z);
    const cells = LAYERS / this.side;
    return this.cubeAt(this.parts.sky, LAYERS, place[0] * cells - 0.5, place[1] * cells - 0.5, place[2] - 0.5);
  }

  /** Changes a colour in place. The normal faces the eye. A leaf lets light `through`. */
  shade(colour: Float64Array, x: number, y: number, z: number, sun: number, sky: number, through: boolean): void {
    const { sunward, up, sunlight, skylight } = this.light;
    const facing = x * sunward[0] + y * sunward[1] + z * sunward[2];
    let glint = Math.max(x * this.half[0] + y * this.half[1] + z * this.half[2], 0);
    glint *= glint * glint;
    for (let k = 0; k < 3; k++) glint *= glint;
    glint *= GLOSS * clamp(4 * facing, 0, 1);
    const behind = through ? THROUGH * Math.max(-facing, 0) : 0;
    const rise = x * up[0] + y * up[1] + z * up[2];
    const ambient = mix(BOUNCE, 1, 0.5 + 0.5 * (through ? Math.abs(rise) : rise)) * mix(LEAST_SKY, 1, sky);
    for (let k = 0; k < 3; k++) {
      const direct = colour[k] * (Math.max(facing, 0) + Math.sqrt(colour[k]) * 2 * behind) + glint;
      colour[k] = 1 - Math.exp(-(direct * sunlight[k] * sun + colour[k] * skylight[k] * ambient));
    }
  }

  /** Darkens the paper in place, by the ground's shadow under a sample. False if there is none. */
  darken(paper: Float64Array, eye: number[], x: number, y: number): boolean {
    const { grounded, height, sunlight, skylight, sunward, up } = this.light;
    const { side } = this;
    const rayX = (x - eye[0]) * eye[2];
    const rayY = (y - eye[1]) * eye[2];
    const fall = height[2] - height[0] * rayX - height[1] * rayY;
    if (!grounded || fall < 1e-4) return false;
    const far = (height[0] * x + height[1] * y + height[3]) / fall;
    const place = this.locate(x + rayX * far, y + rayY * far, -far);
    const u = place[0] - 0.5;
    const v = place[1] - 0.5;
    const inside = u >= 0 && v >= 0 && u < side - 1 && v < side - 1;
    const shadow = inside ? this.squareAt(this.parts.ground + (v | 0) * side + (u | 0), 1, side, u % 1, v % 1) : 0;
    const out =
      ((2 * place[0]) / side - 1) ** 2 + ((2 * place[1]) / side - 1) ** 2 + ((2 * place[2]) / LAYERS - 1) ** 2;
    const near = 1 - smoothstep(0.7, 1.15, Math.sqrt(out));
    if (shadow === 0 && near === 0) return false;
    const sky = near > 0 ? mix(1, this.skyAt(x + rayX * far, y + rayY * far, -far), near) : 1;
    const slant = sunward[0] * up[0] + sunward[1] * up[1] + sunward[2] * up[2];
    for (let k = 0; k < 3; k++) {
      const direct = sunlight[k] * slant;
      const kept = (direct * (1 - shadow) + skylight[k] + 1e-6) / (direct + skylight[k] + 1e-6);
      const tint = mix(DARKEST, 1, kept) * (1 - 0.7 * (1 - sky) ** 2);
      paper[k] *= tint;
      if (k === 1) paper[3] = mix(1 - tint, 1, paper[3]);
    }
    return true;
  }
}
