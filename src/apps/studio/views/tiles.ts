// Thumbnails that are drawn when they scroll into view. They render on the CPU, which is quicker than compiling a
// shader for each.
import { Cache } from '../../../core/cache';
import { isAbort, messageOf } from '../../../core/errors';
import type { Size } from '../../../core/geometry';
import { splitMoment } from '../../../scene/playback';
import type { Scene } from '../../../scene/schema';
import { sceneAt } from '../../../scene/timeline';
import { element, paintCanvas } from '../dom';
import { runReportingErrors } from '../notices';
import type { Studio } from '../studio';

const thumbnailCache = new Cache<Uint8Array>(96e6);

export async function thumbnail(
  { engine }: Studio,
  scene: Scene,
  side: number,
  signal: AbortSignal,
): Promise<HTMLCanvasElement> {
  const size: Size = [side, side];
  const still = {
    ...sceneAt(scene, scene.kind === 'field' ? 0.5 : splitMoment(scene).time),
    size,
    samples: 2,
    transparent: false,
  };
  // A line width that suits a full window would vanish at this size.
  if (
    still.kind === 'structure' &&
    !/width|thickness|!/.test(still.grammar) &&
    !['nishida', 'membrane'].includes(still.notation)
  ) {
    still.line = { ...still.line, width: Math.max(still.line.width, 1.8) };
  }
  const key = JSON.stringify(still);
  const pixels =
    thumbnailCache.get(key) ??
    thumbnailCache.set(
      key,
      await engine.pixels(still, undefined, { backend: 'cpu', signal, quiet: true }),
      4 * side * side,
    );
  return paintCanvas(element('canvas'), pixels, size);
}

export function tile(
  studio: Studio,
  scene: () => Scene,
  title: string,
  caption: string,
  signal: AbortSignal,
  choose: () => unknown,
): HTMLElement {
  const canvas = element('canvas', { width: 1, height: 1 });
  const captionNode = element('small', {}, caption);
  const node = element(
    'button',
    { type: 'button', className: 'tile', title: caption, onclick: () => runReportingErrors(choose) },
    canvas,
    element('b', {}, title),
    captionNode,
  );
  const observer = new IntersectionObserver(async (entries) => {
    if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
    observer.disconnect();
    try {
      canvas.replaceWith(
        await thumbnail(
          studio,
          scene(),
          Math.min(480, 32 * Math.ceil((node.clientWidth * devicePixelRatio) / 32) || 160),
          signal,
        ),
      );
      node.dataset.drawn = '';
    } catch (error) {
      if (!isAbort(error)) Object.assign(captionNode, { className: 'error', textContent: messageOf(error) });
    }
  });
  observer.observe(node);
  signal.addEventListener('abort', () => observer.disconnect());
  return node;
}
