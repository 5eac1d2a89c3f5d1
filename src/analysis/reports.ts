// Turns the result of each analysis into sentences and tables, for the command line and the studio to show.
import { sum } from '../core/geometry';
import { formatInteger, formatSignificant } from '../core/text';
import type { MeanAndVariance } from './nishida/branching';
import type { Census } from './hogeweg/census';
import type { Key } from './hogeweg/key';
import type { Distance } from './levin/distance';
import type { Forest } from './membranes/forest';
import type { Ifs } from './prusinkiewicz/ifs';
import type { Growth } from './nishida/growth';
import { quantileOf } from './nishida/length-distribution';
import type { Moments } from './nishida/moments';
import type { Recurrence } from './prusinkiewicz/recurrence';
import type { RatioStatistic, Sample } from './nishida/sample';

/** A paragraph, or a table whose first row is its heading. */
export type ReportBlock = string | (string | number)[][];

const roundedOrDash = (value: number | undefined, digits = 4): string =>
  value === undefined ? '–' : formatSignificant(value, digits);

export function momentsReport({
  steps,
  length,
  letters,
  symbols,
  alphabet,
  growthMatrix,
  distribution,
}: Moments): ReportBlock[] {
  const shares = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99];
  const row = (name: string, { mean, variance }: MeanAndVariance): string[] => [
    name,
    ...[mean, variance, Math.sqrt(variance)].map((value) => formatSignificant(value, 9)),
  ];
  const meanSuccessor = (line: number[]): string =>
    line
      .flatMap((count, k) => (count ? [`${count === 1 ? '' : `${formatSignificant(count, 4)} `}${alphabet[k]}`] : []))
      .join(',  ');
  return [
    `Exact moments at step ${steps}.`,
    [
      ['counted', 'mean', 'variance', 'deviation'],
      row('all symbols', length),
      row('letters', letters),
      ...alphabet.map((name) => row(name, symbols[name])),
    ],
    distribution
      ? [
          ['exact share of words', ...shares.map((share) => `${100 * share}%`)],
          ['no longer than', ...shares.map((share) => quantileOf(distribution, share))],
        ]
      : 'The lengths spread too far for their exact law to be listed.',
    'The averaged growth matrix, row by row:',
    [
      ['symbol', 'becomes, on average'],
      ...growthMatrix.map((line, k) => [alphabet[k], meanSuccessor(line) || 'nothing']),
    ],
  ];
}

export function sampleReport({ specimens, steps, backend, length, levels, deepestLevel, note }: Sample): ReportBlock[] {
  const row = (
    level: number,
    { mean, variance, pooled, exact, specimens: count }: RatioStatistic,
  ): (string | number)[] => [
    level,
    formatInteger(count),
    ...[mean, Math.sqrt(variance), pooled, exact].map((value) => roundedOrDash(count ? value : undefined)),
  ];
  const head = ['level', 'specimens', 'mean', 'deviation', 'pooled', 'exact'];
  return [
    `${formatInteger(specimens)} specimens at step ${steps}, derived as one batch on the ${backend.toUpperCase()}${note ? `; ${note}` : ''}.`,
    [
      ['length', 'sample', 'exact'],
      ['mean', formatSignificant(length.mean), roundedOrDash(length.exact?.mean, 6)],
      ['variance', formatSignificant(length.variance), roundedOrDash(length.exact?.variance, 6)],
    ],
    ...(deepestLevel >= levels.length
      ? [`The tables stop at level ${levels.length - 1}, and the specimens branch to level ${deepestLevel}.`]
      : []),
    'Symbols, over those of the main axis. Pooled is the ratio of the totals, which tends to the exact value.',
    [head, ...levels.map(({ level, relativeSize }) => row(level, relativeSize))],
    'Irregularities, over branching points. They depend on order, so there is no exact value.',
    [head, ...levels.map(({ level, irregularity }) => row(level, irregularity))],
    'Double branchings, over branching points.',
    [head, ...levels.map(({ level, doubleBranching }) => row(level, doubleBranching))],
  ];
}

