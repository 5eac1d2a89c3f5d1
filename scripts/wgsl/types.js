// Writes the TypeScript type of each shader under generated/, which tsconfig.json lays over the sources.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { readModule, readWithImports, SHADERS, usualTarget } from './module.js';

function valueOf(type, types) {
  if (Array.isArray(type)) return types[type[0]] ? `${valueOf(type[0], types)}[]` : 'ArrayLike<number>';
  if (typeof type === 'object') return record(Object.entries(type).map(([name, own]) => [name, valueOf(own, types)]));
  if (types[type]) return valueOf(types[type], types);
  return { u32: 'number | boolean', i32: 'number', f32: 'number' }[type] ?? 'ArrayLike<number>';
}

const record = (entries) => `{ ${entries.map(([name, type]) => `${name}: ${type};`).join(' ')} }`;
const union = (names) => [...new Set(names)].map((name) => `'${name}'`).join(' | ') || 'never';

const BINDING_TYPES = {
  gpu: {
    uniform: (value) => `${value} | GPUBuffer`,
    texture: 'GPUTexture | GPUTextureView',
    buffer: 'GPUBuffer | null',
  },
  cpu: { uniform: (value) => value, texture: 'HeapPicture', buffer: 'HeapBuffer | null' },
};

function bindingsOf(modules, target) {
  const types = Object.assign({}, ...modules.map((module) => module.types));
  const { uniform, texture, buffer } = BINDING_TYPES[target];
  return modules
    .flatMap((module) => Object.entries(module.resources))
    .map(([name, { kind, type }]) => [
      name,
      kind === 'uniform' ? uniform(valueOf(type, types)) : kind.endsWith('texture') ? texture : buffer,
    ]);
}

const constantsOf = (modules) => [...new Set(modules.flatMap(({ constants }) => constants))];

function shaderType(modules, src) {
  const parameters = [
    record(bindingsOf(modules, 'gpu')),
    record(constantsOf(modules).map((constant) => [constant, 'Constant'])),
    union(modules.flatMap(({ client }) => client)),
    union(modules.flatMap(({ declared }) => declared)),
  ];
  const signatures = Object.entries(modules[0].signatures).map(([name, types]) => [name, JSON.stringify(types)]);
  return [
    `import type { Constant, Routine, Shader } from '${src}/gpu/shader';`,
    ...Object.keys(modules[0].numbers).map((constant) => `export const ${constant}: number;`),
    'export const routines: Record<string, Routine>;',
    `export interface Signatures ${record(signatures)}`,
    `declare const shader: Shader<\n  ${parameters.join(',\n  ')}\n>;`,
    'export default shader;\n',
  ];
}

function kernelType(modules, src) {
  const switches = constantsOf(modules).map((name) => [name, 'boolean']);
  return [
    `import type { HeapBuffer } from '${src}/cpu/heap';`,
    `import type { HeapPicture, Kernel } from '${src}/cpu/runner';`,
    `declare const kernel: Kernel<${record([...bindingsOf(modules, 'cpu'), ...switches])}>;`,
    'export default kernel;\n',
  ];
}

const modules = new Map();
function readOnce(path, target) {
  const key = `${target} ${path}`;
  return modules.get(key) ?? modules.set(key, readModule(path, target)).get(key);
}

const output = join(SHADERS, '../generated/shaders');
rmSync(output, { recursive: true, force: true });
for (const name of readdirSync(SHADERS, { recursive: true }).filter((file) => file.endsWith('.wgsl'))) {
  const stem = join(output, name.replace(/\.wgsl$/, ''));
  const src = relative(dirname(stem), join(SHADERS, '../src')).replaceAll('\\', '/');
  const read = (target) => readWithImports(join(SHADERS, name), target, readOnce);
  mkdirSync(dirname(stem), { recursive: true });
  const own = read(usualTarget(name));
  writeFileSync(`${stem}.d.wgsl.ts`, shaderType(own, src).join('\n'));
  if (own[0].declared.includes('main')) writeFileSync(`${stem}.d.wasm.ts`, kernelType(read('cpu'), src).join('\n'));
}
