// Dragging a slider. A finger does not move it at the first touch, which may be the start of a scroll.
import { clamp } from '../../core/geometry';
import { trackDrag } from './dom';

interface SliderHandle {
  /** `get` and `set` work in fractions of the slider's length. */
  get: () => number;
  set: (share: number) => void;
  begin: () => void;
  end: () => void;
}

/** A press within so many pixels of the mark grips it, and one further off jumps. */
const GRIP = 8;
/** A finger must move so many pixels before it counts as dragging. */
const TOUCH_SLOP = 6;
/** A slider is short, so a drag from its mark starts slowly, and catches up over about this distance. */
const EASING = 30;

export function attachSliderDrag(slider: HTMLElement, { get, set, begin, end }: SliderHandle): void {
  slider.onpointerdown = (start) => {
    if (start.button !== 0) return;
    begin();
    const { left, width } = slider.getBoundingClientRect();
    const from = get();
    const isTouch = start.pointerType === 'touch';
    const jump = ({ clientX }: PointerEvent): void => set(clamp((clientX - left) / width, 0, 1));
    const grips = isTouch || Math.abs(start.clientX - left - from * width) <= GRIP;
    let moved = false;
    const nudge = ({ clientX }: PointerEvent): void => {
      const dx = clientX - start.clientX;
      moved ||= Math.abs(dx) > (isTouch ? TOUCH_SLOP : 0);
      if (moved) set(clamp(from + (dx * Math.abs(dx)) / (Math.abs(dx) + EASING) / width, 0, 1));
    };
    if (!grips) jump(start);
    trackDrag(start, grips ? nudge : jump, ({ type }) => {
      // A scroll cancels the pointer, and a tap does not.
      if (isTouch && !moved && type === 'pointerup') jump(start);
      end();
    });
  };
}
