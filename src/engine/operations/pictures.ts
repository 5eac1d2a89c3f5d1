// Pictures of any kind of scene: stills, which are read back tile by tile, and frames for a screen, which are not.
import { paste, type Region } from '../../core/geometry';
import type { Batch } from '../../gpu/batch';
import type { Scene } from '../../scene/schema';
import type { RunOptions } from '../backends';
import type { GpuWork } from '../device';
import { frameTiles, stillTiles } from '../tiles';
import { messagesOf, type PaintedTile, type Present, type RenderReport, type ScreenFrame } from '../types';
import type { EngineContext } from './context';

export interface PixelOptions extends RunOptions {
  /** An empty picture is no surprise, as in the first frame of a movie, so the user is not told of it. */
  expectEmpty?: boolean;
  /** The user is told nothing. */
  quiet?: boolean;
}

interface GpuPicture {
  report: RenderReport;
  picture: GPUTexture;
  /** The GPU's total busy time when the scene was prepared, and only the work on pixels was left. */
  busyMsBefore: number;
}

/** Records the drawing of some tiles into one texture, which covers `region`. */
async function paintOnGpu(
  { painters }: EngineContext,
  batch: Batch,
  scene: Scene,
  region: Region,
  tiles: Region[],
  screen?: Region,
): Promise<GpuPicture> {
  const painter = painters.for(scene);
  // A screen shows one scene, so its caches of other kinds would only hold memory.
  if (screen) painters.clear(painter);
  const { draw, ...report } = await painter.prepare(batch, scene, screen);
  const busyMsBefore = batch.gpu.latency.busyMs;
  const picture = batch.picture([region.width, region.height]);
  for (const tile of tiles)
    await batch.scope(() => draw(tile, { picture, placing: { origin: [tile.x - region.x, tile.y - region.y] } }));
  return { report, picture, busyMsBefore };
}

export async function paintTile(
  context: EngineContext,
  scene: Scene,
  tile: Region,
  options: RunOptions,
): Promise<PaintedTile> {
  const notes: string[] = [];
  const onGpu: GpuWork<PaintedTile> = async (batch) => {
    const { report, picture } = await paintOnGpu(context, batch, scene, tile, [tile]);
    const collect = await batch.readback.pixels(picture, tile.width, tile.height);
    return async () => ({ ...report, pixels: await collect() });
  };
  const onCpu = (): Promise<PaintedTile> => context.painters.for(scene).paintOnCpu(scene, tile, options.signal);
  const painted = await context.backends.either(scene, { ...options, notes }, onGpu, onCpu);
  options.signal?.throwIfAborted();
  return { ...painted, notes: [...notes, ...painted.notes] };
}

export async function paintStill(
  context: EngineContext,
  scene: Scene,
  region: Region,
  options: PixelOptions,
): Promise<Uint8Array> {
  const paint = async (tile: Region): Promise<Uint8Array> => {
    const painted = await paintTile(context, scene, tile, options);
    if (!options.quiet) context.notify(options.expectEmpty ? painted.notes : messagesOf(painted));
    return painted.pixels;
  };
  const tiles = stillTiles(scene, region);
  if (tiles.length === 1) return paint(tiles[0]);
  const pixels = new Uint8Array(4 * region.width * region.height);
  for (const tile of tiles) paste(pixels, region, await paint(tile), tile);
  return pixels;
}

export async function showFrame(
  context: EngineContext,
  scene: Scene,
  region: Region,
  present: Present,
  options: RunOptions,
): Promise<ScreenFrame> {
  const notes: string[] = [];
  const onGpu: GpuWork<ScreenFrame> = async (batch) => {
    const { latency } = batch.gpu;
    const tiles = frameTiles(scene, region);
    const { report, picture, busyMsBefore } = await paintOnGpu(context, batch, scene, region, tiles, region);
    present(batch, picture);
    await batch.submit();
    // The picture is already on its way. Waiting for it only keeps frames from piling up in the queue.
    const drained = latency.drain().catch(() => {});
    return () => drained.then(() => ({ ...report, pixelMs: latency.busyMs - busyMsBefore }));
  };
  const onCpu = async (): Promise<ScreenFrame> => {
    const started = performance.now();
    const painter = context.painters.for(scene);
    const pixels = new Uint8Array(4 * region.width * region.height);
    let painted!: PaintedTile;
    for (const tile of stillTiles(scene, region)) {
      painted = await painter.paintOnCpu(scene, tile, options.signal, region);
      paste(pixels, region, painted.pixels, tile);
    }
    return { ...painted, pixels, pixelMs: performance.now() - started };
  };
  const frame = await context.backends.either(scene, { ...options, notes }, onGpu, onCpu);
  return { ...frame, notes: [...notes, ...frame.notes] };
}
