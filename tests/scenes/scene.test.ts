import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { rampOf } from '../../src/view/palettes';
import { readingOf } from '../../src/field/formula';
import { openFile } from '../../src/files/read/open';
import { commandFor } from '../../src/scene/command';
import { sceneFromJson } from '../../src/scene/json';
import { linkFragment, sceneFromLink } from '../../src/scene/link';
import { PRESETS, presetScene } from '../../src/scene/presets';
import { valueAt, withValue } from '../../src/scene/paths';
import { SETTINGS } from '../../src/scene/registry';
import { checkScene, fieldScene, sceneToJson } from '../../src/scene/scene';
import { sceneAt } from '../../src/scene/timeline';
import { parseIfs } from '../../src/structure/grammar/ifs';
import { inFolder, morphogen } from '../support/command';
import { times } from '../support/numbers';
import { shellWords } from './shell-words';

const field = { morphogen: 1, kind: 'field', formula: 'z^2 + a' };
const validate = new Ajv({ strict: false }).compile(JSON.parse(readFileSync('dist/scene.schema.json', 'utf8')));

test('every preset survives JSON and a link, and meets the published schema', () => {
  const ids = PRESETS.map(({ id }) => id);
  expect(ids).toEqual(
    expect.arrayContaining([...times(61, (k) => `levin/${k + 1}`), ...times(14, (k) => `levin/movie-${k + 1}`)]),
  );
  for (const scene of ids.map(presetScene)) {
    expect(sceneFromJson(sceneToJson(scene))).toEqual(scene);
    expect(sceneFromLink(linkFragment(scene))).toEqual(scene);
    expect(validate(scene), scene.title).toBe(true);
  }
});

test.each([
  [{ morphogen: 3 }, /version 3; update/],
  [{ iterations: 0.5 }, /iterations: expected/],
  [{ size: [10] }, /size/],
  [{ colour: { palete: 'grey' } }, /colour.palete: no such setting/],
  [{ formula: undefined }, /formula is missing/],
])('%j is refused by the reader and by the schema', (change, message) => {
  expect(() => checkScene({ ...field, ...change })).toThrow(message);
  expect(validate({ ...field, ...change })).toBe(false);
});

