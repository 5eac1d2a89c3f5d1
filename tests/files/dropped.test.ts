// Files that are opened together: each gives scenes, goes with one, or is named with the reason why not.
import { expect, test } from 'vitest';
import { sortFiles, withPaletteFile } from '../../src/apps/studio/dropped-files';
import { checkScene, fieldScene } from '../../src/scene/scene';
import { cpu } from '../support/engines';
import { times } from '../support/numbers';
import { SAMPLES, VIEW } from './samples';

const bytes = (text) => new TextEncoder().encode(text);
const sorted = (files, folderName?) =>
  sortFiles({ folderName, files: new Map(Object.entries(files).map(([name, text]) => [name, bytes(text)])) });
const titlesOf = ({ offers }) => offers.map((offer) => [offer.title, offer.scene().title]);
const curve = (name) => SAMPLES['curve.l'].replace('Curve', name);
const FORMULAS = 'One { z = pixel: z = z*z, |z| < 9 }\nTwo { z = pixel: z = z*z*z, |z| < 4 }';
const MAP = '0 0 0\n255 0 0\n0 0 255\n';

test("a folder of Fractint's files offers every entry, under its own name", () => {
  const files = { 'a.l': curve('Ash'), 'b.l': curve('Birch'), 'c.frm': FORMULAS, 'notes.txt': 'Read me' };
  expect(titlesOf(sorted(files, 'fractint'))).toEqual(['Ash', 'Birch', 'One', 'Two'].map((name) => [name, name]));
});

test('a palette goes with the file that it is opened with, or with its namesake among several', () => {
  const coloursOf = ({ offers }) => offers.map((offer) => offer.scene().colour.palette.colours?.length);
  expect(coloursOf(sorted({ 'a.l': curve('Ash'), 'warm.map': MAP }))).toEqual([3]);
  const several = sorted({ 'a.l': curve('Ash'), 'b.l': curve('Birch'), 'B.MAP': MAP, 'odd.map': MAP });
  expect([coloursOf(several), several.palettes.map(({ name }) => name)]).toEqual([[undefined, 3], ['odd.map']]);
});

test("one model takes its folder's name and its view, and several keep their own names", () => {
  const one = sorted({ 'lsystem.l': SAMPLES['model.l'], 'view.v': VIEW }, 'lily');
  expect([titlesOf(one), one.offers[0].scene().view]).toEqual([[['lily', 'lily']], expect.stringContaining('angle')]);
  const two = sorted({ 'ash.l': SAMPLES['model.l'], 'elm.l': SAMPLES['model.l'] }, 'garden');
  expect(titlesOf(two)).toEqual([
    ['ash', 'ash'],
    ['elm', 'elm'],
  ]);
});

test('a chosen file that is of no use is named', () => {
  expect(sorted({ 'a.lsys': 'axiom: F', 'view.v': VIEW }).unused).toEqual(['view.v belongs with a cpfg model']);
});

test('a .map shows the outermost band, and every colour but the background that there are bands for', async () => {
  // With z² and a limit of 2¹⁶, the cell at 2^(2^(4.5 − k)) escapes at its own step, for each k.
  const map = times(8, (k) => `${30 * k} 0 ${255 - 30 * k}`).join('\n');
  const field = fieldScene({
    formula: 'z^2',
    limit: 2 ** 16,
    iterations: 7,
    plotTest: false,
    size: [1, 1],
    samples: 1,
    colour: { shading: 'bands' },
  });
  const reds = [];
  for (let k = 1; k <= 7; k++) {
    const x = 2 ** (2 ** (4.5 - k));
    const scene = { ...field, window: [x - 0.001, x + 0.001, -0.001, 0.001] };
    reds.push((await cpu.pixels(checkScene(withPaletteFile(scene, 'a.map', bytes(map)))))[0]);
  }
  expect(reds).toEqual(times(7, (k) => 30 * (k + 1)));
});
