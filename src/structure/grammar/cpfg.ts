// Models for cpfg, the simulator of the Virtual Laboratory: a .l file and the .v file that says how to view it.
import { errorAt, within } from '../../core/errors';
import { lookUp, plain } from '../../core/text';
import { DECIMAL_COMMA, type Fail } from '../../expression/parser';
import type { Defines } from '../../expression/real';
import { pen, TURTLE, type Actions } from './alphabet';
import { GrammarBuilder } from './lsys';
import { preprocess } from './macros';
import { OPS, type Grammar, type TurtleSettings } from './model';
import { ARROW, blank, linesOf, slice, split, topLevel } from './span';

export function isCpfg(text: string): boolean {
  return /^[^\S\n]*(lsystem[^\S\n]*:|endlsystem)/im.test(plain(text));
}

interface ViewFile {
  angle: number;
  turtle: Partial<TurtleSettings>;
  actions: Actions;
}

function readView(source: string): ViewFile {
  const values = new Map<string, { text: string; at: number }>();
  const defines = new Map<string, string>();
  const text = preprocess(plain(source));
  for (const line of linesOf(text)) {
    const [head, name] = /^([a-z][a-z\s]*):/i.exec(line.text) ?? [];
    const [, macro, number] = /^define (\w+) (.*)/.exec(line.text) ?? [];
    if (macro) defines.set(macro, number);
    if (head) values.set(name.trim().toLowerCase().replace(/\s+/g, ' '), slice(line, head.length));
  }
  const numbers = (name: string, count: number): number[] | undefined => {
    const value = values.get(name);
    if (!value) return undefined;
    const written = value.text
      .replace(/\w+/g, (word) => defines.get(word) ?? word)
      .replace(/\s*(p|pixels?|shaded|world)\s*$/i, '');
    const found = written.split(/\s*,\s*|\s+/).map((part) => (part ? Number(part) : NaN));
    if (found.length === count && found.every((number) => Math.abs(number) < 1e15)) return found;
    throw errorAt(
      text,
      value.at,
      /\d,\d/.test(written) && found.length > count
        ? DECIMAL_COMMA
        : `${name}: expected ${count} number${count > 1 ? 's' : ''}`,
    );
  };
  const number = (name: string, otherwise: number): number => numbers(name, 1)?.[0] ?? otherwise;
  const divisions = number('angle factor', 8);
  if (divisions === 0) throw errorAt(text, values.get('angle factor')?.at ?? 0, 'the angle factor cannot be 0');
  const [widthStep, colourStep] = [number('line width increment', 0), number('color increment', 1)];
  const inPixels =
    /\d\s*p/i.test(values.get('initial line width')?.text ?? '1p') ||
    /pixel/i.test(values.get('line style')?.text ?? '');
  const direction = numbers('tropism direction', 3);
  const size = Math.hypot(...(direction ?? [0]));
  const shared = Object.fromEntries(Object.entries(TURTLE).filter(([name]) => name !== "'"));
  return {
    angle: number('angle increment', 360 / divisions),
    turtle: {
      width: number('initial line width', 1),
      widthUnit: inPixels ? 'pixel' : 'capped',
      colour: number('initial color', 1),
      foreignColours: true,
      tropism:
        size > 0
          ? { direction: (direction ?? []).map((part) => part / size), elasticity: number('initial elasticity', 0) }
          : undefined,
    },
    actions: {
      ...shared,
      '#': pen(OPS.WIDTH, 1, widthStep),
      '!': pen(OPS.WIDTH, 1, -widthStep),
      ';': pen(OPS.COLOUR, 1, colourStep),
      ',': pen(OPS.COLOUR, 1, -colourStep),
      _: pen(OPS.ELASTICITY, 1, number('elasticity increment', 0)),
    },
  };
}

const UNSUPPORTED: [RegExp, string][] = [
  [/^\s*ring\s+l-?system/im, 'ring L-systems'],
  [/^[ \t]*(starteach|endeach)\s*:\s*\{\s*[^}\s]/im, 'global variables that change from step to step'],
  [/^[ \t]*define\s*:/im, 'arrays'],
  [/^[ \t]*(forward|backward|interpretation)\b/im, 'sequential derivation and interpretation sections'],
  [/(?<=endlsystem[^]*)lsystem\s*:/i, 'sub-L-systems'],
];
const UNSUPPORTED_SYMBOLS: [RegExp, string][] = [
  [/\?[A-Z]?/, 'queries'],
  [/~/, 'surfaces'],
  [/\$/, 'sub-L-systems'],
  [/@(?![Oocv])\S{0,2}/, 'commands of this kind'],
];

function refuseUnsupported(text: string, builder: GrammarBuilder, fail: Fail): void {
  for (const [pattern, feature] of UNSUPPORTED) {
    const match = pattern.exec(text);
    if (match) throw fail(match.index + match[0].search(/\S/), `${feature} are not supported`);
  }
  for (const statement of builder.statementsOf(text)) {
    if (!ARROW.test(statement.text) && !/^axiom/i.test(statement.text)) continue;
    // Between the colon and the arrow stand expressions, where "?" is a choice.
    const outline = topLevel(statement.text);
    const [colon, arrow] = [outline.indexOf(':'), outline.search(ARROW)];
    const symbols =
      colon >= 0 && colon < arrow ? outline.slice(0, colon).padEnd(arrow) + outline.slice(arrow) : outline;
    for (const [pattern, feature] of UNSUPPORTED_SYMBOLS) {
      const match = pattern.exec(symbols);
      if (match) throw fail(statement.at + match.index, `${feature} (${match[0].trim()}) are not supported`);
    }
  }
}

export function parseCpfg(source: string, viewSource: string | undefined, overrides: Defines = {}): Grammar {
  const view = within('the view file', () => readView(viewSource ?? ''));
  const text = preprocess(plain(source)).replace(/(?<=^[ \t]*(?:homomorphism|decomposition))\s*?:.*/gim, blank);
  const fail: Fail = (at, message) => errorAt(text, at, message);
  const builder = new GrammarBuilder(fail, overrides, true);
  const { grammar, reader, settings } = builder;
  Object.assign(grammar, { angle: view.angle, contextFirst: false, steps: 0 });
  Object.assign(grammar.turtle, view.turtle);
  grammar.decomposition.depth = 1;
  for (const name of ['lsystem', 'endlsystem', 'end', 'starteach', 'endeach']) settings[name] = () => {};
  // Variables that only Start sets are constants.
  settings.start = (block) => {
    for (const statement of split(slice(block, 1, -1), /;/)) {
      if (/^srand\s*\(/.test(statement.text)) grammar.seed = reader.count(slice(statement, 5), 2 ** 32 - 1);
      else
        for (const { name, value } of reader.assignments(statement))
          if (lookUp(grammar.defines, name) === undefined) builder.define(name, value);
          else throw fail(statement.at, `"${name}" is set twice, and global variables that change are not supported`);
    }
  };
  refuseUnsupported(text, builder, fail);
  builder.read(text);
  // cpfg reads weights only in a model that has a seed.
  const all = [...grammar.rules, ...grammar.decomposition.rules, ...grammar.homomorphism.rules];
  if (!builder.has('seed')) for (const rule of all) delete rule.weight;
  if (!viewSource?.trim())
    grammar.warnings.push({
      at: 0,
      message: 'the .v file is missing or empty, so the angle is 45° and the widths are the defaults',
    });
  return builder.finish(view.actions);
}