export function growthReport({ stepsPerWeek, levels, goesDeeper }: Growth): ReportBlock[] {
  const compared = levels.filter(({ curve }) => curve[0].paper !== undefined);
  const cell = ({ mean, variance }: MeanAndVariance): string =>
    `${mean.toFixed(2)} ± ${Math.sqrt(variance).toFixed(2)}`;
  return [
    `Symbols on one axis of each level by its own age, as an exact mean and deviation. A week is ${stepsPerWeek} steps.${goesDeeper ? ` Levels past ${levels.length - 1} are left out.` : ''}`,
    [
      [
        'step',
        'weeks',
        ...levels.map(({ level, start }) => `level ${level} (${start})`),
        ...compared.map(({ level }) => `paper, ${level}`),
      ],
      ...levels[0].curve.map(({ weeks }, step) => [
        step,
        weeks.toFixed(1),
        ...levels.map(({ curve }) => cell(curve[step])),
        ...compared.map(({ curve }) => curve[step].paper?.toFixed(2) ?? ''),
      ]),
    ],
  ];
}

export function keyReport({ systems, cases, subpatterns }: Key): ReportBlock[] {
  const describeWord = (word: string): string =>
    word.length > 60 ? `${word.length} symbols long` : word ? `"${word}"` : 'empty';
  return [
    systems === 1
      ? `In the paper's key this system is: ${cases.map(({ description }) => description).join('; ') || 'not described'}.`
      : `The paper's key, checked against all ${formatInteger(systems)} systems.`,
    'Rules are the successors of 000 to 111, with - for any. w(n) is the word at step n, and x(n) its newest side branch.',
    [
      ['table: case', 'rules', 'description', 'systems', 'true of'],
      ...cases.map(({ name, rules, description, codes, exceptions }) => [
        name,
        rules,
        description,
        codes.length,
        exceptions ? codes.length - exceptions.length : '–',
      ]),
    ],
    ...(subpatterns
      ? [
          ...subpatterns.recurrences.map(
            ({ formula, from }) => `Observed from n = ${from}, and not proved: ${formula}`,
          ),
          `Over the last six steps, the start of the word that stays the same is ${describeWord(subpatterns.base)}, and the end that does is ${describeWord(subpatterns.top)}.`,
        ]
      : []),
  ];
}

export function censusReport(census: Census): ReportBlock[] {
  const { derivation, withExponential, paper, correlation } = census;
  const onGpu =
    derivation.gpuMs === undefined
      ? ''
      : `, and ${Math.round(derivation.gpuMs)} ms on ${derivation.adapter}, with ${derivation.identical ? 'identical' : 'DIFFERENT'} words`;
  return [
    [
      ['', 'here', 'paper'],
      ['systems', formatInteger(census.systems), '3,584'],
      ['doubling at every step', census.exponential, '–'],
      ['others past two symbols', census.growing, '–'],
      ['their distinct words', census.distinctWords, '–'],
      ['their distinct shapes', census.distinctShapes, '–'],
      ['longest word', formatInteger(census.longestWord), '–'],
      ['all growing', formatInteger(withExponential.growing), paper.growing],
      ['all shapes', withExponential.shapes, paper.shapes],
    ],
    `The batch took ${Math.round(derivation.cpuMs)} ms on the CPU${onGpu}.`,
    `The paper finds ${paper.classes} classes, the same under every linkage. Here the linkages agree as follows, where 1 is fully and 0 is by chance:`,
    [
      ['adjusted Rand index', 'all orders, standardised', 'orders 0 to 2, by range'],
      ...census.agreement.map(({ linkages, adjustedRandIndex }, k) => [
        linkages.join(' and '),
        adjustedRandIndex.toFixed(2),
        census.stable.agreement[k].adjustedRandIndex.toFixed(2),
      ]),
    ],
    'The last column is the best of 42 choices of features and scaling that were tried, so it flatters.',
    `Counted within each batch of 64 systems there are ${sum(census.batches.map(({ shapes }) => shapes))} shapes and ${sum(census.batches.map(({ words }) => words))} words, with one for each of the ${census.batches.filter(({ doubles }) => doubles).length} batches that double. That the second is the paper's number may be chance. The other batches that grow:`,
    [
      ['divides on', 'branches on', 'growing', 'shapes', 'words'],
      ...census.batches
        .filter(({ doubles, growing }) => growing > 0 && !doubles)
        .map(({ divides, branches, growing, shapes, words }) => [divides, branches, growing, shapes, words]),
    ],
    `The paper finds no correlation between distance in form and the number of rules that differ. Here r = ${correlation.pearson.toFixed(2)}, over ${formatInteger(correlation.pairs)} pairs of systems.`,
  ];
}

