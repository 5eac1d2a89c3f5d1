// Runs the studio's own benchmark view in Chrome, on whatever adapter Chrome offers, and prints its report.
import { launchBrowser } from '../tests/support/browser';
import { serveFolder } from '../src/hosts/node/server';
import type { AddressInfo } from 'node:net';
import type { Browser, Page } from 'puppeteer-core';

const server = await serveFolder('dist/studio', 0);

async function openStudio(software: boolean): Promise<[Browser, Page]> {
  const browser: Browser = await launchBrowser({ software });
  const page = await browser.newPage();
  page.setDefaultTimeout(0);
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  if (
    software ||
    (await page.evaluate(async () => (await navigator.gpu?.requestAdapter())?.info.isFallbackAdapter === false))
  )
    return [browser, page];
  await browser.close();
  return openStudio(true);
}

const [browser, page] = await openStudio(false);
await page.waitForSelector('body[data-state="idle"]');
await page.keyboard.press('b');
for (const label of ['Self-test', process.argv.includes('--full') ? 'Full run' : 'Quick run']) {
  await page.locator(`dialog button::-p-text(${label})`).click();
  await page.waitForSelector('.working');
  await page.waitForSelector('.working', { hidden: true });
}
const report = page.evaluate(
  () => new Promise((resolve) => (navigator.clipboard.writeText = async (text) => resolve(text))),
);
await page.locator('dialog button::-p-text(Copy a report)').click();
console.log(await report);
await browser.close();
server.close();
