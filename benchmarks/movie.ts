// A movie as a whole process, against the first release, which is built from the repository's history.
import { mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { check, race, run, scratch, type Ratio } from './measure';

const FIRST_RELEASE = '830578f';

export async function movie(): Promise<Ratio[]> {
  const [folder, archive] = [join(scratch, 'first'), join(scratch, 'first.tar')];
  mkdirSync(folder);
  run('git', 'archive', FIRST_RELEASE, '-o', archive);
  run('tar', '-xf', archive, '-C', folder);
  run('npm', '--prefix', folder, 'ci', '--include=dev', '--ignore-scripts');
  run('npm', '--prefix', folder, 'run', 'build');
  const render = (root: string, name: string) => () => {
    const path = join(scratch, name);
    run(
      process.execPath,
      join(root, 'dist/cli.js'),
      'movie',
      'levin/movie-10',
      '--size',
      '1920x1080',
      '--frames',
      30,
      '-o',
      path,
    );
    check(statSync(path).size > 1e5, name);
  };
  const [baselineMs, oursMs] = await race([render(folder, 'first.mp4'), render('.', 'ours.mp4')], 1);
  return [
    {
      work: 'A 1080p MP4 of 30 frames, whole process',
      baseline: `commit ${FIRST_RELEASE}`,
      baselineMs,
      oursMs,
      target: 2,
    },
  ];
}
