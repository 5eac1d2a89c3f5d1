import { decimal, minus, spelling } from '../core/decimal';
import { cosTurns, sinTurns, type Size } from '../core/geometry';
import { variablesOf, type Formula } from '../expression/formula/model';
import { namesIn, type Expression } from '../expression/tree';
import type { Shader } from '../gpu/shader';
import { complex, CONSTANTS, type Variables } from './arithmetic';
import { amplitudeOf, blended, formulaOf, freeNames, parametersIn, parametersOf, withNames } from './formula';
import { numbered, withScreen } from './numbering';
import { centreOf, spansOf, spelt } from './place';
import type { FieldScene, SolidScene } from './settings';
import { sectionJob } from './solid/jobs';

/** Everything that decides the cells of a grid, and nothing that decides their colours. */
export interface FieldJob {
  formula: Formula;
  amplitude: Expression;
  constants: Variables;
  mode: FieldScene['perturbation']['mode'];
  random: boolean;
  seed: number;
  limit: number;
  iterations: number;
  escape: FieldScene['escape'];
  plotTest: boolean;
  /** The program ends with a colour number in z; see numbering.ts. Cycles can still be sought if the inside is plain. */
  numbered?: { cycles: boolean };
  /** What to find besides a cell's type: its depth in the plotting test, and also how far through its last step it escaped. */
  shades: 'none' | 'depth' | 'all';
  grid: Size;
  centre: [number, number];
  /** From one cell to the next, rightwards and downwards, before the grid is turned by this cosine and sine. */
  pitch: [number, number];
  turn: [number, number];
  /** The centre as it is spelt, and the same for those constants that f64 would round. */
  exactCentre: [string, string];
  digits: Record<string, [string, string]>;
  /** With this, cells follow reference orbits. */
  deep?: DeepTable;
}

/** See deep/table.ts. */
export interface DeepTable {
  values: Float64Array;
  references: number;
  /** The steps that every cell skips. */
  skipped: number;
  /** Its rows are plain floats, with no exponents. */
  modest: boolean;
  /** What a kernel needs to read it. It comes with the table, so that a shallow view loads none of this. */
  client?: { start: Shader; code: string; weight: number; rebases: boolean; stride: number };
}

type Grid = Pick<FieldJob, 'grid' | 'centre' | 'pitch' | 'turn'>;

/** Equal for jobs with the same formula and view. */
export const keyOf = (job: FieldJob): string => JSON.stringify({ ...job, deep: job.deep && true });
export const stepsLeft = ({ iterations, deep }: FieldJob): number => iterations - (deep?.skipped ?? 0);

export function pairOf(value: number | [number, number] = 1): [number, number] {
  return typeof value === 'number' ? [value, 0] : value;
}

export function gridOf(scene: FieldScene, grid: Size): Grid {
  const {
    window: [x0, x1, y0, y1],
    centre,
    fit,
    rotation = 0,
  } = scene;
  const [across, down] = spansOf(scene).map((span, k) => span / grid[k]);
  const square = Math.max(across, down);
  return {
    grid,
    centre: centre ? [Number(centre[0]), Number(centre[1])] : [(x0 + x1) / 2, (y0 + y1) / 2],
    pitch: fit === 'stretch' ? [across, -down] : [square, -square],
    // The picture turns one way as the grid turns the other.
    turn: rotation ? [cosTurns(rotation / 360), -sinTurns(rotation / 360)] : [1, 0],
  };
}

/** From the centre to a cell. */
export function offsetOf({ grid, pitch, turn: [cos, sin] }: Grid, column: number, row: number): [number, number] {
  const x = (column - (grid[0] - 1) / 2) * pitch[0];
  const y = (row - (grid[1] - 1) / 2) * pitch[1];
  return [cos * x - sin * y, sin * x + cos * y];
}

/** The column and row at an offset from the centre. */
export function cellAt({ grid, pitch, turn: [cos, sin] }: Grid, [x, y]: number[]): [number, number] {
  return [(cos * x + sin * y) / pitch[0] + (grid[0] - 1) / 2, (cos * y - sin * x) / pitch[1] + (grid[1] - 1) / 2];
}

export function positionOf(grid: Grid, column: number, row: number): [number, number] {
  const [x, y] = offsetOf(grid, column, row);
  return [grid.centre[0] + x, grid.centre[1] + y];
}

/** A run of columns, along axis 0, or of rows: their positions if the view is plain, and else their cells from the centre. */
export function positionsAlong(job: FieldJob, axis: 0 | 1, first: number, count: number): Float64Array {
  const [centre, pitch] = isUpright(job) ? [job.centre[axis], job.pitch[axis]] : [0, 1];
  const positions = new Float64Array(count);
  for (let k = 0; k < count; k++) positions[k] = centre + (first + k - (job.grid[axis] - 1) / 2) * pitch;
  return positions;
}

export const isUpright = ({ turn, deep }: FieldJob): boolean => turn[0] === 1 && turn[1] === 0 && !deep;

