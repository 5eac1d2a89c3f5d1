// A movie against its slower stage alone on one core. Each measurement is a process, so that it can be pinned.
import { loadVideoEncoders } from '../src/hosts/node/codecs';
import { nodeEngine } from '../src/hosts/node/engine';
import { range } from '../src/core/geometry';
import { encodeMovie, reelOf, renderFrames, writeMovie } from '../src/files/write/movie';
import { pipelined } from '../src/files/write/sink';
import { withValue } from '../src/scene/paths';
import { presetScene } from '../src/scene/presets';
import { race, run, type Ratio } from './measure';

const FRAMES = 30;

export async function timeStage(stage: string): Promise<number> {
  const scene = {
    ...withValue(presetScene('levin/movie-10'), 'timeline.frames', FRAMES),
    size: [1920, 1080] as [number, number],
    samples: 2,
  };
  const engine = nodeEngine('auto');
  const discard = { write: async (): Promise<void> => {} };
  await loadVideoEncoders();
  const frames: Uint8Array[] = [];
  let started = performance.now();
  if (stage === 'both') await writeMovie(engine, scene, 'mp4', discard);
  else
    for await (const [pixels] of renderFrames(engine, scene, range(FRAMES)))
      frames.push(stage === 'encode' ? pixels : new Uint8Array(0));
  if (stage === 'encode') {
    started = performance.now();
    await encodeMovie(
      reelOf(scene),
      'mp4',
      pipelined(range(FRAMES), 0, async (frame) => frames[frame]),
      discard,
    );
  }
  const ms = performance.now() - started;
  await engine.close();
  return ms;
}

export async function movie(): Promise<Ratio[]> {
  const alone = (stage: string) => () =>
    Number(run('taskset', '-c', 0, process.execPath, process.argv[1], '--stage', stage));
  const [render, encode, oursMs] = await race(
    [alone('render'), alone('encode'), () => Number(run(process.execPath, process.argv[1], '--stage', 'both'))],
    1,
  );
  return [
    {
      work: 'A 1080p movie',
      baseline: `${render > encode ? 'rendering' : 'encoding'} alone on one core`,
      baselineMs: Math.max(render, encode),
      oursMs,
      target: 1 / 1.25,
    },
  ];
}
