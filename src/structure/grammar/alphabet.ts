import { LIMITS } from '../../core/limits';
import { lookUp } from '../../core/text';
import type { Fail } from '../../expression/parser';
import { OPS, type Action, type Letter, type Module } from './model';

/** The number of a symbol, which is added if it is new. F and F(x) are different symbols. */
export function intern(letters: Letter[], name: string, arity: number, at: number, fail: Fail): number {
  const known = letters.findIndex((letter) => letter.name === name && letter.arity === arity);
  if (known >= 0) return known;
  if (letters.length === LIMITS.alphabet)
    throw fail(at, `"${name}" is over the limit of ${LIMITS.alphabet} different symbols`);
  if (arity > LIMITS.parameters)
    throw fail(at, `${name} has ${arity} parameters, over the limit of ${LIMITS.parameters}`);
  const bracket = name === '[' ? 1 : name === ']' ? -1 : 0;
  return letters.push({ name, arity, bracket, ignored: false, cuts: false, action: { op: OPS.NOTHING } }) - 1;
}

/** The GPU's bracket matcher relies on every word being balanced, and so every successor must be. */
export function checkBalance(
  modules: Module[],
  places: number[],
  stepOf: (symbol: number) => number,
  closer: string,
  fail: Fail,
): void {
  const open: number[] = [];
  modules.forEach(({ symbol }, k) => {
    if (stepOf(symbol) > 0) open.push(places[k]);
    if (stepOf(symbol) < 0 && open.pop() === undefined) throw fail(places[k], `this "${closer}" closes nothing`);
  });
  if (open.length > 0) throw fail(open[open.length - 1], `this is never closed by a "${closer}"`);
}

const step = (op: number): [Action, Action] => [
  { op, amount: 1 },
  { op, perParameter: 1 },
];
const rotation = (op: number, sign: number): [Action, Action] => [
  { op, perAngle: sign },
  { op, perParameter: sign },
];
const always = (action: Action): [Action, Action] => [action, action];
export const pen = (op: number, keep: number, amount: number): [Action, Action] => [
  { op, keep, amount },
  { op, perParameter: 1 },
];

/** For each symbol, its action without and with a parameter. */
export type Actions = Record<string, [Action, Action]>;

export const TURTLE: Actions = {
  F: step(OPS.DRAW),
  G: step(OPS.DRAW),
  f: step(OPS.MOVE),
  g: step(OPS.MOVE),
  '+': rotation(OPS.TURN, 1),
  '-': rotation(OPS.TURN, -1),
  '|': [{ op: OPS.TURN, amount: 180 }, rotation(OPS.TURN, 1)[1]],
  '&': rotation(OPS.PITCH, 1),
  '^': rotation(OPS.PITCH, -1),
  '/': rotation(OPS.ROLL, 1),
  '\\': rotation(OPS.ROLL, -1),
  $: always({ op: OPS.LEVEL }),
  '@v': always({ op: OPS.LEVEL }),
  '!': pen(OPS.WIDTH, 0.7, 0),
  '#': pen(OPS.WIDTH, 1 / 0.7, 0),
  "'": pen(OPS.COLOUR, 1, 1),
  ';': pen(OPS.COLOUR, 1, 1),
  ',': pen(OPS.COLOUR, 1, -1),
  '{': always({ op: OPS.POLYGON }),
  '}': always({ op: OPS.END_POLYGON }),
  '.': always({ op: OPS.CORNER }),
  ...Object.fromEntries(['@O', '@o', '@c'].map((name) => [name, pen(OPS.BALL, 1, 0)])),
};

/** F_l and F_r act as F does. */
export function actionOf(actions: Actions, { name, arity }: Letter): Action {
  return lookUp(actions, name.replace(/(?<=.)_.+/, ''))?.[arity > 0 ? 1 : 0] ?? { op: OPS.NOTHING };
}
