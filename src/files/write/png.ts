import { Zlib } from 'fflate';
import type { Size } from '../../core/geometry';
import type { Scene } from '../../scene/schema';
import { chunk, sceneChunk, SIGNATURE } from '../png-chunks';
import type { Sink } from './sink';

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

/** Streams an 8-bit RGBA PNG from bands of whole rows. */
export async function writePng(
  sink: Sink,
  [width, height]: Size,
  bands: AsyncIterable<Uint8Array> | Uint8Array[],
  scene?: Scene,
): Promise<void> {
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, 8, 6, 0, 0, 0);
  [width, height].forEach((side, k) => new DataView(header.buffer).setUint32(4 * k, side));
  const ready = [
    SIGNATURE,
    chunk('IHDR', header),
    chunk('sRGB', Uint8Array.of(0)),
    ...(scene ? [sceneChunk(JSON.stringify(scene))] : []),
  ];
  const deflater = new Zlib({ level: 3 }, (data) => data.length > 0 && ready.push(chunk('IDAT', data)));
  const stride = 4 * width + 1;
  const group = new Uint8Array(stride * Math.ceil(GROUP_BYTES / stride));
  const view = new DataView(group.buffer);
  let above: Uint32Array = new Uint32Array(width);
  let filled = 0;
  for await (const band of bands) {
    for (let start = 0; start < band.length; start += 4 * width) {
      const row = new Uint32Array(band.buffer, band.byteOffset + start, width);
      group[filled] = UP_FILTER;
      subtractRow(view, filled + 1, row, above);
      above = row;
      if ((filled += stride) < group.length) continue;
      deflater.push(group);
      filled = 0;
      for (const piece of ready.splice(0)) await sink.write(piece);
    }
  }
  deflater.push(group.subarray(0, filled), true);
  for (const piece of [...ready, chunk('IEND', new Uint8Array(0))]) await sink.write(piece);
}
