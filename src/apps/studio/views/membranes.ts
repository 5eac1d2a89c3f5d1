// A card that draws the current configuration of a membrane system as nested boxes.
import { withUnixLineEnds } from '../../../core/text';
import { planOf } from '../../../structure/plan';
import { readMembraneSystem, printObjects, type Membrane } from '../../../structure/grammar/membrane/system';
import { configurationOf } from '../../../structure/grammar/membrane/translate';
import { box, element, text } from '../dom';
import type { Studio } from '../studio';
import { contentReplacer, toggleCard } from './dialog';

const MAX_MEMBRANES = 40;

export function show({ store, engine }: Studio): void {
  const card = toggleCard('Membranes');
  if (!card) return;
  const refill = contentReplacer(card.body, card.signal);
  let shownKey = '';
  const update = (): void => {
    const scene = store.still;
    if (scene.kind !== 'structure' || scene.notation !== 'membrane' || store.fault) return card.close();
    const { derivationKey: lineage, steps, grammar } = planOf(scene);
    const key = `${lineage} ${Math.floor(steps)}`;
    if (key === shownKey) return;
    shownKey = key;
    refill(async (body, signal) => {
      const system = readMembraneSystem(withUnixLineEnds(scene.grammar));
      const skin = configurationOf(system, grammar, await engine.word(scene, { signal }));
      // Whole levels are shown, as many as stay readable.
      let depth = 0;
      for (let level = skin.children, count = 1; level.length > 0 && (count += level.length) <= MAX_MEMBRANES; depth++)
        level = level.flatMap(({ children }) => children);
      const draw = (membrane: Membrane, levelsLeft: number): HTMLElement => {
        const inside =
          levelsLeft > 0
            ? membrane.children.map((child) => draw(child, levelsLeft - 1))
            : [membrane.children.length > 0 && '…'];
        const words = [...(membrane.label ? [`${membrane.label}:`] : []), ...printObjects(membrane, system.objects)];
        return box('membrane', element('span', {}, words.join(' ')), ...inside);
      };
      const drawn = draw(skin, depth);
      const cut = drawn.textContent?.includes('…') ? `. Only the outer ${depth + 1} levels are shown.` : '';
      body.append(text(`Step ${Math.floor(steps)}${cut}`, 'faint'), drawn);
    });
  };
  store.on('change', update, card.signal);
  update();
}
