import type { Block } from '../analysis/reports';
import { grouped, rounded } from '../core/text';
import type { Benchmark, SelfTest, Timing } from './suite';

const ms = (value?: number): string => (value === undefined ? '–' : rounded(value, 3));
const timing = (own?: Timing): string => (own ? `${ms(own.median)} ±${rounded(own.spread, 1)}` : '–');

export function benchReport({ adapter, software, threads, runs, movieFormat, results, crossover }: Benchmark): Block[] {
  const rows = results.map(({ name, items, unit, cpu, gpu }) => [
    ...[
      name,
      grouped(items),
      unit,
      timing(cpu),
      timing(gpu),
      ms(gpu?.kernel),
      ms(gpu?.readBack),
      ms(gpu?.compile || undefined),
    ],
    cpu && gpu ? `${rounded(cpu.median / gpu.median, 2)}×` : '–',
  ]);
  const ahead = Object.entries(crossover).flatMap(([name, items]) =>
    items === null ? [] : [`${name} from ${grouped(items)}`],
  );
  return [
    `Adapter: ${adapter ?? 'none'}.${software ? " It runs on the CPU, so its times are not a GPU's." : ''} CPU threads: ${threads}. Movies: ${movieFormat}.`,
    `Milliseconds: the median of ${runs} runs ± half their range, after a run that is checked. GPU times include reading back, and not compiling.`,
    [['work', 'size', 'of', 'CPU', 'GPU', 'kernel', 'read-back', 'compile', 'GPU speed-up'], ...rows],
    ...(adapter
      ? [
          ahead.length > 0
            ? `The GPU path overtakes the CPU at: ${ahead.join('; ')}.`
            : 'The GPU path stays ahead of the CPU from none of these sizes.',
        ]
      : []),
    ...results.flatMap(({ name, items, failure }) =>
      failure ? [`Not timed: ${name} at ${grouped(items)}: ${failure}`] : [],
    ),
  ];
}

export function selfTestReport(tests: SelfTest[]): Block[] {
  const failed = tests.filter(({ passed }) => !passed).length;
  return [
    failed > 0 ? `Self-test: ${failed} of ${tests.length} FAILED.` : `Self-test: all ${tests.length} passed.`,
    [
      ['scene', 'result', 'detail'],
      ...tests.map(({ scene, passed, summary }) => [scene, passed ? 'ok' : 'FAIL', summary]),
    ],
  ];
}

/** For pasting into a bug report. */
export function asMarkdown(platform: string, report: Block[]): string {
  const row = (cells: (string | number)[]): string =>
    `| ${cells.map((cell) => String(cell).replace(/[|\n]/g, ' ')).join(' | ')} |`;
  const parts = report.map((block) =>
    typeof block === 'string' ? block : [block[0], block[0].map(() => '---'), ...block.slice(1)].map(row).join('\n'),
  );
  return `${['### Morphogen benchmark', platform, ...parts].join('\n\n')}\n`;
}
