// The Analyze dialog, with a tab for each analysis that applies to the scene.
import * as Plot from '@observablehq/plot';
import { attractorOf, attractorPixels } from '../../../analysis/prusinkiewicz/attractor';
import { analyzeDistance } from '../../../analysis/levin/distance';
import { analyzeForest, treeScene } from '../../../analysis/membranes/forest';
import { analyzeIfs } from '../../../analysis/prusinkiewicz/ifs';
import { analyzeMoments } from '../../../analysis/nishida/moments';
import { analyzeRecurrence, networkAsDot, type DataFlowNetwork } from '../../../analysis/prusinkiewicz/recurrence';
import * as reports from '../../../analysis/reports';
import { analyzeSample, type Sample } from '../../../analysis/nishida/sample';
import { formatSignificant } from '../../../core/text';
import { networkAsSvg } from '../../../files/write/diagram';
import { withValue } from '../../../scene/paths';
import type { StructureScene } from '../../../scene/schema';
import { isAnimated, sceneAt } from '../../../scene/timeline';
import { box, button, copyToClipboard, element, labelled, numberInput, numberOf, paintCanvas, text } from '../dom';
import { toast } from '../notices';
import type { Studio } from '../studio';
import { censusTab } from './atlas';
import { openDialog, contentReplacer, addTabs, type ContentBuilder } from './dialog';
import { growthTab } from './growth';
import { keyTab } from './hogeweg-key';
import { analysesFor, LESSONS } from './lessons';
import { ACCENT, reportElements, INK, plot, saveSvgButton, WARM } from './plots';
import { thumbnail, tile } from './tiles';

/** Puts a number input above an analysis, and runs the analysis again when it changes. */
function withNumberInput(label: string, start: number, fill: (value: number) => ContentBuilder): ContentBuilder {
  return (body, signal) => {
    const holder = element('div');
    const refill = contentReplacer(holder, signal);
    const input = numberInput(start, () => refill((...args) => fill(numberOf(input))(...args)));
    body.append(box('row', labelled(label, input)), holder);
    refill(fill(start));
  };
}

function networkFigure(network: DataFlowNetwork, caption: string): HTMLElement {
  const svg = new DOMParser().parseFromString(networkAsSvg(network), 'image/svg+xml').documentElement;
  return element(
    'figure',
    {},
    element('figcaption', {}, caption),
    svg,
    element(
      'div',
      {},
      button('Copy as DOT', () => copyToClipboard(networkAsDot(network), 'DOT'), 'plain'),
      saveSvgButton(svg, 'network'),
    ),
  );
}

function momentsTab(scene: StructureScene): ContentBuilder {
  return (body) => {
    const result = analyzeMoments(scene);
    const history = result.history.map(({ mean, variance }, step) => ({
      step,
      mean,
      low: Math.max(0, mean - Math.sqrt(variance)),
      high: mean + Math.sqrt(variance),
    }));
    const counts = Object.entries(result.symbols).map(([symbol, { mean, variance }]) => ({
      symbol,
      mean,
      deviation: Math.sqrt(variance),
    }));
    const cells = result.growthMatrix.flatMap((row, from) =>
      row.flatMap((count, to) => (count ? [{ from: result.alphabet[from], to: result.alphabet[to], count }] : [])),
    );
    const y = { tickFormat: '~s', label: 'symbols' };
    const plots = [
      plot('Length: mean and one deviation', {
        y,
        marks: [
          Plot.areaY(history, { x: 'step', y1: 'low', y2: 'high', fill: ACCENT, fillOpacity: 0.2 }),
          Plot.lineY(history, { x: 'step', y: 'mean', stroke: ACCENT }),
        ],
      }),
      plot('Each symbol: mean and one deviation', {
        y,
        x: { type: 'band' },
        marks: [
          Plot.barY(counts, { x: 'symbol', y: 'mean', fill: ACCENT }),
          Plot.ruleX(counts, {
            x: 'symbol',
            y1: (d) => Math.max(0, d.mean - d.deviation),
            y2: (d) => d.mean + d.deviation,
          }),
        ],
      }),
      plot('The averaged growth matrix', {
        height: 380,
        x: { type: 'band', domain: result.alphabet },
        y: { type: 'band', domain: result.alphabet },
        color: { scheme: 'YlGnBu', zero: true, legend: true, label: 'mean count' },
        marks: [Plot.cell(cells, { x: 'to', y: 'from', fill: 'count', title: 'count' })],
      }),
    ];
    const { least = 0, probabilities = [] } = result.distribution ?? {};
    const distributionMark = Plot.ruleX(probabilities, {
      x: (_, k) => least + k,
      y: (chance) => chance,
      stroke: ACCENT,
    });
    if (probabilities.length > 1)
      plots.push(
        plot('The exact law of the length', {
          x: { label: 'symbols' },
          y: { label: 'probability' },
          marks: [distributionMark],
        }),
      );
    body.append(box('pair', ...plots), ...reportElements(reports.momentsReport(result)));
  };
}

