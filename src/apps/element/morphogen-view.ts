// <morphogen-view>: a live view with its canvas, its controls and its messages, in a shadow tree.
import { InputError, messageOf, withErrorPrefix } from '../../core/errors';
import { formulaOf } from '../../field/formula';
import { assigned } from '../../scene/assign';
import { checked } from '../../scene/edit';
import { grammarTools, loadGrammarTools } from '../../scene/grammar-loader';
import { namesInText } from '../../scene/knobs';
import type { Scene } from '../../scene/schema';
import { requireReadable } from '../../scene/shown';
import { isAnimated } from '../../scene/timeline';
import { pathFor } from '../../scene/values';
import { createView, type View, type ViewEvents, type ViewOptions } from '../live';
import { controlsFor, node, transport, type Control } from './controls';
import { sceneInText, sceneNamed } from './source';
import { STYLES } from './styles';

const VIEW_EVENTS: (keyof ViewEvents)[] = [
  'load',
  'change',
  'settle',
  'time',
  'play',
  'pause',
  'frame',
  'idle',
  'progress',
  'note',
  'error',
];
const GESTURES: Record<string, ViewOptions['gestures']> = { cooperative: 'cooperative', on: true, off: false };
const UNTITLED = 'A picture grown by Morphogen';
const KEYS_HINT = 'Arrow keys move it, and plus and minus zoom.';

/** A server that renders a page has no such class. */
const BaseElement = globalThis.HTMLElement ?? (Object as unknown as typeof HTMLElement);

let sheet: CSSStyleSheet | undefined;

/** The scene with the changes of a `set` attribute, such as `v=0.5,0.2; limit=10`. */
function withAssignments(scene: Scene, assignments: string): Scene {
  const pairs = assignments.split(/[;\n]|\s+(?=[^\s=]+=)/).filter((pair) => pair.trim());
  const assign = (edited: Scene, pair: string): Scene => {
    const [, name, value] = /^\s*([^=]+?)\s*=(.*)$/s.exec(pair) ?? [];
    if (name === undefined) throw new InputError(`expected NAME=VALUE, found "${pair.trim().slice(0, 60)}"`);
    return assigned(edited, pathFor(edited, name, namesInText(edited)), value.trim(), name);
  };
  // A fault in the scene's own text is the better explanation.
  requireReadable(scene);
  return withErrorPrefix('set', () => checked(pairs.reduce(assign, scene)));
}

export class MorphogenView extends BaseElement {
  static readonly observedAttributes = ['scene', 'type', 'set', 'controls', 'autoplay', 'backend', 'gestures'];

  // Each attribute is a property too, since frameworks set those. A scene may then be given as an object.
  static {
    for (const name of this.observedAttributes)
      Object.defineProperty(this.prototype, name, {
        get(this: HTMLElement) {
          return name === 'autoplay' ? this.hasAttribute(name) : this.getAttribute(name);
        },
        set(this: HTMLElement, value: unknown) {
          if (value === undefined || value === null || value === false) return this.removeAttribute(name);
          this.setAttribute(name, typeof value === 'object' ? JSON.stringify(value) : value === true ? '' : `${value}`);
        },
      });
  }

  private live?: View;
  /** What the view showed when it was destroyed, to go on with if the element comes back. */
  private parked?: { scene?: Scene; playing: boolean };
  private loading = new AbortController();
  private rows: Control[] = [];
  private controlsKey = '';
  /** The messages on show: of the scene or its drawing, and of the attributes. */
  private readonly faults = { scene: '', options: '', controls: '' };
  private readonly canvas = node('canvas', { role: 'img', ariaLabel: UNTITLED });
  private readonly message = node('p', { part: 'message', role: 'alert', hidden: true });
  private readonly reset = node(
    'button',
    { part: 'reset', type: 'button', hidden: true, onclick: () => this.resetFraming() },
    'Reset',
  );
  /** Gives it a width where the layout takes that from the content. As an image would, it shrinks to fit. */
  private readonly strut = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  private readonly picture = node('div', { part: 'picture' }, this.strut, this.canvas, this.reset, this.message);
  private readonly panel = node('div', { part: 'controls' });
  private readonly textWatcher = new MutationObserver(() => this.hasAttribute('scene') || this.reload());

