// What typing and sliders do to a document: the text, the sliders and the keyframes always say the same.
import { describe, expect, test } from 'vitest';
import { readyToBeSolid } from '../../src/apps/studio/ready-solid';
import { shownValue } from '../../src/scene/knobs';
import { moved } from '../../src/scene/navigation';
import { presetScene } from '../../src/scene/presets';
import { fieldScene, structureScene } from '../../src/scene/scene';
import { unzoomed } from '../../src/scene/structure-navigation';
import { seeded, times } from '../support/numbers';
import { storeOf } from '../support/store';

const GRAMMAR = 'define turn = 20\naxiom: F\nangle: 25\nsteps: 2\nF -> F[+(turn)F]F';
const KEYS = [
  { t: 0, value: 10, ease: 'linear' },
  { t: 1, value: 50, ease: 'linear' },
];
const keyed = () => storeOf(structureScene({ grammar: GRAMMAR, timeline: { tracks: { 'defines.turn': KEYS } } }));
const tracksOf = (store) => store.scene.timeline?.tracks ?? {};

describe('keyframes of a define', () => {
  test('follow it when it is renamed, letter by letter and through text that cannot be read', () => {
    const store = keyed();
    for (const name of ['tur', '', 'b', 'bend']) store.type(GRAMMAR.replace('turn', name));
    store.type(GRAMMAR.replaceAll('turn', 'bend'));
    expect([tracksOf(store), store.notes]).toEqual([{ 'defines.bend': KEYS }, []]);
  });

  test('are shelved with a word when it is deleted, and come back with its name', () => {
    const store = keyed();
    store.type('axiom: F\nangle: 25\nsteps: 2\nF -> F[+F]F');
    expect([tracksOf(store), store.notes]).toEqual([{}, [expect.stringContaining('no longer has turn')]]);
    store.type(GRAMMAR);
    expect([tracksOf(store), store.document.present.shelved]).toEqual([{ 'defines.turn': KEYS }, undefined]);
  });

  test('get a key at the moment on show when its number is edited in the text', () => {
    const store = keyed();
    store.seek(0.5);
    store.type(GRAMMAR.replace('= 20', '= 33'));
    expect(tracksOf(store)['defines.turn'].map(({ t, value }) => [t, value])).toEqual([
      [0, 10],
      [0.5, 33],
      [1, 50],
    ]);
  });
});

/** Backspaces over the first `old` in the text, and types `replacement` there, with a pause after every key. */
function retype(store, old, replacement, at = store.text.indexOf(old)) {
  const [before, after] = [store.text.slice(0, at), store.text.slice(at + old.length)];
  const texts = [
    ...times(old.length, (k) => old.slice(0, -1 - k)),
    ...times(replacement.length, (k) => replacement.slice(0, k + 1)),
  ];
  for (const text of texts) {
    store.type(before + text + after);
    store.settle();
  }
}

describe('the texts that typing passes through leave no trace', () => {
  test.each([0.5, 1])('on keyframes, when a line is backspaced over and typed again at %f', (time) => {
    const store = keyed();
    store.seek(time);
    retype(store, 'define turn = 20', 'define turn = 20');
    expect([store.text, tracksOf(store)]).toEqual([GRAMMAR, { 'defines.turn': KEYS }]);
  });

  test('on keyframes, even if the moment changes while the line is gone', () => {
    const store = keyed();
    retype(store, 'define turn = 20', '');
    expect(tracksOf(store)).toEqual({ 'defines.turn': KEYS });
    store.seek(0.5);
    retype(store, '', 'define turn = 20');
    expect([store.text, tracksOf(store)]).toEqual([GRAMMAR, { 'defines.turn': KEYS }]);
  });

  test('but typing somewhere else, or at another moment, is another edit', () => {
    const store = keyed();
    store.seek(0.25);
    retype(store, '20', '31');
    store.seek(0.75);
    retype(store, '31', '20');
    retype(store, 'steps: 2', 'steps: 3');
    expect(tracksOf(store)['defines.turn'].map(({ value }) => value)).toEqual([10, 31, 20, 50]);
  });

  test('and a slider that is moved between two keystrokes keeps its value', () => {
    const store = storeOf(fieldScene({ formula: 'z^3 + v' }));
    store.type('z^3 + v + 1');
    store.set({ limit: 7 });
    store.type('z^3 + v + 12');
    expect(store.scene.limit).toBe(7);
  });

  const animated = () =>
    storeOf(
      fieldScene({
        formula: 'z^3 + a + k*v',
        parameters: { a: 2, k: 3 },
        timeline: { tracks: { 'parameters.a': KEYS } },
      }),
    );

  test("so a formula's parameters take their values and keyframes to their new names", () => {
    const store = animated();
    retype(store, 'a', 'b2');
    retype(store, 'k', 'q');
    expect([store.scene.parameters, tracksOf(store)]).toEqual([{ b2: 2, q: 3 }, { 'parameters.b2': KEYS }]);
  });

  test('where they stay as the typing goes on, also if the name is used twice', () => {
    const store = storeOf({ ...animated().scene, formula: 'z^3 + a*z + a' });
    retype(store, 'a', 'b');
    retype(store, 'a', 'b + g');
    expect([store.text, store.scene.parameters.b, tracksOf(store)]).toEqual([
      'z^3 + b*z + b + g',
      2,
      { 'parameters.b': KEYS },
    ]);
  });

  test.each([
    ['grammar', keyed],
    ['formula', animated],
  ])('wherever a piece of a %s is backspaced over and typed again', (_, open) => {
    const { below, pick } = seeded(5);
    for (let run = 0; run < 150; run++) {
      const store = open();
      store.seek(pick([0, 0.5, 1]));
      const { text, scene } = store;
      const at = below(text.length);
      const piece = text.slice(at, at + 1 + below(20));
      retype(store, piece, piece, at);
      expect(store.scene, JSON.stringify([piece, at])).toEqual(scene);
    }
  });

  test('and a parameter that gives way to a function keeps them under its own name, with a word', () => {
    const store = animated();
    retype(store, 'a', 'sin(z)');
    expect([store.scene.parameters, tracksOf(store)]).toEqual([{ a: 2, k: 3 }, { 'parameters.a': KEYS }]);
    expect(store.notes).toContainEqual(expect.stringContaining('no longer has a'));
  });
});