function levelPlot(
  { levels }: Sample,
  name: 'relativeSize' | 'irregularity' | 'doubleBranching',
  title: string,
): HTMLElement {
  const rows = levels
    .map(({ level, [name]: statistic }) => ({ level, ...statistic, deviation: Math.sqrt(statistic.variance) }))
    .filter(({ specimens }) => specimens > 0);
  const marks = [
    Plot.ruleX(rows, {
      x: 'level',
      y1: (d) => Math.max(0, d.mean - d.deviation),
      y2: (d) => d.mean + d.deviation,
      stroke: ACCENT,
    }),
    Plot.dot(rows, { x: 'level', y: 'mean', fill: ACCENT, r: 4 }),
    Plot.tickY(rows, { x: 'level', y: 'exact', stroke: WARM, strokeWidth: 2, inset: 12 }),
  ];
  return plot(title, { x: { type: 'band', label: 'branching level' }, y: { zero: true, label: null }, marks });
}

function sampleTab({ engine }: Studio, scene: StructureScene): ContentBuilder {
  return withNumberInput('Specimens', 2000, (specimens) => async (body, signal) => {
    const result = await analyzeSample(engine, scene, specimens, signal);
    const specimenLengths = result.histogram.flatMap(([length, count]) => new Array<number>(count).fill(length));
    const bars = Plot.rectY(specimenLengths, { ...Plot.binX({ y: 'count' }, { thresholds: 30 }), fill: ACCENT });
    const lengths = plot('Length of the word', {
      x: { label: 'symbols' },
      y: { label: 'specimens' },
      marks: [bars, Plot.ruleX([result.length.exact?.mean], { stroke: WARM, strokeWidth: 2 })],
    });
    const levels = [
      levelPlot(result, 'relativeSize', 'Symbols, over the main axis'),
      levelPlot(result, 'irregularity', 'Irregularities a branching point'),
      levelPlot(result, 'doubleBranching', 'Double branchings a branching point'),
    ];
    body.append(
      text('Blue is the sample, with one deviation each way. Orange is exact.', 'faint'),
      box('pair', lengths, ...levels),
      ...reportElements(reports.sampleReport(result)),
    );
  });
}

function recurrenceTab(scene: StructureScene): ContentBuilder {
  return async (body) => {
    const result = await analyzeRecurrence(scene);
    const points = result.lengths.flatMap((length, step) => (length > 0 ? [{ step, length }] : []));
    const lengthPlot = plot('Length of the word', {
      y: { type: 'log' },
      marks: [Plot.lineY(points, { x: 'step', y: 'length', stroke: ACCENT, marker: 'dot' })],
    });
    body.append(...reportElements(reports.recurrenceReport(result)));
    body.append(
      box(
        'pair',
        result.network && networkFigure(result.network, 'The data-flow network. Numbers are places in the successor.'),
        lengthPlot,
      ),
    );
  };
}

function ifsTab(studio: Studio, scene: StructureScene): ContentBuilder {
  return async (body, signal) => {
    const result = analyzeIfs(scene);
    if (result.converges) {
      const framed: StructureScene = {
        ...scene,
        size: [520, 520],
        camera: { ...scene.camera, zoom: 1, pan: [0, 0] },
        colour: { ...scene.colour, by: 'part' },
      };
      const attractor = paintCanvas(
        element('canvas'),
        attractorPixels(framed, attractorOf(result, 60_000)),
        framed.size,
      );
      const figure = (picture: HTMLElement, caption: string): HTMLElement =>
        element('figure', {}, element('figcaption', {}, caption), picture);
      const drawing = await thumbnail(studio, framed, 520, signal);
      body.append(
        box(
          'pair',
          figure(attractor, 'The attractor, from the maps alone'),
          figure(drawing, "The turtle's drawing, by its parts"),
          networkFigure(result.controlGraph, 'The control graph. Numbers are maps.'),
        ),
      );
    }
    body.append(...reportElements(reports.ifsReport(result)));
  };
}

