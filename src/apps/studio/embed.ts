// The studio inside another page's frame. It shows the one scene of its address, and neither reads nor writes any work.
import { InputError, messageOf } from '../../core/errors';
import { isAnimated } from '../../scene/timeline';
import { element } from './dom';
import { documentInAddress, loadReaderFor } from './opening';
import { attachStage } from './stage';
import { Store } from './store';

function showMessage(error: unknown): void {
  const message = element(
    'p',
    { id: 'message', className: 'card error', role: 'alert' },
    `Morphogen cannot show this: ${messageOf(error)}.`,
  );
  document.getElementById('message')?.remove();
  document.body.append(message);
  document.body.dataset.state = 'idle';
}

export async function showEmbedded(): Promise<void> {
  document.body.classList.add('clean');
  const address = new URL(location.href);
  address.searchParams.delete('embed');
  document.body.append(
    element('a', { id: 'leave', className: 'card', href: address.href, target: '_blank' }, 'Open in Morphogen'),
  );
  addEventListener('hashchange', () => location.reload());
  try {
    const opened = await documentInAddress();
    if (!opened) throw new InputError('its address names no scene, and may have been cut short');
    await loadReaderFor(opened);
    const store = new Store(opened);
    if (store.fault) throw store.fault;
    const view = attachStage(store);
    view.addEventListener('error', ({ detail }) => showMessage(detail));
    // A structure grows, unless it is zoomed into, where its earlier steps would not be seen.
    const { scene } = store;
    if (isAnimated(scene) || (scene.kind === 'structure' && !scene.centre)) view.play();
  } catch (error) {
    showMessage(error);
  }
}
