// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work in a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const newestIn = (folder) =>
  Math.max(...readdirSync(folder, { recursive: true }).map((name) => modified(join(folder, name))));
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

// No dependency needs its install script, and one of them would download a program that Morphogen never runs.
if (!existsSync('node_modules/vite') || modified('node_modules/.package-lock.json') < modified('package-lock.json'))
  run('npm ci --include=dev --ignore-scripts');
const sources = Math.max(
  ...['src', 'shaders', 'scripts'].map(newestIn),
  ...['index.html', 'vite.config.ts', 'package-lock.json'].map(modified),
);
if (modified('dist/studio/index.html') < sources) run('node scripts/build.js');
