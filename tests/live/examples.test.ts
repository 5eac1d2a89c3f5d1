// checks/package.test.ts runs these too, from the installed package, in two browsers and without WebGPU.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { EXAMPLES } from '../support/examples';
import { useSite } from '../support/session';

const site = useSite();

test.each(Object.entries(EXAMPLES))('the example %s works', async (_, use) => {
  await use((page) => site.visit(`/examples/${page}`, { viewport: { height: 720 } }), 'gpu');
});

test('a biomorph follows the mouse in at most five lines', () => {
  const [, script] = /<script type="module">(.*?)<\/script>/s.exec(readFileSync('examples/mouse.html', 'utf8'));
  expect(script.trim().split('\n').length).toBeLessThanOrEqual(5);
});
