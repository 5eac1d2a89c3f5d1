// Where the GPU path spends its time, kernel by kernel. Submitting each by itself adds a little to all of them.
import { CONTEXT_GRAMMAR, STOCHASTIC_GRAMMAR } from '../src/apps/bench/cases';
import { sum, whole } from '../src/core/geometry';
import type { Gpu } from '../src/gpu/gpu';
import { Recorder } from '../src/gpu/recorder';
import { waitIdly } from '../src/hosts/node/adapter';
import { nodeEngine } from '../src/hosts/node/engine';
import { presetScene } from '../src/scene/presets';
import { structureScene } from '../src/scene/scene';
import type { StructureScene } from '../src/scene/schema';
import { figuresByKind } from './fields';

const [only = ''] = process.argv.slice(2);
const engine = nodeEngine('gpu');
const gpu = (await engine.device.gpu()) as Gpu;
console.log(`Adapter: ${gpu.label}.\n`);
if ('figures'.includes(only)) console.log(await figuresByKind(engine));

let spent = new Map<string, number>();
let running = '';
let returned = Promise.resolve(0);

// A kernel is charged the time from the return of the one before it to its own.
const { bind, submit } = Recorder.prototype;
Recorder.prototype.submit = function () {
  submit.call(this);
  const label = running;
  const sent = performance.now();
  const done = waitIdly(gpu.device.queue.onSubmittedWorkDone()).then(() => performance.now());
  returned = Promise.all([returned, done]).then(([before, now]) => {
    spent.set(label, (spent.get(label) ?? 0) + Math.max(0, now - Math.max(before, sent)));
    return now;
  });
};
Recorder.prototype.bind = function (pipeline, bindings) {
  this.submit();
  running = pipeline.label.replace(/^scan of.*/, 'scan');
  return bind.call(this, pipeline, bindings);
};

const plant = (steps: number): StructureScene => ({ ...(presetScene('abop/1.24f') as StructureScene), steps });
const afresh = (work: () => Promise<unknown>) => () => engine.forget().then(work);
const derive = (scene: StructureScene): (() => Promise<unknown>) =>
  afresh(() => engine.word(scene, { stepwise: true }));
const oak = (shrink: number): StructureScene => ({
  ...(presetScene('plant/oak') as StructureScene),
  defines: { shrink },
  size: [448, 280],
  samples: 1,
});
const WORKS: Record<string, (run: number) => Promise<unknown>> = {
  'ABOP 1.24f step 10': derive(plant(10)),
  'Stochastic rules': derive(structureScene({ grammar: STOCHASTIC_GRAMMAR, steps: 10 })),
  'Context rules': derive(structureScene({ grammar: CONTEXT_GRAMMAR, steps: 18 })),
  'ABOP 1.24f step 10 to 1080p': afresh(() =>
    engine.pixels({ ...plant(10), size: [1920, 1080], samples: 1, method: 'word' }),
  ),
  ...Object.fromEntries(
    [22, 6].map((figure) => [
      `Edges of figure ${figure} at 1080p`,
      () => engine.pixels({ ...presetScene(`levin/${figure}`), size: [1920, 1080] }),
    ]),
  ),
  'A dragged frame of the oak': (run) => engine.show(oak(0.8 + run / 1000), whole([448, 280]), () => {}),
};

for (const [name, work] of Object.entries(WORKS).filter(([own]) => own.includes(only))) {
  // The first runs compile, and learn the sizes.
  for (let run = 0; run < 3; run++) {
    spent = new Map();
    await work(run);
    await returned;
  }
  const total = sum(spent.values());
  const shares = [...spent].map(([label, ms]) => `${label} ${Math.round((100 * ms) / total)}%`);
  console.log(`${name}, ${Math.round(total)} ms: ${shares.join(', ')}`);
}
await engine.close();
