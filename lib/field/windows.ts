/** Scalars cut into signed digits, which halves the multiples of a point that are needed. */

import { NUMBER_BYTES, viewOf } from "./bytes.ts";
import type { Digits } from "./codegen/group_code.ts";

/** One more than a scalar has, so that the top digit is never negative. */
const SIGNED_BITS = 255;
const MAX_WIDTH = 16;

export class Windows {
  /** How many digits a scalar has. */
  readonly count: number;
  /** Digits run from `-largestDigit` to `largestDigit`. */
  readonly largestDigit: number;

  constructor(readonly width: number) {
    this.count = Math.ceil(SIGNED_BITS / width);
    this.largestDigit = 1 << width - 1;
  }

  /** The cheapest, when each digit costs one addition, and each possible digit `costOfMultiple`. */
  static cheapest(scalarCount: number, costOfMultiple: number): Windows {
    const cost = ({ count, largestDigit }: Windows): number =>
      count * (scalarCount + costOfMultiple * largestDigit);
    return Array.from({ length: MAX_WIDTH - 1 }, (_, at) => new Windows(at + 2))
      .reduce((best, windows) => cost(windows) < cost(best) ? windows : best);
  }

  /** A window of the scalars at an address. Its word holds the bit below it too. */
  digits(scalars: number, window: number): Digits {
    const start = window * this.width;
    const byte = Math.min(Math.max(start - 1, 0) >> 3, NUMBER_BYTES - 4);
    return [scalars + byte, start - 8 * byte, this.width];
  }
}

/** Witnesses are full of bits and small numbers, whose zero digits cost nothing. */
export function countLong(scalars: Uint8Array, counts = (_index: number) => true): number {
  const view = viewOf(scalars);
  let count = 0;
  for (let at = 0; at < scalars.length / NUMBER_BYTES; at++) {
    if (view.getInt32(at * NUMBER_BYTES + NUMBER_BYTES / 2, true) !== 0 && counts(at)) count++;
  }
  return count;
}
