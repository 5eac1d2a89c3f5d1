// The one form that every notation compiles to. It is plain data, so it can be sent to a worker.
import { isRandom, type Defines } from '../../expression/real';
import type { Expression } from '../../expression/tree';
import type { Modelling } from './shapes';
import type { Ordered, OrderedRule } from './ordered';

export const OPS = {
  NOTHING: 0,
  DRAW: 1,
  MOVE: 2,
  TURN: 3,
  PITCH: 4,
  ROLL: 5,
  WIDTH: 6,
  COLOUR: 7,
  BALL: 8,
  POLYGON: 9,
  END_POLYGON: 10,
  CORNER: 11,
  LEVEL: 12,
  ELASTICITY: 13,
  /** Turns by the amount over two plus the branch order, as Nishida's cypress does. */
  TURN_BY_ORDER: 14,
  /** Fractint's second heading, its mirror, a turn that ignores the mirror, and its step factor (as log2). */
  FREE_DRAW: 15,
  FREE_MOVE: 16,
  FREE_TURN: 17,
  MIRROR: 18,
  FIXED_TURN: 19,
  SCALE: 20,
  /** A command of turtle/modeller.ts, which knows it by its name. */
  MODEL: 21,
} as const;

/** What the turtle does. The value is amount + perAngle·angle + perParameter·(first parameter). */
export interface Action {
  op: number;
  amount?: number;
  perAngle?: number;
  perParameter?: number;
  /** The parameter counts turns by the angle, rather than degrees. */
  inAngles?: boolean;
  /** A width or colour x becomes keep·x + value. */
  keep?: number;
}

export interface Letter {
  name: string;
  arity: number;
  /** 1 opens a branch and -1 closes one. */
  bracket: number;
  /** Invisible as context. */
  ignored: boolean;
  cuts: boolean;
  action: Action;
  /** Between two steps, a symbol is being born or is giving way to its successor. */
  role?: 'new' | 'old' | 'half';
}

export interface Module {
  symbol: number;
  args: Expression[];
}

/** A symbol to match. Its parameters are bound to the variables from `slot` on. */
export interface Pattern {
  symbol: number;
  slot: number;
}

export interface Rule {
  predecessor: Pattern;
  /** Nearest first. */
  left: Pattern[];
  right: Pattern[];
  /** Each binds the number of such symbols in the rest of the branch, then the sums of their parameters. */
  gathered: Pattern[];
  locals: { slot: number; value: Expression }[];
  condition?: Expression;
  successor: Module[];
  weight?: number;
  ordered?: OrderedRule;
  /** Offset in the grammar's text. */
  at: number;
}

/** Rules that are applied again and again until none matches, at most `depth` times. */
export interface Refinement {
  rules: Rule[];
  depth: number;
}

export interface TurtleSettings {
  /** Degrees anticlockwise from +x. */
  heading: number;
  width: number;
  /** `auto` picks a width that suits the drawing; `capped` is `world` unless that would be a blot. */
  widthUnit: 'auto' | 'capped' | 'world' | 'pixel';
  taper: 'none' | 'joined' | 'scales';
  colour: number;
  /** Colour numbers index a map that we do not have, so their range is spread over the palette. */
  foreignColours: boolean;
  tropism?: { direction: number[]; elasticity: number };
  /** Hogeweg and Hesper's conventions, which need more than a turtle knows. */
  whorled?: boolean;
  /** With this, only the CPU's turtle can draw. */
  modelling?: Modelling;
}

/** Puts a copy of the set `from` into the set `into`, or into the drawing if that is −1. */
export interface AffineMap {
  from: number;
  into: number;
  /** A shift, and then where the three axes go. */
  motion: number[];
}

export interface Grammar {
  letters: Letter[];
  axiom: Module[];
  rules: Rule[];
  decomposition: Refinement;
  homomorphism: Refinement;
  /** Whether a rule with context beats an earlier one without. */
  contextFirst: boolean;
  environment?: number;
  defines: Defines;
  steps: number;
  angle: number;
  seed: number;
  turtle: TurtleSettings;
  warnings: { message: string; at: number }[];
  /** Of an iterated function system, whose letters are sets and whose rules list the parts of each. */
  maps?: AffineMap[];
  /** With this, symbols are rewritten one after another, on the CPU. */
  ordered?: Ordered;
  /** What was taken for granted in reading loose text. */
  liberties?: string[];
}

export const MOST_VARIABLES = 64;
export const DEEPEST_PATTERN = 8;

export function emptyGrammar(): Grammar {
  return {
    letters: [],
    axiom: [],
    rules: [],
    contextFirst: true,
    defines: {},
    warnings: [],
    decomposition: { rules: [], depth: 100 },
    homomorphism: { rules: [], depth: 1 },
    steps: 4,
    angle: 90,
    seed: 1,
    turtle: { heading: 90, width: 1, widthUnit: 'auto', taper: 'none', colour: 0, foreignColours: false },
  };
}

export function plainRule(symbol: number, successor: Module[], at = 0): Rule {
  return { predecessor: { symbol, slot: 0 }, left: [], right: [], gathered: [], locals: [], successor, at };
}

export function hasContext(rule: Rule): boolean {
  return rule.left.length + rule.right.length > 0;
}

/** Parameters stored for each symbol of a word. */
export function strideOf(letters: Letter[]): number {
  return Math.max(0, ...letters.map((letter) => letter.arity));
}

export function usesOp(letters: Letter[], ...ops: number[]): boolean {
  return letters.some((letter) => ops.includes(letter.action.op));
}

export function leavesToChance({ axiom, rules, decomposition, homomorphism }: Grammar): boolean {
  const all = [...rules, ...decomposition.rules, ...homomorphism.rules];
  const weighted = all.filter(({ weight }) => weight).map(({ predecessor }) => predecessor.symbol);
  const expressions = [
    ...[axiom, ...all.map(({ successor }) => successor)].flat().flatMap(({ args }) => args),
    ...all.flatMap(({ locals, condition }) => [...locals.map(({ value }) => value), ...(condition ? [condition] : [])]),
  ];
  return new Set(weighted).size < weighted.length || expressions.some(isRandom);
}