test.each([
  ['{\n "limit": NaN\n}', /line 2, column 11: not valid JSON: "N"/],
  ['{\n "v": [1, 2,]\n}', /line 2, column 13: not valid JSON: "]"/],
  ['// saved\n{}', /line 1, column 1/],
  ['{\n "title": "Unfini', /line 2, .*cut short/],
  ['{\n "limit": 0,5\n}', /line 2, column 13: a decimal comma/],
  ['{\n "view": "C:\\models"\n}', /line 2, column 14: not valid JSON: "m"/],
  ['{\n "title": "two\nlines"\n}', /line 2, column 15: not valid JSON: "\\n"/],
  ['{\n "title": "a"\n "note": "b"\n}', /line 3, column 2: not valid JSON: "\\""/],
  ['{\n "plotTest": tru', /line 2, .*cut short/],
  ['{}\n{}', /line 2, column 1: not valid JSON: "{"/],
])('%j is refused, with its place', (text, message) => expect(() => sceneFromJson(text)).toThrow(message));

test('JSON nested too deeply for the stack is refused as input', () =>
  expect(() => sceneFromJson('['.repeat(1e5))).toThrow(/not valid JSON/));

test('typographic spaces and minus signs are read as plain ones, except in strings', () => {
  const text = '\ufeff{"morphogen":\u00a02, "kind": "field", "formula": "z", "title": "\u22121", "v": [\u22121, 0]}';
  expect(sceneFromJson(text)).toMatchObject({ title: '\u22121', v: [-1, 0] });
});

test("a fault in an IFS analysis's JSON has its place", () =>
  expect(() => parseIfs('{\n "converges": true,\n "maps": [,]\n}')).toThrow(/line 3, column 11: not valid JSON: ","/));

test('a link that is cut or altered is refused', () => {
  const link = linkFragment(presetScene('levin/22'));
  for (const damaged of [link.slice(0, -9), `${link.slice(0, 40)}x${link.slice(40)}`])
    expect(() => sceneFromLink(damaged)).toThrow(/damaged/);
});

test("the tests' word splitter follows the shell's rules", () => {
  expect(shellWords(String.raw`a 'b "$c' "d \"e\f" ''  g\ h'\'i#`)).toEqual(['a', 'b "$c', 'd "e\\f', '', 'g h\\i#']);
  for (const command of ['a $b', 'a "`b`"', 'a; b', 'a #b', 'a *', 'a (b)', "a 'b", 'a\nb', 'a ~'])
    expect(() => shellWords(command), command).toThrow();
});

test('every character of a copied command reaches the program as it is', () => {
  for (const letter of times(95, (k) => String.fromCharCode(32 + k))) {
    const text = `${letter}z${letter}`;
    const words = shellWords(commandFor(fieldScene({ formula: text }), text));
    expect(words).toEqual(['morphogen', 'render', `--formula=${text}`, '-o', text]);
  }
});

test.each([
  ['a changed preset', { ...presetScene('levin/22'), v: [-0.5, 2], limit: 30 }],
  ['a changed plant', { ...presetScene('plant/oak'), steps: 3, defines: { spread: 20 } }],
  ['a bare formula', fieldScene({ formula: '-|z|*(z + a)', parameters: { a: [1, -2] } })],
  ['text that a shell would run', { ...presetScene('abop/1.24a'), grammar: "# '; echo $(id) `id`\naxiom: F'" }],
])('the copied command rebuilds %s', async (_, scene) => {
  await morphogen(...shellWords(commandFor(scene, 'copied.json')).slice(1));
  expect(JSON.parse(readFileSync(inFolder('copied.json'), 'utf8'))).toEqual(scene);
});

// Each of these files was written by the release that brought its format. They are never written again.
const frozen = (name) => readFileSync(`tests/frozen/${name}`);

describe('format version 2 opens whole', () => {
  const saved = JSON.parse(frozen('program-2.json'));

  test('a scene', () => expect(openFile('program.json', frozen('program-2.json'))).toMatchObject(saved));
  test.each([
    'blended-2.json',
    'blurred-2.json',
    'numbered-2.json',
    'zoom-2.json',
    'deep-frame-2.json',
    'loop-2.json',
    'attractor-2.json',
    'unlit-2.json',
    'lit-2.json',
    'solid-2.json',
    'moment-2.json',
  ])('%s', (name) => {
    // The scene is exactly as it was saved, with the defaults of any settings that were declared since.
    const expected = SETTINGS[JSON.parse(frozen(name)).kind].reduce(
      (scene, { path, group, schema }) => {
        const lacks = valueAt(scene, path) === undefined && (!group || valueAt(scene, group.path));
        return lacks && schema.default !== undefined ? withValue(scene, path, schema.default) : scene;
      },
      JSON.parse(frozen(name)),
    );
    expect(openFile(name, frozen(name))).toEqual(expected);
  });
  test('a link', () => expect(sceneFromLink(String(frozen('link-2.txt')))).toMatchObject(saved));
  test('a PNG', () =>
    expect(openFile('picture.png', frozen('program-2.png'))).toMatchObject(sceneAt(checkScene(saved), 0)));
  test('its program keeps its reading', () =>
    expect(readingOf(checkScene(saved), '\n').text + '\n').toBe(String(frozen('reading-2.txt'))));
});

describe('format version 1 opens whole', () => {
  const [fieldJson, structureJson] = ['field', 'structure'].map((name) => ({
    ...JSON.parse(frozen(`${name}-1.json`)),
    morphogen: 2,
  }));

  test('scenes', () => {
    expect(openFile('field.json', frozen('field-1.json'))).toMatchObject(fieldJson);
    expect(openFile('structure.json', frozen('structure-1.json'))).toMatchObject(structureJson);
  });
  test('a link', () => expect(sceneFromLink(String(frozen('link-1.txt')))).toMatchObject(fieldJson));
  test('a PNG', () => expect(openFile('picture.png', frozen('structure-1.png'))).toMatchObject(structureJson));
  test('a seed grows the same word', async () =>
    expect(await morphogen('derive', `${process.cwd()}/tests/frozen/structure-1.json`)).toBe(
      String(frozen('word-1.txt')),
    ));
});

test('a perceptual blend of black and white is half as light in the middle', () => {
  const ramp = rampOf({ colours: ['#000000', '#ffffff'], blend: 'perceptual' });
  // Oklab's lightness is the cube root of a grey's luminance.
  for (const channel of ramp.subarray(4 * 64, 4 * 64 + 3)) expect(channel).toBeCloseTo(0.125, 5);
});
