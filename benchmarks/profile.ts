// Where the GPU path spends its time, kernel by kernel. Submitting each dispatch by itself adds a little to all of them.
import { CONTEXT_GRAMMAR, STOCHASTIC_GRAMMAR } from '../src/bench/cases';
import { sum } from '../src/core/geometry';
import type { Gpu } from '../src/gpu/gpu';
import { Recorder } from '../src/gpu/recorder';
import { waitIdly } from '../src/node/adapter';
import { nodeEngine } from '../src/node/engine';
import { presetScene } from '../src/scene/presets';
import { structureScene } from '../src/scene/scene';
import type { StructureScene } from '../src/scene/schema';
import { figuresByKind } from './fields';

const engine = nodeEngine('gpu');
const gpu = (await engine.device()) as Gpu;
console.log(`Adapter: ${gpu.label}.\n\n${await figuresByKind(engine)}`);

let spent = new Map<string, number>();

// Each kernel gets a submission of its own, and the time from one's return to the next's.
const { dispatch } = Recorder.prototype;
let returned = Promise.resolve(0);
Recorder.prototype.dispatch = function (pipeline, ...rest) {
  dispatch.call(this, pipeline, ...rest);
  this.submit();
  const [label, sent] = [pipeline.label.replace(/^scan of.*/, 'scan'), performance.now()];
  const done = waitIdly(gpu.device.queue.onSubmittedWorkDone()).then(() => performance.now());
  returned = Promise.all([returned, done]).then(([before, now]) => {
    spent.set(label, (spent.get(label) ?? 0) + now - Math.max(before, sent));
    return now;
  });
};

const plant = (steps: number): StructureScene => ({ ...(presetScene('abop/1.24f') as StructureScene), steps });
const derive = (scene: StructureScene) => () => engine.word(scene, { stepwise: true });
const WORKS = {
  'ABOP 1.24f step 10': derive(plant(10)),
  'Stochastic rules': derive(structureScene({ grammar: STOCHASTIC_GRAMMAR, steps: 10 })),
  'Context rules': derive(structureScene({ grammar: CONTEXT_GRAMMAR, steps: 18 })),
  'ABOP 1.24f step 10 to 1080p': () => engine.pixels({ ...plant(10), size: [1920, 1080], samples: 1 }),
};

for (const [name, work] of Object.entries(WORKS)) {
  // The first run compiles.
  for (let run = 0; run < 2; run++) {
    await engine.forget();
    spent = new Map();
    await work();
    await returned;
  }
  const total = sum(spent.values());
  const shares = [...spent].map(([label, ms]) => `${label} ${Math.round((100 * ms) / total)}%`);
  console.log(`${name}, ${Math.round(total)} ms: ${shares.join(', ')}`);
}
await engine.close();
