import { describe, expect, test } from 'vitest';
import { verifyField } from '../../src/analysis/verify';
import { FUNCTION_NAMES } from '../../src/expression/formula';
import { prepareForScrubbing } from '../../src/field/gpu';
import { fieldJob } from '../../src/field/job';
import { morph } from '../../src/scene/edit';
import { PRESETS } from '../../src/scene/presets';
import { fieldScene } from '../../src/scene/scene';
import { sceneAt } from '../../src/scene/timeline';
import { gpu, gpuAsHardware, preset } from '../support/engines';
import { seeded, times } from '../support/numbers';

async function expectAgreement(scene, side = 96, engine = gpu) {
  for (const backend of ['gpu', 'cpu']) {
    const { figures } = await verifyField(engine, { ...scene, size: [side, side] }, backend);
    expect(figures.steady).toBeGreaterThan(0.3 * figures.cells);
    expect(figures.agreement, backend).toBeGreaterThanOrEqual(0.999);
  }
}

const typed = (formula, settings) => fieldScene({ formula, v: [0.31, 0.43], window: [-3, 3.1, -2.9, 3], ...settings });

function randomFormula(random, depth) {
  const { pick, next } = random;
  if (depth === 0) return pick(['z', 'z', 'z', 'v', 'pixel', (3 * next() + 0.1).toFixed(2)]);
  const part = () => randomFormula(random, depth - 1);
  const unary = FUNCTION_NAMES.filter((name) => name !== 'pow');
  return pick([
    () => `${pick(unary)}(${part()} + 0.3z)`,
    () => `(${part()} ${pick([...'+-*/'])} ${part()})`,
    () => `(${part()} + z)^${pick([2, 3, 7, -1, -2, 0.5, 2.5, 1.37, 'v'])}`,
  ])();
}

describe('the GPU and the fast CPU path agree with the reference on 99.9% of steady cells', () => {
  const fields = PRESETS.filter(({ scene }) => scene.kind === 'field').map(({ id }) => id);
  test.each(fields)('%s', (id) => expectAgreement(sceneAt(preset(id), 0.5)));

  test.each(FUNCTION_NAMES)('with %s', (name) =>
    expectAgreement(typed(`z^2 + ${name}(${name === 'pow' ? 'z, z' : 'z^3'}) + v`)),
  );

  test.each(times(30, (seed) => `z^2/2 + ${randomFormula(seeded(seed), 3)}`))('%s', (formula) =>
    expectAgreement(typed(formula, { iterations: 12 }), 80),
  );

  test.each([
    ['no constant at all', typed('z z', { perturbation: { mode: 'M1', amplitude: 'z' } })],
    ['overflow inside a quotient', typed('z^2 + exp(z^5)/exp(z^5 - 1)')],
    ['a constant pole', typed('z + 1/0')],
    ['the iteration number', typed('z^2 + pixel/n')],
    ['the highest power that needs no guard', typed('z^11.5 + z^11 + v', { limit: 1024, escape: 'either' })],
    ['a huge limit', typed('z^9 + v', { limit: 1e14 })],
    ['escape on either part', typed('z^3 + v', { escape: 'either' })],
    ['escape on both parts', typed('z^3 + v', { escape: 'both', limit: 10, iterations: 10 })],
    ['M2', typed('z w + v', { perturbation: { mode: 'M2', amplitude: '0.1' } })],
    ['an organizer', typed('z^3 + v', { perturbation: { mode: 'M1', amplitude: '0.1/abs(z - 1)' } })],
    ['a morph', sceneAt(morph(preset('levin/11'), preset('levin/20')), 0.4)],
  ])('%s', (_, scene) => expectAgreement(scene));

  test.each(['z^3 + 0.5', 'z^2.5 + 2/z', 'sin(z) + z^2 + 0'])('%s, in the kernel for dragging', async (formula) => {
    await prepareForScrubbing(await gpuAsHardware.device(), fieldJob(typed(formula), [1, 1]));
    await expectAgreement(typed(formula), 96, gpuAsHardware);
  });
});
