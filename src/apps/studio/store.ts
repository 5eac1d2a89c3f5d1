// Edits the open document, and keeps its history. Every part of the page changes the scene through here, and listens here.
import type { InputError } from '../../core/errors';
import type { Size } from '../../core/geometry';
import { DEFAULT_FPS, DEFAULT_FRAMES, type Keyframe } from '../../core/settings';
import { checked, withValuesAt } from '../../scene/edit';
import { grammarTools } from '../../scene/grammar-loader';
import { withoutNeutrals } from '../../scene/neutral';
import { valueAt, type SettingPath, type SettingValue, type SettingValues } from '../../scene/paths';
import { withMoment } from '../../scene/playback';
import type { Scene } from '../../scene/schema';
import { movieOf, requireReadable, stillOf } from '../../scene/shown';
import { isAnimated, settingsAt, timelineOf, trackOver, withTrack } from '../../scene/timeline';
import { undefinedIfInvalid } from '../../scene/version-1';
import {
  faultIn,
  isSameRevision,
  newDocument,
  sourceOf,
  type Revision,
  type SceneDocument,
} from './documents/document';
import { namesWithIdleKeys, runAfter, withDraft, withTextRead, type TypingRun } from './documents/typing';

const MAX_UNDOS = 500;
const PAUSE_MS = 600;

type StoreEvent = 'change' | 'settle' | 'open' | 'keyframe';
/** Where a change comes from. A gesture ends when a change comes from somewhere else. */
type Origin = 'controls' | 'text' | 'picture' | 'timeline';

/** The scene without its timeline, if that says nothing: it has no track, and the default length and speed. */
function withoutIdleTimeline(scene: Scene): Scene {
  const { frames, fps, shutter, pace } = timelineOf(withoutNeutrals(scene));
  const isIdle = !isAnimated(scene) && frames === DEFAULT_FRAMES && fps === DEFAULT_FPS && !shutter && !pace;
  return isIdle ? { ...scene, timeline: undefined } : scene;
}

/** The tracks that an edit has taken away. A window's keys may become those of a centre and a radius, and back. */
function tracksLost(before: Scene, after: Scene): string[] {
  const pathsOf = (scene: Scene): string[] => Object.keys(scene.timeline?.tracks ?? {});
  const subjectOf = (path: string): string => path.replace(/^(window|centre|radius)$/, 'the zoom');
  const kept = pathsOf(after).map(subjectOf);
  return [...new Set(pathsOf(before).map(subjectOf))].filter((subject) => !kept.includes(subject));
}

export class Store {
  /** Why the scene cannot be drawn, if its text has a fault or does not suit its other settings. */
  fault?: InputError;
  /** Why the draft cannot be read. */
  draftFault?: InputError;
  /** The size of the picture on screen. */
  frameSize: () => Size = () => this.scene.size;
  notify: (message: string) => void = () => {};
  showTimeline = (): void => {};
  /** The revision that the present gesture began with. */
  private settled: Revision;
  private origin?: Origin;
  /** The typing that is under way. Any other change ends it, and a pause does not. */
  private run?: TypingRun;
  /** The documents that were open before this one, and those that undo has gone back from. */
  private readonly earlier: SceneDocument[] = [];
  private later: SceneDocument[] = [];
  private timer?: ReturnType<typeof setTimeout>;
  private readonly listeners = {
    change: new Set<() => void>(),
    settle: new Set<() => void>(),
    open: new Set<() => void>(),
    keyframe: new Set<() => void>(),
  };

  /** A structure needs the grammar tools, here and in `open`. */
  constructor(public document: SceneDocument) {
    this.settled = document.present;
    this.findFaults();
  }

  /**
   * `change` comes with every edit and every new moment, and `settle` at the end of a gesture. `open` comes when the
   * scene is replaced, by another document or by undo.
   */
  on(event: StoreEvent, listener: () => void, signal?: AbortSignal): void {
    this.listeners[event].add(listener);
    signal?.addEventListener('abort', () => this.listeners[event].delete(listener));
  }

  private emit(...events: StoreEvent[]): void {
    // An earlier listener may have removed a later one, with the part of the page that it served.
    for (const event of events)
      for (const listener of [...this.listeners[event]]) if (this.listeners[event].has(listener)) listener();
  }

