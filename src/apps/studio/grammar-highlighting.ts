// Syntax highlighting for the grammar editor. It marks the numbers that can be dragged.
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';
import type { StructureScene } from '../../scene/schema';
import { ARROW } from '../../structure/grammar/span';
import { NUMBER_IN_TEXT } from './scrub';

interface HighlighterState {
  comment: boolean;
  /** How many parentheses are open. Digits inside them are numbers. */
  depth: number;
  /** Whether digits are numbers here, as in settings, conditions and weights. In a word they are symbols. */
  numeric: boolean;
}

const NUMBER = new RegExp(`^${NUMBER_IN_TEXT.source}`, 'i');

function language(notation: StructureScene['notation']): StreamLanguage<HighlighterState> {
  return StreamLanguage.define<HighlighterState>({
    startState: () => ({ comment: false, depth: 0, numeric: false }),
    token: (stream, state) => {
      if (stream.sol()) Object.assign(state, { depth: 0, numeric: notation === 'fractint' || notation === 'membrane' });
      if (state.comment || stream.match('/*')) {
        state.comment = !stream.match(/^.*?\*\//);
        if (state.comment) stream.skipToEnd();
        return 'comment';
      }
      const atStart = !stream.string.slice(0, stream.pos).trim();
      if (stream.eatSpace()) return null;
      if ((atStart && stream.match(/^#( .*|$)/)) || (notation === 'fractint' && stream.match(/^;.*/))) return 'comment';
      const setting =
        atStart && (stream.match(/^(#?define\b|[a-zωδ][a-z ]*(?=:)|[a-z]{5,}\b)/i, false) as RegExpMatchArray | null);
      if (setting && (setting[0].length > 2 || /[ωδ]/.test(setting[0]))) {
        stream.match(/^#?define\b|^[^:]*:|^\S+/i);
        state.numeric ||= !/axiom|ω|start|ignore|consider|draw|environment/i.test(setting[0]);
        return 'keyword';
      }
      if (stream.match(new RegExp(`^(${ARROW.source})`, 'u'))) {
        state.numeric = notation === 'membrane';
        return 'operator';
      }
      if ((state.numeric || state.depth > 0) && stream.match(NUMBER)) return 'number';
      if (state.numeric && notation !== 'fractint' && stream.match(/^[a-z_]\w*/i)) return null;
      const character = stream.next();
      state.depth += +(character === '(') - +(character === ')');
      state.numeric ||= character === ':';
      return character === '[' || character === ']' ? 'bracket' : null;
    },
  });
}

const HIGHLIGHT_STYLE = HighlightStyle.define([
  { tag: tags.number, class: 'number' },
  { tag: tags.keyword, class: 'token-keyword' },
  { tag: tags.comment, class: 'token-comment' },
  { tag: tags.bracket, class: 'token-bracket' },
  { tag: tags.operator, class: 'token-arrow' },
]);

export const highlighting = (notation: StructureScene['notation']): Extension => [
  language(notation),
  syntaxHighlighting(HIGHLIGHT_STYLE),
];
