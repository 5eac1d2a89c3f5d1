// Writes the TypeScript type of each shader under generated/, which tsconfig.json lays over the sources.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { readModule, SHADERS } from './module.js';

function valueOf(type, types) {
  if (Array.isArray(type)) return types[type[0]] ? `${valueOf(type[0], types)}[]` : 'ArrayLike<number>';
  if (typeof type === 'object') return record(Object.entries(type).map(([name, own]) => [name, valueOf(own, types)]));
  if (types[type]) return valueOf(types[type], types);
  return { u32: 'number | boolean', i32: 'number', f32: 'number' }[type] ?? 'ArrayLike<number>';
}

function bindingOf({ kind, type }, types) {
  if (kind === 'uniform') return `${valueOf(type, types)} | GPUBuffer`;
  return kind.endsWith('texture') ? 'GPUTexture' : 'GPUBuffer | null';
}

const record = (entries) => `{ ${entries.map(([name, type]) => `${name}: ${type};`).join(' ')} }`;
const union = (names) => [...new Set(names)].map((name) => `'${name}'`).join(' | ') || 'never';

const modules = new Map();
const moduleAt = (path) => modules.get(path) ?? modules.set(path, readModule(path)).get(path);
const withImports = (path) => [moduleAt(path), ...moduleAt(path).files.flatMap(withImports)];

const output = join(SHADERS, '../generated/shaders');
rmSync(output, { recursive: true, force: true });
for (const name of readdirSync(SHADERS, { recursive: true }).filter((file) => file.endsWith('.wgsl'))) {
  const all = [...new Set(withImports(join(SHADERS, name)))];
  const types = Object.assign({}, ...all.map((module) => module.types));
  const resources = all.flatMap((module) => Object.entries(module.resources));
  const parameters = [
    record(resources.map(([binding, resource]) => [binding, bindingOf(resource, types)])),
    record([...new Set(all.flatMap(({ constants }) => constants))].map((constant) => [constant, 'Constant'])),
    union(all.flatMap(({ client }) => client)),
    union(all.flatMap(({ declared }) => declared)),
  ];
  const path = join(output, name.replace(/\.wgsl$/, '.d.wgsl.ts'));
  const source = relative(dirname(path), join(SHADERS, '../src/gpu/shader')).replaceAll('\\', '/');
  const lines = [
    `import type { Constant, Routine, Shader } from '${source}';`,
    ...Object.keys(all[0].numbers).map((constant) => `export const ${constant}: number;`),
    'export const routines: Record<string, Routine>;',
    `export interface Signatures ${record(Object.entries(all[0].signatures).map(([own, types]) => [own, JSON.stringify(types)]))}`,
    `declare const shader: Shader<\n  ${parameters.join(',\n  ')}\n>;`,
    'export default shader;\n',
  ];
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, lines.join('\n'));
}
