import type { Size } from '../core/geometry';
import { variablesOf, type Formula } from '../expression/formula/model';
import { namesIn, type Expression } from '../expression/tree';
import { complex, CONSTANTS, type Variables } from './arithmetic';
import { amplitudeOf, blended, formulaOf, freeNames, parametersIn, parametersOf, withNames } from './formula';
import type { FieldScene } from './settings';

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
  /** What to find besides a cell's type: its depth in the plotting test, and also how far through its last step it escaped. */
  shades: 'none' | 'depth' | 'all';
  grid: Size;
  centre: [number, number];
  /** From one cell to the next, rightwards and downwards. */
  pitch: [number, number];
}

export function pairOf(value: number | [number, number] = 1): [number, number] {
  return typeof value === 'number' ? [value, 0] : value;
}

export function gridOf(
  { window: [x0, x1, y0, y1], fit }: FieldScene,
  grid: Size,
): Pick<FieldJob, 'grid' | 'centre' | 'pitch'> {
  const [across, down] = [(x1 - x0) / grid[0], (y1 - y0) / grid[1]];
  const square = Math.max(across, down);
  return {
    grid,
    centre: [(x0 + x1) / 2, (y0 + y1) / 2],
    pitch: fit === 'stretch' ? [across, -down] : [square, -square],
  };
}

export function positionOf(
  { grid, centre, pitch }: ReturnType<typeof gridOf>,
  column: number,
  row: number,
): [number, number] {
  return [centre[0] + (column - (grid[0] - 1) / 2) * pitch[0], centre[1] + (row - (grid[1] - 1) / 2) * pitch[1]];
}

/** The positions of a run of columns, along axis 0, or of rows. */
export function positionsAlong(
  { grid, centre, pitch }: FieldJob,
  axis: 0 | 1,
  first: number,
  count: number,
): Float64Array {
  const positions = new Float64Array(count);
  for (let k = 0; k < count; k++) positions[k] = centre[axis] + (first + k - (grid[axis] - 1) / 2) * pitch[axis];
  return positions;
}

export function fieldJob(scene: FieldScene, grid: Size, shades: FieldJob['shades'] = 'none'): FieldJob {
  const { blend, seed, limit, iterations, escape, plotTest } = scene;
  const { mode, random } = scene.perturbation;
  const values: Record<string, [number, number]> = { v: scene.v };
  for (const name of parametersOf(scene)) values[name] = pairOf(scene.parameters[name]);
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
    // At either end the absent form is left out, or its poles would show.
    formula = blend.amount === 1 ? second : blended([formula, second], +(blend.amount >= 0.5));
  }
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
    plotTest,
    // How far through its last step a cell escaped has no meaning under another stopping rule.
    shades: formula.until && shades === 'all' ? 'depth' : shades,
    ...gridOf(scene, grid),
  };
}

export function jitters({ mode, random }: Pick<FieldJob, 'mode' | 'random'>): boolean {
  return mode !== 'M0' && random;
}

/** Whether the next state depends on the last alone, so that an orbit which revisits one is caught for ever. */
export function repeats({ formula, amplitude, mode, random }: FieldJob): boolean {
  const perturbed = mode === 'M2' && (random || namesIn(amplitude).includes('n'));
  return !perturbed && !freeNames(formula).includes('n');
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
  const reach = [0, 1].map((k) => Math.abs(centre[k]) + 8 * Math.abs(pitch[k]) * grid[k]);
  return mode === 'M0' && escape !== 'both' && Math.max(limit, iterations, ...reach) <= 1024 ? 10.5 : undefined;
}

/** Which float is fine enough to tell neighbouring pixels apart, with two bits to spare. */
export function precisionNeeded(scene: FieldScene, size: Size): 'f32' | 'f64' | 'more' {
  const { centre, pitch } = gridOf(scene, size);
  const reach = Math.max(...[0, 1].map((k) => Math.abs(centre[k]) + (Math.abs(pitch[k]) * size[k]) / 2));
  const finest = Math.min(...pitch.map(Math.abs));
  // Around the origin floats are dense, but the first step adds v and rounds the detail away.
  const ratio = finest / Math.max(reach, Math.min(1, Math.hypot(...scene.v)));
  return ratio > 2 ** -21 && finest > 1e-30 ? 'f32' : ratio > 2 ** -51 ? 'f64' : 'more';
}
