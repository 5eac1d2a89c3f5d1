import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { pingPong } from '../../src/apps/studio/views/timeline/tracks';
import { EASINGS } from '../../src/core/settings';
import { withSetting } from '../../src/scene/edit';
import { checkScene, fieldScene, structureScene } from '../../src/scene/scene';
import { flattened } from '../../src/scene/solid';
import { exposureAt, frameTime, sceneAt, sweep, withKeyframe, withTrack } from '../../src/scene/timeline';
import { storeOf } from '../support/store';

const field = (tracks, timeline = {}, settings = {}) =>
  fieldScene({ formula: 'z^2 + a', ...settings, timeline: { tracks, ...timeline } });
const near = (...numbers) => numbers.map((number) => expect.closeTo(number, 10));
/** Its parameter is the time on its tracks. */
const clock = (timeline) => field({ 'parameters.a': sweep(0, 1) }, timeline);
const clockAt = (scene, t) => sceneAt(scene, t).parameters.a;

test.each([
  ['linear', 2, 6],
  ['smooth', 1.25, 6.75],
  ['in', 0.5, 4.5],
  ['out', 3.5, 7.5],
  ['hold', 0, 0],
])('%s easing is at %d of 8 after a quarter, and at %d after three', (ease, early, late) => {
  const scene = field({
    'parameters.a': [
      { t: 0.2, value: 0, ease },
      { t: 0.6, value: 8, ease: 'smooth' },
    ],
  });
  expect([0, 0.2, 0.3, 0.5, 0.6, 1].map((t) => clockAt(scene, t))).toEqual([0, 0, ...near(early, late), 8, 8]);
});

describe('between keyframes', () => {
  test('each span has its own ends and its own easing', () => {
    const keys = [
      { t: 0, value: 0, ease: 'hold' },
      { t: 0.5, value: 4, ease: 'in' },
      { t: 1, value: 8 },
    ];
    expect([0.25, 0.75].map((t) => clockAt(field({ 'parameters.a': keys }), t))).toEqual([0, 5]);
  });

  test('a tuple moves part by part, and a part moves alone', () => {
    expect(sceneAt(field({ v: sweep([0, 8], [4, 0]) }), 0.25).v).toEqual([1, 6]);
    expect(sceneAt(field({ 'v.1': sweep(0, 8) }, {}, { v: [5, 5] }), 0.25).v).toEqual([5, 2]);
  });

  test('a real parameter becomes complex from an imaginary part of 0', () =>
    expect(clockAt(field({ 'parameters.a': sweep(4, [0, 8]) }), 0.25)).toEqual([3, 2]));

  test('a whole number is rounded to the nearest, and steps are not', () => {
    expect([0.14, 0.16].map((t) => sceneAt(field({ iterations: sweep(10, 20) }), t).iterations)).toEqual([11, 12]);
    const growth = structureScene({ grammar: 'axiom: F', timeline: { tracks: { steps: sweep(0, 3) } } });
    expect(sceneAt(growth, 0.5).steps).toBe(1.5);
  });

  test("the camera's zoom and a radius multiply by equal factors", () => {
    const tracks = { 'camera.zoom': sweep(1, 81), radius: sweep(1e-200, 1e200) };
    const scene = structureScene({ grammar: 'axiom: F', centre: ['0', '0'], radius: 1, timeline: { tracks } });
    const { camera, radius } = sceneAt(scene, 0.25);
    expect([camera.zoom, Math.log10(radius)]).toEqual(near(3, -100));
  });

  test('a window zooms steadily in log scale about a fixed point, in and out', () => {
    const wide = [0, 4, 0, 8];
    const narrow = [0.9999, 1.0003, 1.9998, 2.0006];
    expect(sceneAt(field({ window: sweep(wide, narrow) }), 0.25).window).toEqual(near(0.9, 1.3, 1.8, 2.6));
    expect(sceneAt(field({ window: sweep(narrow, wide) }), 0.75).window).toEqual(near(0.9, 1.3, 1.8, 2.6));
    expect(sceneAt(field({ window: sweep(wide, [4, 8, 0, 8]) }), 0.25).window).toEqual(near(1, 5, 0, 8));
  });

  test('a centre keeps one point still on the screen, and the anchor is the deeper end', () => {
    // The point 1 lies half a radius right of the centre at both ends.
    const tracks = { centre: sweep(['-7', '0'], ['0.5', '0']), radius: sweep(16, 1) };
    const { centre, radius, anchor } = sceneAt(field(tracks, {}, { centre: ['0', '0'], radius: 1 }), 0.5);
    expect([(1 - centre[0]) / radius, radius]).toEqual(near(0.5, 4));
    expect(anchor).toEqual({ centre: ['0.5', '0'], radius: 1 });
  });

  test('at one radius, a centre pans with its easing', () => {
    const centre = [
      { t: 0, value: ['0', '0'], ease: 'in' },
      { t: 1, value: ['16', '32'] },
    ];
    expect(sceneAt(field({ centre }, {}, { centre: ['0', '0'], radius: 1 }), 0.25).centre).toEqual(['1', '2']);
  });
});

