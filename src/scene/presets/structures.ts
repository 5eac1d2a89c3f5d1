import type { SceneInput } from '../schema';
import type { Preset } from './types';

type Extra = Partial<Extract<SceneInput, { kind: 'structure' }>>;

function preset(id: string, group: string, title: string, note: string, lines: string[], extra: Extra = {}): Preset {
  return { id, group, scene: { kind: 'structure', title, note, grammar: `${lines.join('\n')}\n`, ...extra } };
}

function lsys(axiom: string, angle: number, steps: number, ...rest: string[]): string[] {
  return [`axiom: ${axiom}`, `angle: ${angle}`, `steps: ${steps}`, '', ...rest];
}

const ABOP = 'Prusinkiewicz and Lindenmayer 1990';

const BRACKETED = Object.entries({
  a: lsys('F', 25.7, 5, 'F -> F[+F]F[-F]F'),
  b: lsys('F', 20, 5, 'F -> F[+F]F[-F][F]'),
  c: lsys('F', 22.5, 4, 'F -> FF-[-F+F+F]+[+F-F-F]'),
  d: lsys('X', 20, 7, 'X -> F[+X]F[-X]+X', 'F -> FF'),
  e: lsys('X', 25.7, 7, 'X -> F[+X][-X]FX', 'F -> FF'),
  f: lsys('X', 22.5, 5, 'X -> F-[[X]+X]+F[+FX]-X', 'F -> FF'),
}).map(([letter, lines]) =>
  preset(
    `abop/1.24${letter}`,
    ABOP,
    `Plant 1.24${letter}`,
    `A bracketed plant that rewrites its ${letter < 'd' ? 'edges' : 'nodes'}.`,
    lines,
  ),
);

function signalling(axiom: string, angle: number, steps: number, successors: string): string[] {
  const rules = successors.split(' ').map((successor, k) => `${k >> 2} < ${(k >> 1) & 1} > ${k & 1} -> ${successor}`);
  return lsys(axiom, angle, steps, 'ignore: + - F', ...rules, '+ -> -', '- -> +');
}

const SIGNALLING = Object.entries({
  a: signalling('F1F1F1', 22.5, 30, '0 1[+F1F1] 1 1 0 1F1 0 0'),
  b: signalling('F1F1F1', 22.5, 30, '1 1[-F1F1] 1 1 0 1F1 1 0'),
  c: signalling('F1F1F1', 25.75, 26, '0 1 0 1[+F1F1] 0 1F1 0 0'),
  d: signalling('F0F1F1', 25.75, 24, '1 0 0 1F1 1 1[+F1F1] 1 0'),
  e: signalling('F1F1F1', 22.5, 26, '0 1[-F1F1] 1 1 0 1F1 1 0'),
}).map(([letter, lines]) =>
  preset(
    `abop/1.31${letter}`,
    ABOP,
    `Plant 1.31${letter}`,
    'A plant shaped by signals between neighbouring cells.',
    lines,
  ),
);

const curve = (id: string, title: string, note: string, lines: string[], extra?: Extra): Preset =>
  preset(`curve/${id}`, 'Classic curves', title, note, lines, { line: { width: extra ? 1 : 1.7 }, ...extra });

