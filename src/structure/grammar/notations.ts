import { Cache } from '../../core/cache';
import { InputError, locate } from '../../core/errors';
import { nearest, withUnixLineEnds } from '../../core/text';
import type { Defines } from '../../expression/real';
import type { StructureScene } from '../settings';
import { parseCpfg } from './cpfg';
import { parseFractint } from './fractint';
import { parseHogeweg } from './hogeweg';
import { parseIfs } from './ifs';
import { parseLsys } from './lsys';
import { parseMembrane } from './membrane/translate';
import type { Grammar } from './model';
import { parseNishida } from './nishida';

const PARSERS: Record<StructureScene['notation'], (text: string, defines: Defines, view?: string) => Grammar> = {
  lsys: parseLsys,
  fractint: parseFractint,
  cpfg: (text, defines, view) => parseCpfg(text, view && withUnixLineEnds(view), defines),
  hogeweg: parseHogeweg,
  nishida: parseNishida,
  membrane: parseMembrane,
  ifs: parseIfs,
};

const parsed = new Cache<Grammar>(16);

/** The same for all scenes that have the same grammar. */
export function grammarKey(scene: StructureScene): string {
  return JSON.stringify([scene.notation, scene.grammar, scene.view, scene.defines]);
}

export function grammarOf(scene: StructureScene): Grammar {
  return parsed.obtain(grammarKey(scene), () => {
    const grammar = PARSERS[scene.notation](withUnixLineEnds(scene.grammar), scene.defines, scene.view);
    const known = Object.keys(grammar.defines);
    const stray = Object.keys(scene.defines).find((name) => !known.includes(name));
    if (stray === undefined) return grammar;
    throw new InputError(
      `the grammar has no define "${stray}"${known.length > 0 ? `: did you mean "${nearest(stray, known)}"?` : ''}`,
    );
  });
}

export function warningsOf(scene: StructureScene): string[] {
  const text = withUnixLineEnds(scene.grammar);
  return grammarOf(scene)
    .warnings.slice(0, 20)
    .map(({ at, message }) => locate(text, at, message));
}
