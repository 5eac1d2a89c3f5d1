import * as v from 'valibot';
import { LIMITS } from '../core/limits';
import { between, list } from '../core/settings';

const hex = v.pipe(v.string('a colour such as "#a0522d"'), v.regex(/^#[0-9a-fA-F]{6}$/, 'a colour such as "#a0522d"'));

export const PALETTE_NAMES = [
  'plate',
  'abyss',
  'ember',
  'cyanotype',
  'safe',
  'grey',
  'garden',
  'autumn',
  'blossom',
] as const;

const gradient = v.strictObject({
  colours: list(hex, 1, LIMITS.paletteColours),
  positions: v.optional(list(between(0, 1), 1, LIMITS.paletteColours)),
  background: v.optional(hex, '#f4ecd8'),
  stem: v.optional(hex, '#2b2118'),
});
export const palette = v.union(
  [v.picklist(PALETTE_NAMES), gradient],
  `${PALETTE_NAMES.join(', ')}, or {"colours": ["#rrggbb", …]}`,
);

export type Gradient = v.InferOutput<typeof gradient>;
export type Palette = v.InferOutput<typeof palette>;
