import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLI, inFolder, run } from '../support/command';

test("the tutorial's commands make what they name", async () => {
  const tutorial = readFileSync('docs/tutorial.md', 'utf8');
  writeFileSync(inFolder('weed.lsys'), /```lsys\n([^`]*)/.exec(tutorial)[1]);
  const commands = [...tutorial.matchAll(/^npx morphogen (.*)/gm)].map(([, line]) =>
    line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', '')),
  );
  expect(commands.length).toBeGreaterThan(3);
  for (const args of commands) {
    await run(process.execPath, [CLI, ...args, '--backend', 'cpu']);
    expect(existsSync(inFolder(args.at(-1))), args.join(' ')).toBe(true);
  }
});

test("the manual's colour numbers can be set by name", async () => {
  const settings = '--set numbering.outside=ring --set numbering.inside=7 --set numbering.potential=255,300';
  await run(process.execPath, [CLI, ...`render levin/22 ${settings} -o numbered.json`.split(' ')]);
  const { numbering } = JSON.parse(readFileSync(inFolder('numbered.json'), 'utf8'));
  expect(numbering).toEqual({ outside: 'ring', inside: 7, potential: [255, 300] });
});
