// Builds dist/: the command and the library for Node, the library for browsers, their types, the schema and the studio.
import { chmodSync, copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { generateDtsBundle } from 'dts-bundle-generator';
import { build, runnerImport } from 'vite';
import { browserBuild } from './browser-build.js';
import { fingerprint, STAMP } from './fingerprint.js';
import { customLogger, plugins } from './plugins.js';
import './wgsl/types.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const quiet = { configFile: false, logLevel: 'warn', plugins: plugins() };
const sources = fingerprint();
rmSync('dist', { recursive: true, force: true });

await build({
  ...quiet,
  // Small libraries are bundled, as resolving them would take longer than all the rest of starting up.
  ssr: {
    noExternal: ['commander', 'valibot', 'jsonc-parser', 'wgpu-matrix', 'earcut', 'gifenc'],
    external: Object.keys(optionalDependencies),
  },
  build: {
    ssr: true,
    target: 'node20',
    license: { fileName: 'licenses.md' },
    rollupOptions: {
      checks: { pluginTimings: false },
      input: { cli: 'src/apps/cli/main.ts', worker: 'src/hosts/node/worker.ts', node: 'src/apps/library/node.ts' },
      output: {
        chunkFileNames: 'chunks/[name]-[hash].js',
        // Node takes a millisecond or two over each file, so what a thread or a render needs comes in few.
        codeSplitting: {
          groups: [
            { name: 'threads', test: /node.threads\.ts/, priority: 4 },
            { name: 'errors', test: /core.errors\.ts/, priority: 3 },
            { name: 'output', test: /node.output\.ts/, priority: 3 },
            { name: 'fields', test: /engine.serve\.ts/, priority: 2 },
            { name: 'render', test: /commands.render\.ts/, priority: 1 },
          ],
        },
      },
    },
  },
});
chmodSync('dist/cli.js', 0o755);

await build({ ...quiet, customLogger, ...browserBuild() });

// One file with only the public types. The browser's entry point has the same ones.
const [types] = generateDtsBundle(
  [{ filePath: 'src/apps/library/node.ts', output: { noBanner: true, exportReferencedTypes: false } }],
  { preferredConfigPath: 'tsconfig.json' },
);
writeFileSync('dist/index.d.ts', types);
copyFileSync('scripts/element.d.ts', 'dist/element.d.ts');

const { module } = await runnerImport('./src/scene/json-schema.ts', quiet);
writeFileSync('dist/scene.schema.json', `${JSON.stringify(module.jsonSchema, null, 2)}\n`);

await build({ logLevel: 'warn' });
writeFileSync(STAMP, sources);