describe('a slider and the text', () => {
  test('a slider writes its number into its own line, and touches nothing else', () => {
    const grammar = '# angle: 25\ndefine  turn=20\naxiom: F\nangle:   25\nF -> F[+(turn)F]F';
    const store = storeOf(structureScene({ grammar }));
    store.set({ angle: 31.5, 'defines.turn': -4 });
    store.settle();
    expect(store.text).toBe(grammar.replace('=20', '=-4').replace('   25', '   31.5'));
    expect([store.scene.angle, store.scene.defines]).toEqual([undefined, {}]);
  });

  test('a slider leaves an expression as it was typed, and a draft too', () => {
    const store = storeOf(structureScene({ grammar: GRAMMAR.replace('= 20', '= 40/2') }));
    const { text } = store;
    store.set({ 'defines.turn': 7 });
    store.settle();
    expect([store.text, store.scene.defines]).toEqual([text, { turn: 7 }]);
    store.type(`${text}[`);
    store.set({ angle: 80 });
    store.settle();
    expect(store.text).toBe(`${text}[`);
  });

  test("a number that is typed takes over from its slider, and other edits leave the slider's alone", () => {
    const store = storeOf(structureScene({ grammar: GRAMMAR, angle: 70, defines: { turn: 5 } }));
    store.type(`${GRAMMAR}F`);
    expect(['angle', 'defines.turn'].map((path) => shownValue(store, path))).toEqual([70, 5]);
    store.type(`${GRAMMAR}F`.replace('25', '90'));
    expect(['angle', 'defines.turn'].map((path) => shownValue(store, path))).toEqual([90, 5]);
  });

  test('a draft is taken up once another setting makes it readable', () => {
    const store = storeOf(presetScene('solid/geode'));
    store.commit({ ...store.scene, algebra: 'triplex' });
    store.type('z^3 + v + sin(z)');
    expect(store.draft).toBe('z^3 + v + sin(z)');
    store.commit({ ...store.scene, algebra: 'quaternion' });
    expect([store.draft, store.scene.formula]).toEqual([undefined, 'z^3 + v + sin(z)']);
  });
});

describe('a zoomed structure', () => {
  /** A line along x, of length 3 to the power of its steps, zoomed into at its far end. */
  const zoomed = () => {
    const store = storeOf(structureScene({ grammar: 'axiom: -(90)F\nangle: 60\nsteps: 5\nF -> F+F--F+F' }));
    store.commit({ ...store.scene, centre: ['243', '0'], radius: 27, stepsBeforeZoom: 5 }, 'picture');
    return store;
  };

  test('shows the same part after a change of steps', () => {
    const store = zoomed();
    store.set({ steps: 7 });
    expect(Number(store.scene.centre[0]) / 3 ** 7).toBeCloseTo(1, 2);
    expect(store.scene.radius / 3 ** 7).toBeCloseTo(1 / 9, 3);
    expect(unzoomed(store.scene).steps).toBe(7);
  });

  test('is shown whole when its rules change', () => {
    const store = zoomed();
    store.type(store.text.replace('F+F--F+F', 'F+F-F-F+F'));
    expect([store.scene.centre, store.scene.radius, store.scene.steps]).toEqual([undefined, undefined, undefined]);
  });

  test('gives back the steps that zooming added', () => {
    const { scene } = zoomed();
    const closer = moved({ scene, time: 1, size: [600, 400], addsDetail: true }, [300, 200], [300, 200], 100);
    expect([closer.steps > 5, unzoomed(closer).steps]).toEqual([true, undefined]);
  });
});

test('a zoom that is too deep for a solid gives way to the whole form, with a word', () => {
  const deep = fieldScene({ formula: 'z^3 + v', centre: ['0.5', '0'], radius: 1e-20, escape: 'both' });
  const { flat, changes } = readyToBeSolid(deep, [-2, 2, -2, 2]);
  expect([flat.centre, flat.window, flat.escape]).toEqual([undefined, [-2, 2, -2, 2], 'modulus']);
  expect(changes).toEqual([expect.stringContaining('too deep'), expect.stringContaining('modulus')]);
});

test('undo goes back past the opening of a scene, and redo forward again', () => {
  const store = storeOf(presetScene('pickover/1'));
  store.commit({ ...store.scene, limit: 3 });
  store.adopt({ ...store.scene, v: [1, 1] });
  store.commit({ ...store.scene, limit: 4 });
  const walk = (direction) =>
    [1, 2, 3].map(() => (store.stepHistory(direction), `${store.scene.v} ${store.scene.limit}`));
  expect(walk('back')).toEqual(['1,1 3', '0.5,0 3', '0.5,0 10']);
  expect(walk('forward')).toEqual(['0.5,0 3', '1,1 3', '1,1 4']);
});
