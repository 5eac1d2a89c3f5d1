// A live view: a scene, its moment, and the parts that keep it drawn. types.ts describes each public member.
import { InputError, messageOf } from '../../core/errors';
import type { Region } from '../../core/geometry';
import type { Engine } from '../../engine/engine';
import type { Backend } from '../../engine/types';
import { sharedEngine } from '../../hosts/web/shared';
import { grammarTools, loadGrammarTools } from '../../scene/grammar-loader';
import { shownValue } from '../../scene/knobs';
import { flown, isSpatial, moved, orbited, type ScreenPoint } from '../../scene/navigation';
import { splitMoment, type Shown } from '../../scene/playback';
import { checkScene } from '../../scene/scene';
import type { Scene, SceneInput } from '../../scene/schema';
import { movieOf, stillOf } from '../../scene/shown';
import { isAnimated, timelineOf } from '../../scene/timeline';
import { undefinedIfInvalid } from '../../scene/version-1';
import { CanvasSurface } from './canvas-surface';
import { attachGestures, type GestureTarget } from './gestures';
import { Home } from './home';
import { readableScene, requireBackend, requireInset, requireOptions, requireTime } from './options';
import { Playback } from './playback';
import { Redraws } from './redraws';
import { Refinement } from './refinement';
import { transformBetween, type FramedScene } from './reprojection';
import { pathNamed, withSettings } from './settings';
import type { Surface } from './surface';
import { TextureSurface } from './texture-surface';
import type { Inset, ViewEvents, ViewOptions, ViewTarget } from './types';

const isSame = (a?: Scene, b?: Scene): boolean => a === b || JSON.stringify(a) === JSON.stringify(b);

export class LiveView extends EventTarget {
  addsDetail = true;
  /** Undefined only while the first scene is awaited. */
  private current?: Scene;
  private home = new Home();
  private identity = {};
  /** A scene that is on its way. Drawing waits for it, and fails if it does. */
  private arrival?: Promise<void>;
  private playsOnArrival = false;
  private currentInset: Inset = [0, 0, 0, 0];
  private drawn?: FramedScene;
  private hasGestureMoved = false;
  private hasErrorListener = false;
  private readonly life = new AbortController();
  private readonly engine: Engine;
  private readonly releaseEngine: () => Promise<void>;
  private released?: Promise<void>;
  private readonly surface: Surface;
  /** The canvas, if it has a container to slide in. */
  private readonly sliding?: HTMLElement;
  private readonly refinement: Refinement;
  private readonly redraws = new Redraws({
    draw: (stale) => this.draw(stale),
    isInSight: () => this.surface.isInSight,
    onIdle: () => this.emit('idle', null),
    onError: (error) => this.report(error),
  });
  private readonly playback = new Playback({
    duration: () => this.duration,
    isInSight: () => this.surface.isInSight,
    onTime: () => {
      if (this.duration > 0) this.invalidate();
      this.emit('time', null);
    },
    onState: (state) => this.emit(state, null),
  });

  constructor(target: ViewTarget, scene: SceneInput | Promise<SceneInput>, options: ViewOptions = {}) {
    super();
    // Nothing is taken until all the input is known to be good.
    requireOptions(target, options);
    if (!(scene instanceof Promise)) readableScene(scene);
    const { backend = 'auto', device, gestures, container } = options;
    const notify = (note: string): void => this.emit('note', note);
    const onLost = (): void => {
      notify('the GPU device was lost, so the picture is drawn again');
      this.invalidate();
    };
    ({ engine: this.engine, release: this.releaseEngine } = sharedEngine({ backend, device, notify, onLost }));
    this.engine.onReference((done, total) => this.emit('progress', { done, total }));
    if (target instanceof HTMLCanvasElement) {
      this.surface = new CanvasSurface(target, container ?? target, this.engine, {
        onInvalid: () => this.invalidate(),
        onSightChange: () => {
          this.redraws.followSight();
          this.playback.follow();
        },
      });
      this.sliding = container && target;
      if (gestures)
        attachGestures(container ?? target, this.gestureTarget(), gestures === 'cooperative', this.life.signal);
    } else this.surface = new TextureSurface(target, this.engine.device);
    this.refinement = new Refinement(this.engine, this.surface, {
      onPresent: (drawn) => {
        this.drawn = drawn;
        this.slide();
      },
      onFrame: (frame) => {
        this.emit('frame', frame);
        if (this.playing) this.redraws.releaseWaiters();
      },
    });
    this.load(scene);
  }

