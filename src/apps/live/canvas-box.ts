// Follows a canvas's size on the page, its pixel density, and whether it is in sight.
//
// A view changes the canvas's `width` and `height` with every change of resolution. A canvas that CSS gives no size takes
// its size from those two, so they are first pinned by size containment. It then lies in the page as it did before.
import type { Size } from '../../core/geometry';
import type { SurfaceLayout, SurfaceListener } from './surface';

/** The side of the largest texture that every GPU has. */
const LARGEST_SIDE = 8192;
/** A canvas this near to the window is drawn already, so that it does not scroll in empty. */
const SIGHT_MARGIN = '100px';

export class CanvasBox {
  layout: SurfaceLayout;
  /** The `width` and `height` that the page gave the canvas. */
  private ownSize: Size;
  /** The inline styles that pinning replaced. It is undefined until the canvas has been in the page. */
  private ownStyles?: Pick<CSSStyleDeclaration, 'contain' | 'containIntrinsicSize' | 'aspectRatio'>;
  private isIntersecting = false;
  private readonly attributeWatcher = new MutationObserver((records) => this.onAttributes(records));
  private readonly life = new AbortController();

  /** `frame` is the element whose place in the page counts, since the canvas may be sliding within it. */
  constructor(
    private readonly canvas: HTMLCanvasElement,
    frame: HTMLElement,
    private readonly listener: SurfaceListener,
  ) {
    this.ownSize = [canvas.width, canvas.height];
    this.layout = this.measured();
    const sizeWatcher = new ResizeObserver(() => this.measure());
    const sightWatcher = new IntersectionObserver(
      (entries) => {
        this.isIntersecting = entries[entries.length - 1].isIntersecting;
        listener.onSightChange();
      },
      { rootMargin: SIGHT_MARGIN },
    );
    sizeWatcher.observe(canvas);
    sightWatcher.observe(frame);
    this.attributeWatcher.observe(canvas, { attributeFilter: ['width', 'height'] });
    document.addEventListener('visibilitychange', () => listener.onSightChange(), this.life);
    this.watchDensity();
    this.life.signal.addEventListener('abort', () => {
      for (const watcher of [sizeWatcher, sightWatcher, this.attributeWatcher]) watcher.disconnect();
    });
  }

  /** Whether its pixels may follow the resolution. One that is in no page may be a texture for WebGL, and keeps them. */
  get isElastic(): boolean {
    return this.ownStyles !== undefined;
  }

  get isInSight(): boolean {
    return !document.hidden && (this.isIntersecting || !(this.isElastic || this.canvas.isConnected));
  }

  measure(): void {
    this.onAttributes(this.attributeWatcher.takeRecords());
    const before = this.layout;
    this.layout = this.measured();
    if (JSON.stringify(before) !== JSON.stringify(this.layout)) this.listener.onInvalid();
  }

  /** Gives the canvas these pixels, which wipes it. */
  resize([width, height]: Size): void {
    const { canvas, attributeWatcher } = this;
    if (canvas.width === width && canvas.height === height) return;
    this.onAttributes(attributeWatcher.takeRecords());
    Object.assign(canvas, { width, height });
    attributeWatcher.takeRecords();
  }

  /** Leaves the canvas with the size and the styles that it came with. */
  release(): void {
    this.life.abort();
    const [width, height] = this.ownSize;
    if (!this.ownStyles) return;
    Object.assign(this.canvas, { width, height });
    Object.assign(this.canvas.style, this.ownStyles);
  }

  private measured(): SurfaceLayout {
    const { canvas } = this;
    if (!this.isElastic && canvas.isConnected && CSS.supports('contain-intrinsic-size', '1px')) this.pin();
    const ownSize = this.ownSize.map((side) => Math.max(side, 1)) as Size;
    if (!this.isElastic) return { cssSize: canvas.clientWidth ? contentSizeOf(canvas) : ownSize, pixels: ownSize };
    const content = contentSizeOf(canvas);
    // A hidden canvas has no size, and keeps the picture that it had.
    if (!(content[0] > 0 && content[1] > 0)) return this.layout ?? { cssSize: ownSize, pixels: ownSize };
    const density = Math.min(devicePixelRatio, LARGEST_SIDE / Math.max(...content));
    return { cssSize: content, pixels: content.map((side) => Math.max(1, Math.round(side * density))) as Size };
  }

  private pin(): void {
    const { style } = this.canvas;
    const { contain, containIntrinsicSize, aspectRatio } = style;
    Object.assign(style, (this.ownStyles ??= { contain, containIntrinsicSize, aspectRatio }));
    const [width, height] = this.ownSize;
    const computed = getComputedStyle(this.canvas);
    if (computed.aspectRatio.includes('auto')) style.aspectRatio = `auto ${width} / ${height}`;
    if (!/size|strict/.test(computed.contain))
      Object.assign(style, { contain: 'size', containIntrinsicSize: `${width}px ${height}px` });
  }

  /** The page has set `width` or `height`, as is usual for resizing a canvas. */
  private onAttributes(records: MutationRecord[]): void {
    if (records.length === 0) return;
    const isSet = (name: string): boolean => records.some(({ attributeName }) => attributeName === name);
    const { width, height } = this.canvas;
    this.ownSize = [isSet('width') ? width : this.ownSize[0], isSet('height') ? height : this.ownSize[1]];
    if (this.isElastic) this.pin();
    this.layout = this.measured();
    this.listener.onInvalid();
  }

  private watchDensity(): void {
    const changed = (): void => {
      this.measure();
      this.watchDensity();
    };
    const query = matchMedia(`(resolution: ${devicePixelRatio}dppx)`);
    query.addEventListener('change', changed, { once: true, signal: this.life.signal });
  }
}

/** The size inside the padding, which no transform alters. */
function contentSizeOf(element: HTMLElement): Size {
  const { paddingLeft, paddingRight, paddingTop, paddingBottom } = getComputedStyle(element);
  return [
    element.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight),
    element.clientHeight - parseFloat(paddingTop) - parseFloat(paddingBottom),
  ];
}
