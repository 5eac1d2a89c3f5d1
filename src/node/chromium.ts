// Finds a Chrome or Chromium, whose SwiftShader serves as a software adapter where there is no GPU.
import { execFileSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { packagePath } from './package';

const COMMANDS = [
  'chromium',
  'chromium-browser',
  'google-chrome',
  'google-chrome-stable',
  'microsoft-edge',
  'chromium-headless-shell',
];
const MAC_APPS = ['Google Chrome', 'Chromium', 'Microsoft Edge'];
const MANIFEST = 'vk_swiftshader_icd.json';

export function installedBrowsers(): string[] {
  const { MORPHOGEN_CHROME, PATH = '', PROGRAMFILES = '', LOCALAPPDATA = '' } = process.env;
  const candidates = [
    ...PATH.split(delimiter).flatMap((folder) => COMMANDS.map((command) => join(folder, command))),
    ...MAC_APPS.map((app) => `/Applications/${app}.app/Contents/MacOS/${app}`),
    ...[PROGRAMFILES, LOCALAPPDATA].map((folder) => join(folder, 'Google/Chrome/Application/chrome.exe')),
    join(process.env['PROGRAMFILES(X86)'] ?? '', 'Microsoft/Edge/Application/msedge.exe'),
  ];
  return (MORPHOGEN_CHROME ? [MORPHOGEN_CHROME] : candidates).filter((path) => existsSync(path));
}

/** Unpacks an archive of the development dependency @sparticuz/chromium once, and returns its folder. */
export function unpackBundled(archive: string): string | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  const roots = createRequire(packagePath('package.json')).resolve.paths('@sparticuz/chromium') ?? [];
  const bin = roots.map((root) => join(root, '@sparticuz/chromium/bin')).find((folder) => existsSync(folder));
  if (!bin) return undefined;
  const folder = join(bin, 'unpacked', archive);
  if (existsSync(folder)) return folder;
  // Several processes may arrive here at once, so each unpacks aside and the first to finish wins.
  mkdirSync(dirname(folder), { recursive: true });
  const aside = mkdtempSync(`${folder}-`);
  const read = (name: string): Buffer => brotliDecompressSync(readFileSync(join(bin, `${name}.br`)));
  if (archive === 'chromium') writeFileSync(join(aside, 'chromium'), read(archive), { mode: 0o755 });
  execFileSync('tar', ['-xo', '-C', aside], { input: read(`${archive === 'chromium' ? 'swiftshader' : archive}.tar`) });
  try {
    renameSync(aside, folder);
  } catch {
    rmSync(aside, { recursive: true });
  }
  return folder;
}

export function swiftShaderManifest(): string | undefined {
  const beside = installedBrowsers().flatMap((browser) => {
    const folder = dirname(realpathSync(browser));
    return [
      folder,
      join(folder, '../lib/chromium'),
      join(folder, '../lib64/chromium-browser'),
      join(folder, '../lib/chromium-browser'),
    ];
  });
  const folder = beside.find((candidate) => existsSync(join(candidate, MANIFEST))) ?? unpackBundled('swiftshader');
  return folder && join(folder, MANIFEST);
}
