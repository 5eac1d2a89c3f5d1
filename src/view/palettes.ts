import { mix, range } from '../core/geometry';
import type { Gradient, Palette } from './settings';
import { linearFromHex, type Rgba } from '../core/colour';

function gradient(background: string, stem: string, colours: string): Gradient {
  return { background, stem, colours: colours.split(' ').map((hex) => `#${hex}`) };
}

const PALETTES: Record<Exclude<Palette, Gradient>, Gradient> = {
  plate: gradient('#f4ecd8', '#3a2a22', 'c9b27c 6f9a8d c8683c e0b04c 3f6f80 a63d35 8fa05a 7a5470'),
  abyss: gradient('#05090f', '#02040a', '123a5c 1b8a9c 6fe0cf f3f7d9 ffb36b f2607d 8d4fb5 2f3c94'),
  ember: gradient('#120b0a', '#050303', '5c1a1b b3341f ee7b22 fcc65a fff3cf e89a5c a5443c 47203a'),
  cyanotype: gradient('#123c69', '#0a2442', '6f9cc4 dcebf5 9fc3df ffffff 83afd3 c6ddee 5f8fbb eef5fa'),
  // Okabe and Ito's (2008) set for all kinds of colour vision, ordered so that neighbours differ in lightness too.
  safe: gradient('#ffffff', '#000000', '56b4e9 d55e00 f0e442 0072b2 e69f00 009e73 cc79a7 555555'),
  grey: gradient('#ffffff', '#000000', 'b4b4b4 505050 969696 323232 c8c8c8 646464 aaaaaa 464646'),
  garden: gradient('#f4ecd8', '#2b2118', '4a3526 3d5a2e 5f8a36 9cb23f d9a531 c2452f 9a4f86 2f6f8f'),
  autumn: gradient('#f1e7d3', '#2b2118', '3b2a22 6e3b22 b0481f dd8226 e6b53a 9a9a35 55702f 7d2a30'),
  blossom: gradient('#1a1d26', '#0c0d12', '8a7466 a58f7b e58fae f7c9d6 fff1f0 b7d18a 6fa38a 8f9fd6'),
};

export function gradientOf(palette: Palette): Gradient {
  return typeof palette === 'string' ? PALETTES[palette] : palette;
}

/** Evenly spaced linear colours, four numbers each. The last runs back into the first. */
export function rampOf({ colours, positions }: Gradient): Float32Array {
  const linear = colours.map(linearFromHex);
  if (!positions) return Float32Array.from(linear.flat());
  const stops = positions.map((at, k) => ({ at, colour: linear[k] })).sort((a, b) => a.at - b.at);
  const [first, last] = [stops[0], stops[stops.length - 1]];
  const ring = [{ ...last, at: last.at - 1 }, ...stops, { ...first, at: first.at + 1 }];
  const colourAt = (at: number): Rgba => {
    const next = ring.findIndex((stop) => stop.at > at);
    const [a, b] = [ring[next - 1], ring[next]];
    return a.colour.map((channel, k) => mix(channel, b.colour[k], (at - a.at) / (b.at - a.at))) as Rgba;
  };
  return Float32Array.from(range(256).flatMap((k) => colourAt(k / 256)));
}

export function backgroundOf(gradient: Gradient, transparent: boolean): Rgba {
  return transparent ? [0, 0, 0, 0] : linearFromHex(gradient.background);
}
