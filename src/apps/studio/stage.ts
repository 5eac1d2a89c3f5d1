// The picture in the middle of the page, with its gestures and its status line.
import { byId } from './dom';
import { attachGestures } from './gestures';
import { showStatus } from './status';
import type { Studio } from './studio';

export function attachStage(studio: Studio): void {
  const { engine, viewport } = studio;
  engine.onReference((done, total) => {
    // Thumbnails compute reference orbits too, and no frame would follow to clear their message.
    if (document.body.dataset.state === 'drawing')
      byId('status').textContent = `Following the reference orbit: step ${done} of ${total}`;
  });
  viewport.onFrame = (report) => void showStatus(studio, report);
  attachGestures(studio);
  viewport.redraw();
}
