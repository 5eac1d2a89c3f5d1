// `morphogen movie` writes a video or a folder of frames, or encodes such a folder.
import { readdirSync, existsSync, statSync } from 'node:fs';
import { InputError } from '../../../core/errors';
import { range } from '../../../core/geometry';
import { encodeMovie, MOVIE_FORMATS, movieSpecOf, writeMovie } from '../../../files/write/movie';
import { checked, withSetting } from '../../../scene/edit';
import { isAnimated } from '../../../scene/timeline';
import { renderMissingFrames, readManifest, readFrames } from '../frames';
import { loadVideoEncoders } from '../../../hosts/node/codecs';
import { formatOf, writeAtomically } from '../../../hosts/node/output';
import { numberIn } from '../../../scene/values';
import { printJson } from '../print';
import type { Flags } from '../flags';
import { withSession } from '../session';

/** Shards take every nth frame, so that each gets its share of the costly ones. */
function framesOfShard(frames: number, shard = '1/1'): number[] {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(shard) ?? []).map(Number);
  if (!(index >= 1 && index <= count))
    throw new InputError(`--shard: expected I/N with I from 1 to N, found "${shard}"`);
  return range(frames).filter((frame) => frame % count === index - 1);
}

const isFolder = (path?: string): path is string =>
  path !== undefined && existsSync(path) && statSync(path).isDirectory();

/** Any other folder may be a cpfg model. */
const isFrameFolder = (path?: string): path is string =>
  isFolder(path) && !readdirSync(path).some((name) => /\.l$/i.test(name));

export async function movie(name: string | undefined, flags: Flags): Promise<void> {
  const output = flags.output as string;
  const format = formatOf(output, MOVIE_FORMATS);
  if (
    !format &&
    (isFrameFolder(name) ||
      (/\.(avi|mov|mkv|png|jpe?g|mpe?g|webp|m4v|svg|npy|json)$/i.test(output) && !isFolder(output)))
  ) {
    throw new InputError(
      `${output}: expected a name that ends in .mp4, .webm or .gif${isFrameFolder(name) ? '' : ', or a folder'}`,
    );
  }
  if (format && flags.shard)
    throw new InputError(
      '--shard writes frames, so -o must be a folder; encode it afterwards with "morphogen movie FOLDER -o FILE"',
    );
  await withSession(flags, async ({ engine, notify, progress, scene: sceneFor }) => {
    const scene = isFrameFolder(name) ? readManifest(name) : await sceneFor(name, true);
    if (!isAnimated(scene)) notify('nothing moves in this scene; add --sweep NAME=FROM..TO or --to SCENE');
    const spec = movieSpecOf(
      flags.fps ? checked(withSetting(scene, 'timeline.fps', numberIn('--fps', flags.fps))) : scene,
    );
    if (format && scene.transparent) {
      if (isFrameFolder(name))
        throw new InputError(`${name}: these frames are transparent, and a video has no transparency`);
      notify('a video has no transparency, so the background is drawn; PNG frames keep it');
    }
    const openVideo = format && format !== 'gif' ? await loadVideoEncoders() : undefined;
    const encoding = { ...progress('frames'), openVideo };
    if (!format) {
      const frames = framesOfShard(spec.frames, flags.shard);
      const rendered = await renderMissingFrames(engine, output, scene, frames, encoding);
      if (rendered < frames.length)
        notify(`resumed: ${frames.length - rendered} of ${frames.length} frames were already there`);
    } else if (isFrameFolder(name))
      await writeAtomically(output, (sink) => encodeMovie(spec, format, readFrames(name, scene), sink, encoding));
    else await writeAtomically(output, (sink) => writeMovie(engine, scene, format, sink, encoding));
    if (flags.json)
      await printJson({ output, width: spec.size[0], height: spec.size[1], frames: spec.frames, fps: spec.fps });
  });
}
