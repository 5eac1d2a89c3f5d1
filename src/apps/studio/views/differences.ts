// Overlays the cells or pixels on which the GPU and the CPU reference differ.
import { verify } from '../../../analysis/verify';
import type { Size } from '../../../core/geometry';
import { byId, element, paintCanvas, text } from '../dom';
import { frameOf } from '../room';
import type { Studio } from '../studio';
import { contentReplacer, toggleCard } from './dialog';

/** The reference is slow, so the check is made on a coarser grid than the screen's. */
const MAX_CELLS = 90_000;

export function show({ store, engine, view }: Studio): void {
  const card = toggleCard('GPU against CPU');
  if (!card) return;
  const overlay = element('canvas', { className: 'overlay differences' });
  const refill = contentReplacer(card.body, card.signal);
  const update = (): void => {
    overlay.remove();
    refill(async (body, signal) => {
      // Debounce: a further change within this time aborts the check.
      await new Promise((resolve) => setTimeout(resolve, 250));
      signal.throwIfAborted();
      const { x, y, width, height } = frameOf(view);
      const size = [width, height].map((side) =>
        Math.ceil(side * Math.min(1, Math.sqrt(MAX_CELLS / (width * height)))),
      ) as Size;
      const { passed, summary, differences } = await verify(engine, store.still, size, signal);
      signal.throwIfAborted();
      Object.assign(paintCanvas(overlay, differences, size).style, {
        left: `${x}px`,
        top: `${y}px`,
        width: `${width}px`,
        height: `${height}px`,
        imageRendering: 'pixelated',
      });
      byId('stage').append(overlay);
      const legend =
        store.scene.kind === 'field'
          ? 'Red cells really differ. Amber ones are chaotic: no f32 program could get them right.'
          : 'Red pixels differ.';
      body.append(
        text(`${passed ? 'They agree' : 'They DISAGREE'}: ${summary}.`, passed ? '' : 'error'),
        text(legend, 'faint'),
      );
    });
  };
  store.on('change', update, card.signal);
  addEventListener('resize', update, { signal: card.signal });
  card.signal.addEventListener('abort', () => overlay.remove());
  update();
}
