// Starts Chromium or Firefox with WebGPU, on a software adapter unless asked otherwise.
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import puppeteer from 'puppeteer-core';
import { fetchedBrowser, installedBrowsers } from '../../src/hosts/node/chromium';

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

export function launchBrowser({ software = true, firefox = false } = {}) {
  if (firefox) return launchFirefox(software);
  const args = [
    '--enable-unsafe-webgpu',
    ...QUIET,
    ...(software ? SOFTWARE : []),
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ];
  const browsers = installedBrowsers();
  // The headless shell opens pages faster, but a whole browser is the one that users run on their GPU.
  const executablePath = browsers.find((path) => isShell(path) === software) ?? browsers[0];
  if (!executablePath) throw new Error('no browser: install Chrome or Chromium, or set MORPHOGEN_CHROME');
  const headless = isShell(executablePath) ? 'shell' : true;
  const fetched = fetchedBrowser();
  const needs = fetched?.path === executablePath ? fetched : { args: [], env: {} };
  return puppeteer.launch({
    executablePath,
    headless,
    args: [...args, ...needs.args],
    env: { ...process.env, ...needs.env },
    protocolTimeout: 900_000,
  });
}

const FIREFOX_PREFERENCES = {
  'dom.webgpu.enabled': true,
  'gfx.webgpu.ignore-blocklist': true,
  'webgl.force-enabled': true,
  'network.dns.disabled': true,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'app.update.enabled': false,
  'toolkit.telemetry.enabled': false,
  'datareporting.policy.dataSubmissionEnabled': false,
};
const VULKAN_DRIVERS = '/usr/share/vulkan/icd.d';

/** Its software adapter is Mesa's lavapipe. With no display, its WebGL needs EGL. */
function launchFirefox(software) {
  const { MORPHOGEN_FIREFOX, PATH = '' } = process.env;
  const onPath = PATH.split(delimiter).flatMap((folder) =>
    ['firefox-esr', 'firefox'].map((name) => join(folder, name)),
  );
  const executablePath = MORPHOGEN_FIREFOX ?? onPath.find((path) => existsSync(path));
  if (!executablePath)
    throw new Error('no Firefox: install firefox-esr and mesa-vulkan-drivers, or set MORPHOGEN_FIREFOX');
  const lavapipe =
    software && existsSync(VULKAN_DRIVERS) && readdirSync(VULKAN_DRIVERS).find((name) => /^lvp/.test(name));
  const driver = lavapipe ? join(VULKAN_DRIVERS, lavapipe) : undefined;
  return puppeteer.launch({
    browser: 'firefox',
    executablePath,
    extraPrefsFirefox: FIREFOX_PREFERENCES,
    env: {
      ...process.env,
      VK_ICD_FILENAMES: driver,
      VK_DRIVER_FILES: driver,
      MOZ_WEBGL_FORCE_EGL: '1',
      EGL_PLATFORM: 'surfaceless',
    },
    protocolTimeout: 900_000,
  });
}
