// Lays out rules for shaders/structure/rewrite/plain.wgsl. Their ids follow the alphabet's, and fit a byte.
import { MOST_PLAIN_RULES } from '../../../shaders/structure/rewrite/plain.wgsl';
import { range, sum } from '../../core/geometry';
import { generated, type Generated } from '../../gpu/shader';
import type { Pattern } from '../grammar/model';
import { looksNear, type Candidate, type Pass } from '../grammar/pass';

/** A chunk of such successors cannot overflow its count. */
const LONGEST_SUCCESSOR = 2 ** 22;

export interface PlainRules {
  records: Record<'pattern' | 'mask' | 'chance' | 'length', number>[];
  trials: Generated<'try_rules'>;
}

function recordOf({ predecessor, left, right, chance, successor }: Candidate): PlainRules['records'][number] {
  const packed = (byte: (pattern: Pattern) => number): number =>
    sum([predecessor, left[0], right[0]].map((pattern, place) => (pattern ? byte(pattern) << (8 * place) : 0)));
  return { pattern: packed(({ symbol }) => symbol), mask: packed(() => 255), chance, length: successor.length };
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
  return { records: rules.map(recordOf), trials: generated(source) };
}
