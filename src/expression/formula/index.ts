// Reads a formula or a program. docs/formulas.md describes the notation.
import { errorAt } from '../../core/errors';
import { LIMITS } from '../../core/limits';
import { grouped } from '../../core/text';
import type { Fail } from '../parser';
import { call, print, substitute, variable } from '../tree';
import { checkMeaning, renamed, usesIn, withoutSubscripts, withParts } from './meaning';
import { soleExpression, type Formula, type Reading, type Statement, type Vocabulary } from './model';
import { statementsOf, type Written } from './statements';
import { tokenize } from './tokens';

/** Letters that are parameters only if a scene says so, or if the formula leaves no other reading. */
export const CONTESTED = ['x', 'y', 'μ'];
const FIXED = ['i', 'pi', 'pixel'];

function withTargets(written: Written[], fail: Fail): Written[] {
  const last = written.findLast(({ section }) => section === 'body');
  const untils = written.filter(({ section }) => section === 'until');
  if (untils.length > 1) throw fail(untils[1].at, 'a program has one until:; join two tests with ||');
  return written.map((statement) => {
    const { section, targets, at } = statement;
    const fixed = targets.find(({ text }) => FIXED.includes(text.split('@')[0]));
    if (fixed)
      throw fail(
        fixed.at,
        `${fixed.text} cannot be assigned${fixed.text === 'pixel' ? '; to start elsewhere, write "init: z = …"' : ''}`,
      );
    if (targets.length > 0 || section === 'until') return statement;
    if (statement !== last) throw fail(at, 'this value is not used: only the last statement may go without "="');
    return { ...statement, targets: [{ kind: 'name', text: 'z', at, end: at }] };
  });
}

/** Whether x is the whole iterate, as in many papers; x and y are its parts; or they are names like any other. */
function roleOfX(written: Written[], parameters: string[]): 'iterate' | 'parts' | 'name' {
  const uses = usesIn(written);
  const [x, y] = ['x', 'y'].map((letter) => uses.filter(({ name }) => name === letter));
  if (written.some(({ targets }) => String(targets.map(({ text }) => text.split('@')[0]).sort()) === 'x,y'))
    return 'parts';
  const sets = (own: typeof x): boolean => own.some((use) => use.sets);
  const mentionsZ = uses.some(({ name }) => name === 'z' || name === 'w');
  const declared = [x, y].some((own) => own.length > 0 && !sets(own) && parameters.includes(own[0].name));
  if (mentionsZ || declared || x.length + y.length === 0) return 'name';
  const timeOf = (own: typeof x): number | undefined => own.findLast((use) => use.sets)?.time;
  const yIsHelper = y.length === 0 || (y[0].sets && (timeOf(x) === undefined || timeOf(y) !== timeOf(x)));
  return sets(x) && yIsHelper ? 'iterate' : 'parts';
}

/** `parameters` are the names that the scene gives values to. They settle the reading of the contested letters. */
export function readFormula(source: string, functions: Vocabulary, parameters: string[] = []): Reading {
  const fail: Fail = (offset, message) => errorAt(source, offset, message);
  if (source.length > LIMITS.formulaLength)
    throw fail(LIMITS.formulaLength, `the formula is over the limit of ${grouped(LIMITS.formulaLength)} characters`);
  const found = tokenize(source, functions);
  const { doubts } = found;
  let written = statementsOf(found, functions, fail);
  const role = roleOfX(written, parameters);
  const [read, set] = [false, true].map((sets) =>
    usesIn(written).flatMap((use) => (use.sets === sets ? [use.name] : [])),
  );
  const isFree = (name: string): boolean => read.includes(name) && !set.includes(name);
  const muIsV = isFree('μ') && !read.includes('v') && !parameters.includes('μ');
  written = renamed(written, (name) => (name === 'x' && role === 'iterate' ? 'z' : name === 'μ' && muIsV ? 'v' : name));
  written = withTargets(written, fail);

  const { places, ...plain } = withoutSubscripts(written, fail);
  let formula: Formula = plain;
  const sole = soleExpression(plain);
  if (role === 'parts' && sole) {
    const part = (name: string, at: number): ReturnType<typeof call> =>
      /^[xy]$/.test(name) ? call(name === 'x' ? 're' : 'im', [variable('z', at)], at) : variable(name, at);
    formula = { init: [], body: [{ targets: ['z'], values: [substitute(sole, part)] }] };
  } else if (role === 'parts') formula = withParts(plain);
  checkMeaning(formula, places, fail);
  if (!formula.body.some(({ targets }) => targets.includes('z')))
    throw fail(written.at(-1)?.at ?? 0, 'nothing changes z; end with "z = …", or with a value by itself');

  for (const [name, instead] of Object.entries({ x: 're(z)', y: 'im(z)', j: 'i' }))
    if (isFree(name) && (name === 'j' || role === 'name') && !parameters.includes(name))
      doubts.push(`${name} is read as a parameter; if ${instead} is meant, write that`);
  if (role === 'parts' && !sole) doubts.push('x and y are read as the parts of z');
  return { ...formula, doubts };
}

function printStatement({ targets, values }: Statement): string {
  const listed = (items: string[]): string => (items.length > 1 ? `(${items.join(', ')})` : items[0]);
  return `${listed(targets)} = ${listed(values.map(print))}`;
}

/** A formula as it was read, with every product and every doubtful grouping written out. */
export function printFormula(formula: Formula, separator = '\n'): string {
  const sole = soleExpression(formula);
  if (sole) return `z → ${print(sole)}`;
  const [init, body] = [formula.init, formula.body].map((all) =>
    all.filter(({ implied }) => !implied).map(printStatement),
  );
  const until = formula.until ? [`until: ${print(formula.until)}`] : [];
  return [...init.map((line) => `init: ${line}`), ...body, ...until].join(separator);
}
