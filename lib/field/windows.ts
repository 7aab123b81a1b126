/** Scalars cut into signed digits, which halves the multiples of a point that are needed. */

import { NUMBER_BYTES, viewOf } from "./bytes.ts";

/** One more than a scalar has, so that the top digit is never negative. */
const SIGNED_BITS = 255;
const MAX_WIDTH = 16;

export class Windows {
  /** How many digits a scalar has. */
  readonly count: number;
  /** Digits run from `-largestDigit` to `largestDigit`. */
  readonly largestDigit: number;
  readonly #scalars: DataView;

  /** `scalars` are canonical, 32 bytes each. */
  constructor(scalars: Uint8Array, readonly width: number) {
    this.#scalars = viewOf(scalars);
    this.count = Math.ceil(SIGNED_BITS / width);
    this.largestDigit = 1 << width - 1;
  }

  /** The cheapest, when each digit costs one addition, and each possible digit `costOfMultiple`. */
  static cheapest(scalars: Uint8Array, costOfMultiple: number): Windows {
    const long = countLong(scalars);
    const cost = ({ count, largestDigit }: Windows): number =>
      count * (long + costOfMultiple * largestDigit);
    return Array.from({ length: MAX_WIDTH - 1 }, (_, at) => new Windows(scalars, at + 2))
      .reduce((best, windows) => cost(windows) < cost(best) ? windows : best);
  }

  /** Booth's recoding: a window's top bit counts as negative, and is added to the next window. */
  digit(scalar: number, window: number): number {
    const { width } = this;
    const below = window * width - 1;
    const byte = Math.min(Math.max(below, 0) >> 3, NUMBER_BYTES - 4);
    const word = this.#scalars.getInt32(scalar * NUMBER_BYTES + byte, true);
    const bits = (below < 0 ? word << 1 : word >>> below - 8 * byte) & (2 << width) - 1;
    return (bits + 1 >> 1) - (bits >> width << width);
  }
}

/** Witnesses are full of bits and small numbers, whose zero digits cost nothing. */
function countLong(scalars: Uint8Array): number {
  const view = viewOf(scalars);
  let count = 0;
  for (let at = 0; at < scalars.length; at += NUMBER_BYTES) {
    if (view.getInt32(at + NUMBER_BYTES / 2, true) !== 0) count++;
  }
  return count;
}
