// The part of the C preprocessor that cpfg models use. Every line stays on its own line number.
import { errorAt } from '../../core/errors';
import { LIMITS } from '../../core/limits';
import { grouped } from '../../core/text';
import { DECIMAL_COMMA, type Fail } from '../../expression/parser';
import { blank, SLASH_COMMENT, split, topLevel, withoutBlockComments } from './span';

interface Macro {
  parameters?: string[];
  body: string;
}

const NAME = /(?<![\w.])[A-Za-z_]\w*/g;
const PLAIN_NUMBER = /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

class Expander {
  readonly macros = new Map<string, Macro>();
  private work = 0;

  expand(text: string, active: string[], fail: (message: string) => Error): string {
    if (active.length > LIMITS.nesting) throw fail(`macros are nested over the limit of ${LIMITS.nesting}`);
    let [result, from] = ['', 0];
    for (const { 0: name, index } of text.matchAll(NAME)) {
      const macro = this.macros.get(name);
      if (!macro || index < from || active.includes(name)) continue;
      let [{ body }, end] = [macro, index + name.length];
      if (macro.parameters) {
        const call = /^\s*\(\s*\)/.exec(topLevel(text.slice(end, end + LIMITS.formulaLength)))?.[0];
        if (!call) continue;
        const args = split({ text: text.slice(end + call.indexOf('(') + 1, end + call.length - 1), at: 0 }, /,/);
        const { parameters } = macro;
        if (args.length !== parameters.length)
          throw fail(`the macro ${name} takes ${parameters.length} arguments, not ${args.length}`);
        const expanded = args.map((arg) => this.expand(arg.text, [...active, ''], fail));
        body = body.replace(NAME, (word) => this.charge(expanded[parameters.indexOf(word)] ?? word, fail));
        end += call.length;
      }
      result += text.slice(from, index) + this.expand(this.charge(body, fail), [...active, name], fail);
      from = end;
    }
    return result + text.slice(from);
  }

  private charge(text: string, fail: (message: string) => Error): string {
    this.work += text.length + 1;
    if (this.work > LIMITS.macroExpansion)
      throw fail(`macros expand to over the limit of ${grouped(LIMITS.macroExpansion)} characters`);
    return text;
  }
}

/** A macro that is a plain number is left as a `define`, which gets a slider. */
export function preprocess(source: string): string {
  const fail: Fail = (at, message) => errorAt(source, at, message);
  const expander = new Expander();
  const numbers = new Set<string>();
  const conditions: boolean[] = [];
  const defined = new Set<string>();
  const text = withoutBlockComments(source)
    .replace(/^[ \t]*#.*/gm, (directive) => directive.replace(/\/\/.*/, blank))
    .replace(SLASH_COMMENT, blank);
  return text.replace(/^[ \t]*#[ \t]*[A-Za-z]{2}(?:.*\\\n)*.*|.+/gm, (line, at: number) => {
    const breaks = line.replace(/[^\n]/g, '');
    const [, written = '', rest] = /^\s*#\s*([A-Za-z]{2,})\s*(.*)/.exec(line.replaceAll('\\\n', ' ')) ?? [];
    const directive = /^(define|undef|ifn?def|if|else|elif|endif|include)$/i.test(written) ? written.toLowerCase() : '';
    const skipping = conditions.includes(false);
    const expand = (part: string): string => expander.expand(part, [], (message) => fail(at, message));
    if (!directive) return skipping ? breaks : expand(line);
    const [, name = '', parameters, body = ''] = /^(\w+)(?:\(([^)]*)\))?(.*)/.exec(rest) ?? [];
    if (!skipping && directive === 'define') defined.add(name);
    if (!skipping && directive === 'undef') defined.delete(name);
    if (directive === 'ifdef' || directive === 'ifndef') conditions.push(defined.has(name) === (directive === 'ifdef'));
    else if (directive === 'if' && /^[01]\s*$/.test(rest)) conditions.push(name === '1');
    else if (directive === 'else') conditions.push(!conditions.pop());
    else if (directive === 'endif') conditions.pop();
    else if (skipping && directive !== 'if' && directive !== 'elif') return breaks;
    else if (directive === 'undef') expander.macros.delete(name);
    else if (directive !== 'define') throw fail(at, `#${directive} is not supported`);
    else if (!name) throw fail(at, '#define needs a name');
    else if (parameters === undefined && !numbers.has(name) && PLAIN_NUMBER.test(body.trim())) {
      numbers.add(name);
      return `define ${name} ${body.trim()}${breaks}`;
    } else if (/^\s*-?\d+,\d+\s*$/.test(body)) throw fail(at + line.indexOf(','), DECIMAL_COMMA);
    else
      expander.macros.set(name, { parameters: parameters?.split(',').map((part) => part.trim()), body: body.trim() });
    return breaks;
  });
}
