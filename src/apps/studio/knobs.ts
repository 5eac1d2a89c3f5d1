// The numbers of a scene that sliders, keyframes and sweeps can all work on.
import { LIMITS } from '../../core/limits';
import { parametersOf } from '../../field/formula';
import type { Path } from '../../scene/paths';
import type { Studio } from './studio';

export interface Knob {
  path: Path;
  label: string;
  group: 'Form' | 'Rule' | 'View' | 'Colour' | 'Solid' | 'Light';
  value: () => number;
  /** The reach of its slider, and what may be typed. */
  range: [number, number];
  limits: [number, number];
  step?: number;
}

const ANY: [number, number] = [-LIMITS.magnitude, LIMITS.magnitude];

export function knobsOf({ store, grammars }: Studio): Knob[] {
  const { scene } = store;
  const knob = (
    group: Knob['group'],
    label: string,
    path: Path,
    range: (value: number) => number[],
    extra: Partial<Knob> & { otherwise?: () => number } = {},
  ): Knob => {
    // A complex parameter shows its real part.
    const value = (): number => Number([store.get(path) ?? extra.otherwise?.()].flat()[0]);
    return { group, label, path, value, range: range(value()) as [number, number], limits: ANY, ...extra };
  };
  const about = (least: number) => (value: number) =>
    [-1, 1].map((side) => Math.round(value) + side * Math.max(least, Math.ceil(Math.abs(value))));
  const upTo = (low: number, least: number) => (value: number) => [low, Math.max(least, Math.ceil(2 * value))];
  const offset = knob('Colour', 'offset', 'colour.offset', () => [0, 1], { limits: [-1e4, 1e4] });
  const seed = (group: Knob['group'], otherwise?: () => number): Knob =>
    knob(group, 'seed', 'seed', upTo(0, 100), { step: 1, limits: [0, 2 ** 32 - 1], otherwise });

  const within = (group: Knob['group'], label: string, path: Path, limits: [number, number], reach = limits[1]): Knob =>
    knob(group, label, path, () => [limits[0], reach], { limits, otherwise: () => 0 });
  const angle = (group: Knob['group'], label: string, path: Path, most = 180): Knob =>
    knob(group, label, path, () => [-most, most], { step: 0.1 });
  const camera = (): Knob[] => [
    angle('View', 'yaw', 'camera.yaw'),
    angle('View', 'pitch', 'camera.pitch', 90),
    knob('View', 'zoom', 'camera.zoom', upTo(0.25, 4), { limits: [0.05, 1000] }),
    within('View', 'perspective', 'camera.fov', [0, 120], 90),
  ];
  const light = scene.light
    ? [
        angle('Light', 'azimuth', 'light.azimuth'),
        within('Light', 'elevation', 'light.elevation', [5, 90]),
        within('Light', 'sun', 'light.sun', [0, 10], 3),
        within('Light', 'sky', 'light.sky', [0, 10], 3),
        within('Light', 'softness', 'light.softness', [0, 20]),
      ]
    : [];

  if (scene.kind === 'field') {
    const solid = (): Knob[] => [
      knob('Solid', 'peel', 'solid.peel', upTo(0, 8), { step: 1, limits: [0, LIMITS.iterations] }),
      knob('Solid', 'cut', 'solid.cut', () => [-reach, reach], { otherwise: () => (scene.solid?.section ? 0 : reach) }),
      angle('Solid', 'cut yaw', 'solid.cutYaw'),
      angle('Solid', 'cut pitch', 'solid.cutPitch', 90),
      ...camera(),
      ...light,
    ];
    const reach = (scene.window[1] - scene.window[0]) / 2;
    return [
      ...scene.v.map((_, k) => knob('Form', `v ${['real', 'imaginary', 'depth'][k]}`, `v.${k as 0 | 1 | 2}`, about(3))),
      ...(scene.algebra ? solid() : []),
      ...parametersOf(scene).map((name) =>
        knob('Form', name, `parameters.${name}${Array.isArray(scene.parameters[name]) ? '.0' : ''}`, about(2), {
          otherwise: () => 1,
        }),
      ),
      ...(scene.blend ? [knob('Form', 'morph', 'blend.amount', () => [0, 1])] : []),
      knob('Form', 'limit', 'limit', upTo(1, 200), { limits: [1e-3, LIMITS.magnitude] }),
      knob('Form', 'iterations', 'iterations', upTo(1, 100), { step: 1, limits: [1, LIMITS.iterations] }),
      knob('View', 'rotation', 'rotation', () => [-180, 180], { step: 0.1, limits: [-1e6, 1e6], otherwise: () => 0 }),
      seed('Rule'),
      offset,
      knob('Colour', 'period', 'colour.period', upTo(1, 32), { limits: [0.1, 1e6] }),
    ];
  }
  const grammar = (): ReturnType<NonNullable<typeof grammars>['grammarOf']> | undefined =>
    store.scene.kind === 'structure' ? grammars?.grammarOf(store.scene) : undefined;
  const fromText = (name: 'steps' | 'angle' | 'seed') => (): number => grammar()?.[name] ?? 0;
  const defineRange = (name: string) => (value: number) =>
    name === 'spiral' ? [0, 360] : value === 0 ? [-1, 1] : [Math.min(0, 2 * value), Math.max(0, 2 * value)];
  return [
    knob('Form', 'steps', 'steps', (value) => [0, Math.ceil(Math.max(value * 1.25, value + 3))], {
      step: 1,
      limits: [0, LIMITS.steps],
      otherwise: fromText('steps'),
    }),
    knob('Form', scene.notation === 'hogeweg' ? 'spread' : 'angle', 'angle', (value) => [0, value >= 180 ? 360 : 180], {
      step: 0.1,
      otherwise: fromText('angle'),
    }),
    seed('Form', fromText('seed')),
    ...Object.keys(grammar()?.defines ?? {})
      .slice(0, 60)
      .map((name) =>
        knob('Form', name, `defines.${name}`, defineRange(name), { otherwise: () => grammar()?.defines[name] ?? 0 }),
      ),
    ...camera(),
    ...light,
    within('Light', 'wind', 'wind.strength', [0, 4]),
    ...(scene.wind
      ? [angle('Light', 'wind direction', 'wind.direction'), knob('Light', 'wind phase', 'wind.phase', () => [0, 1])]
      : []),
    knob('View', 'line width', 'line.width', upTo(0.1, 5), { limits: [0.01, 100] }),
    offset,
  ];
}
