import { InputError } from './errors';
import { formatInteger } from './text';

/** Every limit on input. docs/limits.md lists the same numbers, and a test keeps the two alike. */
export const LIMITS = {
  fileBytes: 4_000_000,
  droppedFiles: 2_000,
  formulaLength: 5_000,
  formulaSize: 4_000,
  formulaMemory: 100,
  nesting: 100,
  macroExpansion: 1_000_000,
  decompositionDepth: 10_000,
  steps: 10_000,
  endlessSteps: 200,
  forms: 60_000,
  symbols: 2 ** 28,
  orderedSymbols: 2 ** 22,
  orderedWork: 2 ** 27,
  parameterValues: 2 ** 27,
  segments: 2 ** 25,
  vectorSegments: 2_000_000,
  meshSegments: 500_000,
  alphabet: 255,
  parameters: 16,
  rules: 2_000,
  iterations: 100_000,
  magnitude: 1e15,
  depth: 300,
  digits: 2_000,
  referenceValues: 2 ** 21,
  volumeSide: 512,
  solidGrid: 320,
  imageSide: 32_768,
  framePixels: 2 ** 26,
  samples: 8,
  frames: 100_000,
  paletteColours: 1_024,
  specimens: 100_000,
  forestTrees: 4_096,
} as const;

/** Throws if `amount` is over `limit`. `advice` tells the user how to get under it. */
export function refuseOver(limit: number, amount: number, what: string, advice?: string): void {
  if (amount > limit) {
    const problem = `${what}: ${formatInteger(amount)} is over the limit of ${formatInteger(limit)}`;
    throw new InputError(advice ? `${problem}; ${advice}` : problem);
  }
}
