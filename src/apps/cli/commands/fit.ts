// The `fit` command: reads a PNG or a JPEG, and writes the field that looks most like it.
import { readFileSync, statSync } from 'node:fs';
import { fit, type Fit } from '../../../analysis/levin/fit/fit';
import { PictureError, type Picture } from '../../../analysis/levin/fit/ink';
import { InputError, messageOf, prefixError } from '../../../core/errors';
import { LIMITS, refuseOver } from '../../../core/limits';
import { formatInteger } from '../../../core/text';
import { isPng } from '../../../files/png-chunks';
import { writeStill } from '../../../files/write/still';
import { describeSystemError, formatOf, writeAtomically } from '../../../hosts/node/output';
import type { Flags } from '../flags';
import { numberIn } from '../../../scene/values';
import { print, printJson } from '../print';
import { withSession } from '../session';

/** Where a PNG's header holds its size, which is checked before the picture is decoded. */
const PNG_WIDTH_OFFSET = 16;
const PNG_HEIGHT_OFFSET = 20;

async function readPicture(path: string): Promise<Picture> {
  let bytes: Buffer;
  try {
    refuseOver(4 * LIMITS.framePixels, statSync(path).size, `${path}: bytes in the file`);
    bytes = readFileSync(path);
  } catch (error) {
    throw describeSystemError(error, path);
  }
  const isJpeg = bytes[0] === 0xff && bytes[1] === 0xd8;
  if (!isJpeg && !isPng(bytes)) throw new InputError(`${path}: this is neither a PNG nor a JPEG`);
  if (!isJpeg && bytes.length > PNG_HEIGHT_OFFSET + 4) {
    const pixels = bytes.readUInt32BE(PNG_WIDTH_OFFSET) * bytes.readUInt32BE(PNG_HEIGHT_OFFSET);
    refuseOver(LIMITS.framePixels, pixels, `${path}: pixels in the picture`);
  }
  const [jpeg, png] = await Promise.all([import('jpeg-js'), import('pngjs')]);
  try {
    return isJpeg
      ? jpeg.default.decode(bytes, { maxResolutionInMP: 64, maxMemoryUsageInMB: 2048 })
      : png.PNG.sync.read(bytes);
  } catch (error) {
    throw new InputError(`${path}: this picture is damaged (${messageOf(error)})`);
  }
}

export async function fitPicture(path: string, flags: Flags): Promise<void> {
  const output = flags.output as string;
  const format = formatOf(output, ['json', 'png']);
  if (!format) throw new InputError(`${output}: expected a name that ends in .json or .png`);
  const seconds = numberIn('--seconds', flags.seconds ?? '30');
  const seed = numberIn('--seed', flags.seed ?? '1');
  const picture = await readPicture(path);
  await withSession(flags, async ({ engine, notify }) => {
    const stop = new AbortController();
    const interrupt = (): void => stop.abort();
    let reportedCorrelation = 0;
    const onFit = ({ matches: [{ correlation, scene }], seconds: spent }: Fit): void => {
      if (correlation <= reportedCorrelation + 0.005) return;
      reportedCorrelation = correlation;
      notify(`${Math.round(spent)} s: ${correlation.toFixed(3)} with ${scene.formula}`);
    };
    process.once('SIGINT', interrupt);
    const result = await fit(engine, picture, { seconds, seed, signal: stop.signal, onFit }).catch((error: unknown) => {
      throw error instanceof PictureError ? prefixError(path, error) : error;
    });
    process.off('SIGINT', interrupt);
    const [{ scene, correlation, inverse }] = result.matches;
    if (stop.signal.aborted) notify('stopped; this is the best so far');
    if (inverse) notify("the colour of the picture's border was taken as its ink");
    if (correlation < 0.7) notify('this is only a loose likeness; more --seconds or another --seed may do better');
    await writeAtomically(output, (sink) => writeStill(engine, scene, format, sink));
    if (flags.json) return printJson({ output, formula: scene.formula, correlation, ...result });
    return print(
      `${scene.formula}, v = ${scene.v.join(', ')}: correlation ${correlation.toFixed(3)}, from ${formatInteger(result.evaluations)} candidates\n`,
    );
  });
}
