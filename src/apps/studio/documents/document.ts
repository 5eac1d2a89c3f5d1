// A document is one scene as the user works on it, with an identity and a history of its own. It is plain data, and the
// only place where the studio holds any of that work: the editors, the sliders and the picture all show what is here.
import { InputError } from '../../../core/errors';
import type { Keyframe } from '../../../core/settings';
import { withUnixLineEnds } from '../../../core/text';
import { splitMoment } from '../../../scene/playback';
import { PRESETS, presetScene } from '../../../scene/presets';
import type { FieldScene, Scene } from '../../../scene/schema';

/** One state of a document, and one step of undo. It is never changed in place. */
export interface Revision {
  /** It is always valid as a scene, but may have come with a fault in its text. */
  scene: Scene;
  /** Typed text that cannot be read. The scene keeps the last text that could, so that there is still a picture. */
  draft?: string;
  /** The keyframes of defines that the grammar no longer has. They come back with their names. */
  shelved?: Record<string, Keyframe[]>;
}

export interface SceneDocument {
  id: string;
  present: Revision;
  past: Revision[];
  future: Revision[];
  /** The moment on show. */
  time: number;
  /** Whether zooming in raises a field's iterations and a structure's steps. */
  addsDetail: boolean;
  /** The framing that a field was opened with. Iterations that suit a deep zoom are left out. */
  home?: Pick<FieldScene, 'window'> & { iterations?: number };
  /** The revision that a preset, a file or a save can give again. While that is the present one, there is no work to lose. */
  original?: Revision;
}

export const newId = (): string =>
  [...crypto.getRandomValues(new Uint32Array(2))].map((word) => word.toString(36)).join('');

/** Scenes carry no preset id, so the title is the only clue to the preset that one came from. */
export function presetWithSameTitle({ title, kind }: Scene): Scene | undefined {
  const preset = PRESETS.find(({ scene }) => scene.title === title && scene.kind === kind);
  return preset && presetScene(preset.id);
}

function homeOf(scene: Scene): SceneDocument['home'] {
  if (scene.kind !== 'field') return undefined;
  const preset = presetWithSameTitle(scene) as FieldScene | undefined;
  const { window, iterations, centre } = preset?.formula === scene.formula ? preset : scene;
  return { window, iterations: centre ? undefined : iterations };
}

/** `isReopenable` says that the scene can be had again from where it came. */
export function newDocument(opened: Scene, isReopenable: boolean): SceneDocument {
  const { scene, time } = splitMoment(opened);
  const present = { scene };
  const original = isReopenable ? present : undefined;
  return { id: newId(), present, past: [], future: [], time, addsDetail: true, home: homeOf(scene), original };
}

export const isSameRevision = (a?: Revision, b?: Revision): boolean =>
  a === b || JSON.stringify([a?.scene, a?.draft, a?.shelved]) === JSON.stringify([b?.scene, b?.draft, b?.shelved]);

export const holdsWork = ({ present, original }: SceneDocument): boolean => !isSameRevision(present, original);

/** The formula or the grammar, as an editor holds it. */
export const sourceOf = (scene: Scene): string =>
  withUnixLineEnds(scene.kind === 'field' ? scene.formula : scene.grammar);

/** The scene with its text as it was typed, even if that has a fault. It is not checked. */
export function asTyped({ scene, draft }: Revision): Scene {
  if (draft === undefined) return scene;
  return scene.kind === 'field' ? { ...scene, formula: draft } : { ...scene, grammar: draft };
}

/** The `InputError` that `attempt` throws, if it does. */
export function faultIn(attempt: () => unknown): InputError | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
