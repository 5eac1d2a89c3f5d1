// The picture in the middle of the page. It is a live view like any other, which this keeps in step with the store.
import type { Scene } from '../../scene/schema';
import { createView, type View } from '../live';
import type { SceneDocument } from './documents/document';
import { assignChanged, byId, element } from './dom';
import { toast } from './notices';
import { watchRoom } from './room';
import { showError, showFrame, showProgress } from './status';
import type { Store } from './store';

/** The keys that move the picture work while nothing has the focus, too. */
function forwardIdleKeys(stage: HTMLElement): void {
  addEventListener('keydown', (event) => {
    if (event.target === document.body && !event.defaultPrevented)
      stage.dispatchEvent(new KeyboardEvent('keydown', { ...keyOf(event), cancelable: true }));
  });
}

const keyOf = ({ key, code, shiftKey, ctrlKey, metaKey, altKey }: KeyboardEvent): KeyboardEventInit => ({
  key,
  code,
  shiftKey,
  ctrlKey,
  metaKey,
  altKey,
});

export function attachStage(store: Store): View {
  const stage = byId('stage');
  const canvas = stage.appendChild(element('canvas', { id: 'picture', role: 'img', 'aria-labelledby': 'title' }));
  // The first scene may have a fault, and then there is nothing to show until that is repaired.
  const view = createView(canvas, new Promise(() => {}), { gestures: true, container: stage });
  const { dataset } = document.body;
  let shown: { document: SceneDocument; scene: Scene } | undefined;
  let isPushing = false;
  let isAwaited = false;

  /** The page is idle when the finished picture is up. Asking for it also draws it in a tab that is in the background. */
  const awaitPicture = async (): Promise<void> => {
    assignChanged(dataset, { state: store.fault ? 'idle' : 'drawing' });
    if (isAwaited || store.fault) return;
    isAwaited = true;
    await view.idle().catch(() => {});
    isAwaited = false;
    if (!view.playing) dataset.state = 'idle';
  };
  const updateRoom = watchRoom(store, (inset) => {
    view.inset = inset;
    void awaitPicture();
  });
  const push = (): void => {
    const { document, scene, time, fault } = store;
    if (fault) {
      view.pause();
      showError(store, store.draftFault ?? fault);
      // Whatever comes next is drawn afresh, which clears the message.
      shown = undefined;
    } else {
      isPushing = true;
      // A clear background is for files. The page shows the palette's.
      const opaque = { ...scene, transparent: false };
      if (document !== shown?.document) view.load(opaque);
      else if (scene !== shown.scene) view.scene = opaque;
      Object.assign(view, { time, addsDetail: document.addsDetail });
      isPushing = false;
      const hasNewKind = !scene.camera !== !shown?.scene.camera;
      if (hasNewKind || !shown) updateRoom();
      shown = { document, scene };
    }
    void awaitPicture();
  };

  store.on('change', push);
  view.addEventListener('change', ({ detail }) => {
    if (detail.byGesture && !store.fault)
      store.change({ ...view.scene, transparent: store.scene.transparent }, 'picture');
  });
  view.addEventListener('time', () => isPushing || store.seek(view.time));
  view.addEventListener('settle', () => store.settle());
  stage.addEventListener('pointerdown', ({ isPrimary }) => isPrimary && store.settle());
  view.addEventListener('pause', () => void awaitPicture());
  view.addEventListener('frame', ({ detail }) => {
    if (!store.fault) showFrame(store, detail);
    if (!detail.finished) void awaitPicture();
  });
  view.addEventListener('error', ({ detail }) => showError(store, detail));
  view.addEventListener('note', ({ detail }) => {
    toast(detail);
    void awaitPicture();
  });
  view.addEventListener('progress', ({ detail }) =>
    showProgress(`Following the reference orbit: step ${detail.done} of ${detail.total}`),
  );
  addEventListener('resize', () => void awaitPicture());
  forwardIdleKeys(stage);
  push();
  return view;
}
