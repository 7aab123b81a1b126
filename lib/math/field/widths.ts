/** The widths at which arithmetic on bounded integers cannot wrap around the field. */

import { SCALAR_BITS } from "./bn254.ts";

/** Every number of this width is below r. With one bit more, x and x + r could both decompose x. */
export const MAX_RANGE_BITS: number = SCALAR_BITS - 1;
/** A comparison splits a number that is one bit wider than its operands. */
export const MAX_COMPARISON_BITS: number = MAX_RANGE_BITS - 1;
/** `quotient * divisor + remainder` has twice the width, and must stay below r. */
export const MAX_DIVISION_BITS: number = Math.floor(MAX_RANGE_BITS / 2);

/** For each use of a width: its bounds, and what could wrap around the field beyond them. */
const USES = {
  range: { least: 0, most: MAX_RANGE_BITS, what: "number" },
  division: { least: 1, most: MAX_DIVISION_BITS, what: "product" },
};

export type WidthUse = "range" | "division";

/** The error message if this use cannot have a width of `bits`. */
export function widthProblem(bits: number, use: WidthUse): string | undefined {
  const { least, most, what } = USES[use];
  if (Number.isInteger(bits) && bits >= least && bits <= most) return undefined;
  const why = bits > most ? `: a wider ${what} could wrap around the field` : "";
  return `the width must be from ${least} to ${most} bits, not ${bits}${why}`;
}

/** The error message if a Merkle path does not have one side for each sibling. */
export function pathProblem(siblings: number, sides: number): string | undefined {
  if (siblings === sides) return undefined;
  return `a Merkle path needs one side for each sibling, but the path's length is ${siblings} ` +
    `and that of the sides is ${sides}`;
}
