// The library's public interface to an engine. All of it must stay compatible, so it is kept small.
import { requireStructure } from '../../analysis/applicability';
import type { Census } from '../../analysis/hogeweg/census';
import type { Key } from '../../analysis/hogeweg/key';
import type { Distance } from '../../analysis/levin/distance';
import type { Fit, FitOptions } from '../../analysis/levin/fit/fit';
import type { Picture } from '../../analysis/levin/fit/ink';
import type { Sample } from '../../analysis/nishida/sample';
import type { Verdict } from '../../analysis/verify';
import { InputError } from '../../core/errors';
import { tilesOf, whole } from '../../core/geometry';
import { LIMITS, refuseOver } from '../../core/limits';
import type { Engine } from '../../engine/engine';
import { motionBlurredPixels } from '../../engine/exposure';
import { planOf } from '../../structure/plan';
import { MOVIE_FORMATS, writeMovie, type MovieFormat } from '../../files/write/movie';
import type { OpenVideo } from '../../files/write/movie-spec';
import { MemorySink, type Progress, type Sink } from '../../files/write/sink';
import { STILL_FORMATS, writeStill, type StillFormat } from '../../files/write/still';
import { asMovie } from '../../scene/edit';
import { playbackOf } from '../../scene/playback';
import { checkScene } from '../../scene/scene';
import type { FieldScene, Scene, SceneInput } from '../../scene/schema';
import { asStructureZoom } from '../../scene/structure-zoom';
import { asZoom } from '../../scene/zoom';
import { exposureAt, sceneAt } from '../../scene/timeline';
import { writeTo, type Destination, type WriteFile } from './destination';

export interface MorphogenOptions {
  /** `auto`, the default, takes a GPU if there is one. `gpu` never falls back to the CPU. */
  backend?: 'auto' | 'gpu' | 'cpu';
  /** Receives what a user should know, such as a change of backend. */
  onNote?: (message: string) => void;
}

export interface RenderOptions extends Progress {
  /** The moment of the scene's movie, from 0 to 1. */
  time?: number;
  /** The pixels to an inch at which a PNG prints. */
  dpi?: number;
}

/** An engine. Its methods check their scene, and reject with an `InputError` if it is at fault. */
export interface Morphogen {
  /** RGBA rows from the top, as `ImageData` wants them. */
  pixels(
    scene: SceneInput,
    options?: RenderOptions,
  ): Promise<{ width: number; height: number; data: Uint8ClampedArray<ArrayBuffer> }>;
  /** The type of each cell of a field, row by row. */
  cellTypes(scene: SceneInput, options?: RenderOptions): Promise<Int32Array>;
  /** Start and end points of a structure's lines, six numbers a segment. */
  segments(scene: SceneInput, options?: RenderOptions): Promise<Float32Array>;
  /** A structure's word, or a membrane system's configuration. A slice counts symbols from 0, and stops before `end`. */
  derive(scene: SceneInput, slice?: { start: number | bigint; end?: number | bigint }): Promise<string>;
  /** The bytes of a file. */
  render(scene: SceneInput, format: StillFormat, options?: RenderOptions): Promise<Uint8Array<ArrayBuffer>>;
  movie(scene: SceneInput, format: MovieFormat, options?: Progress): Promise<Uint8Array<ArrayBuffer>>;
  /** Streams either kind of file, so that a poster or a long movie is never all in memory. */
  write(
    scene: SceneInput,
    format: StillFormat | MovieFormat,
    destination: Destination,
    options?: RenderOptions,
  ): Promise<void>;
  /** Checks the GPU against the f64 reference, at the scene's size. */
  verify(scene: SceneInput, options?: RenderOptions): Promise<Verdict>;
  /** Finds a place of this radius within a field's view that is full of detail. Its `movie` zooms there. */
  dive(scene: SceneInput, radius: number, options?: Progress): Promise<FieldScene>;
  /** Searches for fields that look like a picture. */
  fit(picture: Picture, options?: FitOptions): Promise<Fit>;
  analyzeSample(scene: SceneInput, specimens?: number): Promise<Sample>;
  analyzeCensus(): Promise<Census>;
  /** Hogeweg and Hesper's key: all of it, or the cases that one system falls under. */
  analyzeKey(scene?: SceneInput): Promise<Key>;
  /** Of a field with a timeline, such as a `morph`. */
  analyzeDistance(scene: SceneInput, share?: number): Promise<Distance>;
  /** Frees the device and the threads. */
  close(): Promise<void>;
}

function movieOf(input: SceneInput): Scene {
  const scene = checkScene(input);
  return scene.kind === 'field'
    ? asMovie(asZoom(scene), () => 0)
    : asMovie(asStructureZoom(scene), () => planOf(scene).steps);
}

/** The movie and the time of a still. With no time given, that is the scene's own moment, as a screen shows it. */
function momentOf(input: SceneInput, time?: number): [movie: Scene, time: number] {
  if (time !== undefined && !(time >= 0 && time <= 1))
    throw new InputError(`time: expected a number from 0 to 1, found ${time}`);
  if (time !== undefined) return [movieOf(input), time];
  const scene = checkScene(input);
  return scene.time === undefined
    ? [scene, 0]
    : [playbackOf(scene, (structure) => planOf(structure).steps), scene.time];
}

