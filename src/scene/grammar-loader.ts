// Most of the code that reads grammars is of no use to a field, so a page loads it with its first structure.
import type * as GrammarTools from './grammar-tools';

export type { GrammarTools };

/** Undefined until they have loaded. */
export let grammarTools: typeof GrammarTools | undefined;

export async function loadGrammarTools(): Promise<typeof GrammarTools> {
  return (grammarTools ??= await import('./grammar-tools'));
}

/** For a program that holds the tools already, and so need not wait for them. */
export function provideGrammarTools(tools: typeof GrammarTools): void {
  grammarTools = tools;
}
