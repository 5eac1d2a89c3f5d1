// Reads the formulas that a scene holds, and rewrites and inspects their syntax trees.
import { Cache } from '../core/cache';
import { errorAt, withErrorPrefix } from '../core/errors';
import { printFormula, readFormula } from '../expression/formula';
import {
  expressionsOf,
  soleExpression,
  variablesOf,
  type Formula,
  type ParsedFormula,
  type Assignment,
} from '../expression/formula/model';
import { BUILT_IN } from '../expression/formula/names';
import { call, namesIn, nodesOf, number, substitute, variable, type Expression } from '../expression/tree';
import { VOCABULARY } from './compile/functions';
import { HIDDEN, hiddenName } from './hidden-names';
import type { FieldScene } from './settings';

type FormulaSettings = Pick<FieldScene, 'formula' | 'parameters'>;

const readings = new Cache<ParsedFormula>(32);

/** `parameters` are those that the scene gives values to. */
export function parseFormula(text: string, parameters: object = {}): ParsedFormula {
  const names = Object.keys(parameters);
  return readings.getOrCreate(`${names} ${text}`, () => readFormula(text, VOCABULARY, names));
}

export function formulaOf({ formula, parameters }: FormulaSettings, setting = 'formula'): ParsedFormula {
  return withErrorPrefix(setting, () => parseFormula(formula, parameters));
}

export function amplitudeOf({ perturbation, parameters }: FieldScene): Expression {
  if (perturbation.mode === 'M0') return number(0);
  const text = perturbation.amplitude;
  return withErrorPrefix('amplitude', () => {
    const tree = soleExpression(parseFormula(text, parameters));
    if (!tree) throw errorAt(text, 0, 'expected one formula, and no program');
    // w is z plus the noise, so it does not exist until the amplitude is known.
    return substitute(tree, (name, at) => variable(name === 'w' ? 'z' : name, at));
  });
}

/** Every frame of a drag asks several times about the same parsed formula. */
const knownFreeNames = new WeakMap<Formula, string[]>();

/** The names that a formula reads and never assigns. */
export function freeNames(formula: Formula): string[] {
  const known = knownFreeNames.get(formula);
  if (known) return [...known];
  const variables = variablesOf(formula);
  const names = [...new Set(expressionsOf(formula).flatMap(namesIn))].filter(
    (name) => name === 'z' || !variables.includes(name),
  );
  knownFreeNames.set(formula, names);
  return [...names];
}

const formulasOf = (scene: FieldScene): Formula[] =>
  scene.blend ? [formulaOf(scene), formulaOf(scene.blend, 'blend.formula')] : [formulaOf(scene)];

export const readsScreen = (scene: FieldScene): boolean =>
  formulasOf(scene).some((formula) => freeNames(formula).includes('scrnpix'));

/** Whether it rounds, so that the slope between two corners says nothing of what lies between them. */
export function hasJumps(scene: FieldScene): boolean {
  const nodes = formulasOf(scene)
    .flatMap(expressionsOf)
    .flatMap((tree) => nodesOf(tree));
  return readsScreen(scene) || nodes.some((node) => node.kind === 'call' && node.name === 'floor');
}

export function parametersIn(names: string[], { perturbation }: FieldScene): string[] {
  return names.filter((name) => !BUILT_IN.includes(name) && !(name === 'w' && perturbation.mode === 'M2'));
}

/** The names that stand for parameters in a scene's formula and amplitude. */
export function parametersOf(scene: FieldScene): string[] {
  return [...new Set(parametersIn([...freeNames(formulaOf(scene)), ...namesIn(amplitudeOf(scene))], scene))].sort();
}

/** Where the numbers that are written in digits stand in a text, in order. */
export function numbersIn(text: string, formula: Formula): { at: number; end: number }[] {
  const all = expressionsOf(formula).flatMap((tree) => nodesOf(tree).filter((node) => node.kind === 'number'));
  const places = new Map(
    all.filter(({ at, end }) => /^[\d.]/.test(text.slice(at, end))).map(({ at, end }) => [at, end]),
  );
  return [...places].sort(([a], [b]) => a - b).map(([at, end]) => ({ at, end }));
}

export function withNames({ init, body, until }: Formula, rename: (name: string) => string): Formula {
  const inTree = (tree: Expression): Expression => substitute(tree, (name, at) => variable(rename(name), at));
  const inAll = (statements: Assignment[]): Assignment[] =>
    statements.map((statement) => ({
      ...statement,
      targets: statement.targets.map(rename),
      values: statement.values.map(inTree),
    }));
  return { init: inAll(init), body: inAll(body), until: until && inTree(until) };
}

/**
 * The weighted sum of two formulas at each step. Their variables must differ. The stopping rule is that of `leading`.
 */
export function blended(formulas: [Formula, Formula], leading: number): Formula {
  const copiesOfZ = formulas.map((_, k) => hiddenName('morph', k));
  const apart = formulas.map((formula, k) => withNames(formula, (name) => (name === 'z' ? copiesOfZ[k] : name)));
  const terms = [
    call('*', [variable(HIDDEN.secondWeight), variable(copiesOfZ[1])]),
    call('*', [variable(HIDDEN.firstWeight), variable(copiesOfZ[0])]),
  ];
  const mixed = (part: 'init' | 'body'): Assignment[] => [
    { targets: copiesOfZ, values: copiesOfZ.map(() => variable('z')) },
    ...apart.flatMap((formula) => formula[part]),
    { targets: ['z'], values: [call('+', terms)] },
  ];
  const movesStart = formulas.some(({ init }) => init.some(({ targets }) => targets.includes('z')));
  return {
    init: movesStart ? mixed('init') : formulas.flatMap(({ init }) => init),
    body: mixed('body'),
    until: formulas[leading].until,
  };
}

/** How a scene's formulas were read, in one line or in several, and where they may have been meant otherwise. */
export function readingOf(scene: FieldScene, separator: string): { text: string; doubts: string[] } {
  const reading = formulaOf(scene);
  const target = scene.blend && formulaOf(scene.blend, 'blend.formula');
  const morph = target ? `, morphing into ${printFormula(target, separator).replace(/^z → /, '')}` : '';
  return { text: printFormula(reading, separator) + morph, doubts: reading.ambiguities };
}
