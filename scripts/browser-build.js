// The package for browsers: the library, the element and their worker, as modules that need no bundler. They share their
// files, so a page that uses several has one GPU device and downloads nothing twice.
import { resolve } from 'node:path';
import { plugins } from './plugins.js';
import { chunkNames, sharedBy, WORKER } from './shared-chunks.js';

const LIBRARY = 'src/apps/library/browser.ts';
const ELEMENT = 'src/apps/element/index.ts';

export const browserBuild = () => ({
  plugins: [...plugins(), chunkNames],
  resolve: { alias: [{ find: /^.*\/start-worker$/, replacement: resolve('src/hosts/web/start-packaged-worker.ts') }] },
  worker: { format: 'iife', plugins, rollupOptions: { checks: { pluginTimings: false } } },
  build: {
    outDir: 'dist/browser',
    target: 'es2022',
    license: { fileName: 'licenses.md' },
    lib: { entry: { index: LIBRARY, element: ELEMENT, worker: WORKER }, formats: ['es'] },
    rollupOptions: {
      checks: { pluginTimings: false },
      output: {
        minify: true,
        codeSplitting: { groups: [sharedBy('core', [ELEMENT, WORKER], 2), sharedBy('live', [ELEMENT, LIBRARY], 1)] },
      },
    },
  },
});
