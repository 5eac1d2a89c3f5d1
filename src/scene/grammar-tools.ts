// What a screen needs for a structure. grammar-loader.ts loads it with the first one.
export { grammarOf } from '../structure/grammar/notations';
export { closenessOf, hasDepth, movedStructure, unzoomed, withZoomFollowing } from './structure-navigation';
export { withGrammarText, withSlidersInText } from './grammar-edits';
