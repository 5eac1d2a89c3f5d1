// The settings of structures. See core/declare.ts for how they are declared.
import * as v from 'valibot';
import {
  angleSpec,
  between,
  decimalPair,
  decimalString,
  onOrOff,
  real,
  setting,
  text,
  upTo,
  wholeBetween,
  type NumberRange,
} from '../core/declare';
import { LIMITS } from '../core/limits';
import { commonSettings, MAX_COORDINATE, samples, seed } from '../core/settings';
import { cameraSettings, colourOffset, IN_IFS, light, palette } from '../view/settings';

export const NOTATIONS = ['lsys', 'fractint', 'cpfg', 'hogeweg', 'nishida', 'membrane', 'ifs'] as const;

/** The range of branch orders that leaves none out. */
export const ALL_ORDERS: NumberRange = [0, 1e9];
const branchOrder = wholeBetween(...ALL_ORDERS);

const wind = v.strictObject({
  /** How hard it blows. */
  strength: setting(between(0, 4), { default: 1, animates: 'linear', label: 'wind', control: { folder: 'Light' } }),
  /** The moment in the sway, which repeats from 0 to 1. */
  phase: setting(real, {
    default: 0,
    animates: 'linear',
    period: 1,
    label: 'wind phase',
    control: { folder: 'Light', range: [0, 1] },
  }),
  /** Its direction about the upright. At 0 it blows to the right. */
  direction: setting(real, { default: 0, ...angleSpec('Light'), label: 'wind direction' }),
});

const line = v.strictObject({
  /** A factor on every width. */
  width: setting(between(0.01, 100), {
    default: 1,
    animates: 'linear',
    label: 'line width',
    control: { folder: 'View', range: upTo(0.1, 5) },
  }),
  /** In an SVG, whatever is smaller than this is merged. */
  detail: setting(between(0.1, 100), { unit: 'pixels' }),
  /** A zoom widens the pen, even if the grammar gives no widths. */
  magnified: setting(onOrOff, { neutral: false }),
  /** Whether lines are flat or shaded as tubes. */
  look: setting(v.picklist(['auto', 'flat', 'tube']), { default: 'auto', label: 'lines', control: { folder: 'View' } }),
  /** The lowest and the highest branch order to draw. */
  orders: setting(v.strictTuple([branchOrder, branchOrder], '[lowest, highest]'), { neutral: ALL_ORDERS }),
});

const colour = v.strictObject({
  /** A name, or a [gradient](scenes.md#gradients). */
  palette: setting(palette, { default: 'garden' }),
  /** What chooses a line's place in the palette. */
  by: setting(v.picklist(['auto', 'index', 'order', 'position', 'part']), {
    default: 'auto',
    label: 'colour by',
    control: { folder: 'Colour' },
  }),
  /** Rotates the palette. */
  offset: colourOffset,
});

/** A define's slider has its value in the middle. `spiral` is the angle between whorls in a Hogeweg plant. */
function defineRange(value: number, _: unknown, name: string): NumberRange {
  if (name === 'spiral') return [0, 360];
  return value === 0 ? [-1, 1] : [Math.min(0, 2 * value), Math.max(0, 2 * value)];
}

export const structureSchema = v.strictObject({
  ...commonSettings,
  kind: v.literal('structure'),
  /** Point samples along each side of a pixel. */
  samples: setting(samples, { default: 2, clearedBy: 'auto' }),
  /** The language that the grammar is written in. */
  notation: setting(v.picklist(NOTATIONS), { default: 'lsys' }),
  /** The text of the [grammar](grammars.md). */
  grammar: text(LIMITS.fileBytes),
  /** The text of a cpfg model's `.v` file. */
  view: setting(text(LIMITS.fileBytes)),
  /** The texts of a cpfg model's other files, by their names. */
  files: setting(v.record(text(255), text(LIMITS.fileBytes))),
  /** Reads a `.lsys` grammar with no allowance for [other spellings](files.md#pasted-grammars). A scene of version 1 gets it. */
  verbatim: setting(onOrOff, { neutral: false }),
  /** Derivation steps, in place of the grammar's. A fraction is part-way grown. */
  steps: setting(between(0, LIMITS.steps), {
    animates: 'linear',
    control: { folder: 'Form', range: (steps) => [0, Math.ceil(Math.max(steps * 1.25, steps + 3))], step: 1 },
  }),
  /** The steps to go back to when the picture is framed again. Zooming in by hand sets it, since that adds steps. */
  stepsBeforeZoom: setting(between(0, LIMITS.steps)),
  /** The turning angle, in place of the grammar's. */
  angle: setting(real, {
    unit: 'degrees',
    animates: 'linear',
    control: { folder: 'Form', range: (angle) => [0, angle >= 180 ? 360 : 180], step: 0.1 },
  }),
  /** Seeds the stochastic rules, in place of the grammar's seed. */
  seed: setting(seed, { animates: 'linear', control: { folder: 'Form', range: upTo(0, 100) } }),
  /** Values in place of the grammar's defines. */
  defines: setting(v.record(text(100), real), {
    default: {},
    animates: 'linear',
    control: { folder: 'Form', range: defineRange },
  }),
  /** With `radius`, it [takes the place of the camera's zoom and pan](endless.md#zooming). */
  centre: setting(
    v.union(
      [decimalPair, v.strictTuple([decimalString, decimalString, decimalString])],
      'two or three decimal numbers in quotes',
    ),
    { parts: ['x', 'y', 'z'], limits: [-MAX_COORDINATE, MAX_COORDINATE], animates: 'centre' },
  ),
  /** Half the side of the square to show about the centre. */
  radius: setting(between(1e-280, MAX_COORDINATE), { animates: 'geometric' }),
  /** Insists on drawing from the `word`, or [without it](endless.md) from its `forms`. Otherwise the cheaper is taken. */
  method: setting(v.picklist(['word', 'forms'])),
  /** The [camera](light.md#the-camera). */
  camera: setting(
    v.strictObject({
      ...cameraSettings,
      /** Fits the picture to this step, whichever step is drawn. */
      holdStep: setting(wholeBetween(0, LIMITS.steps)),
      /** A growing structure keeps the frame of its last step. Without it, the studio and live views hold that frame, and the command line and the library's files do not. */
      hold: setting(onOrOff),
    }),
    { default: {} },
  ),
  /** A [sun and sky](light.md#the-light). Without them, tubes have plain shading. */
  light: setting(light, { unless: IN_IFS }),
  /** [Sways](light.md#wind) the structure. */
  wind: setting(wind, { neutral: { strength: 0 }, unless: IN_IFS }),
  /** How lines are drawn. */
  line: setting(line, { default: {} }),
  /** How lines are coloured. */
  colour: setting(colour, { default: {} }),
});

export type StructureScene = v.InferOutput<typeof structureSchema>;

/** Names, for a message, a feature of the scene that can be drawn only from its word, if there is one. */
export function featureNeedingWord({ light: lit, wind: sway, camera, timeline }: StructureScene): string | undefined {
  if (lit) return 'a light';
  if (sway?.strength || timeline?.tracks['wind.strength']) return 'wind';
  return camera.fov ? 'perspective' : undefined;
}