  get scene(): Scene {
    return this.current as Scene;
  }

  set scene(input: SceneInput) {
    this.requireAlive();
    if (input === this.current) return;
    const scene = readableScene(input);
    const isNew = this.arrival || !isSame(scene, this.current);
    this.arrival = undefined;
    if (isNew) this.edit(scene);
  }

  load(input: SceneInput | Promise<SceneInput>): void {
    this.requireAlive();
    if (input instanceof Promise) return this.loadWhenReady(input);
    const { scene, time } = splitMoment(readableScene(input));
    this.pause();
    this.identity = {};
    this.home = new Home();
    this.arrival = undefined;
    // An old picture would slide to no purpose.
    this.drawn = undefined;
    this.edit({ ...scene, time });
    this.emit('load', null);
  }

  set(name: string | Record<string, unknown>, value?: unknown): void {
    const values = typeof name === 'object' && name ? Object.entries(name) : [[name, value] as [string, unknown]];
    const { scene, size } = this.shown;
    const edited = withSettings(scene, values, size);
    this.home.recordEdit(scene, (unmoved) => withSettings(unmoved, values, size));
    if (!isSame(edited, scene)) this.edit(edited);
  }

  get(name: string): unknown {
    const { scene, time } = this.shown;
    return shownValue(
      { scene: time === 1 && !isAnimated(scene) ? scene : movieOf(scene), time },
      pathNamed(scene, name),
    );
  }

  resetFraming(): void {
    const { scene } = this.shown;
    const restored = this.home.restored(scene);
    if (!isSame(restored, scene)) this.edit(restored);
  }

  get time(): number {
    return this.playback.time;
  }

  set time(time: number) {
    this.requireAlive();
    requireTime(time);
    this.playback.seek(time);
  }

  get duration(): number {
    const movie = this.current && undefinedIfInvalid(() => movieOf(this.scene));
    if (!movie || !isAnimated(movie)) return 0;
    const { frames, fps } = timelineOf(movie);
    return frames / fps;
  }

  get playing(): boolean {
    return this.playback.playing;
  }

  get loop(): boolean {
    return this.playback.loop;
  }

  set loop(loop: boolean) {
    this.playback.loop = Boolean(loop);
  }

  play(): void {
    this.requireAlive();
    this.playsOnArrival = this.arrival !== undefined;
    if (!this.playsOnArrival) this.playback.play();
  }

  pause(): void {
    this.playsOnArrival = false;
    this.playback.pause();
  }

  get backend(): Backend {
    return this.engine.backend;
  }

  set backend(backend: Backend) {
    requireBackend(backend);
    if (backend === this.backend) return;
    this.engine.backend = backend;
    this.invalidate();
  }

  get inset(): Inset {
    return this.currentInset;
  }

  set inset(inset: Inset) {
    requireInset(inset);
    if (String(inset) === String(this.currentInset)) return;
    this.currentInset = [...inset];
    this.invalidate();
  }

  idle(): Promise<void> {
    if (!this.released) this.surface.measure();
    return this.redraws.finished();
  }

  destroy(): Promise<void> {
    if (this.released) return this.released;
    this.pause();
    this.life.abort();
    this.redraws.stop();
    this.refinement.abandonPreview();
    this.drawn = undefined;
    this.slide();
    this.surface.release();
    return (this.released = this.releaseEngine());
  }

  override addEventListener(...args: Parameters<EventTarget['addEventListener']>): void {
    this.hasErrorListener ||= args[0] === 'error';
    super.addEventListener(...args);
  }

  private emit<K extends keyof ViewEvents>(type: K, detail: ViewEvents[K]): void {
    if (!this.life.signal.aborted) this.dispatchEvent(new CustomEvent(type, { detail }));
  }

  /** A blank canvas must not go unexplained. */
  private report(error: unknown): void {
    if (!this.hasErrorListener) console.error(error);
    this.emit('error', error instanceof Error ? error : new Error(messageOf(error)));
  }

  private requireAlive(): void {
    if (this.released) throw new InputError('this view has been destroyed');
  }

