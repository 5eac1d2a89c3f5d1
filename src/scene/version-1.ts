import { errorAt } from '../../core/errors';
import { LIMITS, refuseOver } from '../../core/limits';
import { lookUp, nearest, plain } from '../../core/text';
import { NUMBER, parseTokens, type Token } from '../parser';
import type { Expression } from '../tree';

const ALIASES: Record<string, string> = {
  ln: 'log',
  cabs: 'abs',
  real: 're',
  imag: 'im',
  flip: 'reverse',
  c: 'v',
  ν: 'v',
  nu: 'v',
  π: 'pi',
};
const UNARY = 'sin cos tan cot sinh cosh tanh asin acos atan exp log sqrt sqr abs arg conj re im reverse'.split(' ');
const FUNCTIONS: Record<string, number> = { ...Object.fromEntries(UNARY.map((name) => [name, 1])), pow: 2 };
const canonical = (word: string): string => lookUp(ALIASES, word) ?? word;
const WORDS = [...Object.keys(FUNCTIONS), ...Object.keys(ALIASES), 'pixel', 'pi'].sort((a, b) => b.length - a.length);
export const FUNCTION_NAMES = WORDS.filter((word) => canonical(word) in FUNCTIONS);

/** Names that people will try. Read as products of letters, they would draw a wrong picture. */
const LACKING = /^(a(rc|r)?(sin|cos|tan)h|arc(sin|cos|tan)|(co)?sech?|csch?|coth|lg|mod|sgn|floor|gamma)$/;
const GREEK = /^(alpha|beta|delta|theta|lambda|sigma|omega|phi|psi|rho|tau)$/;
const HEAD = /^\s*(f\s*\(\s*z\s*(,\s*\S\s*)?\)|z(_?\{[^}]*\}|_?[([]?n\s*\+\s*1[)\]]?|'|ₙ₊₁)?)\s*(:?=|→|↦|←|-+>|<-)/;
/** z with a subscript. After a head such as "z(n+1) =", the forms that could be products are subscripts too. */
const [SUBSCRIPTED, INDEXED] = [/^z(_n|_\{n\}|ₙ)/, /^z(_n|_\{n\}|ₙ|\(n\)|\[n\]|n)/];
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const MARKS: Record<string, string> = { '·': '*', '⋅': '*', '×': '*', '∗': '*', '÷': '/' };

function tokenize(source: string): Token[] {
  const text = plain(source).replace(/[A-ZΑ-Ω]/g, (letter) => letter.toLowerCase());
  const tokens: Token[] = [];
  let at = HEAD.exec(text)?.[0].length ?? 0;
  const previous = /\+|₊/.test(text.slice(0, at)) ? INDEXED : SUBSCRIPTED;
  const push = (kind: Token['kind'], value: string, length: number): void => {
    tokens.push({ kind, text: value, at, end: (at += length) });
  };
  const pushWords = (run: string): void => {
    const after = text.slice(at + run.length);
    const digits = FUNCTION_NAMES.includes(run) ? /^\d+(?=\()/.exec(after)?.[0] : undefined;
    if (GREEK.test(run)) throw errorAt(source, at, `"${run}" is not known: a parameter is one letter, Latin or Greek`);
    if (digits || LACKING.test(run) || (run.length > 2 && !WORDS.includes(run) && /^\s*\(/.test(after))) {
      const meant =
        FUNCTION_NAMES.find((name) => name === run.slice(1)) ?? nearest(run.replace(/^arc/, 'a'), FUNCTION_NAMES);
      throw errorAt(
        source,
        at,
        `unknown function "${run}${digits ?? ''}": did you mean ${meant}? For a product, write *`,
      );
    }
    for (let rest = run; rest;) {
      const word = WORDS.find((known) => rest.startsWith(known)) ?? rest[0];
      push(canonical(word) in FUNCTIONS ? 'function' : 'name', canonical(word), word.length);
      rest = rest.slice(word.length);
    }
  };
  while (at < text.length) {
    const rest = text.slice(at);
    let match: RegExpExecArray | null;
    if (/^\s/.test(rest)) at++;
    else if ((match = NUMBER.exec(rest))) push('number', match[0], match[0].length);
    else if ((match = previous.exec(rest))) push('name', 'z', match[0].length);
    else if (rest[0] === '√') push('function', 'sqrt', 1);
    else if ((match = /^[a-zα-ω]+/.exec(rest))) pushWords(match[0]);
    else if ((match = /^(⁻?)([⁰¹²³⁴-⁹]+)/.exec(rest))) {
      push('mark', '^', 0);
      if (match[1]) push('mark', '-', 1);
      push('number', [...match[2]].map((digit) => SUPERSCRIPTS.indexOf(digit)).join(''), match[2].length);
    } else if (rest.startsWith('**')) push('mark', '^', 2);
    else if (/^[-+*/^()[\]{}|,·⋅×∗÷]/.test(rest)) push('mark', MARKS[rest[0]] ?? rest[0], 1);
    else throw errorAt(source, at, `"${[...source.slice(at)][0]}" has no meaning in a formula`);
  }
  push('end', '', 0);
  return tokens;
}

export function parseFormula(source: string): Expression {
  refuseOver(LIMITS.formulaLength, source.length, 'characters in the formula');
  const dialect = { mathematical: true, functions: FUNCTIONS };
  return parseTokens(tokenize(source), dialect, (offset, message) => errorAt(source, offset, message));
}
