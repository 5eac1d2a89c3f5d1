// A gradient editor. It is a card and not a dialog, so that the picture stays in view.
import { byteFromLinear, hexFromBytes, rampAt } from '../../../core/colour';
import { clamp, range } from '../../../core/geometry';
import { LIMITS } from '../../../core/limits';
import { gradientOf, rampOf } from '../../../view/palettes';
import type { Gradient } from '../../../view/settings';
import { box, button, element, trackDrag, labelled, text } from '../dom';
import type { Studio } from '../studio';
import { toggleCard } from './dialog';

const MAX_STOPS = 24;
/** As many as a palette can have colours, so that none is missed. */
const RAMP_SAMPLES = LIMITS.paletteColours;

function coloursAt(gradient: Gradient, positions: number[]): string[] {
  const ramp = rampOf(gradient);
  const colour = new Float64Array(3);
  return positions.map((position) => {
    rampAt(ramp, (position * ramp.length) / 4, colour);
    return hexFromBytes([...colour].map(byteFromLinear));
  });
}

const colourAt = (gradient: Gradient, position: number): string => coloursAt(gradient, [position])[0];

/** A gradient is a ring, so the last gap runs on to the first stop. */
function middleOfWidestGap(positions: number[]): number {
  const stops = positions.toSorted((a, b) => a - b);
  const gaps = stops.map((start, k) => ({ start, width: (stops[k + 1] ?? stops[0] + 1) - start }));
  const { start, width } = gaps.reduce((widest, gap) => (gap.width > widest.width ? gap : widest));
  return +((start + width / 2) % 1).toFixed(4);
}

export function show(studio: Studio): void {
  const { store } = studio;
  const card = toggleCard('Palette');
  if (!card) return;
  const current = (): Gradient => gradientOf(store.scene.colour.palette);
  const positions = (): number[] => current().positions ?? current().colours.map((_, k, all) => k / all.length);
  const ramp = element('div', { className: 'ramp', title: 'Click to add a colour' });
  // The editor is rebuilt only when the gradient changes from outside, or a control would lose its focus mid-edit.
  let shownGradient = '';

  const gradientKey = (): string => JSON.stringify([store.scene.kind, current()]);
  const change = (changes: Partial<Gradient>): void => {
    store.set({
      'colour.palette': {
        ...current(),
        ...((changes.colours ?? changes.positions) && { blend: 'perceptual' }),
        ...changes,
      },
    });
    store.settleSoon();
    shownGradient = gradientKey();
    paintRamp();
  };
  const stopHandle = (colour: string, k: number): HTMLElement => {
    const marker = element('i', { title: 'Drag to move' });
    Object.assign(marker.style, { left: `${100 * positions()[k]}%`, background: colour });
    marker.onpointerdown = (event) => {
      event.stopPropagation();
      const { left, width } = ramp.getBoundingClientRect();
      trackDrag(
        event,
        ({ clientX }) => change({ positions: positions().with(k, +clamp((clientX - left) / width, 0, 1).toFixed(3)) }),
        build,
      );
    };
    return marker;
  };
  const paintRamp = (): void => {
    const samples = coloursAt(
      current(),
      range(RAMP_SAMPLES + 1).map((k) => k / RAMP_SAMPLES),
    );
    ramp.style.background = `linear-gradient(to right, ${samples.join()})`;
    ramp.replaceChildren(...(current().colours.length <= MAX_STOPS ? current().colours.map(stopHandle) : []));
  };
  const colourInput = (value: string, label: string, set: (colour: string) => void): HTMLInputElement => {
    const input = element('input', { type: 'color', value, 'aria-label': label, oninput: () => set(input.value) });
    return input;
  };
  const changeAndRebuild = (changes: Partial<Gradient>): void => {
    change(changes);
    build();
  };
  const add = (position: number): void => {
    const after = positions().filter((other) => other <= position).length;
    changeAndRebuild({
      colours: current().colours.toSpliced(after, 0, colourAt(current(), position)),
      positions: positions().toSpliced(after, 0, position),
    });
  };
  const stopRow = (colour: string, k: number): HTMLElement => {
    const slider = element('input', {
      type: 'range',
      min: '0',
      max: '1',
      step: '0.001',
      value: String(positions()[k]),
      'aria-label': `Position of colour ${k + 1}`,
    });
    slider.oninput = () => change({ positions: positions().with(k, slider.valueAsNumber) });
    const remove = button('×', () =>
      changeAndRebuild({ colours: current().colours.toSpliced(k, 1), positions: current().positions?.toSpliced(k, 1) }),
    );
    Object.assign(remove, { ariaLabel: `Remove colour ${k + 1}`, disabled: current().colours.length === 1 });
    return box(
      'stop',
      colourInput(colour, `Colour ${k + 1}`, (value) => change({ colours: current().colours.with(k, value) })),
      slider,
      remove,
    );
  };
  const build = (): void => {
    const { colours, background, stem } = current();
    const simplify = (): void =>
      changeAndRebuild({
        colours: Array.from({ length: 16 }, (_, k) => colourAt(current(), k / 16)),
        positions: undefined,
      });
    const stops =
      colours.length <= MAX_STOPS
        ? colours.map(stopRow)
        : [text(`${colours.length} colours`, 'faint'), button('Reduce to 16, to edit them', simplify, 'plain')];
    const backgroundInput = labelled(
      'Background',
      colourInput(background, '', (value) => change({ background: value })),
    );
    const stemInput =
      store.scene.kind === 'field' &&
      labelled(
        'Stem cells',
        colourInput(stem, '', (value) => change({ stem: value })),
      );
    const importMap = button('Import .map…', async () => (await import('../import')).chooseFiles(studio), 'plain');
    card.body.replaceChildren(
      box(
        'stack',
        ramp,
        element('div', {}, ...stops),
        box('row', backgroundInput, stemInput),
        box(
          'row',
          button('Add a colour', () => add(middleOfWidestGap(positions())), 'plain'),
          importMap,
        ),
      ),
    );
    shownGradient = gradientKey();
    paintRamp();
  };
  ramp.onpointerdown = ({ offsetX }) => add(offsetX / ramp.clientWidth);
  store.on('settle', () => shownGradient !== gradientKey() && build(), card.signal);
  build();
}
