import * as Plot from '@observablehq/plot';
import type { Block } from '../../../analysis/reports';
import { box, element, text } from '../dom';

export const [INK, ACCENT, WARM] = ['#2b2118', '#2f6474', '#c8683c'];

export function plot(title: string, options: Plot.PlotOptions): HTMLElement {
  const style = { background: 'none', fontFamily: 'inherit', fontSize: '11px' };
  const drawing = Plot.plot({
    width: 460,
    height: 260,
    marginLeft: 52,
    marginTop: 26,
    marginBottom: 38,
    grid: true,
    style,
    ariaLabel: title,
    ...options,
  });
  return element(
    'figure',
    { className: Number(options.width) > 600 ? 'wide' : '' },
    element('figcaption', {}, title),
    drawing,
  );
}

export function blocks(report: Block[]): HTMLElement[] {
  return report.map((block) => {
    if (typeof block === 'string') return text(block);
    const rows = block
      .slice(0, 300)
      .map((row, k) => element('tr', {}, ...row.map((cell) => element(k === 0 ? 'th' : 'td', {}, String(cell)))));
    return box('scroll', element('table', {}, ...rows));
  });
}
