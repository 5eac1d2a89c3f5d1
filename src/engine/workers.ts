import { errorOf, failureOf, type Failure } from '../core/errors';
import type { Tasks } from './tasks';

/** One end of a channel to a thread, in a browser or in Node. */
export interface Port {
  post(message: unknown): void;
  listen(receive: (message: unknown) => void): void;
}

export interface Thread extends Port {
  onError(fail: (error: unknown) => void): void;
  terminate(): void;
}

export interface Threads {
  count: number;
  spawn(): Thread;
}

interface Request {
  name: keyof Tasks;
  args: unknown[];
}
type Reply = { value: unknown } | Failure;

async function perform({ name, args }: Request): Promise<unknown> {
  const { TASKS } = await import('./tasks');
  return (TASKS[name] as (...args: unknown[]) => unknown)(...args);
}

/** Answers requests on a worker thread. */
export function serve(port: Port): void {
  port.listen((request) => {
    perform(request as Request).then(
      (value) => port.post({ value }),
      (error) => port.post(failureOf(error)),
    );
  });
}

interface Job {
  request: Request;
  signal?: AbortSignal;
  resolve: (value: unknown) => void;
  reject: (error: unknown) => void;
}

/** A thread still busy with abandoned work after this long is replaced. */
const GRACE_MS = 500;

/** Runs tasks on threads that start when they are first needed. With no threads, tasks run on the caller's. */
export class Workers {
  private readonly waiting: Job[] = [];
  private readonly idle: Thread[] = [];
  private readonly busy = new Map<Thread, Job>();

  constructor(private readonly threads?: Threads) {}

  get count(): number {
    return this.threads?.count ?? 1;
  }

  run<K extends keyof Tasks>(
    name: K,
    args: Parameters<Tasks[K]>,
    signal?: AbortSignal,
  ): Promise<Awaited<ReturnType<Tasks[K]>>> {
    return new Promise<unknown>((resolve, reject) => {
      this.waiting.push({ request: { name, args }, signal, resolve, reject });
      this.dispatch();
    }) as Promise<Awaited<ReturnType<Tasks[K]>>>;
  }

  close(): void {
    for (const job of [...this.waiting.splice(0), ...this.busy.values()])
      job.reject(new DOMException('closed', 'AbortError'));
    for (const thread of [...this.idle.splice(0), ...this.busy.keys()]) thread.terminate();
    this.busy.clear();
  }

  private dispatch(): void {
    while (this.waiting.length > 0 && this.busy.size < this.count) {
      const job = this.waiting.shift() as Job;
      if (job.signal?.aborted) job.reject(job.signal.reason);
      else if (this.threads) this.start(this.idle.pop() ?? this.spawn(this.threads), job);
      else perform(job.request).then(job.resolve, job.reject);
    }
  }

  private spawn(threads: Threads): Thread {
    const thread = threads.spawn();
    thread.listen((message) => {
      const reply = message as Reply;
      const job = this.busy.get(thread);
      if (!job) return;
      if ('value' in reply) job.resolve(reply.value);
      else job.reject(errorOf(reply));
      this.busy.delete(thread);
      this.idle.push(thread);
      this.dispatch();
    });
    thread.onError((error) => this.retire(thread, error));
    return thread;
  }

  private retire(thread: Thread, reason: unknown): void {
    this.busy.get(thread)?.reject(reason);
    this.busy.delete(thread);
    thread.terminate();
    this.dispatch();
  }

  private start(thread: Thread, { request, signal, resolve, reject }: Job): void {
    const abandon = (): void => {
      reject(signal?.reason);
      setTimeout(() => this.busy.get(thread) === job && this.retire(thread, signal?.reason), GRACE_MS);
    };
    const settled = (then: (value: unknown) => void) => (value: unknown) => {
      signal?.removeEventListener('abort', abandon);
      then(value);
    };
    const job = { request, resolve: settled(resolve), reject: settled(reject) };
    signal?.addEventListener('abort', abandon);
    this.busy.set(thread, job);
    thread.post(request);
  }
}
