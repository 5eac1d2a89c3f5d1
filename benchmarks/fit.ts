// How often `fit` finds a random biomorph again from its black-and-white picture.
import { fit } from '../src/analysis/levin/fit/fit';
import { range, sum, type Size } from '../src/core/geometry';
import { draw, uniform } from '../src/core/random';
import { nodeEngine } from '../src/hosts/node/engine';
import { fieldScene } from '../src/scene/scene';
import type { FieldScene } from '../src/scene/schema';

const SIZE: Size = [256, 256];
const POWERS = ['z^2', 'z^3', 'z^4', 'z^5', 'z^6', 'z^7', 'z^3.5'];
const OTHERS = ['z^2', 'z^3', 'sin(z)', 'cos(z)', 'exp(z)', 'sinh(z)', 'cosh(z)', 'z^z'];

function randomBiomorph(seed: number): FieldScene {
  const [a, b, re, im, limit, radius, x, y, moved] = range(9).map((k) => uniform(draw(seed, k)));
  const reach = 1.5 + 2.5 * radius;
  const [cx, cy] = [x, y].map((part) => (moved < 0.3 ? 0.4 * reach * (part - 0.5) : 0));
  return fieldScene({
    formula: `${POWERS[Math.floor(a * POWERS.length)]} + ${OTHERS[Math.floor(b * OTHERS.length)]} + v`,
    v: [2.4 * re - 1.2, 2.4 * im - 1.2],
    limit: 10 * 10 ** limit,
    window: [cx - reach, cx + reach, cy - reach, cy + reach],
    size: SIZE,
  });
}

const [first = 1000, count = 20, seconds = 60] = process.argv.slice(2).map(Number);
const engine = nodeEngine('auto');
const scores: number[] = [];
for (const seed of range(count).map((k) => first + k)) {
  const scene = randomBiomorph(seed);
  const types = await engine.types(scene);
  const data = Uint8Array.from(range(4 * types.length), (k) => (k % 4 === 3 || types[k >> 2] < 0 ? 255 : 0));
  const {
    matches,
    seconds: spent,
    evaluations,
  } = await fit(engine, { width: SIZE[0], height: SIZE[1], data }, { seconds });
  scores.push(matches[0].correlation);
  console.log(
    `${seed}: ${scene.formula} → ${matches[0].scene.formula}, ${matches[0].correlation.toFixed(3)} in ${Math.round(spent)} s, ${evaluations} candidates`,
  );
}
console.log(
  `${sum(scores.map((score) => +(score >= 0.85)))} of ${count} reach 0.85. The least is ${Math.min(...scores).toFixed(3)}.`,
);
await engine.close();
