import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../src/apps/library/node';

const sources = readdirSync('src', { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => {
    const text = readFileSync(join('src', name), 'utf8');
    const imports = [...text.matchAll(/(?:from |import\()'([^']+)'/g)].map(([, path]) =>
      path[0] === '.' ? join(dirname(name), path).split(sep)[0] : path,
    );
    return { name, folder: name.split(sep)[0], text, imports };
  });
const SURFACES = ['cli', 'studio', 'library'];
const HOSTS = ['node', 'web'];

test('nothing imports a surface, and only surfaces import a host', () => {
  for (const { name, folder, imports } of sources) {
    const barred = [...SURFACES, ...(SURFACES.includes(folder) ? [] : HOSTS)].filter((other) => other !== folder);
    expect(
      imports.filter((target) => barred.includes(target)),
      name,
    ).toEqual([]);
  }
});

test('the engine touches neither Node nor the DOM', () => {
  for (const { name, text } of sources.filter(({ folder }) => ![...SURFACES, ...HOSTS].includes(folder)))
    expect(text, name).not.toMatch(/'node:|\bprocess\.(env|std|exit)|\bnavigator\.|document\.(body|createElement)/);
});

test('the library exports what was released, and the manual describes it', () => {
  const released =
    'InputError analyzeForest analyzeIfs analyzeMoments analyzeRecurrence checkScene createMorphogen listPresets morph openFile presetScene';
  expect(Object.keys(library).sort()).toEqual(released.split(' '));
  const manual = readFileSync('docs/library.md', 'utf8');
  for (const name of [...Object.keys(library), ...Object.keys(library.createMorphogen())])
    expect(manual).toContain(name);
});
