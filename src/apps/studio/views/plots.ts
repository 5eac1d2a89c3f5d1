// Shows plots and reports, each with a button that saves it as SVG or CSV.
import * as Plot from '@observablehq/plot';
import type { ReportBlock } from '../../../analysis/reports';
import { formatInteger } from '../../../core/text';
import { button, download, element, fileNameFor, text } from '../dom';

const SHOWN_ROWS = 300;

export const INK = '#2b2118';
export const ACCENT = '#2f6474';
export const WARM = '#c8683c';

export function saveSvgButton(figure: Element, title: string): HTMLElement {
  const save = (): void => {
    // A plot with a legend is two drawings, and the last is the plot.
    const svg = figure.matches('svg') ? figure : ([...figure.querySelectorAll(':scope > svg')].at(-1) ?? figure);
    download(
      `${fileNameFor(title)}.svg`,
      new Blob([new XMLSerializer().serializeToString(svg)], { type: 'image/svg+xml' }),
    );
  };
  return button('Save SVG', save, 'plain');
}

/** A spreadsheet would run text that starts like a formula, so such text gets a leading quote. */
function csvOf(rows: (string | number)[][]): string {
  const cell = (value: string | number): string => {
    const plain = String(value).replace(/^\d{1,3}(,\d{3})+$/, (digits) => digits.replaceAll(',', ''));
    return plain.trim() && Number.isFinite(+plain)
      ? plain
      : `"${plain.replace(/^[-+=@\t\r]/, "'$&").replaceAll('"', '""')}"`;
  };
  return `\uFEFF${rows.map((row) => row.map(cell).join()).join('\r\n')}\r\n`;
}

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
  for (const group of drawing.querySelectorAll('g[aria-label]')) group.removeAttribute('aria-label');
  return element(
    'figure',
    { className: Number(options.width) > 600 ? 'wide' : '' },
    element('figcaption', {}, title),
    drawing,
    element('div', {}, saveSvgButton(drawing, title)),
  );
}

/** A table's file is named for its headings. Tables with the same headings take the words that introduce each. */
function csvNameOf(report: ReportBlock[], index: number): string {
  const headingOf = (block: ReportBlock): string => (typeof block === 'string' ? '' : block[0].join(' '));
  const heading = headingOf(report[index]);
  if (report.filter((block) => headingOf(block) === heading).length === 1) return fileNameFor(heading);
  const before = report[index - 1];
  return fileNameFor(typeof before === 'string' ? before.split('.')[0] : `${index} ${heading}`);
}

export function reportElements(report: ReportBlock[]): HTMLElement[] {
  return report.map((block, index) => {
    if (typeof block === 'string') return text(block);
    const rows = block
      .slice(0, SHOWN_ROWS + 1)
      .map((row, k) => element('tr', {}, ...row.map((cell) => element(k === 0 ? 'th' : 'td', {}, String(cell)))));
    const save = (): void =>
      download(`${csvNameOf(report, index)}.csv`, new Blob([csvOf(block)], { type: 'text/csv' }));
    return element(
      'div',
      {},
      element('div', { className: 'scroll', tabIndex: 0 }, element('table', {}, ...rows)),
      block.length > rows.length &&
        text(
          `The first ${SHOWN_ROWS} of ${formatInteger(block.length - 1)} rows are shown. The CSV has them all.`,
          'faint',
        ),
      button('Save CSV', save, 'plain'),
    );
  });
}