  /** The part of the canvas that the scene is framed in. */
  private get frame(): Region {
    const [top, right, bottom, left] = this.currentInset;
    const [width, height] = this.surface.layout.cssSize;
    return { x: left, y: top, width: Math.max(1, width - left - right), height: Math.max(1, height - top - bottom) };
  }

  private get shown(): Shown {
    this.requireAlive();
    if (!this.current) throw new InputError('this view has no scene yet; wait for its load event, or for idle()');
    const { width, height } = this.frame;
    return { scene: this.current, time: this.time, size: [width, height], addsDetail: this.addsDetail };
  }

  private loadWhenReady(promised: Promise<SceneInput>): void {
    const arrival = promised.then(async (input) => {
      if (input?.kind === 'structure') await loadGrammarTools();
      if (this.arrival !== arrival || this.released) return;
      const { playsOnArrival } = this;
      this.load(input);
      if (playsOnArrival) this.play();
    });
    // A failure is reported by the drawing that waits for it, even out of sight.
    arrival.catch(() => (this.arrival === arrival ? this.redraws.finished() : undefined)).catch(() => {});
    this.arrival = arrival;
    this.invalidate();
  }

  /** Takes a checked scene, which may name a moment to go to. */
  private edit(edited: Scene, byGesture = false): void {
    const { scene, time } = edited.time === undefined ? { scene: edited, time: this.time } : splitMoment(edited);
    this.current = scene;
    this.playback.seek(time);
    this.invalidate();
    this.emit('change', { byGesture });
  }

  private invalidate(): void {
    if (this.life.signal.aborted) return;
    this.slide();
    this.redraws.request();
  }

  private slide(): void {
    const { sliding, current, drawn } = this;
    if (!sliding) return;
    const wanted = drawn && current?.kind === 'field' ? { scene: stillOf(this.shown), frame: this.frame } : undefined;
    const transform = transformBetween(drawn, wanted);
    if (transform || sliding.style.transform)
      Object.assign(sliding.style, { transform, transformOrigin: transform && '0 0' });
  }

  private async draw(stale: AbortSignal): Promise<void> {
    const { arrival } = this;
    if (arrival) {
      const superseded = new Promise((resolve) => stale.addEventListener('abort', resolve));
      await Promise.race([arrival, superseded]).catch((error) => {
        // The scene that it was to replace stays in use.
        if (this.current) this.arrival = undefined;
        throw error;
      });
    } else if (this.current?.kind === 'structure' && !grammarTools) await loadGrammarTools();
    stale.throwIfAborted();
    const { surface, frame, identity } = this;
    await this.refinement.draw({ scene: stillOf(this.shown), frame, layout: surface.layout, identity, stale });
  }

  private gestureTarget(): GestureTarget {
    const inFrame = ([x, y]: ScreenPoint): ScreenPoint => [x - this.frame.x, y - this.frame.y];
    const apply = (gesture: (shown: Shown) => Scene): void => {
      const { current } = this;
      if (!current || (current.kind === 'structure' && !grammarTools)) return;
      // A gesture that would pass a limit, or that meets a scene which cannot be drawn, does nothing.
      const scene = undefinedIfInvalid(() => checkScene(gesture(this.shown)));
      if (!scene) return;
      // Otherwise a drag would leave a keyframe at every moment that passed.
      if (JSON.stringify(scene.timeline) !== JSON.stringify(current.timeline)) this.pause();
      this.hasGestureMoved = true;
      this.home.recordGesture(current, scene);
      this.edit(scene, true);
    };
    return {
      isSpatial: () => Boolean(this.current && undefinedIfInvalid(() => isSpatial(this.scene))),
      middle: () => [this.frame.x + this.frame.width / 2, this.frame.y + this.frame.height / 2],
      move: (from, to, factor) => apply((shown) => moved(shown, inFrame(from), inFrame(to), factor)),
      orbit: (from, to) => apply((shown) => orbited(shown, from, to)),
      fly: (steps) => apply((shown) => flown(shown, steps)),
      reset: () => apply(({ scene }) => this.home.restored(scene)),
      settle: () => {
        if (this.hasGestureMoved) this.emit('settle', null);
        this.hasGestureMoved = false;
      },
    };
  }
}