describe('pace', () => {
  const pace = [0, 0.1, 1];

  test('spreads its times evenly over the movie', () =>
    expect([0, 0.25, 0.5, 0.75, 1].map((t) => clockAt(clock({ pace }), t))).toEqual(near(0, 0.05, 0.1, 0.55, 1)));

  test('times a deep zoom too', () => {
    const zoom = field({ radius: sweep(1, 1e-10) }, { pace }, { centre: ['0', '0'], radius: 1 });
    expect(sceneAt(zoom, 0.5).radius).toBeCloseTo(0.1, 12);
  });

  test('puts a key that the studio sets at the moment on show', () => {
    const store = storeOf(clock({ pace }));
    store.seek(0.5);
    store.set({ 'parameters.a': 7 });
    expect(store.scene.timeline.tracks['parameters.a'].map(({ t }) => t)).toEqual([0, 0.1, 1]);
    expect(store.get('parameters.a')).toBe(7);
  });
});

describe('the shutter', () => {
  const timesAt = (timeline, t) => exposureAt(clock(timeline), t).map(({ parameters }) => parameters.a);

  test('takes stills at the middles of equal parts of its share of a frame', () =>
    // Frames are 0.1 apart, so it is open from 0.4875 to 0.5125.
    expect(timesAt({ frames: 11, shutter: 0.25 }, 0.5)).toEqual(near(0.490625, 0.496875, 0.503125, 0.509375)));

  test('takes at least two, and none from outside the movie', () =>
    expect(timesAt({ frames: 11, shutter: 0.04 }, 0)).toEqual(near(0, 0.001)));

  test('is timed before the pace', () =>
    expect(timesAt({ frames: 11, shutter: 0.04, pace: [0, 0.5] }, 0.5)).toEqual(near(0.2495, 0.2505)));

  test('takes one still when nothing can blur', () => {
    expect(timesAt({ shutter: 0 }, 0.5)).toEqual([0.5]);
    expect(timesAt({ frames: 1, shutter: 1 }, 0)).toEqual([0]);
    expect(exposureAt(field({}, { shutter: 1 }), 0.5)).toHaveLength(1);
  });
});

test('the first frame is at 0 and the last at 1', () =>
  expect([frameTime(0, 5), frameTime(1, 5), frameTime(4, 5), frameTime(0, 1)]).toEqual([0, 0.25, 1, 0]));

test('a new keyframe goes in order, and one at the same time keeps its easing', () => {
  const scene = field({ limit: [{ t: 0.5, value: 2, ease: 'in' }] });
  expect(withKeyframe(withKeyframe(scene, 'limit', 0.1, 5), 'limit', 0.501, 3).timeline.tracks.limit).toEqual([
    { t: 0.1, value: 5, ease: 'linear' },
    { t: 0.5, value: 3, ease: 'in' },
  ]);
});

