import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median } from '../src/apps/bench/median';

// Where this is set, Node spends a tenth of a second reading certificates before it runs any program.
delete process.env.NODE_EXTRA_CA_CERTS;

export const scratch = mkdtempSync(join(tmpdir(), 'morphogen-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** Work to time. If it returns a number, that is its own measure of its milliseconds. */
export type Work = () => unknown;

/** Median milliseconds of each. They take turns, after a warm-up, so that a change in the machine's speed hits all alike. */
export async function race(works: Work[], runs = 5): Promise<number[]> {
  const times: number[][] = works.map(() => []);
  for (let round = 0; round <= runs; round++) {
    for (const [k, work] of works.entries()) {
      const started = performance.now();
      const own = await work();
      if (round > 0) times[k].push(typeof own === 'number' ? own : performance.now() - started);
    }
  }
  return times.map(median);
}

export function run(command: string, ...args: (string | number)[]): string {
  const { status, stdout, stderr, error } = spawnSync(command, args.map(String), { encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} failed: ${error?.message ?? stderr}`);
  return stdout;
}

export function morphogen(...args: (string | number)[]): string {
  return run(process.execPath, 'dist/cli.js', ...args);
}

export function compileC(name: string, source: string, ...flags: string[]): string {
  const path = join(scratch, name);
  writeFileSync(`${path}.c`, source);
  execFileSync('gcc', ['-O3', '-march=native', ...flags, `${path}.c`, '-o', path, '-lm']);
  return path;
}

export function check(holds: boolean, what: string): void {
  if (!holds) throw new Error(`wrong result: ${what}`);
}

export function shareEqual(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let equal = 0;
  for (let k = 0; k < a.length; k++) equal += +(a[k] === b[k]);
  return equal / a.length;
}

/** One line of the table of targets. The ratio is the baseline's time over ours. */
export interface Ratio {
  work: string;
  baseline: string;
  baselineMs: number;
  oursMs: number;
  target: number;
}
