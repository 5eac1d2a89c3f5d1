// The cell inspector: plots the orbit of the cell under the pointer, in f64 or, in a deep zoom, in arbitrary precision.
import * as Plot from '@observablehq/plot';
import { InputError } from '../../../core/errors';
import { clamp } from '../../../core/geometry';
import { formatSignificant } from '../../../core/text';
import { isPole, toPair } from '../../../field/arithmetic';
import type { DirectResult } from '../../../field/deep/direct';
import { goesDeep } from '../../../field/depth';
import { cellAt, fieldJob, offsetOf, type FieldJob } from '../../../field/job';
import { cellFollower } from '../../../field/reference';
import { byId, element, text } from '../dom';
import { runReportingErrors } from '../notices';
import type { Studio } from '../studio';
import { toggleCard } from './dialog';
import { ACCENT, INK, plot, WARM } from './plots';

const MAX_ORBIT_POINTS = 200;

function describeFate(type: number, step: number, metPole: boolean, job: FieldJob): string {
  if (type === 0)
    return `A stem cell: it has not ${job.formula.until ? 'stopped' : 'escaped'} after ${job.iterations} steps.`;
  const ends = job.formula.until ? 'passes its until: test' : 'escapes';
  if (type > 0)
    return `Type ${step}: it ${ends} at step ${step}${job.plotTest ? ', with one product still under the limit' : ''}.`;
  return `Background: it ${metPole ? 'meets a pole' : `${ends} with both products over the limit`} at step ${step}.`;
}

function iterateInF64(job: FieldJob, [column, row]: number[]): DirectResult {
  const orbit: DirectResult['orbit'] = [];
  let metPole = false;
  let steps = 0;
  const type = cellFollower(job)(column, row, (z, n) => {
    steps = n;
    metPole ||= isPole(z);
    if (!metPole && orbit.length <= MAX_ORBIT_POINTS) orbit.push(toPair(z));
    return z;
  });
  return { type: metPole ? undefined : type, steps, orbit };
}

function drawOrbit(overlay: HTMLCanvasElement, job: FieldJob, orbit: number[][]): void {
  Object.assign(overlay, { width: innerWidth * devicePixelRatio, height: innerHeight * devicePixelRatio });
  const context = overlay.getContext('2d') as CanvasRenderingContext2D;
  context.scale(devicePixelRatio, devicePixelRatio);
  const path = new Path2D();
  for (const z of orbit) {
    const offset = cellAt(
      job,
      z.map((value, axis) => value - job.centre[axis]),
    ).map((value, axis) => value + 0.5 - job.grid[axis] / 2);
    // A point far off the screen is pulled in along its own direction, to keep the canvas's coordinates small.
    const shrink = clamp(1e4 / Math.hypot(...offset), 0, 1);
    const [x, y] = offset.map((value, axis) => value * shrink + job.grid[axis] / 2);
    path.lineTo(x, y);
    path.moveTo(x + 3, y);
    path.arc(x, y, 3, 0, 2 * Math.PI);
    path.moveTo(x, y);
  }
  // A white halo keeps the line visible on any colour.
  Object.assign(context, { strokeStyle: '#fff', lineWidth: 3.5 }).stroke(path);
  Object.assign(context, { strokeStyle: INK, lineWidth: 1.3 }).stroke(path);
}

export function show({ store, engine }: Studio): void {
  if (store.scene.kind !== 'field') throw new InputError('only a field has cells to inspect');
  if (store.scene.algebra) throw new InputError('the inspector follows orbits in the plane, and this field is solid');
  const card = toggleCard('Cell');
  if (!card) return;
  const { body, signal, close } = card;
  const stage = byId('stage');
  const overlay = element('canvas', { className: 'overlay' });
  let pointer = store.frameSize().map((side) => side / 2);
  let isQueued = false;
  let lastUpdate = Promise.resolve();

  const update = async (): Promise<void> => {
    const scene = store.still;
    if (scene.kind !== 'field' || scene.algebra) return close();
    if (store.fault) return body.replaceChildren(text('The scene has a fault to repair first.', 'faint'));
    const job = fieldJob(scene, store.frameSize());
    const cell = pointer.map((coordinate) => coordinate - 0.5);
    const [column, row] = cell;
    const isDeep = goesDeep(scene, 'cpu');
    const { type, steps, orbit } = isDeep
      ? (await engine.workers.run('followDirectly', [job, [cell], MAX_ORBIT_POINTS], signal))[0]
      : iterateInF64(job, cell);
    const firstStep = isDeep ? Math.max(0, steps + 1 - orbit.length) : 0;
    // At depth the orbit leaves the screen with its first step.
    drawOrbit(overlay, job, isDeep ? [] : orbit);
    const line = (component: number, stroke: string): Plot.Markish =>
      Plot.lineY(orbit, {
        x: (_, n) => firstStep + n,
        y: (z) => clamp(z[component], -1e12, 1e12),
        stroke,
        marker: orbit.length < 40 && 'dot',
      });
    const marks = [
      Plot.ruleY([-job.limit, job.limit], { strokeDasharray: '3 3', strokeOpacity: 0.5 }),
      line(0, ACCENT),
      line(1, WARM),
    ];
    const ticks = [-job.limit, 0, job.limit];
    const products = plot('Gene products: real in blue, imaginary in orange', {
      width: 280,
      height: 180,
      marginLeft: 40,
      x: { label: 'step', tickFormat: (n: number) => (Number.isInteger(n) ? n : '') },
      y: { type: 'symlog', ticks, tickFormat: (value: number) => formatSignificant(value, 3) },
      marks,
    });
    const [x, y] = isDeep ? offsetOf(job, column, row) : (orbit[0] ?? [NaN, NaN]);
    body.replaceChildren(
      text(
        `At ${formatSignificant(x, 5)} ${y < 0 ? '−' : '+'} ${formatSignificant(Math.abs(y), 5)}i${isDeep ? ' from the centre' : ''}`,
        'faint',
      ),
      text(describeFate(type ?? -1, steps, type === undefined, job), 'fate'),
      products,
    );
  };
  const scheduleUpdate = (): void => {
    if (isQueued) return;
    isQueued = true;
    // Updates run one at a time, and each takes the pointer's latest position.
    lastUpdate = lastUpdate
      .then(() => new Promise(requestAnimationFrame))
      .then(() => {
        isQueued = false;
        return signal.aborted ? undefined : runReportingErrors(update);
      });
  };
  const trackPointer = ({ clientX, clientY }: PointerEvent): void => {
    pointer = [clientX, clientY];
    scheduleUpdate();
  };
  stage.addEventListener('pointermove', trackPointer, { signal });
  stage.addEventListener('pointerdown', trackPointer, { signal });
  store.on('change', scheduleUpdate, signal);
  stage.append(overlay);
  stage.classList.add('inspecting');
  signal.addEventListener('abort', () => {
    overlay.remove();
    stage.classList.remove('inspecting');
  });
  scheduleUpdate();
}
