// What light, tropism and solid fields cost beside their plainer kin.
import { whole, type Size } from '../src/core/geometry';
import type { Engine } from '../src/engine/engine';
import { nodeEngine } from '../src/hosts/node/engine';
import { withValue } from '../src/scene/paths';
import { presetScene } from '../src/scene/presets';
import { structureScene } from '../src/scene/scene';
import type { Scene, StructureScene } from '../src/scene/schema';
import { extentOf } from '../src/structure/turtle/geometry';
import { check, race, type Ratio } from './measure';

const SCREEN: Size = [1920, 1080];

async function bending(engine: Engine): Promise<Ratio> {
  const tree = (more: string, level: string): StructureScene =>
    structureScene({ grammar: `axiom: A\nangle: 25\n${more}\nA -> F[&${level}A]/(100)[^${level}A]`, steps: 20 });
  const plain = tree('', '/');
  const bent = tree('tropism: 0 -1 0 0.1', '$');
  for (const [name, scene] of [
    ['tropism', tree('tropism: 0 -1 0 0.1', '/')],
    ['tropism and $', bent],
  ] as const) {
    const { geometry } = await engine.drawing(scene);
    const reference = await engine.drawing(scene, { backend: 'cpu' });
    const gaps = geometry.ends
      .map((value, k) => Math.abs(value - reference.geometry.ends[k]) / extentOf(geometry.measure))
      .sort();
    const over = gaps.filter((gap) => gap > 1e-4).length / gaps.length;
    console.log(
      `With ${name}: ${over.toExponential(0)} of coordinates are over 1e-4 off, and the worst ${gaps.at(-1)?.toExponential(0)}.`,
    );
    // Near the upright, which way is level turns on the last digits of the heading.
    check(over <= (scene === bent ? 1e-3 : 0), `the turtle with ${name}`);
  }
  // A new angle traces the same word again.
  let angle = 25;
  const [baselineMs, oursMs] = await race(
    [plain, bent].map((scene) => () => engine.drawing({ ...scene, angle: (angle += 0.01) })),
    3,
  );
  return {
    work: 'a million segments with tropism and $, GPU path',
    baseline: 'without',
    baselineMs,
    oursMs,
    target: 1 / 3,
  };
}

export async function staging(engine: Engine): Promise<Ratio[]> {
  const lit = { ...presetScene('plant/oak'), size: SCREEN };
  const ratios = [await bending(engine)];
  for (const backend of ['gpu', 'cpu'] as const) {
    const [plainOne, litOne] = [0, 1].map(() => nodeEngine(backend));
    const pairs: [Engine, Scene][] = [
      [plainOne, { ...lit, light: undefined }],
      [litOne, lit],
    ];
    let yaw = 0;
    const orbit = (own: Engine, scene: Scene) => () =>
      own.show(withValue({ ...scene, samples: 1 }, 'camera.yaw', (yaw += 3)), whole(SCREEN), () => {});
    const cases = {
      'a lit oak at 1080p': [
        1 / 3,
        pairs.map(
          ([own, scene]) =>
            () =>
              own.forget().then(() => own.pixels(scene)),
        ),
      ],
      'the same, orbited': [1 / 1.5, pairs.map((pair) => orbit(...pair))],
    } as const;
    for (const [work, [target, works]] of Object.entries(cases)) {
      const [baselineMs, oursMs] = await race([...works], 3);
      ratios.push({ work: `${work}, ${backend.toUpperCase()} path`, baseline: 'unlit', baselineMs, oursMs, target });
    }
    await Promise.all([plainOne.close(), litOne.close()]);
  }
  return ratios;
}
