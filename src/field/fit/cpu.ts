// Scores candidates; the twin of shaders/field/fit/score.wgsl.
import { ITERATIONS, PACKED, SETTLED } from './genes';

/** The sum of the terms so far, and a power of z. */
const work = new Float64Array(4);

function raise(x: number, y: number, power: number): void {
  let re = x;
  let im = y;
  if (power >= 1 && power <= 16 && power === (power | 0)) {
    for (let k = 1; k < power; k++) {
      const next = re * x - im * y;
      im = re * y + im * x;
      re = next;
    }
  } else {
    const size = Math.exp(Math.min(0.5 * power * Math.log(x * x + y * y + 1e-30), 40));
    const angle = power * Math.atan2(y, x);
    re = size * Math.cos(angle);
    im = size * Math.sin(angle);
  }
  work[2] = re;
  work[3] = im;
}

function addTerm(numbers: Float32Array, at: number, zx: number, zy: number): void {
  const kind = numbers[at];
  if (kind === 0) return;
  raise(zx, zy, numbers[at + 1]);
  let x = work[2];
  let y = work[3];
  if (kind === 3 || kind === 4) {
    const size = 0.5 * Math.log(x * x + y * y + 1e-30);
    const angle = Math.atan2(y, x);
    x = kind === 3 ? size : work[2] * size - work[3] * angle;
    y = kind === 3 ? angle : work[2] * angle + work[3] * size;
  }
  if (kind === 2 || kind === 4) {
    const size = Math.exp(Math.min(x, 40));
    x = size * Math.cos(y);
    y = size * Math.sin(y);
  } else if (kind >= 5) {
    const grown = Math.exp(Math.max(-20, Math.min(kind >= 7 ? -y : x, 20)));
    const cosine = 0.5 * Math.cos(kind >= 7 ? x : y);
    const sine = 0.5 * Math.sin(kind >= 7 ? x : y);
    const evenX = cosine * (grown + 1 / grown);
    const evenY = sine * (grown - 1 / grown);
    const oddX = cosine * (grown - 1 / grown);
    const oddY = sine * (grown + 1 / grown);
    const size = Math.max(evenX * evenX + evenY * evenY, 1e-12);
    const re = kind === 9 ? (oddX * evenX + oddY * evenY) / size : oddX;
    const im = kind === 9 ? (oddY * evenX - oddX * evenY) / size : oddY;
    x = kind === 6 || kind === 8 ? evenX : kind === 5 ? re : im;
    y = kind === 6 || kind === 8 ? evenY : kind === 5 ? im : -re;
  }
  work[0] += x * numbers[at + 2];
  work[1] += y * numbers[at + 2];
}

function isInk(numbers: Float32Array, at: number, points: Float32Array, point: number): boolean {
  let x = numbers[at + 10] + numbers[at + 12] * points[point] - numbers[at + 13] * points[point + 1];
  let y = numbers[at + 11] + numbers[at + 12] * points[point + 1] + numbers[at + 13] * points[point];
  const limit = numbers[at + 14];
  for (let n = 0; n < ITERATIONS; n++) {
    work[0] = numbers[at + 8];
    work[1] = numbers[at + 9];
    addTerm(numbers, at, x, y);
    addTerm(numbers, at + 4, x, y);
    if (work[0] * work[0] + work[1] * work[1] > limit * limit)
      return Math.min(Math.abs(work[0]), Math.abs(work[1])) < limit;
    if ((work[0] - x) ** 2 + (work[1] - y) ** 2 < SETTLED) break;
    x = work[0];
    y = work[1];
  }
  return true;
}

/** For each candidate, the points that it inks and the sum of the picture over them. */
export function sumsOnCpu(candidates: Float32Array, points: Float32Array): Float32Array {
  const sums = new Float32Array((2 * candidates.length) / PACKED);
  for (let index = 0; 2 * index < sums.length; index++) {
    for (let point = 0; point < points.length; point += 4) {
      if (!isInk(candidates, PACKED * index, points, point)) continue;
      sums[2 * index]++;
      sums[2 * index + 1] += points[point + 2];
    }
  }
  return sums;
}
