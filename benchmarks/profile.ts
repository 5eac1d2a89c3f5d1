// Where the GPU path spends its time, kernel by kernel. Waiting after each dispatch adds a little to all of them.
import { CONTEXT_GRAMMAR, STOCHASTIC_GRAMMAR } from '../src/bench/cases';
import { sum } from '../src/core/geometry';
import { Batch } from '../src/gpu/batch';
import type { Gpu } from '../src/gpu/gpu';
import { nodeEngine } from '../src/node/engine';
import { presetScene } from '../src/scene/presets';
import { structureScene } from '../src/scene/scene';
import type { StructureScene } from '../src/scene/schema';
import { figuresByKind } from './fields';

const engine = nodeEngine('gpu');
const gpu = (await engine.device()) as Gpu;
console.log(`Adapter: ${gpu.label}.\n\n${await figuresByKind(engine)}`);

let spent = new Map<string, number>();
let running: { label: string; batch?: Batch; since: number } = { label: '', since: 0 };

/** Charges the time so far to the kernel that was last asked for. */
async function moveOnTo(label: string): Promise<void> {
  await running.batch?.finish();
  spent.set(running.label, (spent.get(running.label) ?? 0) + performance.now() - running.since);
  running = { label, since: performance.now() };
}

const [kernel, { dispatchGroups }] = [gpu.kernel.bind(gpu), Batch.prototype];
gpu.kernel = (label, source) => moveOnTo(label.replace(/^scan of.*/, 'scan')).then(() => kernel(label, source));
Batch.prototype.dispatchGroups = function (...args) {
  running.batch = this;
  dispatchGroups.apply(this, args);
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
    await moveOnTo('setting up');
    spent = new Map();
    await work();
    await moveOnTo('');
  }
  const total = sum(spent.values());
  const shares = [...spent].map(([label, ms]) => `${label} ${Math.round((100 * ms) / total)}%`);
  console.log(`${name}, ${Math.round(total)} ms: ${shares.join(', ')}`);
}
await engine.close();
