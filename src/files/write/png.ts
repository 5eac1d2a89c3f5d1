import { joinPieces, type Piece } from '../../core/deflate';
import type { Size } from '../../core/geometry';
import { Workers } from '../../engine/workers';
import type { Scene } from '../../scene/schema';
import { chunk, sceneChunk, SIGNATURE } from '../png-chunks';
import type { Sink } from './sink';

type Bands = AsyncIterable<Uint8Array> | Uint8Array[];

const UP_FILTER = 2;
/** Rows are compressed in groups of about this size, whatever bands they arrive in, so tiling never changes a file. */
const GROUP_BYTES = 1 << 20;

/** Four bytewise differences at once. */
function subtractRow(target: DataView, at: number, row: Uint32Array, above: Uint32Array): void {
  for (let x = 0; x < row.length; x++) {
    const [a, b] = [row[x], above[x]];
    target.setUint32(at + 4 * x, ((a | 0x80808080) - (b & 0x7f7f7f7f)) ^ ((a ^ ~b) & 0x80808080), true);
  }
}

async function* filteredGroups(width: number, bands: Bands): AsyncGenerator<Uint8Array> {
  const stride = 4 * width + 1;
  const fresh = (): DataView => new DataView(new ArrayBuffer(stride * Math.ceil(GROUP_BYTES / stride)));
  let above: Uint32Array = new Uint32Array(width);
  let [group, filled] = [fresh(), 0];
  for await (const band of bands) {
    for (let start = 0; start < band.length; start += 4 * width) {
      const row = new Uint32Array(band.buffer, band.byteOffset + start, width);
      group.setUint8(filled, UP_FILTER);
      subtractRow(group, filled + 1, row, above);
      above = row;
      if ((filled += stride) < group.byteLength) continue;
      yield new Uint8Array(group.buffer);
      [group, filled] = [fresh(), 0];
    }
  }
  if (filled > 0) yield new Uint8Array(group.buffer, 0, filled);
}

async function* compressed(groups: AsyncIterable<Uint8Array>, workers: Workers): AsyncGenerator<Piece> {
  const running: Promise<Piece>[] = [];
  for await (const group of groups) {
    running.push(workers.run('deflate', [group], undefined, true));
    // Its failure is reported when its turn comes.
    running[running.length - 1].catch(() => {});
    if (running.length > 4 * workers.count) yield await (running.shift() as Promise<Piece>);
  }
  for (const piece of running) yield await piece;
}

/** Streams an 8-bit RGBA PNG from bands of whole rows. */
export async function writePng(
  sink: Sink,
  [width, height]: Size,
  bands: Bands,
  scene?: Scene,
  workers = new Workers(),
): Promise<void> {
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, 8, 6, 0, 0, 0);
  [width, height].forEach((side, k) => new DataView(header.buffer).setUint32(4 * k, side));
  const ready = [
    SIGNATURE,
    chunk('IHDR', header),
    chunk('sRGB', Uint8Array.of(0)),
    ...(scene ? [sceneChunk(JSON.stringify(scene))] : []),
  ];
  let begun = false;
  for await (const data of joinPieces(compressed(filteredGroups(width, bands), workers))) {
    if (data.length > 0) ready.push(chunk('IDAT', data));
    // Nothing is written until the first rows exist.
    if (begun) for (const piece of ready.splice(0)) await sink.write(piece);
    begun = true;
  }
  await sink.write(chunk('IEND', new Uint8Array(0)));
}