test.each([
  ['angle', sweep(0, 1), /no such number/],
  ['parameters', sweep(0, 1), /no such number/],
  ['parameters.ab', sweep(0, 1), /no such number/],
  ['window.0', sweep(0, 1), /no such number/],
  ['v.2', sweep(0, 1), /no such number/],
  ['camera.yaw', sweep(0, 1), /no such number/],
  ['radius', sweep(1, 2), /not given by a centre/],
  ['v', sweep([0, 0, 0], [1, 1, 1]), /expected 2 numbers/],
  ['v', sweep(['0', '0'], ['1', '1']), /without quotes/],
  ['limit', sweep(1, 2).toReversed(), /in order/],
  ['window', sweep([0, 1, 0, 1], [0, 1, 1, 1]), /t = 1 is empty/],
])('a flat field refuses a track for %s', (path, keys, message) =>
  expect(() => checkScene(withTrack(field({}), path, keys))).toThrow(message),
);

test('a solid that is laid flat keeps the tracks that a flat field can have', () => {
  const tracks = Object.fromEntries(
    ['v.0', 'v.2', 'limit', 'solid.cut', 'camera.yaw', 'light.sun'].map((path) => [path, sweep(1, 2)]),
  );
  const flat = checkScene(flattened(field(tracks, {}, { algebra: 'triplex' })));
  expect(Object.keys(flat.timeline.tracks)).toEqual(['v.0', 'limit']);
});

test('setting one part of a keyed tuple holds that part, and lets the other move', () => {
  const moving = withTrack(fieldScene({ formula: 'z^2 + v' }), 'v', sweep([0, 0], [1, 2]));
  expect(sceneAt(withSetting(moving, 'v.0', 7), 0.5).v).toEqual([7, 1]);
});

test.each([120, 1800, 100_000])('in a movie of %i frames, each frame can have a key of its own', (frames) => {
  const middle = Math.floor(frames / 2);
  const keyed = [middle, middle + 1, middle].reduce(
    (scene, frame, k) => withKeyframe(scene, 'limit', frameTime(frame, frames), 10 + k),
    field({}, { frames }),
  );
  expect(keyed.timeline.tracks.limit.map(({ value }) => value)).toEqual([12, 11]);
});

describe('ping-pong', () => {
  test('holds each value on the way back for as long as on the way there', () => {
    const keys = [0.7, 0.2, 1.1].map((value, k) => ({ t: k / 2, value, ease: 'hold' }));
    const both = checkScene(pingPong(field({ 'parameters.a': keys })));
    expect([1, 3, 5, 7].map((k) => clockAt(both, k / 8))).toEqual([0.7, 0.2, 0.2, 0.7]);
  });

  test('plays any keys and any pace forwards and then backwards', () => {
    const key = fc.record({
      tenths: fc.nat(10),
      value: fc.integer({ min: -9, max: 9 }),
      ease: fc.constantFrom(...EASINGS),
    });
    const tracks = fc.uniqueArray(key, { selector: ({ tenths }) => tenths, minLength: 1 });
    const property = fc.property(tracks, fc.boolean(), fc.nat(99), (given, isPaced, hundredths) => {
      const keys = given.map(({ tenths, ...rest }) => ({ ...rest, t: tenths / 10 })).sort((a, b) => a.t - b.t);
      const movie = field({ 'parameters.a': keys }, isPaced ? { pace: [0, 0.13, 1] } : {});
      const both = checkScene(pingPong(movie));
      const t = (hundredths + 0.37) / 100;
      expect([clockAt(both, t / 2), clockAt(both, 1 - t / 2)]).toEqual(near(clockAt(movie, t), clockAt(movie, t)));
    });
    fc.assert(property, { seed: 24, numRuns: 300 });
  });
});
