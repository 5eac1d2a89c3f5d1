// The studio's state: the scene, the time on show, and the history for undo.
import { DEFAULT_FPS, DEFAULT_FRAMES, type Keyframe } from '../../core/settings';
import { checked } from '../../scene/edit';
import { withoutNeutrals } from '../../scene/neutral';
import { valueAt, withValue, type SettingPath, type SettingValue, type SettingValues } from '../../scene/paths';
import { playbackOf, splitMoment, stillOnShow } from '../../scene/playback';
import type { Scene } from '../../scene/schema';
import { isAnimated, pacedTime, settingsAt, timelineOf, withKeyframe, withTrack } from '../../scene/timeline';

const MAX_UNDOS = 500;
const PAUSE_MS = 600;

interface Snapshot {
  scene: Scene;
  draft?: string;
  home: Scene;
}

type StoreEvent = 'change' | 'settle' | 'open' | 'keyframe';

/** The scene without its timeline, if that says nothing: it has no track, and the default length and speed. */
function withoutIdleTimeline(scene: Scene): Scene {
  const { frames, fps, shutter, pace } = timelineOf(withoutNeutrals(scene));
  const isIdle = !isAnimated(scene) && frames === DEFAULT_FRAMES && fps === DEFAULT_FPS && !shutter && !pace;
  return isIdle ? { ...scene, timeline: undefined } : scene;
}

/** The scene being edited, the moment being shown, and their history. */
export class Store {
  time: number;
  /** The steps that the grammar asks for, once it has been read. */
  grammarSteps: (scene: Scene) => number = () => 0;
  /** Typed text that does not parse, and so is in no scene. It is undone like any other change. */
  draft?: string;
  /** Stops a field's iterations, or a structure's steps, from rising as it is zoomed into. */
  holdsDetail = false;
  /** Rewrites the scene at the end of a gesture, given the one that the gesture began with. */
  finish: (scene: Scene, before: Scene) => Scene = (scene) => scene;
  showTimeline = (): void => {};
  private settled: Snapshot;
  private readonly past: Snapshot[] = [];
  private future: Snapshot[] = [];
  private timer = 0;
  private readonly listeners = {
    change: new Set<() => void>(),
    settle: new Set<() => void>(),
    open: new Set<() => void>(),
    keyframe: new Set<() => void>(),
  };

  /** `home` is the scene as it was opened, whose framing can be asked for again. */
  constructor(
    public scene: Scene,
    public home = scene,
  ) {
    this.settled = { scene, home };
    this.time = splitMoment(scene).time;
  }

  /** `change` comes with every new picture, `settle` at the end of a gesture, and `open` when the scene is replaced. */
  on(event: StoreEvent, listener: () => void, signal?: AbortSignal): void {
    this.listeners[event].add(listener);
    signal?.addEventListener('abort', () => this.listeners[event].delete(listener));
  }

  private emit(...events: StoreEvent[]): void {
    for (const event of events) for (const listener of [...this.listeners[event]]) listener();
  }

  /** The scene with its default motion, if it has no keyframes. */
  get movie(): Scene {
    return playbackOf(this.scene, this.grammarSteps);
  }

  /** The picture on show. */
  get still(): Scene {
    return stillOnShow(this.scene, this.time, this.grammarSteps);
  }

  get seconds(): number {
    const { frames, fps } = timelineOf(this.scene);
    return frames / fps;
  }

  private get unsettled(): boolean {
    return this.scene !== this.settled.scene || this.draft !== this.settled.draft;
  }

  /** The scene that the gesture would leave, were it to end now. */
  get finished(): Scene {
    return this.home === this.settled.home && !this.draft ? this.finish(this.scene, this.settled.scene) : this.scene;
  }

  get canUndo(): boolean {
    return this.past.length > 0 || this.unsettled;
  }

  get canRedo(): boolean {
    return this.future.length > 0 && !this.unsettled;
  }

  /** One moment of a gesture. An invalid scene throws, and changes nothing. */
  change(scene: Scene): void {
    clearTimeout(this.timer);
    // Removing the last track leaves the scene as it was before the first.
    this.scene = checked(
      isAnimated(this.scene) && this.home === this.settled.home ? withoutIdleTimeline(scene) : scene,
    );
    this.emit('change');
  }

  /** Ends a gesture, which becomes one step of undo. */
  settle(): void {
    clearTimeout(this.timer);
    if (!this.unsettled) return;
    const { finished } = this;
    if (finished !== this.scene) this.change(finished);
    const { scene, draft, home } = this;
    if (draft !== this.settled.draft || JSON.stringify(scene) !== JSON.stringify(this.settled.scene)) {
      if (this.past.push(this.settled) > MAX_UNDOS) this.past.shift();
      this.future = [];
    }
    this.settled = { scene, draft, home };
    this.emit('settle');
  }

  /** For typing and the wheel, which end only by pausing. */
  settleSoon(): void {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.settle(), PAUSE_MS);
  }

  /** A change that is a whole gesture. */
  commit(scene: Scene): void {
    this.settle();
    this.change(scene);
    this.settle();
  }

  open(scene: Scene, { time = splitMoment(scene).time, draft }: { time?: number; draft?: string } = {}): void {
    const valid = checked(scene);
    this.settle();
    Object.assign(this, { time, draft, home: valid, fixesDetail: false });
    this.change(valid);
    this.settle();
    this.emit('open');
  }

  /** Opens a variant of the picture on show, with the keyframes that it leaves alone. Returns the tracks that it replaced. */
  adopt(variant: Scene): string[] {
    const { still, scene, time } = this;
    const differs = (path: string): boolean => String(valueAt(variant, path)) !== String(valueAt(still, path));
    const replaced = Object.keys(scene.timeline?.tracks ?? {}).filter(differs);
    const movie = replaced.reduce((rest, path) => withTrack(rest, path, []), { ...variant, timeline: scene.timeline });
    this.open(movie, isAnimated(movie) ? { time } : {});
    return replaced;
  }

  /** The track that moves a path: its own, or that of the tuple that it is a part of. */
  trackOver(path: string): string | undefined {
    return Object.keys(this.scene.timeline?.tracks ?? {}).find(
      (track) => path === track || path.startsWith(`${track}.`),
    );
  }

  get<P extends SettingPath>(path: P): SettingValue<P> {
    return valueAt(settingsAt(this.scene, this.time), path) as SettingValue<P>;
  }

  /** Changing a setting that has keyframes sets one at the moment being shown. */
  set(values: SettingValues): void {
    let { scene } = this;
    for (const [path, value] of Object.entries(values)) {
      const track = this.trackOver(path);
      if (track) this.emit('keyframe');
      const keyed =
        track && (valueAt(withValue(settingsAt(scene, this.time), path, value), track) as Keyframe['value']);
      scene = track
        ? withKeyframe(scene, track, pacedTime(scene.timeline, this.time), keyed as Keyframe['value'])
        : withValue(scene, path, value);
    }
    this.change(scene);
  }

  seek(time: number): void {
    this.time = time;
    this.emit('change');
  }

  /** Undoes or redoes one gesture. */
  stepHistory(direction: 'back' | 'forward'): void {
    this.settle();
    const from = direction === 'back' ? this.past : this.future;
    const to = direction === 'back' ? this.future : this.past;
    const snapshot = from.pop();
    if (!snapshot) return;
    to.push(this.settled);
    const { scene, draft, home } = snapshot;
    if (scene.kind !== this.scene.kind) this.time = splitMoment(scene).time;
    Object.assign(this, { scene, draft, home, settled: snapshot });
    this.emit('change', 'settle', 'open');
  }
}
