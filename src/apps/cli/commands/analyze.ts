// The `analyze` command. Each analysis is imported when it is asked for, so that the others cost no time at start-up.
import { requireStructure } from '../../../analysis/applicability';
import * as reports from '../../../analysis/reports';
import { InputError } from '../../../core/errors';
import { paste, whole, type Size } from '../../../core/geometry';
import { writePng } from '../../../files/write/png';
import type { Scene } from '../../../scene/schema';
import { sceneAt } from '../../../scene/timeline';
import { formatOf, writeText, writeAtomically } from '../../../hosts/node/output';
import { numberIn } from '../../../scene/values';
import { print, printJson, printReport } from '../print';
import type { Flags } from '../flags';
import { withSession, type Session } from '../session';

interface AnalysisOutput {
  /** What `--json` prints. */
  result: unknown;
  report: reports.ReportBlock[];
  /** What `--dot` prints, if the analysis has a graph. */
  dot?: string;
}

interface AnalysisRequest {
  session: Session;
  flags: Flags;
  /** Whether the command line names a scene. */
  hasScene: boolean;
  loadScene: () => Promise<Scene>;
}

const MAX_DRAWN_TREES = 256;

function writePicture(path: string, size: Size, pixels: Uint8Array): Promise<void> {
  return writeAtomically(path, (sink) => writePng(sink, size, [pixels]));
}

async function drawForest({ engine, notify }: Session, scenes: Scene[], path: string): Promise<void> {
  if (scenes.length > MAX_DRAWN_TREES) notify(`the picture shows the ${MAX_DRAWN_TREES} likeliest trees`);
  const shown = scenes.slice(0, MAX_DRAWN_TREES);
  const columns = Math.min(shown.length, Math.ceil(Math.sqrt(2 * shown.length)));
  const side = 200;
  const size: Size = [columns * side, Math.ceil(shown.length / columns) * side];
  const sheet = whole(size);
  const pixels = new Uint8Array(4 * sheet.width * sheet.height);
  for (const [k, scene] of shown.entries()) {
    const cell = { x: (k % columns) * side, y: Math.floor(k / columns) * side, width: side, height: side };
    paste(pixels, sheet, await engine.pixels({ ...scene, size: [side, side] }), cell);
  }
  await writePicture(path, size, pixels);
}

const ANALYSES: Record<string, (request: AnalysisRequest) => Promise<AnalysisOutput>> = {
  async moments({ loadScene }) {
    const { analyzeMoments } = await import('../../../analysis/nishida/moments');
    const result = analyzeMoments(await loadScene());
    return { result, report: reports.momentsReport(result) };
  },
  async sample({ session: { engine }, loadScene, flags: { specimens = '10000' } }) {
    const { analyzeSample } = await import('../../../analysis/nishida/sample');
    const result = await analyzeSample(engine, await loadScene(), numberIn('--specimens', specimens));
    return { result, report: reports.sampleReport(result) };
  },
  async census({ session: { engine } }) {
    const { analyzeCensus } = await import('../../../analysis/hogeweg/census');
    const result = await analyzeCensus(engine);
    if (result.derivation.identical === false) process.exitCode = 1;
    return { result, report: reports.censusReport(result) };
  },
  async key({ session: { engine }, loadScene, hasScene }) {
    const { analyzeKey } = await import('../../../analysis/hogeweg/key');
    const result = await analyzeKey(engine, hasScene ? await loadScene() : undefined);
    return { result, report: reports.keyReport(result) };
  },
  async growth({ loadScene }) {
    const { analyzeGrowth } = await import('../../../analysis/nishida/growth');
    const result = analyzeGrowth(await loadScene());
    return { result, report: reports.growthReport(result) };
  },
  async forest({ session, loadScene, flags: { output } }) {
    const { analyzeForest, treeScene } = await import('../../../analysis/membranes/forest');
    const scene = requireStructure(await loadScene(), 'forest');
    const result = analyzeForest(scene);
    if (output)
      await drawForest(
        session,
        result.trees.slice(0, MAX_DRAWN_TREES + 1).map(({ text }) => treeScene(scene, text)),
        output,
      );
    return { result, report: reports.forestReport(result) };
  },
  async recurrence({ loadScene, flags: { output } }) {
    const { analyzeRecurrence, networkAsDot } = await import('../../../analysis/prusinkiewicz/recurrence');
    const result = await analyzeRecurrence(await loadScene());
    if (output && !result.network)
      throw new InputError('only a deterministic context-free system has a network to draw');
    if (output && result.network)
      await writeText(output, (await import('../../../files/write/diagram')).networkAsSvg(result.network));
    const dot = result.network && networkAsDot(result.network);
    return { result: { ...result, dot }, report: reports.recurrenceReport(result), dot };
  },
  async ifs({ loadScene, flags: { output } }) {
    const [{ analyzeIfs }, { networkAsDot }] = await Promise.all([
      import('../../../analysis/prusinkiewicz/ifs'),
      import('../../../analysis/prusinkiewicz/recurrence'),
    ]);
    const scene = requireStructure(await loadScene(), 'ifs');
    const result = analyzeIfs(scene);
    if (output && !result.converges) throw new InputError(`there is no attractor to draw, because ${result.note}`);
    if (output && result.converges) {
      const { attractorOf, attractorPixels } = await import('../../../analysis/prusinkiewicz/attractor');
      await writePicture(output, scene.size, attractorPixels(scene, attractorOf(result)));
    }
    return {
      result,
      report: reports.ifsReport(result),
      dot: result.converges ? networkAsDot(result.controlGraph) : undefined,
    };
  },
  async distance({ session: { engine }, loadScene, flags: { share = '0.05' } }) {
    const { analyzeDistance } = await import('../../../analysis/levin/distance');
    const result = await analyzeDistance(engine, await loadScene(), numberIn('--share', share));
    const highest = Math.max(...result.change.map((step) => step.share), 1e-9);
    const sparkline = result.change.map((step) => '▁▂▃▄▅▆▇█'[Math.round((7 * step.share) / highest)]).join('');
    return {
      result,
      report: [
        ...reports.distanceReport(result),
        `Change from t = 0 to 1, at most ${Math.round(100 * highest)}% in a 64th:\n${sparkline}`,
      ],
    };
  },
};

const PICTURE_FORMATS: Record<string, string> = { forest: 'png', ifs: 'png', recurrence: 'svg' };

export async function analyze(kind: string, name: string | undefined, flags: Flags): Promise<void> {
  if (flags.output !== undefined && !(kind in PICTURE_FORMATS && formatOf(flags.output, [PICTURE_FORMATS[kind]]))) {
    throw new InputError(
      kind in PICTURE_FORMATS
        ? `${flags.output}: ${kind} draws a .${PICTURE_FORMATS[kind]}`
        : `${kind} draws no picture here; the studio plots it`,
    );
  }
  if (kind === 'census' && (name ?? flags.steps) !== undefined)
    throw new InputError('census takes no scene or steps: it runs all 3,584 systems for 25 steps');
  await withSession(flags, async (session) => {
    // Distance measures the whole timeline. The other analyses read its last frame.
    const loadScene = async (): Promise<Scene> =>
      kind === 'distance' ? session.scene(name) : sceneAt(await session.scene(name), 1);
    const { result, report, dot } = await ANALYSES[kind]({ session, flags, hasScene: name !== undefined, loadScene });
    if (flags.dot && !dot) throw new InputError(`this ${kind} has no network to print as DOT`);
    if (flags.json) await printJson(result);
    else await (flags.dot && dot ? print(dot) : printReport(report));
  });
}
