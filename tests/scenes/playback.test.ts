// What a screen shows of a movie, and that the command line agrees with it.
import { describe, expect, test } from 'vitest';
import { sceneFrom } from '../../src/apps/cli/options';
import { commandFor } from '../../src/scene/command';
import { linkFragment, sceneFromLink } from '../../src/scene/link';
import { withValue } from '../../src/scene/paths';
import { stillOnShow } from '../../src/scene/playback';
import { presetScene } from '../../src/scene/presets';
import { sceneAt, sweep, withTrack } from '../../src/scene/timeline';
import { grammarOf } from '../../src/structure/grammar/notations';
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
