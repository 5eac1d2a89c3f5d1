// Writes one moment of a scene to a file. A table gives the writer of each format for each kind of subject.
import { InputError } from '../../core/errors';
import { tilesOf, whole, type Region } from '../../core/geometry';
import type { Engine } from '../../engine/engine';
import { motionBlurredPixels } from '../../engine/exposure';
import type { FramedOutline } from '../../engine/operations/drawings';
import type { SolidScene } from '../../field/settings';
import { sceneToJson } from '../../scene/scene';
import type { FieldScene, Scene, StructureScene } from '../../scene/schema';
import { subjectOf, type Subject, type SubjectKind, type SubjectScenes } from '../../scene/subject';
import { bytesOf, npyHeader } from './npy';
import { pipelined, type Progress, type Sink } from './sink';

export const STILL_FORMATS = ['png', 'svg', 'glb', 'stl', 'npy', 'json'] as const;
export type StillFormat = (typeof STILL_FORMATS)[number];

/** All that a writer needs besides its scene. */
interface StillJob {
  engine: Engine;
  sink: Sink;
  progress: Progress & { dpi?: number };
  /** The stills whose mean a PNG shows. */
  exposure: Scene[];
}

type StillWriter<S> = (scene: S, job: StillJob) => Promise<void>;

/** The pixels or cells in one band of rows. Every band of a structure visits all its segments, so those are taller. */
const BAND_SIZE = { fieldPixels: 2 ** 21, structurePixels: 2 ** 23, cells: 2 ** 20 };

/** Renders bands of whole rows, the next while the last is being written. */
async function* renderBands<T>(
  scene: Scene,
  bandSize: number,
  { signal, onProgress }: Progress,
  render: (band: Region) => Promise<T>,
): AsyncGenerator<T> {
  const [width, height] = scene.size;
  const regions = tilesOf(whole(scene.size), width, Math.ceil(bandSize / width));
  for await (const [result, band] of pipelined(regions, 1, render)) {
    signal?.throwIfAborted();
    yield result;
    onProgress?.(band.y + band.height, height);
  }
}

function pngWriter(bandSize: number): StillWriter<Scene> {
  return async (scene, { engine, sink, progress, exposure }) => {
    const { writePng } = await import('./png');
    const { signal, dpi } = progress;
    const rows = renderBands(scene, bandSize, progress, (band) =>
      motionBlurredPixels(engine, exposure, band, { signal }),
    );
    return writePng(sink, scene.size, rows, scene, engine.workers, dpi);
  };
}

const writeScene: StillWriter<Scene> = (scene, { sink }) => sink.write(new TextEncoder().encode(sceneToJson(scene)));

const writeCellTypes: StillWriter<FieldScene> = async (scene, { engine, sink, progress }) => {
  const [width, height] = scene.size;
  const { signal } = progress;
  await sink.write(npyHeader('<i4', [height, width]));
  const bands = renderBands(scene, BAND_SIZE.cells, progress, (band) => engine.typePieces(scene, band, { signal }));
  for await (const pieces of bands) for (const types of pieces) await sink.write(bytesOf(types));
};

const writeSolidVolume: StillWriter<SolidScene> = async (scene, { engine, sink, progress }) =>
  (await import('./solid')).writeVolume(engine, scene, sink, progress);

function meshWriter(format: 'glb' | 'stl'): StillWriter<SolidScene> {
  return async (scene, { engine, sink, progress }) =>
    (await import('./solid')).writeMesh(engine, scene, format, sink, progress);
}

/** A structure's geometry as the wind has bent it. With a `detail`, whatever is under so many pixels is merged. */
async function geometryInWind(
  scene: StructureScene,
  { engine, progress: { signal } }: StillJob,
  detail?: number,
): Promise<FramedOutline> {
  const single = { ...scene, samples: 1 };
  const { geometry, view } = await (detail
    ? engine.outline(single, detail, signal)
    : engine.drawing(single, { signal }));
  return { geometry: (await import('../../structure/draw/blow')).bentByWind(geometry, view.wind), view };
}

const writeStrokes: StillWriter<StructureScene> = async (scene, job) => {
  const { geometry, view } = await geometryInWind(scene, job, scene.line.detail);
  return (await import('./svg')).writeSvg(job.sink, scene, geometry, view);
};

const writeModel: StillWriter<StructureScene> = async (scene, job) => {
  const { geometry, view } = await geometryInWind(scene, job);
  return job.sink.write(await (await import('./glb')).glbOf(scene, geometry, view));
};

/** The turtle's own segments, with no wind. */
const writeSegments: StillWriter<StructureScene> = async (scene, { engine, sink, progress: { signal } }) => {
  const { geometry } = await engine.drawing({ ...scene, samples: 1 }, { signal });
  await sink.write(npyHeader('<f4', [geometry.segments, 6]));
  await sink.write(bytesOf(geometry.ends));
};

function refusal(message: string): StillWriter<Scene> {
  return () => Promise.reject(new InputError(message));
}

const NO_MESH = refusal('only a solid field has a closed mesh to write as .stl');
const noLines = (format: StillFormat): StillWriter<Scene> =>
  refusal(`a field has no lines to write as .${format}; use .png, .npy or .json`);

const FIELD_WRITERS = {
  png: pngWriter(BAND_SIZE.fieldPixels),
  svg: noLines('svg'),
  glb: noLines('glb'),
  stl: NO_MESH,
  npy: writeCellTypes,
  json: writeScene,
};
const MESH_WRITERS = { glb: meshWriter('glb'), stl: meshWriter('stl') };

const WRITERS: { [K in SubjectKind]: Record<StillFormat, StillWriter<SubjectScenes[K]>> } = {
  field: FIELD_WRITERS,
  section: { ...FIELD_WRITERS, ...MESH_WRITERS },
  solid: { ...FIELD_WRITERS, ...MESH_WRITERS, npy: writeSolidVolume },
  structure: {
    png: pngWriter(BAND_SIZE.structurePixels),
    svg: writeStrokes,
    glb: writeModel,
    stl: NO_MESH,
    npy: writeSegments,
    json: writeScene,
  },
};

/** A PNG shows the mean of the stills in `exposure`, which gives motion blur. It holds `scene`, which may be their movie. */
export async function writeStill(
  engine: Engine,
  scene: Scene,
  format: StillFormat,
  sink: Sink,
  progress: Progress & { dpi?: number } = {},
  exposure = [scene],
): Promise<void> {
  const write = <K extends SubjectKind>(subject: Subject<K>): Promise<void> =>
    WRITERS[subject.kind][format](subject.scene, { engine, sink, progress, exposure });
  return write(subjectOf(scene));
}
