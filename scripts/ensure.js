// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work in a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { fingerprint, STAMP } from './fingerprint.js';

const modified = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

// No dependency needs its install script, and one of them would download a program that Morphogen never runs.
if (!existsSync('node_modules/vite') || modified('node_modules/.package-lock.json') < modified('package-lock.json'))
  run('npm ci --include=dev --ignore-scripts');
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== fingerprint()) run('node scripts/build.js');
