// The commands that only the CPU's turtle has.
import { OPS, type Action, type Grammar } from './model';
import type { Modelling } from './shapes';

export const COMMANDS = /^(~.+|@(G[scetr]|T[sidpf]|P[SCD]|D[sid]?|[#!MR])|\?[PHLU]?|")$/u;
export const MODELLED: [Action, Action] = [{ op: OPS.MODEL }, { op: OPS.MODEL }];

export function modellingOf({ turtle }: Grammar, reason: string): Modelling {
  return (turtle.modelling ??= { reason, surfaces: {}, contours: {}, tropisms: [], cylinders: false, sides: 12 });
}
