import { follow } from './dom';

export const NUMBER_IN_TEXT = /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/gi;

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
  let moved = false;
  const move = ({ clientX }: PointerEvent): void => {
    moved ||= Math.abs(clientX - start.clientX) > 3;
    const value = Number(digits) + Math.round((clientX - start.clientX) / pixelsPerStep) / 10 ** decimals;
    if (moved) replace(Math.max(0, value).toFixed(decimals) + exponent);
  };
  follow(start, move, () => end(moved));
}
