import { grouped } from '../core/text';
import { withSetting } from '../scene/edit';
import { button, byId, element } from './dom';
import type { Studio } from './studio';
import type { FrameReport } from './viewport';

export async function showStatus({ engine, store }: Studio, { painted, ms, error }: FrameReport): Promise<void> {
  const gpu = await engine.device();
  const threads = `CPU, ${engine.workers.count} thread${engine.workers.count > 1 ? 's' : ''}`;
  const facts = [
    painted?.backend === 'gpu' || (!painted && gpu)
      ? `WebGPU on ${gpu?.label}`
      : gpu
        ? threads
        : `No WebGPU here, so this runs on the ${threads}`,
    ...(ms === undefined ? [] : [`${ms < 10 ? ms.toFixed(1) : Math.round(ms)} ms`]),
    ...(painted?.symbols === undefined
      ? []
      : [`${grouped(painted.symbols)} symbols`, `${grouped(painted.segments ?? 0)} segments`]),
  ];
  const notes = error ? [error] : (painted?.notes ?? []);
  // What is still on the screen belongs to an earlier scene.
  byId('stage').classList.toggle('stale', Boolean(error));
  const fits = /that fits is (?:from )?(\d+)/.exec(error ?? '')?.[1];
  const retreat = (): void => store.commit(withSetting(store.scene, 'steps', Number(fits)));
  byId('status').replaceChildren(
    ...notes.map((note) => element('b', { role: error ? 'alert' : null }, note[0].toUpperCase() + note.slice(1))),
    fits ? button(`Go to step ${fits}`, retreat, 'primary') : facts.join(' · '),
  );
}
