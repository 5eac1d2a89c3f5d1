import * as v from 'valibot';
import { LIMITS } from '../core/limits';
import { between, common, count, point, real, seed, spelling, text } from '../core/settings';
import { cameraSettings, light, palette } from '../view/settings';

export const COLOURINGS = ['index', 'order', 'position', 'part'] as const;
const NOTATIONS = ['lsys', 'fractint', 'cpfg', 'hogeweg', 'nishida', 'membrane', 'ifs'] as const;

export const structureSchema = v.strictObject({
  ...common,
  kind: v.literal('structure'),
  samples: v.optional(count(1, LIMITS.samples), 2),
  notation: v.optional(v.picklist(NOTATIONS), 'lsys'),
  grammar: text(LIMITS.fileBytes),
  view: v.optional(text(LIMITS.fileBytes)),
  /** By their names, the other files that a cpfg model reads. */
  files: v.optional(v.record(text(255), text(LIMITS.fileBytes))),
  /** A .lsys grammar is read as format version 1 read it, with no allowance for other programs' spellings. */
  verbatim: v.optional(v.boolean('true or false')),
  steps: v.optional(between(0, LIMITS.steps)),
  angle: v.optional(real),
  seed: v.optional(seed),
  defines: v.optional(v.record(text(100), real), {}),
  /** Together they take the place of the camera's zoom and pan. */
  centre: v.optional(
    v.union([point, v.strictTuple([spelling, spelling, spelling])], 'two or three decimal numbers in quotes'),
  ),
  radius: v.optional(between(1e-280, 1e280)),
  /** Insists on one way of drawing. */
  method: v.optional(v.picklist(['word', 'forms'])),
  camera: v.optional(
    v.strictObject({
      ...cameraSettings,
      holdStep: v.optional(count(0, LIMITS.steps)),
    }),
    {},
  ),
  light: v.optional(light),
  wind: v.optional(
    v.strictObject({
      strength: v.optional(between(0, 4), 1),
      /** It repeats from 0 to 1. */
      phase: v.optional(real, 0),
      /** Degrees about the upright. At 0 it blows to the right. */
      direction: v.optional(real, 0),
    }),
  ),
  line: v.optional(
    v.strictObject({
      width: v.optional(between(0.01, 100), 1),
      /** In an SVG, what is smaller than so many pixels is merged. */
      detail: v.optional(between(0.1, 100)),
      /** A zoom magnifies even a pen that the grammar gives no width. */
      magnified: v.optional(v.boolean()),
      look: v.optional(v.picklist(['auto', 'flat', 'tube']), 'auto'),
      orders: v.optional(v.strictTuple([count(0, 1e9), count(0, 1e9)], '[lowest, highest]')),
    }),
    {},
  ),
  colour: v.optional(
    v.strictObject({
      palette: v.optional(palette, 'garden'),
      by: v.optional(v.picklist(['auto', ...COLOURINGS]), 'auto'),
      offset: v.optional(between(-1e4, 1e4), 0),
    }),
    {},
  ),
});

export type StructureScene = v.InferOutput<typeof structureSchema>;

/** What a scene has that only a drawing from the word can show, if anything. */
export function stagingOf({ light: lit, wind, camera }: StructureScene): string | undefined {
  return lit ? 'a light' : wind ? 'wind' : camera.fov ? 'perspective' : undefined;
}
