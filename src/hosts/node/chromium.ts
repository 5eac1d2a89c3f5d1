// Finds a Chrome or Chromium, whose SwiftShader serves as a software adapter where there is no GPU.
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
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

/** Where the tests of a checkout put one, on a machine that has none. */
export const FETCHED_BROWSER = packagePath('node_modules/.cache/morphogen-browser/chromium-headless-shell');

export function installedBrowsers(): string[] {
  const { MORPHOGEN_CHROME, PATH = '', PROGRAMFILES = '', LOCALAPPDATA = '' } = process.env;
  const candidates = [
    ...PATH.split(delimiter).flatMap((folder) => COMMANDS.map((command) => join(folder, command))),
    ...MAC_APPS.map((app) => `/Applications/${app}.app/Contents/MacOS/${app}`),
    ...[PROGRAMFILES, LOCALAPPDATA].map((folder) => join(folder, 'Google/Chrome/Application/chrome.exe')),
    join(process.env['PROGRAMFILES(X86)'] ?? '', 'Microsoft/Edge/Application/msedge.exe'),
  ];
  return [...(MORPHOGEN_CHROME ? [MORPHOGEN_CHROME] : candidates), FETCHED_BROWSER].filter((path) => existsSync(path));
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
  const folder = beside.find((candidate) => existsSync(join(candidate, MANIFEST)));
  return folder && join(folder, MANIFEST);
}
