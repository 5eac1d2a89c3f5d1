// Starts a worker thread of the studio. The package's browser build has start-packaged-worker.ts in place of this file.

/** The name of the worker's file, which scripts/shared-chunks.js puts in. */
declare const WORKER_CHUNK: string;

export async function startWorker(): Promise<Worker> {
  return new Worker(new URL(WORKER_CHUNK, import.meta.url), { type: 'module' });
}
