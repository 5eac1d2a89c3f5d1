import { sum } from '../../core/geometry';
import type { Defines } from '../../expression/real';
import { hasContext, strideOf, type Grammar, type Letter, type Rule } from './model';

export interface Candidate extends Rule {
  /** The weight as an integer, or 0 for a rule that has none. */
  share: number;
  /** The rule matches only if the symbol's random word is at most this. */
  chance: number;
  /** Weighted rules compete only within one rank. */
  rank: number;
}

/** One parallel rewriting of a word: the rule table that both backends follow. */
export interface Pass {
  letters: Letter[];
  defines: Defines;
  environment?: number;
  stride: number;
  /** For each symbol, its rules in the order in which they are tried. */
  candidates: Candidate[][];
  /** Whether any rule looks at other symbols. */
  looksAround: boolean;
  /** Whether the symbol alone decides the rule. */
  direct: boolean;
  /** The rules apply only to symbols that a `%` has cut off. */
  cutting: boolean;
}

/** Shares sum to about this, so that their product with a random word is exact in f64. */
const TOTAL_SHARE = 2 ** 20;
export const ALWAYS = 2 ** 32 - 1;

export function passOf(grammar: Grammar, rules: Rule[], cutting = false): Pass {
  const { letters, defines, environment, contextFirst } = grammar;
  const candidates = letters.map((_, symbol) => {
    const own = rules.filter((rule) => rule.predecessor.symbol === symbol && rule.weight !== 0);
    const total = sum(own.map((rule) => rule.weight ?? 0));
    if (own[0]?.weight && !own.some((rule) => hasContext(rule) || rule.condition)) {
      // All of them always match, so one random word can choose: each takes its stretch of the range.
      const weighted = own.filter((rule) => rule.weight);
      let passed = 0;
      return weighted.map((rule) => ({
        ...rule,
        share: 0,
        rank: 0,
        // Odd, so that comparing the upper 31 bits gives the same answer.
        chance: (Math.round(((passed += rule.weight ?? 0) / total) * ALWAYS) | 1) >>> 0,
      }));
    }
    const shareOf = ({ weight }: Rule): number =>
      weight ? Math.max(1, Math.round((weight / total) * TOTAL_SHARE)) : 0;
    return own
      .map((rule) => ({ ...rule, chance: ALWAYS, share: shareOf(rule), rank: +(contextFirst && !hasContext(rule)) }))
      .sort((a, b) => a.rank - b.rank);
  });
  const looksAround = rules.some((rule) => hasContext(rule) || rule.gathered.length > 0);
  const certain = ([first, second]: Candidate[]): boolean =>
    !first || (!first.condition && first.chance === ALWAYS && (!first.share || !second));
  const direct = !cutting && !looksAround && candidates.every(certain);
  return { letters, defines, environment, stride: strideOf(letters), candidates, looksAround, direct, cutting };
}

/** Whether a rule has no condition, and looks no further than one plain symbol each way. */
export function looksNear({ left, right, gathered, condition }: Rule, letters: Letter[]): boolean {
  const near = left.length <= 1 && right.length <= 1 && gathered.length === 0;
  return near && !condition && !right.some(({ symbol }) => letters[symbol].bracket);
}

/** The number that tells one expression of a rule from another, for their random streams. */
export const SITES = {
  condition: 0,
  local: (index: number): number => 1 + index,
  argument: (module: number, index: number): number => (100 + 16 * module + index) % 1_000_000,
};
