/** Scalars cut into signed digits, which halves the multiples of a point that are needed. */

import { SCALAR_BITS } from "../field/bn254.ts";
import { NUMBER_BYTES, viewOf } from "../field/bytes.ts";
import type { Digits } from "./codegen/group_code.ts";

/** One bit more than a scalar has, so that the top digit is never negative. */
const SIGNED_BITS = SCALAR_BITS + 1;
const MAX_WIDTH = 16;
/** The width at which scalars are compared before their own is chosen. */
const USUAL_WIDTH = 12;

export class Windows {
  /** How many digits a scalar has. */
  readonly count: number;
  /** Digits run from `-largestDigit` to `largestDigit`. */
  readonly largestDigit: number;

  constructor(readonly width: number) {
    this.count = Math.ceil(SIGNED_BITS / width);
    this.largestDigit = 1 << width - 1;
  }

  /**
   * Chooses the width that needs the fewest additions, when each digit of a scalar costs one and
   * each possible value of a digit costs `costOfMultiple`.
   */
  static cheapest(scalarCount: number, costOfMultiple: number): Windows {
    const cost = ({ count, largestDigit }: Windows): number =>
      count * (scalarCount + costOfMultiple * largestDigit);
    return Array.from({ length: MAX_WIDTH - 1 }, (_, at) => new Windows(at + 2))
      .reduce((best, windows) => cost(windows) < cost(best) ? windows : best);
  }

  /**
   * Locates one window in the scalars at an address. The word also holds the bit below the window.
   */
  digits(scalars: number, window: number): Digits {
    const start = window * this.width;
    const byte = Math.min(Math.max(start - 1, 0) >> 3, NUMBER_BYTES - 4);
    return [scalars + byte, start - 8 * byte, this.width];
  }
}

/** Of more scalars than this, only so many are looked at. */
const SAMPLE_SIZE = 256;
/** Its multiples spread evenly, and keep in step with no period that a witness may have. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/**
 * About how many full-width scalars would take as much work as these. Witnesses hold many bits and
 * small numbers, whose zero digits cost nothing.
 */
export function effectiveCount(scalars: Uint8Array, isCounted = (_index: number) => true): number {
  const view = viewOf(scalars), count = scalars.length / NUMBER_BYTES;
  const sampleSize = Math.min(count, SAMPLE_SIZE);
  let digits = 0;
  for (let at = 0; at < sampleSize; at++) {
    const index = sampleSize === count ? at : Math.floor(at * GOLDEN_RATIO % 1 * count);
    if (!isCounted(index)) continue;
    const start = index * NUMBER_BYTES;
    let top = NUMBER_BYTES - 4;
    while (top > 0 && view.getInt32(start + top, true) === 0) top -= 4;
    const bits = 8 * top + 32 - Math.clz32(view.getInt32(start + top, true));
    digits += Math.ceil(bits / USUAL_WIDTH);
  }
  return digits && digits / Math.ceil(SIGNED_BITS / USUAL_WIDTH) * count / sampleSize;
}