const CURVES = [
  curve('koch', 'Koch curve', 'Von Koch, 1904: each third grows a peak.', lsys('-(90)F', 60, 5, 'F -> F+F--F+F')),
  curve('snowflake', 'Koch snowflake', 'Three Koch curves on a triangle.', lsys('F--F--F', 60, 4, 'F -> F+F--F+F')),
  curve(
    'dragon',
    'Dragon curve',
    "Heighway's strip of paper, folded in half again and again.",
    lsys('F', 45, 12, 'F -> +F--G+', 'G -> -F++G-'),
  ),
  curve(
    'hilbert',
    'Hilbert curve',
    'Hilbert, 1891: a path through every cell of a square.',
    lsys('A', 90, 5, 'A -> +BF-AFA-FB+', 'B -> -AF+BFB+FA-'),
  ),
  curve(
    'hilbert-3d',
    'Hilbert curve in 3D',
    'A path through every cell of a cube.',
    lsys('X', 90, 3, 'width: 0.36', 'X -> ^\\XF^\\XFX-F^//XFX&F+//XFX-F/X-/'),
    {
      camera: { yaw: 28, pitch: 20 },
    },
  ),
  curve(
    'sierpinski',
    'Sierpinski arrowhead',
    'One unbroken line that tends to the Sierpinski triangle.',
    lsys('-(90)F', 60, 7, 'F -> +G-F-G+', 'G -> -F+G+F-'),
  ),
  curve(
    'gosper',
    'Gosper curve',
    'It fills an island that tiles the plane in sevens.',
    lsys('F', 60, 4, 'F -> F-G--G+F++FF+G-', 'G -> +F-GG--G-F++F+G'),
  ),
];

const plant = (id: string, title: string, note: string, lines: string[], extra?: Extra): Preset =>
  preset(`plant/${id}`, 'Morphogen garden', title, note, lines, extra);
const leaf = (size: string): string =>
  `{-(28)f(${size})+(28)f(${size})+(28)f(${size})+(124)f(${size})+(28)f(${size})+(28)f(${size})}`;

const PLANTS = [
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
      ...[
        '',
        'homomorphism',
        'maximum depth: 2',
        'A(l, w) -> [&(50)L]/(120)[&(70)L]/(120)[&(30)L]',
        `L -> '(1+ran(2))${leaf('0.3')}`,
      ],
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
      ...['', 'homomorphism', 'maximum depth: 30', 'A(l, w) -> !(0.025)[&(30)S(8+ran(14))]/(120)[&(55)S(8+ran(14))]'],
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
      ...[
        '',
        'homomorphism',
        'maximum depth: 2',
        'A(l, w) -> !(0.04)[&(40)F(0.6)B]/(120)[&(60)F(0.4)B]/(120)[&(20)F(0.8)B]',
      ],
      ...['K(l) : l < 2 -> !(0.04)[&(70)F(0.5)B]/(180)[&(70)F(0.4)B]', "B -> '(2+ran(2))@O(0.22+ran(0.2))"],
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
      ...[
        '',
        'homomorphism',
        `L -> !(0.012)F(0.15)'(1+ran(2.2))/(ran(60)-30)${leaf('leaf')}`,
        `A(s) -> '(3)${leaf('leaf*0.7')}`,
      ],
    ],
    { camera: { pitch: 12 } },
  ),
];

const HOGEWEG = Object.entries({
  '0.11.1.0.0.1[1].0.0': 'Odd and even branch orders each repeat one development.',
  '0.11.0.0.0.1[1].0.0': 'Two orders of branch; the oldest fork at their second and sixth symbols.',
  '0.0.0.11.0.1[1].1.0': 'A rosette whose higher orders branch at every fourth symbol.',
  '1.0.0.11.1.1[1].1.0': 'An elaborate rosette.',
  '0.0.0.11.1.1[1].1.0': 'A rosette one rule away from two of the others.',
  '0.1[1].0.0.0.11.0.0': 'The longest word of the census, with a growing main axis.',
}).map(([code, note]) => hogewegPreset(code, note));

export function hogewegPreset(code: string, note = 'One of the 3,584 systems of the census.'): Preset {
  return preset(`hogeweg/${code}`, 'Hogeweg and Hesper 1974', `Hogeweg ${code}`, note, [code], {
    notation: 'hogeweg',
    camera: { yaw: 20, pitch: 8 },
  });
}

