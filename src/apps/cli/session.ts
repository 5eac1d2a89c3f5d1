// What every command that does real work needs: an engine, its scene, and messages and progress on standard error.
import { InputError } from '../../core/errors';
import type { Engine } from '../../engine/engine';
import type { Backend } from '../../engine/types';
import { timeLeft, type Progress } from '../../files/write/sink';
import type { Scene } from '../../scene/schema';
import { withValue } from '../../scene/paths';
import { asZoom } from '../../scene/zoom';
import { nodeEngine } from '../../hosts/node/engine';
import { sceneFrom } from './options';
import { numberIn, radiusIn } from '../../scene/values';
import type { Flags } from './flags';

export interface Session {
  engine: Engine;
  /** Prints a message on standard error, unless it has been printed before. */
  notify(message: string): void;
  progress(unit: string): Progress;
  /** Opens a scene and applies the flags to it. With `moving`, it is to be a movie. */
  scene(name: string | undefined, moving?: boolean): Promise<Scene>;
}

export async function withSession(
  flags: Flags,
  work: (session: Session) => Promise<void>,
  backend = flags.backend ?? 'auto',
): Promise<void> {
  const printed = new Set<string>();
  const clearLine = process.stderr.isTTY ? '\r\x1b[K' : '';
  const notify = (message: string): void => {
    if (!printed.has(message)) process.stderr.write(`${clearLine}morphogen: ${message}\n`);
    printed.add(message);
  };
  const threads = flags.threads === undefined ? undefined : numberIn('--threads', flags.threads);
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= 256))
    throw new InputError('--threads: expected a whole number from 1 to 256');
  const engine = nodeEngine(backend as Backend, { notify, threads, usesCallingThread: true });

  const progress = (unit: string): Progress => {
    let started = performance.now();
    let printedAt = started;
    return {
      onProgress: (done, total) => {
        // Loading an encoder says nothing about the time that frames take.
        if (done === 0) started = performance.now();
        // A log gets a line every few seconds; a terminal, one line that changes.
        if (done === 0 || performance.now() - printedAt < (clearLine ? 200 : 2000)) return;
        printedAt = performance.now();
        process.stderr.write(
          `${clearLine}${done} of ${total} ${unit}, ${timeLeft(started, done, total)}${clearLine ? '' : '\n'}`,
        );
      },
    };
  };
  engine.onReference(progress('steps of the reference orbit').onProgress as Parameters<Engine['onReference']>[0]);
  const scene = async (name: string | undefined, moving = false): Promise<Scene> => {
    let opened = await sceneFrom(name, flags, moving, notify);
    if (flags.dive !== undefined) {
      const { dive } = await import('../../analysis/dive');
      opened = await dive(engine, opened, radiusIn('--dive', flags.dive), progress('octaves'));
    }
    if (moving && opened.kind === 'field') opened = asZoom(opened);
    if (!flags.pace) return opened;
    const { analyzeDistance } = await import('../../analysis/levin/distance');
    // Always on the CPU, so that shards on different machines agree.
    const cpuEngine = nodeEngine('cpu', { threads });
    return withValue(
      opened,
      'timeline.pace',
      (await analyzeDistance(cpuEngine, opened).finally(() => cpuEngine.close())).pace,
    );
  };
  try {
    await work({ engine, notify, progress, scene });
  } finally {
    process.stderr.write(clearLine);
    await engine.close();
  }
}
