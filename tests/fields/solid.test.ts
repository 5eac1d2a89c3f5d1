import { validateBytes } from 'gltf-validator';
import { describe, expect, test } from 'vitest';
import { whole } from '../../src/core/geometry';
import { verify } from '../../src/analysis/verify';
import { fieldJob } from '../../src/field/job';
import { referenceCells } from '../../src/field/reference';
import { MemorySink } from '../../src/files/write/sink';
import { writeStill } from '../../src/files/write/still';
import { flagBlocks } from '../../src/field/solid/voxels';
import { morph } from '../../src/scene/morph';
import { PRESETS } from '../../src/scene/presets';
import { fieldScene } from '../../src/scene/scene';
import { sceneAt } from '../../src/scene/timeline';
import { BACKENDS, cpu, gpu, preset } from '../support/engines';
import { largestGap, times } from '../support/numbers';
import { engineOn } from '../support/other-gpus';

const V = [0.4, 0.3, 0.25];
const solid = (algebra, formula, settings) =>
  fieldScene({ algebra, formula, v: V, limit: 20, iterations: 8, ...settings });

async function file(engine, scene, format) {
  const sink = new MemorySink();
  await writeStill(engine, scene, format, sink);
  return Buffer.from(sink.bytes);
}

// Each algebra from its own definition, on four plain numbers.
const plus = (...all) => times(4, (k) => all.reduce((total, q) => total + (q[k] ?? 0), 0));
const hamilton = ([a, b, c, d], [e, f, g, h]) => [
  a * e - b * f - c * g - d * h,
  a * f + b * e + c * h - d * g,
  a * g - b * h + c * e + d * f,
  a * h + b * g - c * f + d * e,
];
const segre = ([a, b, c, d], [e, f, g, h]) => [
  a * e - b * f - c * g + d * h,
  a * f + b * e - c * h - d * g,
  a * g - b * h + c * e - d * f,
  a * h + b * g + c * f + d * e,
];
function sine(product, q) {
  let term = q;
  let total = q;
  for (let n = 3; n < 90; n += 2)
    total = plus(total, (term = product(term, product(q, q)).map((part) => -part / (n * (n - 1)))));
  return total;
}
const angles = ([x, y, z]) => [Math.hypot(x, y, z), Math.atan2(y, x), Math.atan2(z, Math.hypot(x, y))];
const point = (r, turn, rise) => [
  r * Math.cos(turn) * Math.cos(rise),
  r * Math.sin(turn) * Math.cos(rise),
  r * Math.sin(rise),
  0,
];
const raised = (q, p) => point(...angles(q).map((part, k) => (k ? part * p : part ** p)));
const triplex = (p, q) => point(...angles(p).map((part, k) => (k ? part + angles(q)[k] : part * angles(q)[k])));
const v = [...V, 0];

function typeAt(start, step) {
  for (let n = 1, q = [...start, 0]; n <= 8; n++) {
    q = step(q, [...start, 0]);
    if (Math.hypot(...q) > 20) return q.slice(0, 3).filter((part) => Math.abs(part) < 20).length >= 2 ? n : -1;
  }
  return 0;
}