const CYPRESS = [
  ...[
    'axiom: A',
    'steps: 15',
    '',
    'A: CB .61, A .39',
    'B: DA .61, B .39',
    'C: E+F/',
    'D: E-G/',
    'F: JH .7, JF .3',
    'G: KI .7, KG .3',
    'H: JI',
    'I: KH',
  ],
  ...[
    'J: V-L/ .99, V-L/+M/ .01',
    'K: V+M/ .99, V-L/+M/ .01',
    'L: NP .6, NL .4',
    'M: OQ .6, OM .4',
    'P: P .5, NT .5',
    'Q: Q .5, OU .5',
  ],
  ...[
    'N: N .6, V+R/ .39, V-S/+R/ .01',
    'O: O .6, V-S/ .39, V-S/+R/ .01',
    'R: WR .23, OR .02, R .75',
    'S: WS .23, NS .02, S .75',
    'T: T .65, NU .35',
    'U: U .65, OT .35',
  ],
];
const MEMBRANES = 'Romero-Jiménez, Gutiérrez-Naranjo and Pérez-Jiménez 2006';
const SELF_SIMILAR = 'Prusinkiewicz 2004';
const GROWTH = ['L -> L F', 'E -> E W'];

const PAPERS = [
  preset(
    'nishida/cypress',
    'Nishida 1980',
    'Japanese cypress',
    'A spray of scale leaves, with probabilities fitted to living trees.',
    CYPRESS,
    { notation: 'nishida' },
  ),
  preset(
    'nishida/p1',
    'Nishida 1980',
    'Cypress, first draft',
    'P1: the deterministic rules that the model began with.',
    ['axiom: A', 'steps: 8', '', 'A: CB', 'B: DA', 'C: E+B/', 'D: E-A/'],
    { notation: 'nishida' },
  ),
  preset(
    'membrane/pi1',
    MEMBRANES,
    'Membrane system Π1',
    'Each membrane is one limb, which lengthens and thickens as it ages.',
    [
      ...[
        'start: [L E W F B_L B_S1]',
        'angle: 22.5',
        'steps: 8',
        '',
        'B_S1 -> [L E W F B_S2 B_R]',
        'B_S2 -> [L E W F B_L B_S1]',
      ],
      ...['B_L -> [+ L E W F B_L B_S1]', 'B_R -> [- L E W F B_L B_S1]', ...GROWTH],
    ],
    { notation: 'membrane' },
  ),
  preset(
    'membrane/pi2',
    MEMBRANES,
    'Membrane system Π2',
    'Side branches turn left twice as often as right.',
    [
      ...[
        'start: [L E W F T B]',
        'angle: 22.5',
        'steps: 8',
        '',
        'T -> [L E W F T B]',
        'B -> [+ L E W F T B] : 2/3',
        'B -> [- L E W F T B] : 1/3',
        ...GROWTH,
      ],
    ],
    { notation: 'membrane' },
  ),
  preset(
    'prusinkiewicz/g1',
    SELF_SIMILAR,
    'G1, a filament',
    'Two kinds of cell, in Fibonacci numbers.',
    [
      ...lsys('a', 90, 5, 'width: 0.5', 'taper: none', 'a -> ab', 'b -> a'),
      ...['', 'homomorphism', "a -> '(1)F(1.2)f(0.55)", "b -> '(4)F(0.5)f(0.55)"],
    ],
    { line: { look: 'tube' } },
  ),
  preset(
    'prusinkiewicz/g2',
    SELF_SIMILAR,
    'G2, a compound leaf',
    'Self-similar in topology only. The paper gives it no angles; these are for show.',
    [...lsys('A', 40, 5, 'draw: A I', 'fan: on', 'A -> I[A][A]A')],
  ),
  preset(
    'prusinkiewicz/g3',
    SELF_SIMILAR,
    'G3, a self-similar leaf',
    'Halved at each step, it tends to the attractor of a recurrent IFS.',
    lsys('A', 45, 6, 'draw: A I', 'A -> I[+A][-A]IA', 'I -> II'),
    { colour: { by: 'part' } },
  ),
];

export const STRUCTURE_PRESETS = [...PLANTS, ...BRACKETED, ...SIGNALLING, ...CURVES, ...HOGEWEG, ...PAPERS];
