import { within } from '../core/errors';
import type { Size } from '../core/geometry';
import { CONSTANTS, type Variables } from './arithmetic';
import { parseFormula } from '../expression/formula/tokens';
import { constantsFrom } from './compile/guard';
import { call, namesIn, substitute, variable, type Expression } from '../expression/tree';
import type { FieldScene } from './settings';

/** Everything that decides the cells of a grid, and nothing that decides their colours. */
export interface FieldJob {
  formula: Expression;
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

const BUILT_IN = ['z', 'v', 'pixel', 'n', ...Object.keys(CONSTANTS)];

function parametersIn(tree: Expression, hasW: boolean): string[] {
  return namesIn(tree).filter((name) => !BUILT_IN.includes(name) && !(hasW && name === 'w'));
}

function treesOf({ formula, perturbation }: FieldScene): { formula: Expression; amplitude: Expression } {
  const amplitude = within('amplitude', () => parseFormula(perturbation.mode === 'M0' ? '0' : perturbation.amplitude));
  return {
    formula: within('formula', () => parseFormula(formula)),
    // The disturbed value does not exist until the amplitude is known.
    amplitude: substitute(amplitude, (name, at) => variable(name === 'w' ? 'z' : name, at)),
  };
}

/** The letters that stand for parameters in a scene's formula and amplitude. */
export function parametersOf(scene: FieldScene): string[] {
  const trees = Object.values(treesOf(scene));
  return [...new Set(trees.flatMap((tree) => parametersIn(tree, scene.perturbation.mode === 'M2')))].sort();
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

export function fieldJob(scene: FieldScene, grid: Size, shades: FieldJob['shades'] = 'none'): FieldJob {
  const { blend, seed, limit, iterations, escape, plotTest } = scene;
  const { mode, random } = scene.perturbation;
  const trees = treesOf(scene);
  const values: Record<string, [number, number]> = { v: scene.v };
  for (const name of parametersOf(scene)) values[name] = pairOf(scene.parameters[name]);
  if (blend && blend.amount !== 0) {
    // The second form keeps its own parameters, under names that no formula can spell.
    const second = within('blend.formula', () => parseFormula(blend.formula));
    const own = parametersIn(second, mode === 'M2');
    for (const name of own) values[`${name}'`] = pairOf(blend.parameters[name]);
    const renamed = substitute(second, (name) => variable(own.includes(name) ? `${name}'` : name));
    Object.assign(values, { share: [blend.amount, 0], rest: [1 - blend.amount, 0] });
    const terms = [call('*', [variable('share'), renamed]), call('*', [variable('rest'), trees.formula])];
    // At either end the absent form is left out, or its poles would show.
    trees.formula = blend.amount === 1 ? renamed : call('+', terms);
  }
  const constants = { ...CONSTANTS, ...constantsFrom(values) };
  return {
    ...trees,
    constants,
    mode,
    random,
    seed,
    limit,
    iterations,
    escape,
    plotTest,
    shades,
    ...gridOf(scene, grid),
  };
}

/** Whether the next value depends on z alone, so that an orbit which revisits a point is caught for ever. */
export function repeats({ formula, amplitude, mode, random }: FieldJob): boolean {
  const perturbed = mode === 'M2' && (random || namesIn(amplitude).includes('n'));
  return !perturbed && !namesIn(formula).includes('n');
}

/** Whether every cell follows the same map at every step, so that one trap serves them all. */
export function isPlainMap({ formula, mode }: FieldJob): boolean {
  return mode !== 'M2' && !namesIn(formula).some((name) => name === 'n' || name === 'pixel');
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
