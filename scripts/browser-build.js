// The package for browsers: the library, the element and their worker, as modules that need no bundler. They share their
// files, so a page that uses several has one GPU device and downloads nothing twice.
import { resolve } from 'node:path';
import { plugins } from './plugins.js';

const ENTRIES = {
  index: 'src/apps/library/browser.ts',
  element: 'src/apps/element/index.ts',
  worker: 'src/hosts/web/worker.ts',
};

const ownChunkName = {
  name: 'own-chunk-name',
  renderChunk: (code, { fileName }) =>
    code.includes('OWN_CHUNK') ? code.replaceAll('OWN_CHUNK', JSON.stringify(fileName)) : null,
};

/** A file for the modules that all these entries import at once. */
function sharedBy(name, entries, priority) {
  const reached = {};
  const importsOf = (entry, context) => {
    const found = new Set([resolve(ENTRIES[entry]).replaceAll('\\', '/')]);
    for (const id of found) for (const next of context.getModuleInfo(id)?.importedIds ?? []) found.add(next);
    return found;
  };
  const isShared = (id, context) => entries.every((entry) => (reached[entry] ??= importsOf(entry, context)).has(id));
  return { debugName: name, priority, name: (id, context) => (isShared(id, context) ? name : null) };
}

export const browserBuild = () => ({
  plugins: [...plugins(), ownChunkName],
  resolve: { alias: [{ find: /^.*\/start-worker$/, replacement: resolve('src/hosts/web/start-packaged-worker.ts') }] },
  worker: { format: 'iife', plugins },
  build: {
    outDir: 'dist/browser',
    target: 'es2022',
    license: { fileName: 'licenses.md' },
    lib: { entry: ENTRIES, formats: ['es'] },
    rollupOptions: {
      checks: { pluginTimings: false },
      output: {
        minify: true,
        // Left to itself, the bundler would cut what the first picture needs into dozens of files.
        codeSplitting: {
          groups: [sharedBy('core', ['element', 'worker'], 2), sharedBy('view', ['element', 'index'], 1)],
        },
      },
    },
  },
});
