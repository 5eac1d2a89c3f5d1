// A worker thread's end of the channel.
import { failureOf, type Failure } from '../core/errors';
import { TASKS, type Tasks } from './tasks';

/** One end of a channel to a thread, in a browser or in Node. */
export interface Port {
  post(message: unknown, transfer?: ArrayBuffer[]): void;
  listen(receive: (message: unknown) => void): void;
}

export interface Request {
  name: keyof Tasks;
  args: unknown[];
}
export type Reply = { value: unknown } | Failure;

/** These make their arrays afresh and keep none, so the arrays are handed over and not copied. */
const HANDS_OVER: (keyof Tasks)[] = ['iterate', 'paintField', 'paintEdges', 'fillSlab'];

export async function perform({ name, args }: Request): Promise<unknown> {
  return (TASKS[name] as (...args: unknown[]) => unknown)(...args);
}

export function serve(port: Port): void {
  // Replies must keep the order of their requests, though some tasks wait for a module.
  let last: Promise<unknown> = Promise.resolve();
  port.listen((message) => {
    const request = message as Request;
    const arraysIn = (value: unknown): ArrayBuffer[] =>
      HANDS_OVER.includes(request.name)
        ? ([value].flat() as Uint8Array<ArrayBuffer>[]).map(({ buffer }) => buffer)
        : [];
    last = last
      .then(() => perform(request))
      .then(
        (value) => port.post({ value }, arraysIn(value)),
        (error) => port.post(failureOf(error)),
      );
  });
  port.post('ready');
}
