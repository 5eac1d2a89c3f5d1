// Hogeweg and Hesper's drawing conventions. They need the number of side branches on a symbol and the number of
// symbols below it, so the word is first spelt out as ordinary turtle commands with parameters.
import { range } from '../../core/geometry';
import { LIMITS, refuseOver } from '../../core/limits';
import { actionOf, TURTLE } from '../grammar/alphabet';
import type { Grammar, Letter } from '../grammar/model';
import { rightNeighbours } from '../rewrite/neighbours';
import type { Word } from '../grammar/word';
import { FADE, weightOf } from './program';

const NAMES = ['F', '/', '+', '!', '[', ']', ' '];
const [LINE, ROLL, TILT, WIDTH, OPEN, CLOSE, REST] = range(NAMES.length);
const packed = (...symbols: number[]): number => symbols.reduce((word, symbol, k) => word | (symbol << (8 * k)), 0);
/** On the GPU every symbol becomes four commands, so that none has to look for its place. */
export const SPELLINGS = {
  LINE: packed(WIDTH, LINE, ROLL, REST),
  BRANCH: packed(OPEN, ROLL, TILT, REST),
  END: packed(CLOSE, REST, REST, REST),
};

const LETTERS = NAMES.map((name, symbol): Letter => {
  const bracket = +(symbol === OPEN) - +(symbol === CLOSE);
  const letter = { name, arity: bracket ? 0 : 1, bracket, ignored: false, cuts: false, action: { op: 0 } };
  return { ...letter, action: actionOf(TURTLE, letter) };
});

export function whorledGrammar(grammar: Grammar): Grammar {
  return { ...grammar, letters: LETTERS };
}

export function spellWhorls({ symbols }: Word, { letters, defines }: Grammar, spread: number, fraction: number): Word {
  refuseOver(LIMITS.parameterValues / 3, symbols.length, 'symbols to lay out');
  const { spiral = 0, lengthDelta = 0, spreadDelta = 0 } = defines;
  const weights = letters.map((letter) => weightOf(letter, fraction));
  const right = rightNeighbours(symbols, letters);
  const opens = (index: number): boolean => index >= 0 && letters[symbols[index]].bracket > 0;
  const word = { length: 0, symbols: new Uint8Array(3 * symbols.length), values: new Float64Array(3 * symbols.length) };
  const write = (symbol: number, value = 0): void => {
    word.symbols[word.length] = symbol;
    word.values[word.length++] = value;
  };
  // `below` counts the symbols on the path; the others count the side branches of the last of them.
  let branch = { below: 0, siblings: 0, passed: 0 };
  const stack: (typeof branch)[] = [];
  symbols.forEach((symbol, index) => {
    const weight = weights[symbol];
    if (letters[symbol].bracket < 0) {
      write(CLOSE);
      branch = stack.pop() as typeof branch;
    } else if (opens(index)) {
      write(OPEN);
      write(ROLL, (360 * branch.passed) / Math.max(branch.siblings, 1));
      write(TILT, spread + spreadDelta * branch.below);
      stack.push({ ...branch, passed: branch.passed + weight });
    } else {
      // While a symbol gives way to its successor the two count as one, so the mean of their places is that one's.
      write(WIDTH, Math.min(1, FADE * weight));
      write(LINE, weight * Math.max(0, 1 + lengthDelta * (branch.below + (weight - 1) / 2)));
      write(ROLL, weight * spiral);
      branch = { below: branch.below + weight, siblings: 0, passed: 0 };
      for (let next = right[index]; opens(next); next = right[next]) branch.siblings += weights[symbols[next]];
    }
  });
  return {
    length: word.length,
    symbols: word.symbols.subarray(0, word.length),
    values: word.values.subarray(0, word.length),
  };
}
