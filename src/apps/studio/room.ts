import type { Size } from '../../core/geometry';
import { byId } from './dom';

/** The part of the window, in CSS pixels from its top left, that no control covers. The picture is framed in it. */
export function uncoveredSize(): Size {
  const { left, top, width } = byId('panel').getBoundingClientRect();
  const size = width === 0 ? [innerWidth, innerHeight] : left > 0 ? [left, innerHeight] : [innerWidth, top];
  const help = document.getElementById('language')?.getBoundingClientRect().left ?? 0;
  if (help > innerWidth / 2) size[0] = help;
  // A timeline, or a phone's bars, would cover the picture.
  const isCovered = document.getElementById('timeline') ?? (width > 0 && left === 0);
  const bar = byId('transport').getBoundingClientRect().top;
  if (isCovered && bar > 0) size[1] = bar;
  return size.map((side) => Math.max(side, 1)) as Size;
}
