import { defineConfig } from 'vitest/config';
import { customLogger, plugins } from './scripts/plugins.js';
import { chunkNames, sharedBy, WORKER } from './scripts/shared-chunks.js';

const STUDIO = 'src/apps/studio/main.ts';

/** lil-gui carries its stylesheet as a string. The studio loads it as CSS, which keeps it out of the first script. */
const withoutGuiStyles = {
  name: 'lil-gui-styles',
  transform: (code: string, id: string) =>
    id.endsWith('lil-gui.esm.js') ? code.replace(/var stylesheet = `[^`]*`/, "var stylesheet = ''") : null,
};

export default defineConfig({
  // Relative addresses let the built studio live under any path.
  base: './',
  build: {
    outDir: 'dist/studio',
    target: 'es2022',
    chunkSizeWarningLimit: 700,
    license: { fileName: 'licenses.md' },
    // Its helper needs a document, and the worker loads some of the same files.
    modulePreload: false,
    rollupOptions: {
      input: { index: 'index.html', worker: WORKER },
      checks: { pluginTimings: false },
      output: { codeSplitting: { groups: [sharedBy('core', [STUDIO, WORKER], 2), sharedBy('studio', [STUDIO], 1)] } },
    },
  },
  customLogger,
  plugins: [...plugins(), withoutGuiStyles, chunkNames],
  // Dawn is not safe on worker threads, so test files run in processes.
  test: {
    pool: 'forks',
    maxWorkers: 2,
    testTimeout: 180_000,
    hookTimeout: 120_000,
    globalSetup: 'tests/support/set-up.ts',
  },
});
