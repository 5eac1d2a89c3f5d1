// `morphogen render` writes one moment of a scene to a file.
import { InputError } from '../../../core/errors';
import { STILL_FORMATS, writeStill } from '../../../files/write/still';
import type { Scene } from '../../../scene/schema';
import { exposureAt, sceneAt } from '../../../scene/timeline';
import { formatOf, writeText, writeAtomically } from '../../../hosts/node/output';
import { numberIn } from '../../../scene/values';
import { printJson } from '../print';
import type { Flags } from '../flags';
import { withSession } from '../session';

async function writeGrammar(output: string, scene: Scene): Promise<void> {
  if (scene.kind === 'field') throw new InputError('a field has no grammar to write as .lsys');
  await writeText(output, (await import('../../../files/write/lsys')).lsysOf(scene));
}

/** The movie and the time of a still for which no time is given. */
async function ownMomentOf(scene: Scene): Promise<[movie: Scene, time: number]> {
  if (scene.time === undefined) return [scene, 0];
  const [{ playbackOf }, { grammarOf }] = await Promise.all([
    import('../../../scene/playback'),
    import('../../../structure/grammar/notations'),
  ]);
  return [playbackOf(scene, (structure) => grammarOf(structure).steps), scene.time];
}

export async function render(name: string | undefined, flags: Flags): Promise<void> {
  const output = flags.output as string;
  const format = formatOf(output, [...STILL_FORMATS, 'lsys']);
  if (!format)
    throw new InputError(
      `${output}: expected a name that ends in .${STILL_FORMATS.join(', .')} or .lsys; for video use "morphogen movie"`,
    );
  const time = flags.time === undefined ? undefined : numberIn('--time', flags.time);
  if (time !== undefined && (time < 0 || time > 1))
    throw new InputError(`--time: expected a number from 0 to 1, found ${time}`);
  const dpi = flags.dpi === undefined ? undefined : numberIn('--dpi', flags.dpi);
  if (dpi !== undefined && format !== 'png') throw new InputError('--dpi: only a .png has a print size');
  await withSession(flags, async (session) => {
    const opened = await session.scene(name, time !== undefined);
    const [movie, moment] = time === undefined ? await ownMomentOf(opened) : [opened, time];
    const scene = format === 'json' && time === undefined ? opened : sceneAt(movie, moment);
    if (format === 'lsys') await writeGrammar(output, scene);
    else
      await writeAtomically(output, (sink) =>
        writeStill(
          session.engine,
          scene,
          format,
          sink,
          { ...session.progress('rows'), dpi },
          exposureAt(movie, moment),
        ),
      );
    if (flags.json)
      await printJson({
        output,
        format,
        width: scene.size[0],
        height: scene.size[1],
        backend: (await session.engine.gpuFor(scene)) ? 'gpu' : 'cpu',
      });
  });
}
