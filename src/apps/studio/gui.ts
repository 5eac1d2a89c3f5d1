// lil-gui controls that read and write through functions, where lil-gui itself wants a property.
import type { Controller, GUI } from 'lil-gui';
import { neverRestore } from './dom';
import { runReportingErrors } from './notices';

/** Runs one of the studio's actions, by its name. */
export type Perform = (action: string) => void;

/** `options` are those of lil-gui's `add`, such as a menu's choices. A refused value is reported. */
export function bind<T>(
  folder: GUI,
  label: string,
  get: () => T,
  set: (value: T) => unknown,
  ...options: unknown[]
): Controller {
  let shown = get();
  const holder = Object.defineProperty({}, 'value', {
    get,
    set: (value: T) => {
      // The control shows this already, and must go back if it is refused.
      shown = value;
      void runReportingErrors(() => set(value));
    },
  });
  const controller = folder.add(holder as { value: number }, 'value', ...(options as [number?, number?, number?]));
  controller.domElement.querySelectorAll('input, select').forEach(neverRestore);
  // lil-gui rewrites a menu's text whenever it is asked, which would lay the panel out in every frame of a drag.
  const { updateDisplay } = controller;
  controller.updateDisplay = () => (shown === (shown = get()) ? controller : updateDisplay.call(controller));
  return controller.name(label);
}

export function addAction(folder: GUI, perform: Perform, label: string, action: string): Controller {
  return folder.add({ run: () => perform(action) }, 'run').name(label);
}