  get scene(): Scene {
    return this.document.present.scene;
  }

  get draft(): string | undefined {
    return this.document.present.draft;
  }

  get time(): number {
    return this.document.time;
  }

  /** What the editor is to hold. While a slider is held, that has its number already. */
  get text(): string {
    return this.draft ?? sourceOf(this.finished);
  }

  /** The scene with its default motion, if it has no keyframes. */
  get movie(): Scene {
    return movieOf(this.scene);
  }

  /** The picture on show. */
  get still(): Scene {
    return stillOf(this);
  }

  get seconds(): number {
    const { frames, fps } = timelineOf(this.scene);
    return frames / fps;
  }

  /** The scene that the gesture would leave, were it to end now. A slider's value is then written into the grammar. */
  get finished(): Scene {
    const { scene, draft, fault, origin, settled } = this;
    if (draft !== undefined || fault || origin !== 'controls') return scene;
    return grammarTools?.withSlidersInText(scene, settled.scene) ?? scene;
  }

  private get unsettled(): boolean {
    return this.document.present !== this.settled;
  }

  get canUndo(): boolean {
    return this.document.past.length + this.earlier.length > 0 || this.unsettled;
  }

  get canRedo(): boolean {
    return this.document.future.length + this.later.length > 0 && !this.unsettled;
  }

  /** The documents of this visit, whose histories are at hand. */
  get recentlyOpen(): SceneDocument[] {
    return [this.document, ...this.earlier, ...this.later];
  }

  get<P extends SettingPath>(path: P): SettingValue<P> {
    return valueAt(settingsAt(this.scene, this.time), path) as SettingValue<P>;
  }

  /** One moment of a gesture. An invalid scene throws, and changes nothing. */
  change(scene: Scene, origin: Origin = 'controls'): void {
    const before = this.scene;
    // Removing the last track leaves the scene as it was before the first.
    const edited = checked(isAnimated(before) ? withoutIdleTimeline(scene) : scene);
    // The scene was made from the present one, so the last gesture ends as it stands, with no text rewritten.
    if (origin !== this.origin) this.record();
    this.revise({ ...this.document.present, scene: edited }, origin);
    if (origin !== 'timeline') this.warnOfLostKeys(before, edited);
  }

  /** The editor holds this text now. If it cannot be read, it is kept as a draft, and the last picture stays. */
  type(text: string): void {
    if (text === this.text) return;
    if (this.origin !== 'text') this.settle();
    const { present } = this.document;
    const run = runAfter(this.run, present, text);
    const read = undefinedIfInvalid(() => withTextRead(run.base, text, this.time));
    const typed = read ?? withDraft(run, present, text);
    this.revise(typed, 'text', (read ? run.base : typed).scene);
    this.run = run;
    if (JSON.stringify(present.scene.timeline) !== JSON.stringify(this.scene.timeline)) this.emit('keyframe');
    const idle = namesWithIdleKeys(this.document.present).filter((name) => !namesWithIdleKeys(present).includes(name));
    if (idle.length > 0)
      this.notify(`The text no longer has ${idle.join(', ')}. The keyframes are kept, and come back with the name.`);
  }

  /** Changing a setting that has keyframes sets one at the moment being shown. */
  set(values: SettingValues): void {
    if (Object.keys(values).some((path) => trackOver(this.scene, path))) this.emit('keyframe');
    this.change(withValuesAt(this.scene, this.time, values));
  }

  /** Replaces a track's keyframes, as one gesture. With none, the track is removed. */
  setTrack(path: string, keys: Keyframe[]): void {
    this.settle();
    this.commit(withTrack(this.scene, path, keys), 'timeline');
  }

  /** A change that is a whole gesture. */
  commit(scene: Scene, origin: Origin = 'controls'): void {
    this.record();
    this.change(scene, origin);
    this.settle();
  }

  /** Ends a gesture, which becomes one step of undo. */
  settle(): void {
    clearTimeout(this.timer);
    const { finished } = this;
    if (finished !== this.scene) this.revise({ ...this.document.present, scene: checked(finished) }, 'text');
    this.record();
  }

