// The parameter plane: each point is a value of v, coloured by the fate of the cell that starts there.
import { clamp, type Size } from '../../core/geometry';
import type { FieldScene } from '../../scene/schema';
import { flattened } from '../../scene/solid';
import { withWindowView } from '../../scene/zoom';
import { element, trackDrag, paintCanvas } from './dom';
import { runReportingErrors } from './notices';
import type { Studio } from './studio';

const SIZE: Size = [300, 120];

export function vPad({ store, engine }: Studio, signal: AbortSignal): HTMLElement {
  const canvas = element('canvas');
  const marker = element('i');
  const route = element('div');
  const pad = element(
    'div',
    {
      className: 'pad',
      tabIndex: 0,
      role: 'application',
      title: 'The plane of v',
      'aria-label': 'The plane of v. Arrow keys move v.',
    },
    canvas,
    route,
    marker,
  );
  const setV = ([re, im]: number[]): void => store.set({ 'v.0': re, 'v.1': im });
  const v = (): number[] => store.get('v');
  /** Half the width and half the height of the plane on show. */
  let reach = [1, 1];
  // What the plane and the route were last drawn for.
  let drawn = '';
  let routed = '';

  /** Where a value of v lies, in per cent from the pad's left and top. */
  const percentAt = ([re, im]: number[]): number[] => [50 + (50 * re) / reach[0], 50 - (50 * im) / reach[1]];
  const drawRoute = async (scene: FieldScene): Promise<void> => {
    const keys = ['v', 'v.0', 'v.1'].flatMap((path) => scene.timeline?.tracks[path] ?? []);
    const wanted = JSON.stringify([keys, reach, keys.length > 0 && scene.v]);
    if (wanted === routed) return;
    routed = wanted;
    const parts = keys.length > 0 ? (await import('./v-route')).routeOf(store, scene, keys, percentAt) : [];
    if (wanted === routed) route.replaceChildren(...parts);
  };
  const mark = (): void => {
    if (store.scene.kind !== 'field') return;
    void runReportingErrors(() => drawRoute(store.scene as FieldScene));
    const [left, top] = percentAt(v());
    Object.assign(marker.style, { left: `${left}%`, top: `${top}%` });
  };
  // On the CPU, so that no edit compiles a shader for its sake.
  const draw = async (): Promise<void> => {
    const scene = store.still as FieldScene;
    if (scene.kind !== 'field' || store.fault) return;
    // The scale grows in steps of √2, so that the plane is seldom drawn again.
    const half =
      1.5 * Math.SQRT2 ** Math.ceil(2 * Math.log2(Math.max(1, 0.7 * Math.abs(v()[1]), 0.28 * Math.abs(v()[0]))));
    reach = [(half * SIZE[0]) / SIZE[1], half];
    mark();
    const formula = `init: v = pixel\n${scene.formula}`;
    const plane: FieldScene = {
      ...withWindowView(flattened(scene)),
      rotation: undefined,
      formula,
      v: [0, 0],
      window: [-reach[0], reach[0], -half, half],
      fit: 'stretch',
      size: SIZE,
      samples: 2,
      iterations: Math.min(scene.iterations, 60),
      plotTest: false,
      numbering: undefined,
      blend: undefined,
      transparent: false,
      colour: { ...scene.colour, shading: 'smooth', period: 14 },
    };
    const key = JSON.stringify(plane);
    if (key === drawn) return;
    drawn = key;
    const pixels = await engine.pixels(plane, undefined, { backend: 'cpu', signal });
    if (key === drawn) paintCanvas(canvas, pixels, SIZE);
  };

  const choose = ({ clientX, clientY }: MouseEvent): void => {
    const { left, top, width, height } = pad.getBoundingClientRect();
    const place = [(clientX - left) / width, 1 - (clientY - top) / height];
    setV(place.map((share, k) => +((2 * clamp(share, 0, 1) - 1) * reach[k]).toPrecision(4)));
  };
  pad.onpointerdown = (event) => {
    store.settle();
    // A finger may only be scrolling the panel, so it counts once it moves sideways, or as a tap.
    let isDeliberate = event.pointerType !== 'touch' || event.target !== canvas;
    if (isDeliberate) choose(event);
    const move = (moved: PointerEvent): void => {
      isDeliberate ||= Math.abs(moved.clientX - event.clientX) > 12;
      if (isDeliberate) choose(moved);
    };
    trackDrag(event, move, ({ type }) => {
      if (!isDeliberate && type === 'pointerup') choose(event);
      store.settle();
    });
  };
  pad.onkeydown = (event) => {
    const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    if (!step) return;
    event.preventDefault();
    setV(v().map((part, k) => +(part + (step[k] * reach[1]) / 50).toPrecision(6)));
    store.settleSoon();
  };
  // The pad is a convenience, and the picture itself reports any fault.
  const redraw = (): void => void draw().catch(() => {});
  store.on('change', mark, signal);
  store.on('settle', redraw, signal);
  redraw();
  return pad;
}
