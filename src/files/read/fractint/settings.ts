// The key=value pairs of a parameter set.
import { InputError } from '../../../core/errors';
import { DECIMAL_COMMA, type Fail } from '../../../expression/parser';
import type { Span } from '../../../structure/grammar/span';

/** They concern the order of drawing, the screen, or short cuts that leave the picture as it is. */
const QUIET =
  /^(passes|float|video|periodicity|symmetry|cyclerange|cyclelimit|fillcolor|rseed|viewwindows|savename|sound|showdot|showorbit|orbitdelay|logmode|mathtolerance|bfdigits|textcolors|comment|batch|overwrite|aspectdrift|nobof|askvideo|recordcolors|maxcolorres|screencoords)$/;

export class Settings {
  private readonly values = new Map<string, Span>();
  private readonly read = new Set<string>();

  constructor(
    { text, at }: Span,
    private readonly failAt: Fail,
  ) {
    for (const { 0: word, index } of text.matchAll(/(?:\\[^\S\n]*\n\s*|\S)+/g)) {
      const [key, ...value] = word.replace(/\\\s+/g, '').split('=');
      this.values.set(key.toLowerCase(), { text: value.join('='), at: at + index });
    }
  }

  text(key: string): string | undefined {
    this.read.add(key);
    return this.values.get(key)?.text;
  }

  word(key: string): string | undefined {
    return this.text(key)?.toLowerCase();
  }

  fail(key: string, message: string): InputError {
    return this.failAt(this.values.get(key)?.at ?? 0, `${key}: ${message}`);
  }

  /** As they are spelt. An empty place is undefined. */
  spellings(key: string, least = 0): (string | undefined)[] {
    const parts = this.word(key)?.split('/') ?? [];
    const odd = parts.find(
      (part) => part && !(/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/.test(part) && Number.isFinite(+part)),
    );
    if (odd) throw this.fail(key, /\d,\d/.test(odd) ? DECIMAL_COMMA : `expected a number, found "${odd.slice(0, 40)}"`);
    if (parts.length > 0 && parts.slice(0, least).filter(Boolean).length < least)
      throw this.fail(key, `expected at least ${least} numbers`);
    return parts.map((part) => part.replace(/^\+/, '') || undefined);
  }

  numbers(key: string, least = 0): (number | undefined)[] {
    return this.spellings(key, least).map((part) => (part === undefined ? part : +part));
  }

  within<T>(key: string, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw error instanceof InputError ? this.fail(key, error.message) : error;
    }
  }

  /** Those that nothing has asked for, and that may change the picture. */
  get unread(): string[] {
    return [...this.values]
      .filter(([key, { text }]) => !this.read.has(key) && !QUIET.test(key) && !/^(no?|0|0\/.*)$/i.test(text))
      .map(([key]) => key.slice(0, 40));
  }
}