describe.each(BACKENDS)('on the %s', (_, engine) => {
  test.each([
    ['quaternion', 'z^3 + v', (q) => plus(hamilton(q, hamilton(q, q)), v)],
    ['quaternion', 'v*z*z + pixel', (q, c) => plus(hamilton(hamilton(v, q), q), c)],
    ['quaternion', 'sin(z) + z^2 + v', (q) => plus(sine(hamilton, q), hamilton(q, q), v)],
    [
      'quaternion',
      'u = conj(z); z = abs(z) < 1 ? u^2 + v : z^4/z',
      (q) => {
        const u = q.map((part, k) => (k ? -part : part));
        return Math.hypot(...q) < 1 ? plus(hamilton(u, u), v) : hamilton(q, hamilton(q, q));
      },
    ],
    ['bicomplex', 'z^3 + v*z + v', (q) => plus(segre(q, segre(q, q)), segre(v, q), v)],
    ['bicomplex', 'sin(z) + z^2 + v', (q) => plus(sine(segre, q), segre(q, q), v)],
    ['triplex', 'z^3 + v', (q) => plus(raised(q, 3), v)],
    [
      'triplex',
      'z^2.5 - 2z + v*z',
      (q) =>
        plus(
          raised(q, 2.5),
          q.map((part) => -2 * part),
          triplex(v, q),
        ),
    ],
  ])('the volume of %s %s is that of a plain loop', async (algebra, formula, step) => {
    const side = 14;
    const bytes = await file(
      engine,
      solid(algebra, formula, { size: [side, side], window: [-1.9, 2.1, -2.05, 1.95] }),
      'npy',
    );
    expect(bytes.toString('latin1', 0, 128)).toContain("'shape': (14, 14, 14)");
    const along = (k) => (4 * (k + 0.5)) / side - 2;
    const wrong = times(side ** 3, (k) => k).filter((k) => {
      const start = [
        0.1 + along(k % side),
        -0.05 - along(Math.floor(k / side) % side),
        along(Math.floor(k / side ** 2)),
      ];
      return bytes.readInt32LE(128 + 4 * k) !== typeAt(start, step);
    });
    expect(wrong.length).toBeLessThanOrEqual(0.001 * side ** 3);
  });

  describe.each(['quaternion', 'bicomplex'])("the middle slice of a %s field is Levin's plane", (algebra) =>
    test.each([1, 6, 20, 22, 30])('in figure %i', async (figure) => {
      const flat = preset(`levin/${figure}`, { size: [72, 72] });
      const { types, steady } = referenceCells(fieldJob(flat, flat.size), { x: 0, y: 0, width: 72, height: 72 });
      const slice = await engine.types(fieldScene({ ...flat, algebra }));
      const wrong = types.filter((type, k) => steady[k] && type !== slice[k]);
      expect(wrong.length).toBeLessThanOrEqual(0.001 * steady.filter(Boolean).length);
    }),
  );

  // Under z² the stem cells are the unit ball. A limit just over 1 makes every other cell type 1, which is peeled.
  const ball = (more) =>
    solid('quaternion', 'z^2', {
      v: [0, 0, 0],
      limit: 1,
      solid: { grid: 48, ...more },
      window: [-1.3, 1.3, -1.3, 1.3],
    });

  test.each([
    [{}, 1],
    [{ cut: 0, cutYaw: 40, cutPitch: 20 }, 0.5],
  ])('the STL of a ball with %j is closed, faces outwards and has its volume', async (more, share) => {
    const bytes = await file(engine, ball(more), 'stl');
    const edges = new Set();
    let volume = 0;
    expect(bytes.length).toBe(84 + 50 * bytes.readUInt32LE(80));
    for (let at = 84; at < bytes.length; at += 50) {
      const [a, b, c] = times(3, (corner) => times(3, (k) => bytes.readFloatLE(at + 12 + 12 * corner + 4 * k)));
      volume +=
        times(3, (k) => a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3])).reduce(
          (x, y) => x + y,
        ) / 6;
      for (const edge of [`${a} ${b}`, `${b} ${c}`, `${c} ${a}`]) edges.add(edge);
    }
    expect(edges.size).toBe(3 * bytes.readUInt32LE(80));
    expect([...edges].every((edge) => edges.has(edge.split(' ').reverse().join(' ')))).toBe(true);
    // The surface lies a quarter of a voxel out, to keep thin fins.
    expect(volume / ((share * 4 * Math.PI) / 3) - 1).toBeGreaterThan(0);
    expect(volume / ((share * 4 * Math.PI) / 3) - 1).toBeLessThan(0.06);
  });

  test('a ball is drawn at its size, and bright towards the sun', async () => {
    const colour = { palette: { colours: ['#808080'], stem: '#808080', background: '#ffffff' } };
    const scene = fieldScene({
      ...ball(),
      size: [130, 130],
      camera: {},
      light: { azimuth: 90, elevation: 10, ground: false },
      colour,
    });
    const pixels = await engine.pixels(scene);
    // The window's own ball fills 92% of the picture, so a unit is 46 pixels.
    const at = (x) => pixels[4 * (65 * 130 + Math.floor(65 + 46 * x))];
    expect([at(-1.06), at(-0.95) < 200, at(1.06), at(0.75) - at(-0.75) > 50]).toEqual([255, true, 255, true]);
  });

  test('a tile is that part of the whole', async () => {
    const scene = preset('solid/geode', { size: [64, 48] });
    const tile = await engine.pixels(scene, { x: 0, y: 21, width: 64, height: 27 });
    expect(largestGap((await engine.pixels(scene)).subarray(4 * 64 * 21), tile)).toBe(0);
  });
});

