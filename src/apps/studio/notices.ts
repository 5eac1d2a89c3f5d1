// Messages over the page: brief ones that fade, and a warning that stays. They move into a dialog while one is open,
// since it would cover them, and out again when it closes.
import { isAbort, messageOf } from '../../core/errors';

const MOST_TOASTS = 3;
const holder = (): HTMLElement => document.getElementById('notices') as HTMLElement;

export interface NoticeAction {
  label: string;
  run: () => unknown;
}

function notice(className: string, message: string, actions: NoticeAction[]): HTMLElement {
  const node = Object.assign(document.createElement('div'), { className, role: 'alert' });
  node.append(Object.assign(document.createElement('span'), { textContent: message }));
  for (const { label, run } of actions)
    node.append(
      Object.assign(document.createElement('button'), {
        type: 'button',
        textContent: label,
        onclick: () => runReportingErrors(run),
      }),
    );
  return node;
}

export function toast(message: string, ...actions: NoticeAction[]): void {
  const others = [...holder().querySelectorAll('.toast')];
  for (const [k, other] of others.entries())
    if (other.firstChild?.textContent === message || k >= MOST_TOASTS - 1) other.remove();
  const node = notice('toast', message, actions);
  node.addEventListener('click', () => node.remove());
  holder().prepend(node);
  setTimeout(() => node.remove(), 3000 + 60 * message.length + 3000 * actions.length);
}

/** Shows the one lasting warning, or takes it away. */
export function setWarning(message?: string, ...actions: NoticeAction[]): void {
  const old = holder().querySelector('.warning');
  if (old?.firstChild?.textContent === message) return;
  old?.remove();
  if (message) holder().append(notice('warning', message, actions));
}

/** Call this before a dialog that holds them is removed. */
export function moveNoticesTo(parent: HTMLElement): void {
  parent.append(holder());
}

/** Runs something that the user asked for, and tells them if it fails. */
export async function runReportingErrors(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (!isAbort(error)) toast(messageOf(error));
  }
}
