// WGSL's rules of size and alignment (section 14.4 of its specification), and values written by their names.
import type { Program, Type } from './shader';

type Scope = Pick<Program, 'types' | 'constants'>;

export interface Layout {
  size: number;
  alignment: number;
  /** Throws if the value does not fit the type. An array may be given in part. */
  write(target: DataView, at: number, value: unknown): void;
  read(source: DataView, at: number): unknown;
  /** Where each member of a struct begins. */
  offsets?: Record<string, number>;
}

const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

function refuse(path: string, wanted: string, value: unknown): never {
  throw new TypeError(`${path} takes ${wanted}, and was given ${String(value)}`);
}

function scalar(kind: string, path: string): Layout {
  const fits = (value: unknown): boolean =>
    kind === 'f'
      ? typeof value === 'number' && !Number.isNaN(value)
      : typeof value === 'boolean' || value === (kind === 'u' ? Number(value) >>> 0 : Number(value) | 0);
  return {
    size: 4,
    alignment: 4,
    write: (target, at, value) => {
      if (!fits(value)) refuse(path, `a ${kind}32`, value);
      if (kind === 'f') target.setFloat32(at, value as number, true);
      else target.setUint32(at, Number(value), true);
    },
    read: (source, at) =>
      kind === 'f'
        ? source.getFloat32(at, true)
        : kind === 'u'
          ? source.getUint32(at, true)
          : source.getInt32(at, true),
  };
}

function row(element: Layout, least: number, most: number, path: string): Layout {
  const stride = roundUp(element.size, element.alignment);
  return {
    size: most * stride,
    alignment: element.alignment,
    write: (target, at, value) => {
      const items = value as ArrayLike<unknown>;
      if (!(items?.length >= least && items.length <= most)) refuse(path, `${most} values`, items?.length);
      for (let k = 0; k < items.length; k++) element.write(target, at + k * stride, items[k]);
    },
    read: (source, at) => Array.from({ length: most }, (_, k) => element.read(source, at + k * stride)),
  };
}

function struct(types: Record<string, Type>, scope: Scope, path: string): Layout {
  const members = Object.entries(types).map(([name, type]) => ({ name, ...layoutOf(type, scope, `${path}.${name}`) }));
  const offsets: Record<string, number> = {};
  let end = 0;
  for (const { name, size, alignment } of members) end = (offsets[name] = roundUp(end, alignment)) + size;
  const alignment = Math.max(...members.map((member) => member.alignment));
  return {
    size: roundUp(end, alignment),
    alignment,
    offsets,
    write: (target, at, value) => {
      for (const { name, write } of members)
        write(target, at + offsets[name], (value as Record<string, unknown>)[name]);
    },
    read: (source, at) => Object.fromEntries(members.map(({ name, read }) => [name, read(source, at + offsets[name])])),
  };
}

/** An array of four-part vectors is given as one flat list of numbers. */
export function layoutOf(type: Type, scope: Scope, path = String(type)): Layout {
  if (Array.isArray(type)) {
    const count = Number(scope.constants[type[1]] ?? type[1]);
    if (!count) refuse(path, 'a length', type[1]);
    const [, kind] = /^vec4([fui])$/.exec(String(type[0])) ?? [];
    if (kind) return { ...row(scalar(kind, path), 0, 4 * count, path), alignment: 16 };
    return row(layoutOf(type[0], scope, path), 0, count, path);
  }
  if (typeof type === 'object') return struct(type, scope, path);
  if (scope.types[type]) return layoutOf(scope.types[type], scope, path);
  if (/^[fui]32$/.test(type)) return scalar(type[0], path);
  const [, width, kind] = /^vec([234])([fui])$/.exec(type) ?? refuse(path, 'a type that the host can lay out', type);
  return { ...row(scalar(kind, path), +width, +width, path), alignment: width === '2' ? 8 : 16 };
}
