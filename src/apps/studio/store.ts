import type { Keyframe } from '../../core/settings';
import { asMovie, checked } from '../../scene/edit';
import { valueAt, withValue, type Path, type Setting, type Settings } from '../../scene/paths';
import type { Scene } from '../../scene/schema';
import { isAnimated, pacedTime, sceneAt, withKeyframe, withTrack } from '../../scene/timeline';

const MOST_UNDOS = 500;
const PAUSE_MS = 600;

interface Moment {
  scene: Scene;
  draft?: string;
  home: Scene;
}

type Happening = 'change' | 'settle' | 'open' | 'keyframe';

/** The scene being edited, the moment being shown, and their history. */
export class Store {
  time: number;
  /** The steps that the grammar asks for, once it has been read. */
  grammarSteps: (scene: Scene) => number = () => 0;
  /** Typed text that does not parse, and so is in no scene. It is undone like any other change. */
  draft?: string;
  /** Otherwise a field's iterations, or a structure's steps, rise as it is zoomed into. */
  fixesDetail = false;
  /** Otherwise a growing structure keeps the frame of its last step. */
  refits = false;
  /** Has the last word on the scene that a gesture made from another. */
  finish: (scene: Scene, before: Scene) => Scene = (scene) => scene;
  showTimeline = (): void => {};
  private settled: Moment;
  private readonly past: Moment[] = [];
  private future: Moment[] = [];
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
    this.time = +(scene.kind === 'structure');
  }

  /** `change` comes with every new picture, `settle` at the end of a gesture, and `open` when the scene is replaced. */
  on(event: Happening, listener: () => void, signal?: AbortSignal): void {
    this.listeners[event].add(listener);
    signal?.addEventListener('abort', () => this.listeners[event].delete(listener));
  }

  private emit(...events: Happening[]): void {
    for (const event of events) for (const listener of [...this.listeners[event]]) listener();
  }

  get movie(): Scene {
    const movie = asMovie(this.scene, () => this.grammarSteps(this.scene));
    const steps = movie.timeline?.tracks.steps;
    if (!steps || movie.kind !== 'structure' || movie.centre || this.refits) return movie;
    const last = Math.ceil(Math.max(...steps.map(({ value }) => Number(value))));
    return { ...movie, camera: { ...movie.camera, holdStep: movie.camera.holdStep ?? last } };
  }

  get still(): Scene {
    return sceneAt(this.time === 1 && !isAnimated(this.scene) ? this.scene : this.movie, this.time);
  }

  get seconds(): number {
    return (this.scene.timeline?.frames ?? 120) / (this.scene.timeline?.fps ?? 30);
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
    this.scene = checked(scene);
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
      if (this.past.push(this.settled) > MOST_UNDOS) this.past.shift();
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

  commit(scene: Scene): void {
    this.settle();
    this.change(scene);
    this.settle();
  }

  open(scene: Scene, { time = +(scene.kind === 'structure'), draft }: { time?: number; draft?: string } = {}): void {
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

  trackOver(path: string): string | undefined {
    return Object.keys(this.scene.timeline?.tracks ?? {}).find(
      (track) => path === track || path.startsWith(`${track}.`),
    );
  }

  get<P extends Path>(path: P): Setting<P> {
    return valueAt(this.scene.timeline ? sceneAt(this.scene, this.time) : this.scene, path) as Setting<P>;
  }

  /** Changing a setting that has keyframes sets one at the moment being shown. */
  set(values: Settings): void {
    let { scene } = this;
    for (const [path, value] of Object.entries(values)) {
      const track = this.trackOver(path);
      if (track) this.emit('keyframe');
      const keyed = track && (valueAt(withValue(sceneAt(scene, this.time), path, value), track) as Keyframe['value']);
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

  travel(direction: 'back' | 'forward'): void {
    this.settle();
    const [from, to] = direction === 'back' ? [this.past, this.future] : [this.future, this.past];
    const moment = from.pop();
    if (!moment) return;
    to.push(this.settled);
    const { scene, draft, home } = moment;
    if (scene.kind !== this.scene.kind) this.time = +(scene.kind === 'structure');
    Object.assign(this, { scene, draft, home, settled: moment });
    this.emit('change', 'settle', 'open');
  }
}
