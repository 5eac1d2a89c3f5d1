import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import puppeteer from 'puppeteer-core';
import { installedBrowsers, unpackBundled } from '../../src/node/chromium';

const QUIET = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];
const SOFTWARE = [
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-webgpu-adapter=swiftshader',
  '--use-angle=swiftshader',
];

const isShell = (path) => path.includes('headless-shell');

/** An installed Chrome or Chromium, or else the one that comes with @sparticuz/chromium. */
export function launchBrowser({ software = true } = {}) {
  const args = [
    '--enable-unsafe-webgpu',
    ...QUIET,
    ...(software ? SOFTWARE : []),
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ];
  const browsers = installedBrowsers();
  // The headless shell opens pages faster, but a whole browser is the one that users run on their GPU.
  const executablePath = browsers.find((path) => isShell(path) === software) ?? browsers[0];
  if (executablePath) {
    const headless = isShell(executablePath) ? 'shell' : true;
    return puppeteer.launch({ executablePath, headless, args, protocolTimeout: 900_000 });
  }
  const [folder, libraries, fonts] = ['chromium', 'al2023', 'fonts'].map(unpackBundled);
  if (!folder) throw new Error('no browser: install Chrome or Chromium, or set MORPHOGEN_CHROME');
  return puppeteer.launch({
    executablePath: join(folder, 'chromium'),
    headless: 'shell',
    // This build has no sandbox helper, and brings the libraries and fonts that a bare machine lacks.
    args: [...args, '--no-sandbox', '--no-zygote'],
    env: { ...process.env, LD_LIBRARY_PATH: join(libraries, 'lib'), FONTCONFIG_FILE: fontSettings(fonts) },
    protocolTimeout: 900_000,
  });
}

function fontSettings(fonts) {
  const path = join(fonts, 'local.conf');
  writeFileSync(
    path,
    `<fontconfig><dir>${join(fonts, 'fonts')}</dir><cachedir>${join(fonts, 'cache')}</cachedir></fontconfig>`,
  );
  return path;
}