function forestTab(studio: Studio, scene: StructureScene, close: () => void): ContentBuilder {
  return withNumberInput('Steps', 2, (steps) => (body, signal) => {
    const result = analyzeForest({ ...scene, steps });
    const tiles = result.trees.slice(0, 256).map(({ probability, text: tree }) =>
      tile(
        studio,
        () => treeScene(scene, tree),
        `p = ${formatSignificant(probability, 4)}`,
        '',
        signal,
        () => studio.open(treeScene(scene, tree)).then(close),
      ),
    );
    const [summary, table] = reportElements(reports.forestReport(result));
    body.append(
      summary,
      result.trees.length > tiles.length ? text('The 256 likeliest are drawn.', 'faint') : '',
      box('tiles', ...tiles),
      table,
    );
  });
}

function distanceTab(studio: Studio): ContentBuilder {
  const { store, engine } = studio;
  const choose = button('Morph into…', async () => (await import('./gallery')).chooseMorph(studio), 'primary');
  if (!isAnimated(store.scene))
    return (body) =>
      body.append(
        text(
          'The distance between two forms is the number of frames that a smooth morph between them needs. Choose the second form, then come back here.',
        ),
        box('row', choose),
      );
  return withNumberInput('Most change in one step, %', 5, (percent) => async (body, signal) => {
    const result = await analyzeDistance(engine, store.scene, percent / 100, signal);
    const marks = [
      Plot.areaY(result.change, { x: 't', y: 'share', fill: ACCENT, fillOpacity: 0.25 }),
      Plot.lineY(result.change, { x: 't', y: 'share', stroke: ACCENT }),
      Plot.ruleX(result.discontinuous, { x: 'from', stroke: WARM }),
      Plot.dot(result.pace, { x: (t) => t, y: 0, r: 1.5, fill: INK }),
    ];
    const pace = (times: number[] | undefined, message: string) => () => {
      store.commit(withValue(store.scene, 'timeline.pace', times));
      toast(message);
    };
    body.append(
      plot('Cells that change in a 64th of the movie. Dots are the paced frames, and orange is discontinuous.', {
        width: 900,
        x: { domain: [0, 1] },
        y: { percent: true, label: '%' },
        marks,
      }),
      ...reportElements(reports.distanceReport(result)),
      box(
        'row',
        button('Spend frames where the form changes', pace(result.pace, 'The movie is paced.'), 'primary'),
        button('Space frames evenly', pace(undefined, 'Frames are evenly spaced.'), 'plain'),
      ),
    );
  });
}

export function show(studio: Studio): void {
  const { store } = studio;
  const view = openDialog('Analyze');
  // The census opens other systems while the dialog stays up, so each tab takes the scene when it is chosen.
  const structure = (): StructureScene => sceneAt(store.scene as StructureScene, 1);
  const tabs: Record<string, () => ContentBuilder> = {
    Distance: () => distanceTab(studio),
    Census: () => censusTab(studio, view.close),
    Key: () => keyTab(studio, view.close),
    Forest: () => forestTab(studio, structure(), view.close),
    Recurrence: () => recurrenceTab(structure()),
    IFS: () => ifsTab(studio, structure()),
    Moments: () => momentsTab(structure()),
    Sample: () => sampleTab(studio, structure()),
    Growth: () => growthTab(structure()),
  };
  const applicable = (): string[] => (store.scene.kind === 'field' ? ['Distance'] : analysesFor(structure()));
  const names = applicable();
  if (names.length === 0) return view.body.append(text("None of the papers' analyses applies to this scene."));
  const withLesson =
    (name: string): ContentBuilder =>
    (body, signal) => {
      body.append(element('h3', {}, LESSONS[name].source), text(LESSONS[name].lesson));
      return applicable().includes(name)
        ? tabs[name]()(body, signal)
        : body.append(text('This does not apply to the scene that is open now.'));
    };
  addTabs(view, Object.fromEntries(names.map((name) => [name, withLesson(name)])));
}