/** The job that the scene would have with no algebra. */
export function planeJob(scene: FieldScene, grid: Size, shades: FieldJob['shades'] = 'none'): FieldJob {
  const { blend, seed, limit, iterations, escape, plotTest } = scene;
  const { mode, random } = scene.perturbation;
  const values: Record<string, [number, number]> = { v: [scene.v[0], scene.v[1]] };
  const digits: FieldJob['digits'] = {};
  const spell = (name: string, path: string, [re, im]: number[]): void => {
    if (scene.digits)
      digits[name] = [spelt(scene, `${path}.0`, re, spelt(scene, path, re)), spelt(scene, `${path}.1`, im)];
  };
  spell('v', 'v', scene.v);
  spell('the limit', 'limit', [limit, 0]);
  for (const name of parametersOf(scene))
    spell(name, `parameters.${name}`, (values[name] = pairOf(scene.parameters[name])));
  // Variables, and the second form's parameters, get names that no formula can spell.
  const marked = (form: Formula, names: string[], mark: string): Formula =>
    withNames(form, (name) => (name !== 'z' && names.includes(name) ? name + mark : name));
  let formula = marked(formulaOf(scene), variablesOf(formulaOf(scene)), '$');
  if (blend && blend.amount !== 0) {
    const written = formulaOf(blend, 'blend.formula');
    const own = parametersIn(freeNames(written), scene);
    for (const name of own) values[`${name}'`] = pairOf(blend.parameters[name]);
    const second = marked(marked(written, own, "'"), variablesOf(written), '$$');
    Object.assign(values, { share: [blend.amount, 0], rest: [1 - blend.amount, 0] });
    digits.rest = [spelling(minus(decimal(1), decimal(blend.amount))), '0'];
    // At either end the absent form is left out, or its poles would show.
    formula = blend.amount === 1 ? second : blended([formula, second], +(blend.amount >= 0.5));
  }
  const view = gridOf(scene, grid);
  if (freeNames(formula).some((name) => name.startsWith('scrn'))) {
    formula = withScreen(formula);
    Object.assign(values, {
      scrnmax: grid,
      'the centre': view.centre,
      'the pitch': view.pitch,
      'the turn back': [view.turn[0], -view.turn[1]],
      'the middle': grid.map((side) => side / 2),
    });
  }
  const numbering = scene.algebra ? undefined : scene.numbering;
  const cycles = typeof numbering?.inside === 'number' && !freeNames(formula).includes('n');
  if (numbering) formula = numbered(formula, scene, numbering);
  const given = Object.entries(values).map(([name, [re, im]]) => [name, complex(re, im)] as const);
  return {
    formula,
    amplitude: amplitudeOf(scene),
    constants: { ...CONSTANTS, ...Object.fromEntries(given) },
    mode,
    random,
    seed,
    limit,
    iterations,
    escape,
    plotTest: plotTest && !numbering,
    ...(numbering && { numbered: { cycles } }),
    // How far through its last step a cell escaped has no meaning under another stopping rule.
    shades: formula.until && shades === 'all' ? 'depth' : shades,
    ...view,
    exactCentre: centreOf(scene),
    digits,
  };
}

/** A solid field's cells are those of its cutting plane. */
export function fieldJob(scene: FieldScene, grid: Size, shades: FieldJob['shades'] = 'none'): FieldJob {
  const job = planeJob(scene, grid, shades);
  return scene.algebra ? sectionJob(job, scene as SolidScene) : job;
}

export function jitters({ mode, random }: Pick<FieldJob, 'mode' | 'random'>): boolean {
  return mode !== 'M0' && random;
}

/** Whether the next state depends on the last alone, so that an orbit which revisits one is caught for ever. */
export function repeats({ formula, amplitude, mode, random, numbered: ending }: FieldJob): boolean {
  const perturbed = mode === 'M2' && (random || namesIn(amplitude).includes('n'));
  return !perturbed && (ending?.cycles ?? !freeNames(formula).includes('n'));
}

/** Whether every cell follows the same map of z at every step, and only escapes, so that one trap serves them all. */
export function isPlainMap({ formula, mode }: FieldJob): boolean {
  const remembers = formula.init.some(({ targets }) => targets.some((name) => name !== 'z'));
  const varies = freeNames({ ...formula, init: [] }).some((name) => name === 'n' || name === 'pixel');
  return mode !== 'M2' && !formula.until && !remembers && !varies;
}

/** Log2 of a bound on z, pixel and n, in the usual case that all are small. */
export function inputBound({ mode, escape, limit, iterations, centre, pitch, grid }: FieldJob): number | undefined {
  // The studio draws on past the grid, under its panel.
  const reach = [0, 1].map((k) => Math.abs(centre[k]) + 8 * Math.hypot(pitch[0] * grid[0], pitch[1] * grid[1]));
  return mode === 'M0' && escape !== 'both' && Math.max(limit, iterations, ...reach) <= 1024 ? 10.5 : undefined;
}

/** Log2 of the distance between pixels, and across the whole view, as shares of the numbers that an orbit starts with. */
export function finenessOf(scene: FieldScene): { pixel: number; view: number } {
  const { centre, pitch } = gridOf(scene, scene.size);
  const reach = Math.max(...[0, 1].map((k) => Math.abs(centre[k]) + (Math.abs(pitch[k]) * scene.size[k]) / 2));
  // Around the origin floats are dense, but the first step that adds anything rounds the detail away.
  const scale = Math.max(reach, Math.min(1, scene.limit));
  return {
    pixel: Math.log2(Math.min(...pitch.map(Math.abs)) / scale),
    view: Math.log2(Math.min(...spansOf(scene)) / scale),
  };
}
