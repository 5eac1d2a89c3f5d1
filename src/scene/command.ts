// Writes the command line that renders a scene.
import { quoteForShell } from '../core/markup';
import { grammarOf } from '../structure/grammar/notations';
import { SETTING_FLAGS } from './flags';
import { linkFragment } from './link';
import { valueAt } from './paths';
import { playbackOf } from './playback';
import { PRESETS, presetScene } from './presets';
import { fieldScene } from './scene';
import type { Scene, StructureScene } from './schema';
import { isAnimated } from './timeline';

/** These have no effect on the picture. */
const CAPTIONS = /^(title|note|\$schema)$/;
/** These are not written as flags, so a scene that changes one travels as a link. */
const LINK_ONLY = /^(timeline|blend|view|files|verbatim|notation|digits|anchor|colour\.palette\.)/;

function leafPaths(value: unknown, path: string[] = []): string[] {
  if (typeof value !== 'object' || !value || Array.isArray(value)) return [path.join('.')];
  return Object.entries(value).flatMap(([key, inner]) => leafPaths(inner, [...path, key]));
}

/** Readable flags that turn a preset or a bare formula into this scene, if there are any. */
function asFlags(scene: Scene): string[] | undefined {
  const source = scene.kind === 'field' ? 'formula' : 'grammar';
  const preset = PRESETS.find(
    (known) => known.scene.title === scene.title && valueAt(known.scene as Scene, source) === valueAt(scene, source),
  );
  if (!preset && scene.kind !== 'field') return undefined;
  const base = preset ? presetScene(preset.id) : fieldScene({ formula: valueAt(scene, source) as string });
  const words = [preset?.id ?? `--formula=${valueAt(scene, source)}`];
  for (const path of new Set([...leafPaths(scene), ...leafPaths(base)])) {
    const value = valueAt(scene, path);
    if (CAPTIONS.test(path) || JSON.stringify(value) === JSON.stringify(valueAt(base, path))) continue;
    if (value === undefined || LINK_ONLY.test(path) || path in (scene.timeline?.tracks ?? {})) return undefined;
    words.push(
      ...(Object.hasOwn(SETTING_FLAGS, path)
        ? [`--${path}=${[value].flat().join(path === 'size' ? 'x' : ',')}`]
        : ['--set', `${path}=${[value].flat().join()}`]),
    );
  }
  // Control characters could act on a terminal as they are pasted, quoted or not.
  return words.some((word) => /\p{Cc}/u.test(word)) ? undefined : words;
}

/** What flags cannot say travels as a link. */
const sceneWords = (scene: Scene): string[] => asFlags(scene) ?? [linkFragment(scene)];

/** The words for the picture that a screen shows at a time. The command line's defaults differ in two ways. */
function momentWords(scene: Scene, time: number): string[] {
  const at = `--time=${time}`;
  if (scene.kind !== 'structure') return [...sceneWords(scene), at];
  const movie = playbackOf(scene, () => grammarOf(scene).steps) as StructureScene;
  if (!isAnimated(movie)) return sceneWords(scene);
  // Left to itself, the command line would zoom to the centre.
  if (scene.centre) return [...sceneWords(movie), at];
  // It would also fit the camera to each step.
  const needsHold = movie.camera.hold && !scene.camera.hold && scene.camera.holdStep === undefined;
  return [...sceneWords(scene), ...(needsHold ? ['--hold'] : []), at];
}

/** A POSIX command that renders the scene, as a screen shows it at that time. */
export function commandFor(scene: Scene, output: string, time?: number): string {
  const words = time === undefined ? sceneWords(scene) : momentWords(scene, time);
  return ['morphogen', 'render', ...words, '-o', output].map(quoteForShell).join(' ');
}
