// The part of gifenc that is used here. The package has no types of its own.
type Palette = number[][];
interface Encoder {
  writeHeader(): void;
  writeFrame(
    index: Uint8Array,
    width: number,
    height: number,
    options: { palette: Palette; delay: number; first: boolean },
  ): void;
  finish(): void;
  bytes(): Uint8Array;
  reset(): void;
}
export function GIFEncoder(options: { auto: boolean }): Encoder;
export function quantize(rgba: Uint8Array, colours: number): Palette;
export function applyPalette(rgba: Uint8Array, palette: Palette): Uint8Array;
