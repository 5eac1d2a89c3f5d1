// The text of a membrane system (Romero-Jiménez, Gutiérrez-Naranjo and Pérez-Jiménez 2006).
import { errorAt } from '../../../core/errors';
import { LIMITS } from '../../../core/limits';
import { plain } from '../../../core/text';
import type { Fail } from '../../../expression/parser';
import { emptyGrammar } from '../model';
import { RuleReader } from '../rules';
import { ARROW, linesOf, slice, split, withoutComments, type Span } from '../span';

export interface Membrane {
  objects: Map<string, number>;
  children: Membrane[];
}

export interface MembraneRule {
  object: string;
  /** Its objects join the membrane that held the old one, and its children are created there. */
  result: Membrane;
  weight: number;
  at: number;
}

export interface MembraneSystem {
  skin: Membrane;
  rules: MembraneRule[];
  /** In order of first mention. */
  objects: string[];
  settings: { angle: number; steps: number; seed: number; length: number; width: number };
}

const TOKEN = /([\p{L}][\p{L}\d_]{0,30}|[+-])(?:\s*[*^×]\s*(\d{1,15}))?|\S/gu;

export function addObjects({ objects }: Membrane, name: string, count: number): void {
  if (count > 0) objects.set(name, (objects.get(name) ?? 0) + count);
}

function readContents(span: Span, seen: Set<string>, fail: Fail): Membrane {
  const open: Membrane[] = [{ objects: new Map(), children: [] }];
  for (const { 0: text, 1: name, 2: count, index } of /^[*λεɛ]$/.test(span.text) ? [] : span.text.matchAll(TOKEN)) {
    const current = open[open.length - 1];
    if (name) addObjects(current, name, Number(count ?? 1));
    else if (text === '[') current.children.push(open[open.push({ objects: new Map(), children: [] }) - 1]);
    else if (text === ']' && open.length > 1) open.pop();
    else
      throw fail(
        span.at + index,
        text === ']' ? 'this "]" closes nothing' : `expected an object such as F or F*3, found "${text}"`,
      );
    if (name) seen.add(name);
    if (seen.size > LIMITS.alphabet - 8)
      throw fail(span.at + index, `over the limit of ${LIMITS.alphabet - 8} different objects`);
    if (open.length > LIMITS.nesting) throw fail(span.at + index, `nested over the limit of ${LIMITS.nesting}`);
  }
  if (open.length > 1) throw fail(span.at + span.text.lastIndexOf('['), 'a "[" on this line is never closed');
  return open[0];
}

export function readMembraneSystem(source: string): MembraneSystem {
  const fail: Fail = (at, message) => errorAt(source, at, message);
  const reader = new RuleReader(emptyGrammar(), fail, { verbatim: true });
  const settings = { angle: 22.5, steps: 6, seed: 1, length: 1, width: 0.06 };
  const seen = new Set<string>();
  const rules: MembraneRule[] = [];
  let skin: Membrane | undefined;
  const head = new RegExp(`(?<=^|\\s)(\\p{L}[\\p{L}\\d_]{0,30}|[+-])\\s*(?:${ARROW.source})`, 'gu');
  for (const line of linesOf(withoutComments(plain(source)))) {
    const setting = /^([\p{L}\d]+)\s*:/u.exec(line.text);
    const name = setting?.[1].toLowerCase() ?? '';
    const value = slice(line, setting?.[0].length ?? 0);
    const heads = [...line.text.matchAll(head)];
    if (name === 'steps' || name === 'seed')
      settings[name] = reader.count(value, name === 'seed' ? 2 ** 32 - 1 : undefined);
    else if (name === 'angle' || name === 'length' || name === 'width') settings[name] = reader.constant(value);
    else if (value.text[0] === '[' && heads.length === 0) {
      const { objects, children } = readContents(value, seen, fail);
      if (skin || objects.size > 0 || children.length > 1)
        throw fail(value.at, 'a system starts as one membrane, which holds all the others');
      [skin] = children;
    } else if (heads[0]?.index !== 0)
      throw fail(line.at, 'expected "start: [F B]", a rule such as "B -> [+ F B] : 1/2", or a setting');
    heads.forEach(({ 0: arrow, 1: object, index }, k) => {
      const [result, weight, extra] = split(slice(line, index + arrow.length, heads[k + 1]?.index), /:/);
      if (extra || rules.length === LIMITS.rules)
        throw fail(result.at, extra ? 'a rule has at most one probability' : `over the limit of ${LIMITS.rules} rules`);
      seen.add(object);
      rules.push({
        object,
        at: line.at + index,
        result: readContents(result, seen, fail),
        weight: weight ? reader.constant(weight) : 1,
      });
      if (!(rules[rules.length - 1].weight > 0)) throw fail(weight.at, 'a probability must be above 0');
    });
  }
  if (!skin) throw fail(0, 'there is no first membrane; add a line such as "start: [F B]"');
  return { skin, rules, objects: [...seen], settings };
}

export function spellObjects({ objects }: Membrane, order: string[]): string[] {
  return order.flatMap((name) =>
    objects.has(name) ? [objects.get(name) === 1 ? name : `${name}*${objects.get(name)}`] : [],
  );
}

/** A configuration in the notation that is read here. It keeps its own stack, as nesting can be as deep as the steps. */
export function spellMembrane(skin: Membrane, order: string[]): string {
  const pieces: string[] = [];
  const waiting: (Membrane | string)[] = [skin];
  for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
    if (typeof next === 'string') pieces.push(next);
    else {
      const objects = spellObjects(next, order);
      pieces.push(`[${objects.join(' ')}`);
      waiting.push(']');
      next.children
        .toReversed()
        .forEach((child, k, all) => waiting.push(child, k < all.length - 1 || objects.length > 0 ? ' ' : ''));
    }
  }
  return pieces.join('');
}