const stillOf = (input: SceneInput, time?: number): Scene => sceneAt(...momentOf(input, time));
const exposureOf = (input: SceneInput, time?: number): Scene[] => exposureAt(...momentOf(input, time));

function sliceRange({ start, end }: { start: number | bigint; end?: number | bigint }): [from: bigint, count?: bigint] {
  const isIndex = (value: unknown): boolean => typeof value === 'bigint' || Number.isSafeInteger(value);
  if (!isIndex(start) || start < 0 || (end !== undefined && (!isIndex(end) || end < start)))
    throw new InputError(`slice: expected whole numbers with 0 ≤ start ≤ end, found ${start} and ${end}`);
  return [BigInt(start), end === undefined ? undefined : BigInt(end) - BigInt(start)];
}

function requireFitsOneArray(scene: Scene): Scene {
  refuseOver(LIMITS.framePixels, scene.size[0] * scene.size[1], 'pixels in one array');
  return scene;
}

interface NodeCapabilities {
  loadVideoEncoders?: () => Promise<OpenVideo | undefined>;
  writeFile?: WriteFile;
}

export function morphogenOn(engine: Engine, { loadVideoEncoders, writeFile }: NodeCapabilities = {}): Morphogen {
  const writerFor = (
    formats: readonly string[],
    input: SceneInput,
    format: string,
    options: RenderOptions = {},
  ): ((sink: Sink) => Promise<void>) => {
    if (!formats.includes(format)) throw new InputError(`format: expected ${formats.join(', ')}, found "${format}"`);
    const movieFormat = MOVIE_FORMATS.find((known) => known === format);
    return async (sink) => {
      const openVideo = movieFormat && movieFormat !== 'gif' ? await loadVideoEncoders?.() : undefined;
      if (movieFormat) return writeMovie(engine, movieOf(input), movieFormat, sink, { ...options, openVideo });
      const still = format === 'json' && options.time === undefined ? checkScene(input) : stillOf(input, options.time);
      return writeStill(engine, still, format as StillFormat, sink, options, exposureOf(input, options.time));
    };
  };
  const writeToMemory = async (...args: Parameters<typeof writerFor>): Promise<Uint8Array<ArrayBuffer>> => {
    const sink = new MemorySink();
    await writerFor(...args)(sink);
    return sink.bytes.slice();
  };
  return {
    async pixels(input, { time, signal } = {}) {
      const scene = requireFitsOneArray(stillOf(input, time));
      const { buffer, byteOffset, length } = await motionBlurredPixels(
        engine,
        exposureOf(input, time),
        whole(scene.size),
        {
          signal,
        },
      );
      return {
        width: scene.size[0],
        height: scene.size[1],
        data: new Uint8ClampedArray(buffer as ArrayBuffer, byteOffset, length),
      };
    },
    async cellTypes(input, { time, signal } = {}) {
      const scene = requireFitsOneArray(stillOf(input, time));
      if (scene.kind !== 'field') throw new InputError('only a field has cells');
      const [width, height] = scene.size;
      const types = new Int32Array(width * height);
      for (const band of tilesOf(whole(scene.size), width, Math.ceil(2 ** 22 / width)))
        types.set(await engine.types(scene, band, { signal }), band.y * width);
      return types;
    },
    segments: async (input, { time, signal } = {}) =>
      (await engine.drawing(requireStructure(stillOf(input, time), 'segments'), { signal })).geometry.ends.slice(),
    async derive(input, slice) {
      const { derivedText, slicedText } = await import('../../files/write/text');
      const scene = requireStructure(sceneAt(checkScene(input), 1), 'derive');
      if (slice) return [...(await slicedText(engine, scene, ...sliceRange(slice))).pieces].join('');
      const { length, pieces } = await derivedText(engine, scene);
      // Text that comes as an array has been made already.
      if (!Array.isArray(pieces)) refuseOver(2 ** 27, Number(length), 'symbols in one string');
      return [...pieces].join('');
    },
    render: (input, format, options) => writeToMemory(STILL_FORMATS, input, format, options),
    movie: (input, format, options) => writeToMemory(MOVIE_FORMATS, input, format, options),
    write: async (input, format, destination, options) =>
      writeTo(destination, writerFor([...STILL_FORMATS, ...MOVIE_FORMATS], input, format, options), writeFile),
    async verify(input, { time, signal } = {}) {
      const scene = stillOf(input, time);
      return (await import('../../analysis/verify')).verify(engine, scene, scene.size, signal);
    },
    dive: async (input, radius, options) =>
      (await import('../../analysis/dive')).dive(engine, checkScene(input), radius, options),
    fit: async (picture, options) => (await import('../../analysis/levin/fit/fit')).fit(engine, picture, options),
    analyzeSample: async (input, specimens) =>
      (await import('../../analysis/nishida/sample')).analyzeSample(engine, checkScene(input), specimens),
    analyzeCensus: async () => (await import('../../analysis/hogeweg/census')).analyzeCensus(engine),
    analyzeKey: async (input) =>
      (await import('../../analysis/hogeweg/key')).analyzeKey(engine, input && checkScene(input)),
    analyzeDistance: async (input, share) =>
      (await import('../../analysis/levin/distance')).analyzeDistance(engine, checkScene(input), share),
    close: () => engine.close(),
  };
}
