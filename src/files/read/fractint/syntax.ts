// Fractint's formula language, from text to trees. Spaces and letter case mean nothing in it.
import { LIMITS } from '../../../core/limits';
import { DECIMAL_COMMA, type Fail } from '../../../expression/parser';
import type { Span } from '../../../structure/grammar/span';

/** A name or a number has no `args`. Anything else is a function, an operator, "|" or ",". */
export interface Node {
  text: string;
  at: number;
  args?: Node[];
}

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|[a-z_][a-z\d_]*|[<>=!]=|&&|[^]/g;
const LEVELS = [['&&', '||'], ['<', '<=', '>', '>=', '==', '!='], ['='], ['+', '-'], ['*', '/']];

class Parser {
  private next = 0;
  private depth = 0;
  private bars = 0;

  constructor(
    private readonly tokens: Node[],
    private readonly fail: Fail,
  ) {}

  private get now(): Node {
    return this.tokens[this.next];
  }

  private take(text: string): Node | undefined {
    return this.now.text === text ? this.tokens[this.next++] : undefined;
  }

  private expect(text: string): void {
    if (!this.take(text)) throw this.unexpected(`"${text}"`);
  }

  private unexpected(wanted: string): Error {
    const { text, at } = this.now;
    return this.fail(at, `expected ${wanted}, found ${text.trim() ? `"${text}"` : 'the end of the line'}`);
  }

  private operator(level: number): Node | undefined {
    const { text, at } = this.now;
    if (level > 0 || text !== '|') return LEVELS[level].includes(text) ? this.take(text) : undefined;
    if (this.bars > 0 || this.tokens[this.next + 1].text !== '|') return undefined;
    this.next += 2;
    return { text: '||', at };
  }

  private binary(level: number): Node {
    if (level === LEVELS.length) return this.signed();
    let left = this.binary(level + 1);
    for (let own; (own = this.operator(level));) {
      if (own.text === '=' && (left.args || !/^[a-z_]/.test(left.text)))
        throw this.fail(own.at, 'only a name can be assigned');
      left = { ...own, args: [left, this.nested(() => this.binary(own.text === '=' ? level : level + 1))] };
    }
    return left;
  }

  private nested(read: () => Node): Node {
    if (++this.depth > LIMITS.nesting) throw this.fail(this.now.at, `nested over the limit of ${LIMITS.nesting}`);
    const node = read();
    this.depth--;
    return node;
  }

  /** Negation and powers rank alike, and go from the left: -z^2 is (-z)^2. */
  private signed(): Node {
    let left = this.negated();
    for (let power; (power = this.take('^'));) left = { ...power, args: [left, this.negated()] };
    return left;
  }

  private negated(): Node {
    const sign = this.take('-') ?? this.take('+');
    if (!sign) return this.nested(() => this.operand());
    const operand = this.nested(() => this.negated());
    return sign.text === '+' ? operand : { ...sign, args: [operand] };
  }

  private group(): Node {
    const { bars } = this;
    this.bars = 0;
    const first = this.binary(0);
    const comma = this.take(',');
    const node = comma ? { ...comma, args: [first, this.binary(0)] } : first;
    if (comma && this.now.text === ',') throw this.fail(comma.at, `a pair has only two parts; ${DECIMAL_COMMA}`);
    this.expect(')');
    this.bars = bars;
    return node;
  }

  private operand(): Node {
    const token = this.now;
    if (this.take('(')) return this.group();
    if (this.take('|')) {
      this.bars++;
      const args = [this.binary(0)];
      this.bars--;
      this.expect('|');
      return { ...token, args };
    }
    if (!/^[a-z_\d]|^\.\d/.test(token.text)) throw this.unexpected('a value');
    this.next++;
    return /^[a-z]/.test(token.text) && this.take('(') ? { ...token, args: [this.group()] } : token;
  }

  /** In `z = z + 0,5` the comma would end the statement, and leave a 5 that does nothing. */
  private statement(): Node {
    const [whole, comma, fraction] = [-2, -1, 0].map((step): Node | undefined => this.tokens[this.next + step]);
    const node = this.binary(0);
    const isSplit =
      comma?.text === ',' && fraction?.at === comma.at + 1 && /^\d+,\d/.test(`${whole?.text},${fraction.text}`);
    if (isSplit && !LEVELS.slice(0, 2).flat().includes(node.text)) throw this.fail(comma.at, DECIMAL_COMMA);
    return node;
  }

  /** The statements before the colon, and those after it. */
  sections(): Node[][] {
    const sections: Node[][] = [[]];
    while (this.now.text) {
      if (this.take(',') ?? this.take('\n')) continue;
      if (this.now.text === ':' && sections.length > 1) throw this.fail(this.now.at, 'a formula has only one ":"');
      if (this.take(':')) sections.push([]);
      else {
        sections[sections.length - 1].push(this.statement());
        if (!/^[,:\n]?$/.test(this.now.text)) throw this.unexpected('an operator');
      }
    }
    return sections.length > 1 ? sections : [[], sections[0]];
  }
}

export function sectionsOf({ text, at }: Span, fail: Fail): Node[][] {
  if (text.length > 4 * LIMITS.formulaLength)
    throw fail(at, `over the limit of ${4 * LIMITS.formulaLength} characters`);
  const kept = [...text.matchAll(/\\[^\S\n]*\n|[^\S\n]+|([^])/g)].filter((match) => match[1]);
  const bare = kept.map(([character]) => character.replace(/[A-Z]/, (letter) => letter.toLowerCase())).join('');
  const tokens = [...bare.matchAll(TOKEN)].map(({ 0: token, index }) => ({ text: token, at: at + kept[index].index }));
  // A line that ends in an operator goes on.
  const joined = tokens.filter(
    ({ text: own }, k) => own !== '\n' || !/^([-+*/^(=<>]|[<>=!]=|&&)$/.test(tokens[k - 1]?.text ?? ''),
  );
  if (joined.length > LIMITS.formulaSize)
    throw fail(at, `over the limit of ${LIMITS.formulaSize} numbers, names and operations`);
  const end = { text: '', at: at + text.length };
  return new Parser([...joined, end, end], fail).sections();
}
