import { asMovie, checked } from '../scene/edit';
import { valueAt, withValue } from '../scene/paths';
import type { Scene } from '../scene/schema';
import { pacedTime, sceneAt, withKeyframe } from '../scene/timeline';

const MOST_UNDOS = 500;
const PAUSE_MS = 600;

/** The scene being edited, the moment being shown, and their history. */
export class Store {
  time: number;
  /** The steps that the grammar asks for, once it has been read. */
  grammarSteps: (scene: Scene) => number = () => 0;
  private settled: Scene;
  private readonly past: Scene[] = [];
  private future: Scene[] = [];
  private timer = 0;
  private readonly listeners = {
    change: new Set<() => void>(),
    settle: new Set<() => void>(),
    open: new Set<() => void>(),
  };

  constructor(public scene: Scene) {
    this.settled = scene;
    this.time = +(scene.kind === 'structure');
  }

  /** `change` comes with every new picture, `settle` at the end of a gesture, and `open` when the scene is replaced. */
  on(event: 'change' | 'settle' | 'open', listener: () => void, signal?: AbortSignal): void {
    this.listeners[event].add(listener);
    signal?.addEventListener('abort', () => this.listeners[event].delete(listener));
  }

  private emit(...events: ('change' | 'settle' | 'open')[]): void {
    for (const event of events) for (const listener of [...this.listeners[event]]) listener();
  }

  get movie(): Scene {
    return asMovie(this.scene, () => this.grammarSteps(this.scene));
  }

  get still(): Scene {
    return sceneAt(this.time === 1 ? this.scene : this.movie, this.time);
  }

  get canUndo(): boolean {
    return this.past.length > 0 || this.scene !== this.settled;
  }

  get canRedo(): boolean {
    return this.future.length > 0 && this.scene === this.settled;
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
    if (JSON.stringify(this.scene) !== JSON.stringify(this.settled)) {
      if (this.past.push(this.settled) > MOST_UNDOS) this.past.shift();
      this.future = [];
    }
    if (this.settled === this.scene) return;
    this.settled = this.scene;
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

  open(scene: Scene): void {
    const valid = checked(scene);
    this.time = +(valid.kind === 'structure');
    this.commit(valid);
    this.emit('open');
  }

  private trackOver(path: string): string | undefined {
    return Object.keys(this.scene.timeline?.tracks ?? {}).find(
      (track) => path === track || path.startsWith(`${track}.`),
    );
  }

  get(path: string): unknown {
    return valueAt(this.scene.timeline ? sceneAt(this.scene, this.time) : this.scene, path);
  }

  /** Changing a setting that has keyframes sets one at the moment being shown. */
  set(values: Record<string, unknown>): void {
    let { scene } = this;
    for (const [path, value] of Object.entries(values)) {
      const track = this.trackOver(path);
      const keyed = track && (valueAt(withValue(sceneAt(scene, this.time), path, value), track) as number | number[]);
      scene = track
        ? withKeyframe(scene, track, pacedTime(scene.timeline, this.time), keyed as number | number[])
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
    const scene = from.pop();
    if (!scene) return;
    to.push(this.settled);
    if (scene.kind !== this.scene.kind) this.time = +(scene.kind === 'structure');
    this.scene = this.settled = scene;
    this.emit('change', 'settle', 'open');
  }
}
