import { lsys, preset, type Extra } from './build';
import type { Preset } from './types';

const plant = (id: string, title: string, note: string, lines: string[], extra?: Extra): Preset =>
  preset(`plant/${id}`, 'Morphogen garden', title, note, lines, extra);
const leaf = (size: string): string =>
  `{-(28)f(${size})+(28)f(${size})+(28)f(${size})+(124)f(${size})+(28)f(${size})+(28)f(${size})}`;

export const PLANTS = [
  plant(
    'weed',
    'Stochastic weed',
    'Every seed grows another specimen.',
    lsys(
      'X',
      24,
      7,
      'X -> F[+X][-X]FX : 0.4',
      'X -> F[++X]F[-X]+X : 0.3',
      'X -> F[--X]F[+X]-X : 0.3',
      'F -> FF : 0.75',
      'F -> F : 0.25',
    ),
  ),
  plant(
    'oak',
    'Spreading oak',
    'Limbs fork in two or three, and keep their total cross-section.',
    [
      ...lsys('!(1.5)F(4)A(5, 1.25)', 34, 9, 'width: 1', 'define spread = 34', 'define shrink = 0.8', ''),
      'A(l, w) -> !(w)F(l/2)+(ran(20)-10)F(l/2)/(95+ran(40))[&A(l*shrink, w*0.66)][^(spread*0.7)A(l*shrink*1.05, w*0.75)] : 3',
      'A(l, w) -> !(w)F(l)/(ran(90))[&(spread*1.3)A(l*shrink*0.9, w*0.58)]/(120)[&A(l*shrink, w*0.6)]/(120)[&(spread*0.6)A(l*shrink, w*0.6)] : 2',
      '',
      'homomorphism',
      'maximum depth: 2',
      'A(l, w) -> [&(50)L]/(120)[&(70)L]/(120)[&(30)L]',
      `L -> '(1+ran(2))${leaf('0.3')}`,
    ],
    { camera: { pitch: 6 } },
  ),
  plant(
    'spruce',
    'Spruce',
    'One leader, with whorls of flat sprays that lengthen as they age.',
    [
      ...lsys('!(0.5)F(2)A', 55, 22, 'width: 1', 'define lift = 78', 'define thicken = 1.1', ''),
      'A -> !(0.07)F(0.75)/(47)[&(lift)B]/(72)[&(lift)B]/(72)[&(lift+6)B]/(72)[&(lift)B]/(72)[&(lift-5)B]A',
      "B -> '(0.6)!(0.035)F(0.28)&(-1.2+ran(4))['(1.2)+C]['(1.2)-C]B",
      "C -> !(0.03)F(0.16)['(1.8)+F(0.2)]['(1.8)-F(0.2)]&(4)D : 1",
      'C -> C : 1',
      'D -> C : 2',
      'D -> D : 3',
      "D -> '(2.4)F(0.14) : 1",
      '!(w) : w > 0.06 && w < 0.5 -> !(w*thicken)',
    ],
    { camera: { pitch: 5 } },
  ),
  plant(
    'willow',
    'Weeping willow',
    'Gravity bends each new length of twig a little further.',
    [
      ...lsys(
        '!(0.9)G(3.5)A(2.2, 0.7)',
        30,
        7,
        'width: 1',
        'tropism: 0 -1 0 0.1',
        'define spread = 24',
        'define hang = 0.75',
        '',
      ),
      'A(l, w) -> !(w)F(l)/(100+ran(70))[&A(l*0.88, w*0.66)][^(spread*0.8)A(l*0.92, w*0.7)]',
      '',
      'homomorphism',
      'maximum depth: 30',
      'A(l, w) -> !(0.025)[&(30)S(8+ran(14))]/(120)[&(55)S(8+ran(14))]',
      "S(n) : n > 0 -> '(1.2+ran(1.6))F(hang/6)F(hang/6)F(hang/6)/(137)[!(0.07)&(35)F(0.3)]S(n-1)",
    ],
    { camera: { pitch: 4 } },
  ),
  plant(
    'cherry',
    'Cherry in blossom',
    'A low, crooked crown with a flower on every spur.',
    [
      ...lsys('!(1.1)F(2.5)+(8)A(3.6, 0.95)', 42, 8, 'width: 1', 'define spread = 42', 'define shrink = 0.82', ''),
      'A(l, w) -> !(w)F(l/2)&(ran(36)-18)!(w*0.9)F(l/2)/(80+ran(60))[&A(l*shrink*0.9, w*0.6)K(l)][^(spread*0.5)A(l*shrink, w*0.72)]',
      '',
      'homomorphism',
      'maximum depth: 2',
      'A(l, w) -> !(0.04)[&(40)F(0.6)B]/(120)[&(60)F(0.4)B]/(120)[&(20)F(0.8)B]',
      'K(l) : l < 2 -> !(0.04)[&(70)F(0.5)B]/(180)[&(70)F(0.4)B]',
      "B -> '(2+ran(2))@O(0.22+ran(0.2))",
    ],
    { camera: { pitch: 8 }, colour: { palette: 'blossom' } },
  ),
  plant(
    'bush',
    'Leafy bush',
    'Shoots in a golden spiral, each node with a polygon for a leaf.',
    [
      ...lsys(
        'A(1)/(120)[&(25)A(0.9)]/(120)[&(35)A(0.8)]',
        30,
        7,
        'width: 1',

        'define leaf = 0.26',
        '',
      ),
      'A(s) -> [!(0.09*s*s)F(s)/(137.5)[&(60)L]F(s*0.7)/(137.5)[&A(s*0.82)]/(137.5)[&(65)L]&(8)A(s*0.88)]',
      '',
      'homomorphism',
      `L -> !(0.012)F(0.15)'(1+ran(2.2))/(ran(60)-30)${leaf('leaf')}`,
      `A(s) -> '(3)${leaf('leaf*0.7')}`,
    ],
    { camera: { pitch: 12 } },
  ),
];
