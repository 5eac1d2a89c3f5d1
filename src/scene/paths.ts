// Settings are addressed by dotted paths, such as "colour.offset" or "v.0".
import { lookUp } from '../core/text';
import type { Scene } from './schema';

export function valueAt(scene: Scene, path: string): unknown {
  let value: unknown = scene;
  for (const key of path.split('.')) {
    value = typeof value === 'object' && value ? lookUp(value as Record<string, unknown>, key) : undefined;
  }
  return value;
}

function replaced(holder: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  if (Array.isArray(holder) && /^\d$/.test(key))
    return holder.with(Math.min(+key, holder.length - 1), replaced(holder[+key], rest, value));
  const record = (typeof holder === 'object' && holder ? holder : {}) as Record<string, unknown>;
  return { ...record, [key]: replaced(lookUp(record, key), rest, value) };
}

/** A copy with one setting changed. It is not validated. */
export function withValue<T extends Scene>(scene: T, path: string, value: unknown): T {
  return replaced(scene, path.split('.'), value) as T;
}
