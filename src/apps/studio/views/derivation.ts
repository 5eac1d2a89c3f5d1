// Steps through a derivation. Each symbol that draws is linked to its line.
import { InputError } from '../../../core/errors';
import { range } from '../../../core/geometry';
import { formatCount, formatSignificant } from '../../../core/text';
import { withoutNeutrals } from '../../../scene/neutral';
import type { Scene, StructureScene } from '../../../scene/schema';
import { isAnimated } from '../../../scene/timeline';
import { OPS, strideOf } from '../../../structure/grammar/model';
import { planOf } from '../../../structure/plan';
import { box, button, element, svgElement, text } from '../dom';
import type { Studio } from '../studio';
import { contentReplacer, toggleCard, type ContentBuilder } from './dialog';

const MAX_SYMBOLS = 3000;

function wordAt({ engine }: Studio, scene: StructureScene): ContentBuilder {
  return async (body, signal) => {
    const options = { backend: 'cpu' as const, signal };
    const { letters, homomorphism } = planOf(scene).grammar;
    const { symbols, values, length } = await engine.word(scene, options);
    if (length > MAX_SYMBOLS) return body.append(text(`${formatCount(length, 'symbol')}: too many to show.`));
    const { ends, segments, measure } = (await engine.drawing(scene, options)).geometry;
    const spans = [...symbols].map((symbol, k) => {
      const { name, arity } = letters[symbol];
      const args = range(arity).map((j) => formatSignificant(values[k * strideOf(letters) + j], 3));
      return element('span', {}, arity > 0 ? `${name}(${args.join()})` : name);
    });
    const drawers = spans.filter((_, k) => letters[symbols[k]].action.op === OPS.DRAW);
    const isLinked = homomorphism.rules.length === 0 && drawers.length === segments;
    const lines = range(isLinked ? segments : 0).map((k) => {
      const [x1, y1, , x2, y2] = ends.subarray(6 * k, 6 * (k + 1));
      // In SVG, y points down.
      const line = svgElement('line', { x1, y1: -y1, x2, y2: -y2 });
      const pair = [line, drawers[k]];
      const highlight = (): void => {
        for (const lit of body.querySelectorAll('.lit')) lit.classList.remove('lit');
        for (const node of pair) node.classList.add('lit');
      };
      for (const node of pair) node.addEventListener('pointerenter', highlight);
      drawers[k].className = 'draws';
      return line;
    });
    const [left, bottom] = measure.low;
    const [right, top] = measure.high;
    const width = right - left;
    const height = top - bottom;
    const margin = 0.05 * Math.max(width, height);
    const viewBox = [left - margin, -top - margin, width + 2 * margin, height + 2 * margin].join(' ');
    const hint = !isLinked
      ? ' Its lines do not come one from each symbol.'
      : segments > 0
        ? ' Point at one to see its line.'
        : '';
    body.append(
      element('p', { className: 'word', tabIndex: 0 }, ...spans),
      lines.length > 0
        ? svgElement(
            'svg',
            { viewBox, class: 'linked', role: 'img', 'aria-label': 'The lines, from the front' },
            ...lines,
          )
        : '',
      text(`${formatCount(length, 'symbol')}.${hint}`, 'faint'),
    );
  };
}

const hasWord = (scene: Scene): scene is StructureScene =>
  scene.kind === 'structure' && !['ifs', 'membrane'].includes(scene.notation);

export function show(studio: Studio): void {
  const { store } = studio;
  if (!hasWord(store.scene)) throw new InputError('only a grammar has a word to step through');
  const card = toggleCard('Derivation');
  if (!card) return;
  const holder = element('div');
  const count = element('output');
  const refill = contentReplacer(holder, card.signal);
  let step = 1;
  const update = (): void => {
    if (!hasWord(store.scene) || store.fault) return card.close();
    const last = Math.floor(planOf({ ...store.scene, timeline: undefined }).steps);
    step = Math.max(0, Math.min(step, last));
    count.value = `Step ${step} of ${last}`;
    refill(wordAt(studio, { ...store.scene, timeline: undefined, wind: undefined, steps: step }));
    const grows = !isAnimated(store.scene) && !withoutNeutrals(store.scene).wind;
    if (grows && last > 0) store.seek(step / last);
  };
  const go = (by: number) => (): void => {
    step += by;
    update();
  };
  card.body.append(box('row', button('Back', go(-1), 'plain'), button('Next', go(1), 'primary'), count), holder);
  store.on('settle', update, card.signal);
  card.signal.addEventListener('abort', () => hasWord(store.scene) && !isAnimated(store.scene) && store.seek(1));
  update();
}
