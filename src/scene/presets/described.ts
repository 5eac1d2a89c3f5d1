// Readings of Levin's tables that come closer to his text. docs/papers/levin.md has the evidence for each.
import type { SceneInput } from '../schema';
import { sweep } from '../timeline';
import type { Preset } from './types';

const LOST_POINT = 'With −0.26 for the table’s −26, the window holds an organism.';

const READINGS: Record<string, Partial<Extract<SceneInput, { kind: 'field' }>>> = {
  7: { v: [0, -0.26], note: LOST_POINT },
  33: { v: [-0.5, 2.9], note: 'With 2.9 for the table’s 29, the window holds an organism.' },
  45: {
    formula: [
      'whole(t) = t >= 2 ? 2 : t >= 1 ? 1 : t > -1 ? 0 : t > -2 ? -1 : -2',
      'offset = whole(re(w - z)) + i*whole(im(w - z))',
      'z = (n == 1 ? z + offset : z)^3.5',
    ].join('\n'),
    perturbation: { mode: 'M2', amplitude: 'log(abs(z))', random: true },
    note: 'If the offsets are whole numbers, a ring is untouched, and faint shifted copies appear around it.',
  },
  46: { v: [0, -0.26], note: LOST_POINT },
  47: {
    formula: [
      'offset = (abs(re(z)) < 1 ? 0 : re(w - z)) + i*(abs(im(z)) < 1 ? 0 : im(w - z))',
      'z = z^4 + sin(z + offset) + v',
    ].join('\n'),
    v: [0, -0.26],
    note: 'If the range is cut to a whole number for each part, the noise starts at straight edges.',
  },
  'movie-4': {
    parameters: { a: 1, b: 0 },
    timeline: { frames: 161, tracks: { 'parameters.a': sweep(1, -0.6), 'parameters.b': sweep(0, 1.6) } },
    note: 'With the two weights swapped, little changes for 60 frames, and then buds part from the body.',
  },
  'movie-13': { formula: 'exp(1/z) + z^a', note: 'Another guess at the scan, in the manner of movie 12.' },
};

export function asDescribed(printed: Preset[]): Preset[] {
  return Object.entries(READINGS).map(([name, reading]) => {
    const { scene } = printed.find(({ id }) => id === `levin/${name}`) as Preset;
    return {
      id: `levin/${name}-described`,
      group: 'Levin 1994, as described',
      scene: { ...scene, ...reading, title: `${scene.title}, as described` },
    } as Preset;
  });
}
