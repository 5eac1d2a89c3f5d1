// Rigid motions as 12 numbers, laid out as the start of the turtle's state: a position, then its three axes.
import { cosTurns, sinTurns } from '../../core/geometry';
import { OPS } from '../grammar/model';
import type { Command, TurtleProgram } from './program';
import { HEADING, LEFT, swing, UP } from './state';

export type Motion = Float64Array;

export const STILL: Motion = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1);

/** b, carried out in the frame that a leads to. */
export function followedBy(a: Motion, b: Motion): Motion {
  const result = new Float64Array(12);
  for (let k = 0; k < 12; k++) {
    const axis = k % 3;
    const from = k - axis;
    result[k] =
      (k < 3 ? a[k] : 0) + a[HEADING + axis] * b[from] + a[LEFT + axis] * b[from + 1] + a[UP + axis] * b[from + 2];
  }
  return result;
}

const SWINGS = new Map<number, [number, number]>([
  [OPS.TURN, [HEADING, LEFT]],
  [OPS.PITCH, [UP, HEADING]],
  [OPS.ROLL, [LEFT, UP]],
]);

export function motionOf({ op, amount }: Pick<Command, 'op' | 'amount'>): Motion {
  const motion = STILL.slice();
  const axes = SWINGS.get(op);
  if (axes) swing(motion, ...axes, cosTurns(amount / 360), sinTurns(amount / 360));
  if (op === OPS.DRAW || op === OPS.MOVE) motion[0] = amount;
  return motion;
}

/** Whether each symbol moves the turtle by one fixed rigid motion. Those in `harmless` count as doing nothing. */
export function movesRigidly({ commands, stride, settings }: TurtleProgram, harmless: number[] = []): boolean {
  const rigid = [OPS.NOTHING, OPS.DRAW, OPS.MOVE, ...SWINGS.keys(), ...harmless];
  return stride === 0 && !settings.tropism && commands.every(({ op }) => rigid.includes(op));
}

/** Follows a balanced word in which each symbol stands for a motion. Returns the motion of the whole. */
export function walkMotions(
  word: Iterable<number>,
  { letters }: TurtleProgram,
  motions: Motion[],
  start: Motion,
  visit: (symbol: number, before: Motion, depth: number) => void,
): Motion {
  const stack: Motion[] = [];
  let current = start;
  for (const symbol of word) {
    const { bracket } = letters[symbol];
    if (bracket > 0) stack.push(current);
    else if (bracket < 0) current = stack.pop() as Motion;
    else {
      visit(symbol, current, stack.length);
      current = followedBy(current, motions[symbol]);
    }
  }
  return current;
}