  /** For typing and the wheel, which end only by pausing. */
  settleSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.settle(), PAUSE_MS);
  }

  seek(time: number): void {
    if (time !== this.time) this.run = undefined;
    this.document.time = time;
    this.emit('change');
  }

  setAddsDetail(addsDetail: boolean): void {
    this.document.addsDetail = addsDetail;
    this.emit('change');
  }

  /** Shows another document. Undo comes back to this one, once that has nothing more to undo. */
  open(document: SceneDocument): void {
    if (document === this.document) return;
    this.settle();
    const known = this.earlier.indexOf(document);
    if (known >= 0) this.earlier.splice(known, 1);
    if (this.earlier.push(this.document) > MAX_UNDOS) this.earlier.shift();
    this.later = [];
    this.show(document);
  }

  /** Opens a variant of the picture on show, with the keyframes that it leaves alone. */
  adopt(variant: Scene): void {
    const { still, scene, time, document } = this;
    const differs = (path: string): boolean => String(valueAt(variant, path)) !== String(valueAt(still, path));
    const replaced = Object.keys(scene.timeline?.tracks ?? {}).filter(differs);
    const movie = replaced.reduce((rest, path) => withTrack(rest, path, []), { ...variant, timeline: scene.timeline });
    const opened = newDocument(checked(isAnimated(movie) ? withMoment(movie, time) : movie), false);
    this.open({ ...opened, home: opened.home && (document.home ?? opened.home) });
    if (replaced.length > 0)
      this.notify(`This replaces the keyframes of ${replaced.join(', ')}. Undo brings them back.`);
  }

  /** Undoes or redoes one gesture, or else the opening of a document. */
  stepHistory(direction: 'back' | 'forward'): void {
    this.settle();
    const { document } = this;
    const isBack = direction === 'back';
    const revision = (isBack ? document.past : document.future).pop();
    if (revision) {
      (isBack ? document.future : document.past).push(document.present);
      document.present = revision;
      return this.show(document);
    }
    const other = (isBack ? this.earlier : this.later).pop();
    if (!other) return;
    (isBack ? this.later : this.earlier).push(document);
    this.show(other);
  }

  private show(document: SceneDocument): void {
    Object.assign(this, { document, settled: document.present, origin: undefined, run: undefined });
    this.findFaults();
    this.emit('change', 'settle', 'open');
  }

  /** Makes a revision the present one. Its draft is tried again, since another setting may have been all that it lacked. */
  private revise(revision: Revision, origin: Origin, before = this.scene): void {
    clearTimeout(this.timer);
    this.run = undefined;
    const { draft } = revision;
    const read =
      (draft !== undefined && undefinedIfInvalid(() => withTextRead(revision, draft, this.time))) || revision;
    const { scene } = read;
    const following =
      before.kind === 'structure' && scene.kind === 'structure' && origin !== 'picture'
        ? undefinedIfInvalid(() => grammarTools?.withZoomFollowing(before, scene, this.frameSize()))
        : undefined;
    this.document.present = following && following !== scene ? { ...read, scene: checked(following) } : read;
    this.origin = origin;
    this.findFaults();
    this.emit('change');
    if (following) this.warnOfLostKeys(scene, following);
  }

  private warnOfLostKeys(before: Scene, after: Scene): void {
    const lost = tracksLost(before, after);
    if (lost.length > 0) this.notify(`This takes away the keyframes of ${lost.join(', ')}. Undo brings them back.`);
  }

  private findFaults(): void {
    const { present } = this.document;
    const { scene, draft } = present;
    this.fault = faultIn(() => requireReadable(scene));
    this.draftFault = draft === undefined ? undefined : faultIn(() => withTextRead(present, draft, this.time));
  }

  /** Makes a step of undo of whatever has changed since the last one. */
  private record(): void {
    if (!this.unsettled) return;
    const { document, settled } = this;
    if (!isSameRevision(document.present, settled)) {
      if (document.past.push(settled) > MAX_UNDOS) document.past.shift();
      document.future = [];
      this.later = [];
    }
    Object.assign(this, { settled: document.present, origin: undefined });
    this.emit('settle');
  }
}
