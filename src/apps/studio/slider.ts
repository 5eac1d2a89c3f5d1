// A slider with a box for its number. lil-gui's own rounds what is typed to the slider's grain, and moves under the wheel.
import type { GUI } from 'lil-gui';
import type { NumberRange } from '../../core/declare';
import { clamp } from '../../core/geometry';
import { normaliseTypography } from '../../core/text';
import { grainOf, type Knob } from '../../scene/knobs';
import { numberIn } from '../../scene/values';
import { box } from './dom';
import { runReportingErrors } from './notices';
import { attachSliderDrag } from './slider-drag';
import { TextBox } from './typed-box';

type SliderKnob = Pick<Knob, 'label' | 'value' | 'range' | 'limits' | 'step'>;

interface SliderOwner {
  /** `digits` is the number as it was typed, which may be longer than f64 holds. */
  set: (value: number, digits?: string) => void;
  text: () => string;
  gestures: { settle(): void; settleSoon(): void };
}

/** Removes the error of binary fractions, so that 0.1 + 0.2 shows as 0.3. */
const tidy = (value: number): number => +value.toPrecision(14);

export class Slider extends TextBox {
  private readonly fill = box('lil-fill');
  /** The ends are only a suggestion. They are chosen afresh when a value from elsewhere no longer suits them. */
  private ends: NumberRange = [0, 1];
  private valueOfEnds?: number;
  private isDragged = false;

  constructor(
    folder: GUI,
    private readonly knob: SliderKnob,
    { set, text, gestures }: SliderOwner,
  ) {
    const apply = (typed: string): void => set(numberIn(knob.label, typed), normaliseTypography(typed).trim());
    super(folder, knob.label, { text, apply, afterTyping: () => gestures.settleSoon() }, 'lil-number');
    const track = box('lil-slider', this.fill);
    this.$widget.prepend(track);
    this.domElement.classList.add('lil-has-slider');
    attachSliderDrag(track, {
      get: () => this.share,
      set: (share) => {
        const [low, high] = this.ends;
        const grain = grainOf(knob, this.ends);
        const value = clamp(tidy(grain * Math.round((low + share * (high - low)) / grain)), low, high);
        if (value !== knob.value()) void runReportingErrors(() => set(value));
      },
      begin: () => {
        this.input.blur();
        gestures.settle();
        this.isDragged = true;
      },
      end: () => {
        this.isDragged = false;
        gestures.settleSoon();
      },
    });
    this.input.addEventListener('keydown', (event) => {
      const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
      if (!direction) return;
      event.preventDefault();
      const stride = direction * grainOf(knob, this.ends) * (event.shiftKey ? 10 : 1);
      this.input.value = String(clamp(tidy(knob.value() + stride), ...knob.limits));
      for (const type of ['input', 'change']) this.input.dispatchEvent(new Event(type));
    });
  }

  private get share(): number {
    const [low, high] = this.ends;
    return clamp((this.knob.value() - low) / (high - low), 0, 1);
  }

  override updateDisplay(): this {
    const value = this.knob.value();
    if (value === this.valueOfEnds) return super.updateDisplay();
    const [low, high] = this.knob.range;
    const ends: NumberRange = [
      Math.max(Math.min(low, value), this.knob.limits[0]),
      Math.min(Math.max(high, value), this.knob.limits[1]),
    ];
    // Ends that follow every small change would leave the mark of a moving value standing still.
    const length = this.ends[1] - this.ends[0];
    const suits =
      value >= this.ends[0] && value <= this.ends[1] && Math.abs(Math.log2((ends[1] - ends[0]) / length)) <= 1;
    if (this.valueOfEnds === undefined || (!this.isDragged && !suits)) this.ends = ends;
    this.valueOfEnds = value;
    this.fill.style.width = `${100 * this.share}%`;
    return super.updateDisplay();
  }
}
