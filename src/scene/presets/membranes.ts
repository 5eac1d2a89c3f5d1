import { preset, type Extra } from './build';

const PAPER = 'Romero-Jiménez, Gutiérrez-Naranjo and Pérez-Jiménez 2006';
const GROWTH = ['L -> L F', 'E -> E W'];
const flowing = (colours: string): Extra => ({
  notation: 'membrane',
  colour: {
    by: 'index',
    palette: { background: '#f4ecd8', stem: '#2b2118', colours: colours.split(' ').map((hex) => `#${hex}`) },
  },
});

export const MEMBRANES = [
  preset(
    'membrane/pi1',
    PAPER,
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
    PAPER,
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
    'membrane/hormone',
    PAPER,
    'A hormone keeps buds asleep',
    'Each tip sends a hormone down its stem, in red. A bud wakes only when the tip has grown far enough away.',
    [
      'start: [F*3 E A]',
      'angle: 38',
      'steps: 12',
      '',
      '# A tip lays down a stem, with a bud B on every second piece.',
      'A -> [F*3 E H3 C]',
      'C -> B [F*3 E H3 A]',
      'E -> E W',
      '',
      '# The hormone moves towards the root, and fades.',
      'H3 -> H2@out',
      'H2 -> H1@out',
      'H1 -> *',
      'if H1 + H2 + H3 == 0: B -> [+ F*2 E A]_shoot [- F*2 E A]_shoot',
      '',
      'look: colour min(3*H3 + 2*H2 + H1, 3), width 3 + W, ball 1.1*B, leaf 2.6*(A + C)',
    ],
    flowing('4f6a34 d9a531 d9702f c2352f'),
  ),
];
