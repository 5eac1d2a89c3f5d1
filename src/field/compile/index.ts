// The compiler: translate, fold, reduce strength, separate parts, share, bound, guard. wgsl.ts and wasm/ emit the result.
import { ANY_INPUT, bound, type Assumptions } from './bound';
import type { Compiled } from './code';
import { guard } from './guard';
import { separateParts } from './parts';
import type { Program } from './program';
import { fold, reduceStrength, share } from './simplify';
import { translate, type Source } from './translate';

/** Reducing makes new constants, such as the inverse of a divisor, so folding comes after it too. */
export function simplified(source: Source, general = false): Program {
  return [fold, reduceStrength, separateParts, fold, share].reduce(
    (program, pass) => pass(program),
    translate(source, general),
  );
}

export function compile(source: Source, { general = false, input = ANY_INPUT }: Partial<Assumptions> = {}): Compiled {
  const program = simplified(source, general);
  return guard(program, bound(program, { general, input }));
}