test.each(PRESETS.map(({ id }) => id).filter((id) => id.startsWith('solid/')))('verify passes %s', async (id) => {
  const { passed, summary } = await verify(gpu, preset(id), [96, 96]);
  expect(passed, summary).toBe(true);
});

test('a GLB passes the Khronos validator', async () => {
  const { issues, info } = await validateBytes(
    new Uint8Array(await file(cpu, solid('triplex', 'z^3 + v', { solid: { grid: 24 } }), 'glb')),
  );
  expect([issues.messages.filter(({ severity }) => severity < 2), info.totalTriangleCount > 100]).toEqual([[], true]);
});

test('orbiting, cutting, lighting and colouring iterate nothing again', async () => {
  const { engine, seen } = await engineOn({ instant: true, hardware: true }, { interactive: true });
  const scene = preset('solid/geode', { size: [400, 300] });
  const fills = () => seen.submits.filter(({ groups }) => groups.fill).length;
  await engine.show(scene, whole(scene.size), () => {});
  const before = fills();
  for (const change of [
    { camera: { ...scene.camera, yaw: 70 }, samples: 1 },
    { solid: { ...scene.solid, cut: 0.4 } },
    { light: { ...scene.light, azimuth: 10 }, colour: { ...scene.colour, offset: 0.5 } },
  ])
    await engine.show({ ...scene, ...change }, whole(scene.size), () => {});
  expect([before > 0, fills()]).toEqual([true, before]);
});

test('a morph starts and ends with its two solids', async () => {
  const ends = ['z^3 + v', 'z^2 + v'].map((formula, k) =>
    solid('triplex', formula, { size: [24, 24], v: [0.3, 0.2, k / 2] }),
  );
  for (const t of [0, 1]) expect(await cpu.types(sceneAt(morph(...ends), t))).toEqual(await cpu.types(ends[t]));
});

test.each([
  [() => cpu.types(solid('triplex', 'sin(z) + v')), /triplex numbers have no sin/],
  [() => cpu.types(solid('triplex', 'z^z')), /triplex numbers have no powers but those with a real exponent/],
  [() => cpu.types(solid('quaternion', 'z^2 + arg(z)')), /quaternion numbers have no arg/],
  [() => solid(undefined, 'z^2 + v'), /a third part of v: only a solid field/],
  [() => solid('triplex', 'z^2', { centre: ['0', '0'], radius: 1 }), /no deep zoom/],
  [() => file(cpu, solid('triplex', 'z^2', { size: [513, 513] }), 'npy'), /513 is over the limit of 512/],
  [() => file(cpu, preset('levin/1'), 'stl'), /only a solid field/],
  [() => morph(preset('levin/1'), preset('solid/geode')), /a flat field cannot morph into a quaternion one/],
])('refusal %#', (work, message) => expect((async () => work())()).rejects.toThrow(message));

test('a block is flagged just when an occupied voxel lies in it or beside it', () => {
  const side = 14;
  const blocks = 4;
  for (const voxel of [
    [3, 4, 6],
    [4, 7, 0],
    [13, 11, 12],
    [5, 6, 8],
  ]) {
    const voxels = new Uint32Array(side ** 3 + blocks ** 3);
    voxels[(voxel[2] * side + voxel[1]) * side + voxel[0]] = 1;
    flagBlocks(voxels, { side, blocks });
    const isNear = (block, axis) => voxel[axis] >= 4 * block - 1 && voxel[axis] <= 4 * block + 4;
    const expected = Array.from({ length: blocks ** 3 }, (_, k) => +[k % 4, (k >> 2) % 4, k >> 4].every(isNear));
    expect([...voxels.subarray(side ** 3)]).toEqual(expected);
  }
});
