import { lsys, preset } from './build';
import type { Preset } from './types';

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
  'J: V-L/ .99, V-L/+M/ .01',
  'K: V+M/ .99, V-L/+M/ .01',
  'L: NP .6, NL .4',
  'M: OQ .6, OM .4',
  'P: P .5, NT .5',
  'Q: Q .5, OU .5',
  'N: N .6, V+R/ .39, V-S/+R/ .01',
  'O: O .6, V-S/ .39, V-S/+R/ .01',
  'R: WR .23, OR .02, R .75',
  'S: WS .23, NS .02, S .75',
  'T: T .65, NU .35',
  'U: U .65, OT .35',
];
const MEMBRANES = 'Romero-Jiménez, Gutiérrez-Naranjo and Pérez-Jiménez 2006';
const SELF_SIMILAR = 'Prusinkiewicz 2004';
const GROWTH = ['L -> L F', 'E -> E W'];

const OTHERS = [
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
      'start: [L E W F B_L B_S1]',
      'angle: 22.5',
      'steps: 8',
      '',
      'B_S1 -> [L E W F B_S2 B_R]',
      'B_S2 -> [L E W F B_L B_S1]',
      'B_L -> [+ L E W F B_L B_S1]',
      'B_R -> [- L E W F B_L B_S1]',
      ...GROWTH,
    ],
    { notation: 'membrane' },
  ),
  preset(
    'membrane/pi2',
    MEMBRANES,
    'Membrane system Π2',
    'Side branches turn left twice as often as right.',
    [
      'start: [L E W F T B]',
      'angle: 22.5',
      'steps: 8',
      '',
      'T -> [L E W F T B]',
      'B -> [+ L E W F T B] : 2/3',
      'B -> [- L E W F T B] : 1/3',
      ...GROWTH,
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
      '',
      'homomorphism',
      "a -> '(1)F(1.2)f(0.55)",
      "b -> '(4)F(0.5)f(0.55)",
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

export const PAPERS = [...HOGEWEG, ...OTHERS];