  constructor() {
    super();
    const root = this.attachShadow({ mode: 'open' });
    if (!sheet) (sheet = new CSSStyleSheet()).replaceSync(STYLES);
    root.adoptedStyleSheets = [sheet];
    root.append(this.picture, this.panel);
    // A press on these must not begin a drag of the picture.
    for (const part of [this.reset, this.message])
      part.addEventListener('pointerdown', (event) => event.stopPropagation());
    this.textWatcher.observe(this, { childList: true, characterData: true, subtree: true });
  }

  get view(): View {
    return this.live ?? this.start();
  }

  connectedCallback(): void {
    // A property that was set before the element was defined hides the one that sets its attribute.
    for (const [name, value] of Object.entries(this))
      if (MorphogenView.observedAttributes.includes(name) && Reflect.deleteProperty(this, name))
        Object.assign(this, { [name]: value });
    if (!this.live || this.parked) this.start();
  }

  /** An element that is only being moved is connected again before the microtask, and keeps its view. */
  disconnectedCallback(): void {
    queueMicrotask(() => this.isConnected || this.park());
  }

  attributeChangedCallback(name: string, old: string | null, value: string | null): void {
    if (!this.live || old === value) return;
    if (['scene', 'type', 'set'].includes(name)) return this.reload();
    if (this.parked) return;
    if (name === 'controls') this.updateControls();
    else if (name === 'autoplay') this.followAutoplay();
    else {
      this.park();
      this.start();
    }
  }

  private park(): void {
    const { live } = this;
    if (!live || this.parked) return;
    const isLoaded = live.scene && this.loading.signal.aborted;
    this.parked = { scene: isLoaded ? { ...live.scene, time: live.time } : undefined, playing: live.playing };
    this.loading.abort();
    void live.destroy();
  }

  private start(): View {
    const { parked } = this;
    this.textWatcher.takeRecords();
    const view = createView(this.canvas, parked?.scene ?? new Promise(() => {}), {
      ...this.options(),
      container: this.picture,
    });
    Object.assign(this, { live: view, parked: undefined, controlsKey: '' });
    this.picture.role = this.picture.tabIndex < 0 ? null : 'application';
    view.addEventListener('change', ({ detail }) => {
      this.reset.hidden &&= !detail.byGesture;
      this.updateControls();
    });
    view.addEventListener('load', () => {
      this.loading.abort();
      this.reset.hidden = true;
    });
    for (const type of ['time', 'play', 'pause'] as const) view.addEventListener(type, () => this.updateControls());
    view.addEventListener('frame', ({ detail }) => {
      this.showFault('scene', '');
      if (detail.finished) this.updateControls();
    });
    view.addEventListener('error', ({ detail }) => this.showFault('scene', detail.message));
    for (const type of VIEW_EVENTS) view.addEventListener(type, ({ detail }) => this.emit(type, detail));
    if (!parked?.scene) this.reload();
    else if (parked.playing) view.play();
    this.updateControls();
    return view;
  }

  /** A bad attribute is named under the picture, which is drawn with the default in its place. */
  private options(): ViewOptions {
    const faults: string[] = [];
    const oneOf = (name: string, allowed: string[]): string => {
      const value = this.getAttribute(name) ?? allowed[0];
      if (!allowed.includes(value))
        faults.push(`${name}: expected ${allowed.join(', ')}, found "${value.slice(0, 60)}"`);
      return allowed.includes(value) ? value : allowed[0];
    };
    const backend = oneOf('backend', ['auto', 'gpu', 'cpu']) as ViewOptions['backend'];
    const gestures = GESTURES[oneOf('gestures', Object.keys(GESTURES))];
    this.showFault('options', faults.join('\n'));
    return { backend, gestures };
  }

