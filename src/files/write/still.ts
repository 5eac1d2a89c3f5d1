import { InputError } from '../../core/errors';
import { tilesOf, whole, type Region } from '../../core/geometry';
import type { Engine } from '../../engine/engine';
import { exposed } from '../../engine/exposure';
import { isSolid } from '../../field/settings';
import { sceneToJson } from '../../scene/scene';
import type { Scene } from '../../scene/schema';
import { bytesOf, npyHeader } from './npy';
import { pipelined, type Progress, type Sink } from './sink';

export const STILL_FORMATS = ['png', 'svg', 'glb', 'stl', 'npy', 'json'] as const;
export type StillFormat = (typeof STILL_FORMATS)[number];

/** Renders bands of whole rows, the next while the last is being written. */
async function* bands<T>(
  scene: Scene,
  pixels: number,
  { signal, onProgress }: Progress,
  render: (band: Region) => Promise<T>,
): AsyncGenerator<T> {
  const [width, height] = scene.size;
  const regions = tilesOf(whole(scene.size), width, Math.ceil(pixels / width));
  for await (const [result, band] of pipelined(regions, 1, render)) {
    signal?.throwIfAborted();
    yield result;
    onProgress?.(band.y + band.height, height);
  }
}

/** A PNG shows the mean of the stills in `exposure`. */
export async function writeStill(
  engine: Engine,
  scene: Scene,
  format: StillFormat,
  sink: Sink,
  progress: Progress & { dpi?: number } = {},
  exposure = [scene],
): Promise<void> {
  const { signal } = progress;
  if (format === 'json') return sink.write(new TextEncoder().encode(sceneToJson(scene)));
  if (format === 'png') {
    const { writePng } = await import('./png');
    // Every band of a structure visits all its segments, so its bands are taller.
    const rows = bands(scene, scene.kind === 'field' ? 2 ** 21 : 2 ** 23, progress, (band) =>
      exposed(engine, exposure, band, { signal }),
    );
    return writePng(sink, scene.size, rows, scene, engine.workers, progress.dpi);
  }
  if (isSolid(scene) && format !== 'svg' && !(format === 'npy' && scene.solid.section)) {
    const { writeMesh, writeVolume } = await import('./solid');
    return format === 'npy'
      ? writeVolume(engine, scene, sink, progress)
      : writeMesh(engine, scene, format, sink, progress);
  }
  if (format === 'stl') throw new InputError('only a solid field has a closed mesh to write as .stl');
  if (scene.kind === 'field') {
    if (format !== 'npy') throw new InputError(`a field has no lines to write as .${format}; use .png, .npy or .json`);
    await sink.write(npyHeader('<i4', [scene.size[1], scene.size[0]]));
    for await (const pieces of bands(scene, 2 ** 20, progress, (band) => engine.typePieces(scene, band, { signal })))
      for (const types of pieces) await sink.write(bytesOf(types));
    return;
  }
  const single = { ...scene, samples: 1 };
  const detail = format === 'svg' && scene.line.detail;
  const { geometry, view } = await (detail
    ? engine.outline(single, detail, signal)
    : engine.drawing(single, { signal }));
  const moved = (await import('../../structure/draw/wind')).blown(geometry, view.wind);
  if (format === 'svg') return (await import('./svg')).writeSvg(sink, scene, moved, view);
  if (format === 'glb') return sink.write(await (await import('./glb')).glbOf(scene, moved, view));
  await sink.write(npyHeader('<f4', [geometry.segments, 6]));
  await sink.write(bytesOf(geometry.ends));
}
