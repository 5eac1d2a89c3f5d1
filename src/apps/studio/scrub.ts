import { follow } from './dom';

export const NUMBER_IN_TEXT = /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/gi;

/** A whole number comes to rest on another from this near, since a whole power has no cut. */
const DETENT = 0.09;

interface Scrubbing {
  /** The fewest decimals to move by. */
  decimals: number;
  replace: (text: string) => void;
  /** `moved` is false for a plain click. */
  end: (moved: boolean) => void;
}

/** Drags a written number sideways. It stops at 0, since a new minus sign would change how the text is read. */
export function scrub(start: PointerEvent, written: string, { decimals: fewest, replace, end }: Scrubbing): void {
  start.preventDefault();
  const [, digits, exponent] = /^([^e]*)(.*)$/i.exec(written) as RegExpExecArray;
  const decimals = Math.min(12, Math.max(digits.split('.')[1]?.length ?? 0, fewest));
  const pixelsPerStep = decimals === 0 ? 12 : decimals === 1 ? 5 : 1;
  const isWhole = !digits.includes('.');
  let moved = false;
  const move = ({ clientX }: PointerEvent): void => {
    moved ||= Math.abs(clientX - start.clientX) > 3;
    const value = Number(digits) + Math.round((clientX - start.clientX) / pixelsPerStep) / 10 ** decimals;
    const rests = isWhole && Math.abs(value - Math.round(value)) < DETENT && Math.round(value) !== Number(digits);
    if (moved) replace(Math.max(0, value).toFixed(rests ? 0 : decimals) + exponent);
  };
  follow(start, move, () => end(moved));
}
