// An estimate of a GPU's speed, from which the scheduler works out how long a slice can take at worst. It starts at
// that of the weakest adapter planned for, and is then measured with a probe kernel of known cost. Real work cannot
// measure it, since its cost is only an upper bound: cells may escape early.
// The safety margin is the gap between a slice's time and the two seconds that reset a GPU.
import probe, { STEPS_PER_THREAD } from '../../shaders/gpu/probe.wgsl';
import { groupsFor } from './grid';
import type { LatencyModel } from './latency';
import type { Pipelines } from './pipelines';
import type { Pool } from './pool';
import type { Recorder } from './recorder';

const WEAKEST_STEPS_PER_MS = { hardware: 2.5e6, software: 4e5 };
/** How long a probe would take at the speed known so far. */
const PROBE_MS = 50;
const MAX_PROBES = 2;

/** What a probe needs of its GPU. */
interface ProbeTarget {
  software: boolean;
  latency: LatencyModel;
  pipelines: Pipelines;
  pool: Pool;
  recorder: Recorder;
}

export class Throughput {
  /** A step is one operation of a formula, such as a complex product. */
  stepsPerMs: number;
  private probesLeft = MAX_PROBES;

  constructor(private readonly gpu: ProbeTarget) {
    this.stepsPerMs = WEAKEST_STEPS_PER_MS[gpu.software ? 'software' : 'hardware'];
  }

  get isCalibrated(): boolean {
    return this.probesLeft === 0;
  }

  /** Probes only while the known speed is below what the caller could use, so that small work never waits for it. */
  async calibrate(wantedStepsPerMs: number): Promise<void> {
    const { latency, pipelines, pool, recorder } = this.gpu;
    while (this.stepsPerMs < wantedStepsPerMs && this.probesLeft > 0) {
      const compiling = pipelines.kernel({ label: 'probe', parts: [probe], constants: {} });
      await latency.measure();
      const kernel = await compiling;
      const steps = this.stepsPerMs * PROBE_MS;
      const sink = pool.buffer('probe', 0, GPUBufferUsage.STORAGE);
      recorder.dispatch(kernel, { sink }, groupsFor(steps / STEPS_PER_THREAD));
      recorder.submit();
      pool.release(sink);
      const totalMs = await latency.drain();
      const workMs = totalMs - latency.roundTripMs;
      // Work that is shorter than the round trip's jitter is assumed to be that long, and a larger probe follows.
      const jitterMs = Math.max(totalMs / 16, 1);
      this.stepsPerMs = steps / Math.max(workMs, jitterMs);
      this.probesLeft = workMs < PROBE_MS / 4 ? this.probesLeft - 1 : 0;
    }
  }
}
