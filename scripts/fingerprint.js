import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** A finished build leaves the fingerprint of its sources here. */
export const STAMP = 'dist/sources.sha256';

export function fingerprint() {
  const inFolder = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  const paths = [...['src', 'shaders', 'scripts'].flatMap(inFolder), 'index.html', 'vite.config.ts', 'package.json'];
  const hash = createHash('sha256');
  for (const path of paths.sort()) if (statSync(path).isFile()) hash.update(path).update(readFileSync(path));
  return hash.digest('hex');
}
