// Starts a worker thread of the studio. The package's browser build has start-packaged-worker.ts in place of this file.
export async function startWorker(): Promise<Worker> {
  return new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
}
