import { defineConfig } from 'vitest/config';
import { customLogger, plugins } from './scripts/plugins.js';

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
    // What the page needs at once compresses better as one file.
    rollupOptions: { output: { codeSplitting: { groups: [{ name: 'studio', tags: ['$initial'] }] } } },
  },
  customLogger,
  plugins: [...plugins(), withoutGuiStyles],
  worker: { format: 'es', plugins, rollupOptions: { treeshake: { moduleSideEffects: false } } },
  // Dawn is not safe on worker threads, so test files run in processes.
  test: {
    pool: 'forks',
    maxWorkers: 2,
    testTimeout: 180_000,
    hookTimeout: 120_000,
    globalSetup: 'tests/support/set-up.ts',
  },
});