  private reload(): void {
    const { live, parked } = this;
    if (parked) parked.scene = undefined;
    if (!live || parked) return;
    this.loading.abort();
    live.load(this.read((this.loading = new AbortController()).signal));
    this.followAutoplay();
  }

  private async read(signal: AbortSignal): Promise<Scene> {
    // Attributes that are set in one go are read together.
    await undefined;
    signal.throwIfAborted();
    const name = this.getAttribute('scene');
    const text = (this.querySelector('script') ?? this).textContent ?? '';
    const warn = (note: string): void => {
      if (signal.aborted) return;
      // It is for the page's author, and not for a visitor.
      console.warn(`morphogen-view: ${note}`);
      this.emit('note', note);
    };
    const read = await (name
      ? sceneNamed(name, signal, warn)
      : sceneInText(text, this.getAttribute('type') ?? undefined));
    const tools = read.kind === 'structure' && (await loadGrammarTools());
    const scene = withAssignments(read, this.getAttribute('set') ?? '');
    const doubts =
      scene.kind === 'field' ? formulaOf(scene).ambiguities : tools && tools.grammarOf(scene).importAssumptions;
    for (const doubt of doubts || []) warn(doubt);
    if (scene.kind === 'structure' && scene.notation === 'cpfg' && !scene.view)
      warn('this cpfg model has no view file, so its angle may be wrong; set it with set="angle=60"');
    return scene;
  }

  /** For a user who prefers reduced motion, a movie waits for its button. */
  private followAutoplay(): void {
    if (this.hasAttribute('autoplay') && !matchMedia('(prefers-reduced-motion: reduce)').matches) this.live?.play();
    else this.live?.pause();
  }

  private resetFraming(): void {
    this.view.resetFraming();
    this.reset.hidden = true;
    this.picture.focus();
  }

  /** Only `change` and `settle` bubble. A bubbling `error` would pass for a failure of the page's script. */
  private emit(type: keyof ViewEvents, detail: unknown): void {
    this.dispatchEvent(new CustomEvent(type, { detail, bubbles: type === 'change' || type === 'settle' }));
  }

  private showFault(source: keyof MorphogenView['faults'], text: string): void {
    if (this.faults[source] === text) return;
    this.faults[source] = text;
    this.message.textContent = Object.values(this.faults).filter(Boolean).join('\n');
    this.message.hidden = !this.message.textContent;
  }

  private updateControls(): void {
    const { live: view } = this;
    if (!view?.scene || this.parked || (view.scene.kind === 'structure' && !grammarTools)) return;
    const { scene } = view;
    const names = this.getAttribute('controls');
    const wantsTransport =
      isAnimated(scene) || this.hasAttribute('autoplay') || /(^|[\s,])time($|[\s,])/.test(names ?? '');
    const hasTransport = wantsTransport && view.duration > 0;
    const key = JSON.stringify([
      names,
      hasTransport,
      scene.kind,
      scene.title,
      Boolean(scene.camera),
      namesInText(scene),
    ]);
    if (key !== this.controlsKey) this.buildControls(view, names, hasTransport);
    this.controlsKey = key;
    for (const control of this.rows) control.refresh();
  }

  private buildControls(view: View, names: string | null, hasTransport: boolean): void {
    const apply = (path: string, value: unknown): void => {
      try {
        view.set(path, value);
      } catch (error) {
        this.showFault('scene', messageOf(error));
        this.updateControls();
      }
    };
    const { controls, faults } = names === null ? { controls: [], faults: [] } : controlsFor(view, names, apply);
    for (const { element } of controls) element.addEventListener('change', () => this.emit('settle', null));
    this.rows = [...(hasTransport ? [transport(view)] : []), ...controls];
    this.panel.replaceChildren(...this.rows.map(({ element }) => element));
    this.showFault('controls', faults.join('\n'));
    const description = this.ariaLabel ?? (view.scene.title || UNTITLED);
    this.canvas.ariaLabel = description;
    this.picture.ariaLabel = this.picture.role && `${description}. ${KEYS_HINT}`;
  }
}
