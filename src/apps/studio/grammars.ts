// What the page needs to know of a grammar. It loads with the first structure.
import { grammarOf } from '../../structure/grammar/notations';
import type { StructureScene } from '../../scene/schema';
import { unlessRefused } from '../../scene/version-1';
import { isSpatial } from '../../structure/turtle/program';

export { grammarOf, shownReading, warningsOf } from '../../structure/grammar/notations';
export { isEndless, placeIn, shifted, withMoreDetail } from '../../structure/endless/travel';
export { withSlidersWritten } from './written';
export { asStructureZoom, looping } from '../../scene/structure-zoom';

export function hasDepth(scene: StructureScene): boolean {
  const { letters, turtle, defines, maps } = grammarOf(scene);
  if (maps) return maps.some(({ motion }) => motion[2] !== 0 || motion[5] !== 0 || motion[8] !== 0);
  return isSpatial({ letters, settings: turtle }) || (Boolean(turtle.whorled) && 'spiral' in defines);
}

/** Whether an old scene's text means the same today. If so, what is typed into it can be read today's way. */
function readsAlike(scene: StructureScene): boolean {
  const meaning = (own: StructureScene): string => JSON.stringify({ ...grammarOf(own), warnings: 0, liberties: 0 });
  return meaning(scene) === unlessRefused(() => meaning({ ...scene, verbatim: false }));
}

/** The scene with new text. A setting that the edit changes in the text takes over from its slider. */
export function withGrammar(given: StructureScene, text: string): StructureScene {
  const scene = given.verbatim && readsAlike(given) ? { ...given, verbatim: undefined } : given;
  const [before, after] = [scene.grammar, text].map((grammar) => grammarOf({ ...scene, grammar, defines: {} }));
  const defines = Object.entries(scene.defines).filter(([name]) => before.defines[name] === after.defines[name]);
  const edited = { ...scene, grammar: text, defines: Object.fromEntries(defines) };
  for (const name of ['steps', 'angle', 'seed'] as const) if (before[name] !== after[name]) delete edited[name];
  const tracks = Object.entries(scene.timeline?.tracks ?? {}).filter(
    ([path]) => !path.startsWith('defines.') || path.slice(8) in after.defines,
  );
  grammarOf(edited);
  return { ...edited, timeline: scene.timeline && { ...scene.timeline, tracks: Object.fromEntries(tracks) } };
}
