import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../src/apps/library/node';

const sources = new Map(
  readdirSync('src', { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => {
      const path = `src/${name.replaceAll('\\', '/')}`;
      const text = readFileSync(path, 'utf8');
      const imports = [...text.matchAll(/(?:from |import\()'(\.[^'?]+)/g)]
        .map(([, target]) => posix.join(posix.dirname(path), target))
        .map((target) => [`${target}.ts`, `${target}/index.ts`].find(existsSync) ?? target);
      return [path, { text, imports }];
    }),
);

/** In each list, a folder imports only from those before it. Shaders count as the folder that they mirror. */
const ORDERS = {
  '': 'core gpu cpu expression view field structure scene engine analysis files hosts apps',
  'structure/': 'grammar rewrite turtle ordered draw endless',
  'apps/': 'bench live library element cli studio',
};

test.each(Object.entries(ORDERS))('the folders of src/%s import only from those above them', (parent, order) => {
  const rankOf = (path) =>
    order.split(' ').findIndex((folder) => path.replace(/^\w+\//, '').startsWith(`${parent}${folder}/`));
  for (const [path, { imports }] of sources) {
    if (parent === '') expect(rankOf(path), path).not.toBe(-1);
    if (rankOf(path) >= 0)
      expect(
        imports.filter((target) => rankOf(target) > rankOf(path)),
        path,
      ).toEqual([]);
  }
});

test('no file imports itself by way of others, even for a type', () => {
  const cleared = new Set();
  const circles = [];
  const visit = (path, trail) => {
    if (trail.includes(path)) circles.push(trail.slice(trail.indexOf(path)).join(' → '));
    else if (!cleared.has(path)) for (const target of sources.get(path)?.imports ?? []) visit(target, [...trail, path]);
    cleared.add(path);
  };
  for (const path of sources.keys()) visit(path, []);
  expect(circles).toEqual([]);
});

test('the engine touches neither Node nor the DOM', () => {
  for (const [path, { text }] of [...sources].filter(([own]) => !/^src\/(hosts|apps)\//.test(own)))
    expect(text, path).not.toMatch(/'node:|\bprocess\.(env|std|exit)|\bnavigator\.|document\.(body|createElement)/);
});

test('the library exports what was released, and the manual describes it', () => {
  const released =
    'InputError analyzeForest analyzeGrowth analyzeIfs analyzeMoments analyzeRecurrence checkScene createMorphogen createView listPresets morph openFile presetScene';
  expect(Object.keys(library).sort()).toEqual(released.split(' '));
  const manual = readFileSync('docs/library.md', 'utf8');
  for (const name of [...Object.keys(library), ...Object.keys(library.createMorphogen())])
    expect(manual).toContain(name);
});

test('the studio, the element and the library use only the public interface of a view', () => {
  const outside = [...sources].filter(([path]) => !path.startsWith('src/apps/live/'));
  const used = new Set(
    outside.flatMap(([, { imports }]) => imports.filter((path) => path.startsWith('src/apps/live/'))),
  );
  expect([...used].sort()).toEqual(['src/apps/live/index.ts', 'src/apps/live/types.ts']);
  for (const [path, { text }] of outside.filter(([own]) => /^src\/apps\/(studio|element)\//.test(own)))
    expect(text, path).not.toMatch(/engine\.show\(|getContext\('webgpu'\)/);
});

test('the manual describes every member and event of a view', () => {
  const manual = readFileSync('docs/views.md', 'utf8');
  const members = sources.get('src/apps/live/types.ts').text.matchAll(/^ {2}(?:readonly |get )?(\w+)[?:(<]/gm);
  for (const [, name] of members) expect(manual).toMatch(new RegExp(`[\`.{ ]${name}[\`(, }]`));
});
