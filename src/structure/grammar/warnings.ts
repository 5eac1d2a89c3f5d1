import { constantValue, isConstant } from '../../expression/real';
import { hasContext, type Grammar, type Pattern, type Rule } from './model';

function patternsOf(rule: Rule): Pattern[] {
  return [rule.predecessor, ...rule.left, ...rule.right];
}

/** The symbols that some derivation may produce. Conditions are assumed to hold. */
function reachableSymbols(grammar: Grammar): Set<number> {
  const reached = new Set(grammar.axiom.map(({ symbol }) => symbol));
  if (grammar.environment !== undefined) reached.add(grammar.environment);
  let waiting = [...grammar.rules, ...grammar.decomposition.rules, ...grammar.homomorphism.rules];
  for (let before = -1; reached.size > before;) {
    before = reached.size;
    waiting = waiting.filter((rule) => {
      const ready = patternsOf(rule).every(({ symbol }) => reached.has(symbol) || grammar.letters[symbol].bracket);
      if (ready) for (const { symbol } of rule.successor) reached.add(symbol);
      return !ready;
    });
  }
  return reached;
}

function shadows(earlier: Rule, later: Rule, contextFirst: boolean): boolean {
  const begins = (start: Pattern[], all: Pattern[]): boolean =>
    start.every(({ symbol }, k) => all[k]?.symbol === symbol);
  if (earlier.predecessor.symbol !== later.predecessor.symbol || earlier.condition || earlier.weight === 0)
    return false;
  if (earlier.weight !== undefined && later.weight !== undefined) return false;
  if (contextFirst && hasContext(later) && !hasContext(earlier)) return false;
  return begins(earlier.left, later.left) && begins(earlier.right, later.right);
}

export function deadRules(grammar: Grammar): Grammar['warnings'] {
  const { letters } = grammar;
  const reached = reachableSymbols(grammar);
  const reasonFor = (rule: Rule, index: number, rules: Rule[]): string | undefined => {
    const absent = patternsOf(rule).find(({ symbol }) => !reached.has(symbol) && !letters[symbol].bracket);
    if (absent) {
      const { name, arity } = letters[absent.symbol];
      const namesake = letters.some((other, symbol) => other.name === name && reached.has(symbol));
      return `${name}${namesake ? ` with ${arity} parameter${arity === 1 ? '' : 's'}` : ''} never appears`;
    }
    const hidden = [...rule.left, ...rule.right].find(({ symbol }) => letters[symbol].ignored);
    if (hidden) return `its context ${letters[hidden.symbol].name} is ignored`;
    if (rule.condition && isConstant(rule.condition) && !constantValue(rule.condition, grammar.defines))
      return 'its condition is false';
    if (rule.weight === 0) return 'its weight is 0';
    const shadowed = rules.some((earlier, k) => k < index && shadows(earlier, rule, grammar.contextFirst));
    return shadowed ? 'an earlier rule always matches first; give both a weight to choose at random' : undefined;
  };
  return [grammar.rules, grammar.decomposition.rules, grammar.homomorphism.rules].flatMap((rules) =>
    rules.flatMap((rule, index) => {
      const reason = reasonFor(rule, index, rules);
      return reason ? [{ message: `this rule can never fire: ${reason}`, at: rule.at }] : [];
    }),
  );
}