export function forestReport({ steps, cap, trees }: Forest): ReportBlock[] {
  return [
    `${formatInteger(trees.length)} distinct tree${trees.length === 1 ? '' : 's'} after ${steps} step${steps === 1 ? '' : 's'}; the cap is ${formatInteger(cap)}.`,
    [['probability', 'tree'], ...trees.map(({ probability, text }) => [formatSignificant(probability), text])],
  ];
}

export function recurrenceReport({
  status,
  system,
  catenative,
  search,
  growthRate,
  lengths,
  note,
}: Recurrence): ReportBlock[] {
  const proved = status === 'proved';
  return [
    ...(system.length > 0 ? [[['recurrence system'], ...system.map((equation) => [equation])]] : []),
    catenative
      ? `Catenative formula, ${proved ? `proved for n ≥ ${catenative.from}` : `observed for n = ${catenative.from} to ${catenative.checkedTo} and not proved`}: ${catenative.formula}`
      : `No catenative formula of up to ${search.terms} terms was found in ${search.steps} steps.`,
    `Growth rate${proved ? '' : ', observed over the last steps'}: ${formatSignificant(growthRate, 9)}`,
    `Lengths: ${lengths.slice(0, 12).join(', ')}${lengths.length > 12 ? ', …' : ''}`,
    ...(note ? [`Note: ${note}.`] : []),
  ];
}

export function ifsReport(ifs: Ifs): ReportBlock[] {
  if (!ifs.converges) return [`There is no IFS; ${ifs.note}.`];
  const { scale, period, dimension, maps } = ifs;
  return [
    `A recurrent IFS of ${maps.length} maps with ${maps.every((map) => map.scale === scale) ? 'scale' : 'scales up to'} ${formatSignificant(scale)}${period > 1 ? `, applied once in ${period} steps` : ''}.`,
    `Dimension ${formatSignificant(dimension, 7)}, provided that its parts do not overlap.`,
    [
      ['map', 'from', 'into', 'scale', 'turn', 'ahead', 'left', 'up'],
      ...maps.map((map, k) => [
        k + 1,
        map.from,
        map.into,
        ...[map.scale, map.angle, ...map.translation].map((value) => formatSignificant(+value.toFixed(9), 5)),
      ]),
    ],
  ];
}

export function distanceReport({ share, frames, evenFrames, discontinuous, finest }: Distance): ReportBlock[] {
  const percent = (value: number): string => `${formatSignificant(100 * value, 3)}%`;
  const stretches = discontinuous.map(({ from, to, change }) => [
    formatSignificant(from),
    formatSignificant(to),
    percent(change),
  ]);
  return [
    `So that no step changes more than ${percent(share)} of the cells, this takes ${formatInteger(frames)} paced frames, or about ${formatInteger(evenFrames)} evenly spaced.`,
    ...(stretches.length > 0
      ? [
          `These stretches are still discontinuous at a grain of 1/${formatInteger(1 / finest)}:`,
          [['from t', 'to t', 'change'], ...stretches],
        ]
      : ['No stretch is discontinuous.']),
  ];
}
