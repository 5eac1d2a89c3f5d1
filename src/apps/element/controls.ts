// The controls under an element's picture: one for each setting that its `controls` attribute names, and the movie's.
import type { NumberRange } from '../../core/declare';
import { InputError } from '../../core/errors';
import { grainOf, knobFor, knobsOf, labelOf, namesInText, type Knob, type KnobSource } from '../../scene/knobs';
import { valueAt } from '../../scene/paths';
import { findSetting, type SettingEntry } from '../../scene/registry';
import { numberIn, pathFor } from '../../scene/values';
import type { View } from '../live';

export interface Control {
  element: HTMLElement;
  refresh(): void;
}

/** Makes a change that the user asked for, and shows why not if it is refused. */
export type Apply = (path: string, value: unknown) => void;

export function node<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<Omit<HTMLElementTagNameMap[K], 'style' | 'part'>> & { part?: string },
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const row = (label: string, ...inputs: HTMLElement[]): HTMLElement =>
  node('label', { part: 'control' }, node('span', {}, label), ...inputs);

function slider(knob: Knob, apply: Apply, given?: NumberRange): Control {
  const { label, path, value } = knob;
  const [low, high] = given ?? knob.range;
  if (!(low < high)) throw new InputError(`${label} needs the ends of its slider, as in ${path}=0..10`);
  const step = String(grainOf(knob, [low, high]));
  const input = node('input', {
    type: 'range',
    step,
    ariaLabel: label,
    oninput: () => apply(path, input.valueAsNumber),
  });
  const output = node('output', { ariaHidden: 'true' });
  const [least, most] = knob.limits;
  const ends = [Math.max(low, Math.ceil(least / +step) * +step), Math.min(high, most)];
  let shown: number | undefined;
  let shownText = '';
  const refresh = (): void => {
    const now = value();
    // A refused move leaves the value as it was, and the slider must go back to it.
    if (now === shown && input.value === shownText) return;
    // The ends give way to a value that the scene or a program has put past them.
    ends[0] = Math.min(ends[0], Math.floor(now / +step + 1e-9) * +step);
    ends[1] = Math.max(ends[1], now);
    output.value = String(+now.toPrecision(Number.isInteger(now) ? 15 : 5));
    Object.assign(input, { min: ends[0], max: ends[1] }, { value: now, ariaValueText: output.value });
    shown = now;
    shownText = input.value;
  };
  return { element: row(label, input, output), refresh };
}

function choice(view: View, entry: SettingEntry, apply: Apply): Control {
  const { path, choices, isBoolean } = entry;
  if (isBoolean) {
    const input = node('input', { type: 'checkbox', onchange: () => apply(path, input.checked) });
    return { element: row(labelOf(entry), input), refresh: () => (input.checked = Boolean(view.get(path))) };
  }
  if (!choices) throw new InputError(`${path} can have no slider, menu or checkbox`);
  const menu = node(
    'select',
    { onchange: () => apply(path, menu.value) },
    ...choices.map((name) => node('option', {}, name)),
  );
  return { element: row(labelOf(entry), menu), refresh: () => (menu.value = String(view.get(path))) };
}

/** `word` is a name that `--set` takes, and perhaps a slider's ends, as in `limit=1..50`. */
function controlsNamed(view: View, word: string, apply: Apply): Control[] {
  const { scene } = view;
  const [name, ends] = word.split('=');
  const path = pathFor(scene, name, namesInText(scene));
  const entry = findSetting(scene, path);
  if (!entry) throw new InputError(`"${name}" is not a setting`);
  if (!entry.counts) return [choice(view, entry, apply)];
  const range = ends?.split('..').map((end) => numberIn(name, end));
  if (range && range.length !== 2) throw new InputError(`${name}: expected FROM..TO, found "${ends}"`);
  const value = valueAt(scene, path);
  const parts =
    Array.isArray(value) && !entry.group?.names && !path.startsWith('parameters.')
      ? value.map((_, k) => `${path}.${k}`)
      : [path];
  return parts.map((part) => {
    const own = findSetting(scene, part) as SettingEntry;
    // The whole range of a setting that has no slider in the studio is too wide for one.
    const knob = knobFor(view as KnobSource, own, own.control ?? { range: [0, 0] });
    return slider(knob, apply, range as NumberRange | undefined);
  });
}

/** With no names, the sliders are those of the scene's form. `faults` explains each name that has no control. */
export function controlsFor(view: View, names: string, apply: Apply): { controls: Control[]; faults: string[] } {
  const faults: string[] = [];
  const words = names.split(/[\s,]+/).filter(Boolean);
  const ofForm = (): Knob[] => knobsOf(view).filter(({ entry }) => entry.control?.folder === 'Form');
  if (words.length === 0) return { controls: ofForm().map((knob) => slider(knob, apply)), faults };
  const controls = words.flatMap((word) => {
    try {
      return word === 'time' ? [] : controlsNamed(view, word, apply);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(`controls: ${error.message}`);
      return [];
    }
  });
  return { controls, faults };
}

/** The play button and the time slider. */
export function transport(view: View): Control {
  const button = node('button', { type: 'button', onclick: () => (view.playing ? view.pause() : view.play()) });
  const scrub = (): void => {
    const time = input.valueAsNumber;
    view.pause();
    view.time = time;
  };
  const input = node('input', { type: 'range', min: '0', max: '1', step: '0.005', ariaLabel: 'Time', oninput: scrub });
  const output = node('output', { ariaHidden: 'true' });
  const refresh = (): void => {
    const label = view.playing ? 'Pause' : 'Play';
    // Replacing the text under a press would lose the click in some browsers.
    if (button.textContent !== label) button.textContent = label;
    output.value = `${(view.time * view.duration).toFixed(1)} s`;
    Object.assign(input, { value: view.time, ariaValueText: output.value });
  };
  return { element: node('div', { part: 'control transport' }, button, input, output), refresh };
}
