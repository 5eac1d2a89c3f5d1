// What a screen shows of a movie, and that the command line agrees with it.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { sceneFrom } from '../../src/apps/cli/options';
import { createMorphogen } from '../../src/apps/library/node';
import { openFile } from '../../src/files/read/open';
import { commandFor } from '../../src/scene/command';
import { linkFragment, sceneFromLink } from '../../src/scene/link';
import { withValue } from '../../src/scene/paths';
import { splitMoment, stillOnShow, withMoment } from '../../src/scene/playback';
import { presetScene } from '../../src/scene/presets';
import { sceneAt, sweep, withTrack } from '../../src/scene/timeline';
import { grammarOf } from '../../src/structure/grammar/notations';
import { inFolder, morphogen } from '../support/command';
import { shellWords } from './shell-words';

const koch = { ...presetScene('curve/koch'), steps: 4 };
const shown = (scene, time) => stillOnShow(scene, time, (own) => grammarOf(own).steps);

describe('holding the last frame', () => {
  const heldStep = (scene) => shown(scene, 0.3).camera.holdStep;

  test('is on unless the scene turns it off, and travels in a link', async () => {
    const following = withValue(koch, 'camera.hold', false);
    expect([koch, withValue(koch, 'camera.hold', true), following].map(heldStep)).toEqual([4, 4, undefined]);
    expect(heldStep(await sceneFromLink(linkFragment(following)))).toBeUndefined();
  });

  test('takes the highest keyed step, unless the scene names a step', () => {
    const shrinking = withTrack(koch, 'steps', sweep(2.5, 1));
    expect([shrinking, withValue(shrinking, 'camera.holdStep', 1)].map(heldStep)).toEqual([3, 1]);
  });

  test('is off on the command line unless the scene turns it on', async () => {
    const rendered = async (scene) => sceneAt(await sceneFrom(linkFragment(scene), {}, true, () => {}), 0.3);
    expect((await rendered(koch)).camera.holdStep).toBeUndefined();
    expect(await rendered(withValue(koch, 'camera.hold', true))).toEqual(shown(koch, 0.3));
  });
});

test.each(
  Object.entries({
    'a growing preset': koch,
    'one that does not hold its frame': withValue(koch, 'camera.hold', false),
    'one that holds another step': withValue(koch, 'camera.holdStep', 2),
    'keyed steps': withTrack(koch, 'steps', sweep(1, 3)),
    'a wind': withValue(koch, 'wind', { strength: 1, phase: 0, direction: 0 }),
    'a zoomed view': { ...koch, centre: ['0.1', '0.2'], radius: 0.01 },
    'a zoomed attractor': { ...presetScene('ifs/fern'), centre: ['0.1', '0.2'], radius: 0.01 },
  }),
)("Share's command renders the moment on show of %s", async (_, scene) => {
  const [, , name, ...words] = shellWords(commandFor(scene, 'x.png', 0.3));
  const flags = { set: words.filter((word, k) => words[k - 1] === '--set') };
  for (const word of words.filter((each) => /^--(?!set)/.test(each))) {
    const [flag, value = true] = word.slice(2).split('=');
    flags[flag] = value;
  }
  const movie = await sceneFrom(name, flags, 'time' in flags, () => {});
  expect(sceneAt(movie, Number(flags.time ?? 0))).toEqual(shown(scene, 0.3));
});

describe("a scene's own moment", () => {
  const pingPong = withTrack(
    koch,
    'steps',
    [0, 4, 0].map((value, k) => ({ t: k / 2, value, ease: 'linear' })),
  );

  test('is, if it names none, where a structure is most grown', () =>
    expect([koch, withTrack(koch, 'steps', sweep(1, 3)), pingPong].map((scene) => splitMoment(scene).time)).toEqual([
      1, 1, 0.5,
    ]));

  test('is left out where nothing would change', () =>
    expect(
      [withMoment(koch, 1), withMoment(presetScene('levin/movie-1'), 0), withMoment(presetScene('levin/3'), 0.4)].map(
        ({ time }) => time,
      ),
    ).toEqual([undefined, undefined, undefined]));

  test.each([
    ['a growing plant', koch, 0.3],
    ['the end of keyed steps', withTrack(koch, 'steps', sweep(1, 3)), 1],
    ['the turn of a ping-pong', pingPong, 0.5],
    ['a morph', presetScene('levin/movie-1'), 0.7],
  ])('of %s is what a screen opens at, and what the command line and the library draw', async (_, given, time) => {
    const scene = { ...given, size: [16, 16] };
    const link = linkFragment(withMoment(scene, time));
    expect(splitMoment(sceneFromLink(link))).toEqual({ scene, time });
    await morphogen('render', link, '--backend', 'cpu', '-o', 'moment.png');
    expect(openFile('moment.png', readFileSync(inFolder('moment.png')))).toEqual(shown(scene, time));
    const library = createMorphogen({ backend: 'cpu' });
    expect(await library.pixels(sceneFromLink(link))).toEqual(await library.pixels(shown(scene, time)));
    await library.close();
  });
});
