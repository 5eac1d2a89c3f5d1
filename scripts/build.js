// Builds dist/: the command, its worker and the library for Node, the library for browsers, and the studio.
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
rmSync('dist', { recursive: true, force: true });

await build({
  configFile: false,
  logLevel: 'warn',
  // Small libraries are bundled, as resolving them would take longer than all the rest of starting up.
  ssr: {
    noExternal: ['commander', 'valibot', 'wgpu-matrix', 'earcut', 'gifenc'],
    external: Object.keys(optionalDependencies),
  },
  build: {
    ssr: true,
    target: 'node20',
    rollupOptions: {
      input: { cli: 'src/cli/main.ts', worker: 'src/cli/worker.ts' },
      output: { chunkFileNames: 'chunks/[name]-[hash].js' },
    },
  },
});
chmodSync('dist/cli.js', 0o755);
await build({ logLevel: 'warn' });
