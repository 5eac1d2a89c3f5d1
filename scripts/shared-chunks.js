// Lets a page and its worker share their files. A bundler would otherwise give the worker a copy of all that it needs.
import { basename, resolve } from 'node:path';

export const WORKER = 'src/hosts/web/worker.ts';

const idOf = (path) => resolve(path).replaceAll('\\', '/');

/** Puts in the names of two files that lie side by side: the worker's, and that of the code which asks. */
export const chunkNames = {
  name: 'chunk-names',
  renderChunk(code, { fileName }, _, { chunks }) {
    if (!code.includes('WORKER_CHUNK')) return null;
    const worker = Object.values(chunks).find(
      ({ facadeModuleId }) => facadeModuleId?.replaceAll('\\', '/') === idOf(WORKER),
    );
    const quoted = (name) => JSON.stringify(basename(name));
    return code.replaceAll('WORKER_CHUNK', quoted(worker.fileName)).replaceAll('OWN_CHUNK', quoted(fileName));
  },
};

/**
 * One file for the modules that all these entries need. Left alone, the bundler cuts them into dozens. A page needs what it
 * imports at once. The worker needs all that it may ever import, since it cannot load a file that holds a page's code.
 */
export function sharedBy(name, entries, priority) {
  const reached = {};
  const importsOf = (entry, context) => {
    const found = new Set([idOf(entry)]);
    for (const id of found) {
      const { importedIds = [], dynamicallyImportedIds = [] } = context.getModuleInfo(id) ?? {};
      for (const next of [...importedIds, ...(entry === WORKER ? dynamicallyImportedIds : [])])
        found.add(next.replaceAll('\\', '/'));
    }
    return found;
  };
  const isShared = (id, context) =>
    entries.every((entry) => (reached[entry] ??= importsOf(entry, context)).has(id.replaceAll('\\', '/')));
  return { debugName: name, priority, name: (id, context) => (isShared(id, context) ? name : null) };
}
