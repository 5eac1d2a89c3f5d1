// npm run bench [-- FLAGS]            the suite of `morphogen bench`
// npm run bench -- --chrome           the same suite in Chrome
// npm run bench -- --targets [NAME]   ratios against other programs
// npm run bench -- --memory           peak memory and scaling
// npm run bench -- --profile [NAME]   the GPU path's time by kernel
// npm run bench -- --studio           the studio in Chromium and Firefox
// npm run bench -- --views            the main thread's time in a dragged frame
// npm run bench -- --fit              how often a formula is found from its picture
import { spawnSync } from 'node:child_process';
import { build } from 'vite';
import { plugins } from './plugins.js';

const args = process.argv.slice(2);
const program = ['chrome', 'targets', 'memory', 'profile', 'studio', 'views', 'fit'].find((name) =>
  args.includes(`--${name}`),
);
const outDir = 'node_modules/.cache/morphogen';
if (program)
  await build({
    configFile: false,
    logLevel: 'error',
    plugins: plugins(),
    build: { ssr: `benchmarks/${program}.ts`, outDir, target: 'node20' },
  });
const command = program
  ? [`${outDir}/${program}.js`, ...args.filter((arg) => arg !== `--${program}`)]
  : ['dist/cli.js', 'bench', ...args];
process.exitCode = spawnSync(process.execPath, command, { stdio: 'inherit' }).status ?? 1;
