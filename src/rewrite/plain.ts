// Lays out rules for shaders/rewrite/plain.wgsl. Their ids follow the alphabet's, and fit a byte.
import { range, sum } from '../core/geometry';
import { constants } from '../gpu/gpu';
import type { Pattern } from '../grammar/model';
import { looksNear, type Candidate, type Pass } from './pass';

const MOST_PLAIN_RULES = 24;
/** A chunk of such successors cannot overflow its count. */
const LONGEST_SUCCESSOR = 2 ** 22;

export interface PlainRules {
  records: Uint32Array;
  /** Defines `try_rules`. */
  source: string;
}

function recordsOf(rules: Candidate[]): Uint32Array {
  const records = new Uint32Array(4 * MOST_PLAIN_RULES);
  rules.forEach(({ predecessor, left, right, chance, successor }, k) => {
    const packed = (byte: (pattern: Pattern) => number): number =>
      sum([predecessor, left[0], right[0]].map((pattern, place) => (pattern ? byte(pattern) << (8 * place) : 0)));
    records.set([packed(({ symbol }) => symbol), packed(() => 255), chance, successor.length], 4 * k);
  });
  return records;
}

/** Undefined unless there are few rules, each decided by a symbol, its two neighbours and one random word. */
export function plainRules({ candidates, letters, cutting, stride }: Pass): PlainRules | undefined {
  const rules = candidates.flat();
  const few = rules.length <= MOST_PLAIN_RULES && letters.length + rules.length <= 255;
  const isPlain = (rule: Candidate): boolean =>
    looksNear(rule, letters) && rule.share === 0 && rule.successor.length <= LONGEST_SUCCESSOR;
  if (cutting || stride > 0 || !few || !rules.every(isPlain)) return undefined;
  // The last rule goes first, so that the first to match has the last word.
  const trials = range(rules.length).map(
    (k) => `choice = try_rule(choice, ${rules.length - 1 - k}u, triples, tickets);`,
  );
  const source = `fn try_rules(start: Choice, triples: vec4u, tickets: vec4u) -> Choice {
  var choice = start;
  ${trials.join('\n  ')}
  return choice;
}
`;
  return { records: recordsOf(rules), source: constants({ MOST_PLAIN_RULES, FIRST_ID: letters.length }) + source };
}
