// Starts a worker thread of the package's browser build, where this file takes the place of start-worker.ts.

/** The names of the file that holds this code, and of the worker's beside it. scripts/shared-chunks.js puts them in. */
declare const OWN_CHUNK: string;
declare const WORKER_CHUNK: string;

/**
 * Served as it was built, the worker imports the files that the page has loaded already. An application's bundler moves
 * those, so there the worker comes as one string, which is larger and needs no file to be found.
 */
export async function startWorker(): Promise<Worker> {
  const here = import.meta.url;
  if (!here?.endsWith(`/${OWN_CHUNK}`)) return new (await import('./worker?worker&inline')).default();
  const file = here.slice(0, -OWN_CHUNK.length) + WORKER_CHUNK;
  // A worker's first script must have the page's origin, but may import from any other, such as a CDN's.
  const isSameOrigin = new URL(file).origin === location.origin;
  const script = new Blob([`import ${JSON.stringify(file)};`], { type: 'text/javascript' });
  return new Worker(isSameOrigin ? file : URL.createObjectURL(script), { type: 'module' });
}
