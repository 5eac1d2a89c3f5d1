// Previews an export, and estimates its time and file size from a small rendering.
import type { Size } from '../../../core/geometry';
import { checkScene } from '../../../scene/scene';
import { box, byId, element, paintCanvas, text } from '../dom';
import { frameOf } from '../room';
import type { Studio } from '../studio';
import { contentReplacer } from './dialog';

export interface ExportRequest {
  format: string;
  size: Size;
  frames: number;
  dpi: number;
}

const PREVIEW_SIDE = 480;
/** The crop outline takes at most this share of the uncovered part of the window, so that it stays off the bars. */
const MAX_CROP_SHARE = 0.8;
/** The size of each format, relative to a PNG of every frame. Video varies widely. */
const SIZE_RELATIVE_TO_PNG: Record<string, number> = { png: 1, frames: 1, gif: 0.4, mp4: 0.06, webm: 0.05 };

const TIME_UNITS = { s: 1, min: 60, h: 3600 };
const BYTE_UNITS = { kB: 1e3, MB: 1e6, GB: 1e9 };

/** A value to one or two digits, in the largest unit that it reaches. The units are listed from the smallest. */
function roughly(value: number, units: Record<string, number>): string {
  const entries = Object.entries(units);
  const [name, size] = entries.findLast(([, unit]) => value >= unit) ?? entries[0];
  return `${Math.max(1, +(value / size).toPrecision(value / size < 10 ? 1 : 2))} ${name}`;
}

function cropSize([width, height]: Size, [roomWidth, roomHeight]: Size): Size {
  const scale = MAX_CROP_SHARE * Math.min(roomWidth / width, roomHeight / height);
  return [width * scale, height * scale];
}

export function exportPreview(
  { store, engine, view }: Studio,
  lifetime: AbortSignal,
): { element: HTMLElement; show: (order: () => ExportRequest) => void } {
  const holder = box('preview');
  const crop = box('crop');
  const refill = contentReplacer(holder, lifetime);
  byId('stage').append(crop);
  lifetime.addEventListener('abort', () => crop.remove());
  const show = (order: () => ExportRequest): void =>
    refill(async (body, signal) => {
      crop.hidden = true;
      const { format, size, frames, dpi } = order();
      checkScene({ ...store.scene, size });
      crop.hidden = !(format in SIZE_RELATIVE_TO_PNG || format === 'svg');
      if (crop.hidden) return;
      const { still } = store;
      const [width, height] = size;
      const room = frameOf(view);
      const [cropWidth, cropHeight] = cropSize(size, [room.width, room.height]);
      Object.assign(crop.style, {
        width: `${cropWidth}px`,
        height: `${cropHeight}px`,
        left: `${room.x + room.width / 2}px`,
        top: `${room.y + room.height / 2}px`,
      });
      crop.replaceChildren();
      const small = size.map((side) => Math.max(1, Math.round((side * PREVIEW_SIDE) / Math.max(...size)))) as Size;
      const [smallWidth, smallHeight] = small;
      const scene = checkScene({ ...still, size: small });
      const pixels = await engine.pixels(scene, undefined, { signal });
      const canvas = paintCanvas(element('canvas', { role: 'img', ariaLabel: 'Preview' }), pixels, small);
      signal.throwIfAborted();
      // An export can reach past the window, so the crop outline holds its own picture.
      crop.append(paintCanvas(element('canvas'), pixels, small));
      // The first picture may have had to compile, so a second, a pixel wider, is timed.
      const started = performance.now();
      await engine.pixels({ ...scene, size: [smallWidth + 1, smallHeight] }, undefined, { signal });
      const ms = performance.now() - started;
      const pixelRatio = (width * height) / (smallWidth * smallHeight);
      // A data URL holds 3 bytes in 4 characters. Both size and time grow a little more slowly than the area.
      const bytes = 0.75 * canvas.toDataURL().length * pixelRatio ** 0.8 * frames * SIZE_RELATIVE_TO_PNG[format];
      const time = roughly((ms * pixelRatio ** 0.9 * frames) / 1000, TIME_UNITS);
      const printed = (unit: number): string => size.map((side) => ((side / dpi) * unit).toFixed(1)).join(' × ');
      body.append(
        canvas,
        text(format === 'png' && dpi > 0 ? `Prints at ${printed(2.54)} cm (${printed(1)} in).` : '', 'faint'),
      );
      if (format in SIZE_RELATIVE_TO_PNG)
        body.append(text(`Very roughly ${time} and ${roughly(bytes, BYTE_UNITS)}.`, 'faint'));
    });
  return { element: holder, show };
}
