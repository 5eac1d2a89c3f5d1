// Structures that no word could hold.
import { lsys, preset } from './build';
import type { Preset } from './types';

const GROUP = 'Endless forms';
const ifs = (id: string, title: string, note: string, lines: string[]): Preset =>
  preset(`ifs/${id}`, GROUP, title, note, [`${id} {`, ...lines.map((line) => `  ${line}`), '}'], { notation: 'ifs' });

export const ENDLESS: Preset[] = [
  preset(
    'endless/dragon',
    GROUP,
    'The dragon at step 40',
    'A million million lines. The wheel goes down to every one.',
    lsys('F', 45, 40, 'F -> +F--G+', 'G -> -F++G-'),
  ),
  ifs('fern', "Barnsley's fern", 'Four affine maps (Barnsley 1988).', [
    '0 0 0 0.16 0 0 0.01',
    '0.85 0.04 -0.04 0.85 0 1.6 0.85',
    '0.2 -0.26 0.23 0.22 0 1.6 0.07',
    '-0.15 0.28 0.26 0.24 0 0.44 0.07',
  ]),
  ifs('tree', 'A recurrent tree', 'Two sets: the crown is three crowns on a stem, and the stem is two stems.', [
    'Crown <- Stem: 0.5 0 0 0.5 0 0 1',
    'Crown <- Crown: 0.62 0 0 0.62 0 0.5 1',
    'Crown <- Crown: 0.34 -0.34 0.34 0.34 0 0.3 1',
    'Crown <- Crown: 0.34 0.34 -0.34 0.34 0 0.42 1',
    'Stem <- Stem: 0.5 0 0 0.5 0 0 1',
    'Stem <- Stem: 0.5 0 0 0.5 0 0.5 1',
  ]),
];
