// What the page needs to know of a grammar. It loads with the first structure.
import { grammarOf } from '../../structure/grammar/notations';
import type { StructureScene } from '../../scene/schema';
import { isSpatial } from '../../structure/turtle/program';

export { grammarOf, warningsOf } from '../../structure/grammar/notations';
export { isEndless, placeIn, shifted, withMoreDetail } from '../../structure/endless/travel';
export { asStructureZoom, looping } from '../../scene/structure-zoom';

export function hasDepth(scene: StructureScene): boolean {
  const { letters, turtle, defines, maps } = grammarOf(scene);
  if (maps) return maps.some(({ motion }) => motion[2] !== 0 || motion[5] !== 0 || motion[8] !== 0);
  return isSpatial({ letters, settings: turtle }) || (Boolean(turtle.whorled) && 'spiral' in defines);
}

/** The scene with new text. A setting that the edit changes in the text takes over from its slider. */
export function withGrammar(scene: StructureScene, text: string): StructureScene {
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
