/** Everything that rests on splitting a value into bits: ranges, order and integer division. */

import { fail, oneUnlessGuard, zeroUnlessGuard } from "./arithmetic.ts";
import { bitLength } from "../../math/field/bn254.ts";
import { MAX_COMPARISON_BITS, widthProblem, type WidthUse } from "../../math/field/widths.ts";
import type { Context } from "./context.ts";
import type { Check, Equation } from "../r1cs/draft.ts";
import { CircuitError } from "../r1cs/errors.ts";
import { greatest, least, UNBOUNDED } from "./knowledge.ts";
import { constant, evaluate, keyOf, minus, ONE, plus, Signal, ZERO } from "../r1cs/signal.ts";

function requireWidth(bits: number, use: WidthUse): void {
  const problem = widthProblem(bits, use);
  if (problem) throw new CircuitError("width", problem);
}

function requireRangeWidth(bits: number): void {
  requireWidth(bits, "range");
}

function largest(bits: number): bigint {
  return (1n << BigInt(bits)) - 1n;
}

export function lowBits(value: bigint, count: number): bigint[] {
  return Array.from({ length: count }, (_, i) => value >> BigInt(i) & 1n ? 1n : 0n);
}

function rangeCheckOf(kind: "range" | "comparison", x: Signal, bits: number): Check {
  return { kind, shown: [x, constant(BigInt(bits))] };
}

/** Requires `x < 2^bits`. */
export function rangeCheck(context: Context, x: Signal, bits: number): void {
  requireRangeWidth(bits);
  requireFit(context, x, bits, rangeCheckOf("range", x, bits));
}

/** Requires `x < 2^bits`, and gives its bits, lowest first. */
export function decompose(context: Context, x: Signal, bits: number): Signal[] {
  requireRangeWidth(bits);
  const found = significantBits(context, x, bits, rangeCheckOf("range", x, bits));
  return Array.from({ length: bits }, (_, i) => found[i] ?? ZERO);
}

/** Notes that these are the bits of `x` in every witness, so that nothing splits it again. */
export function rememberBits({ known }: Context, x: Signal, bits: readonly Signal[]): void {
  known.once(`bits ${keyOf(x)}`, "always", () => bits);
}

function requireFit(context: Context, x: Signal, bits: number, check: Check): void {
  if (context.known.bound(x, "guarded") > largest(bits)) significantBits(context, x, bits, check);
}

/** Requires `x < 2^bits` when the guard is 1. Top bits that are known to be 0 may be left out. */
function significantBits(
  context: Context,
  x: Signal,
  bits: number,
  check: Check,
): readonly Signal[] {
  const { known, draft } = context;
  draft.charge(bits);
  if (x.constant !== undefined) {
    if (x.constant > largest(bits)) fail(context, check);
    return lowBits(x.constant, bits).map(constant);
  }
  const key = `bits ${keyOf(x)}`;
  const earlier = known.recall(key, "guarded");
  if (earlier !== undefined && earlier.length <= bits) return earlier;
  const provenWidth = bitLength(known.bound(x, "always"));
  if (provenWidth <= bits) return split(context, x, provenWidth, check);
  const width = Math.min(bits, bitLength(known.bound(x, "guarded")));
  const found = split(context, zeroUnlessGuard(context, x), width, check);
  known.learn(x, largest(width), "guarded");
  return known.store(key, "guarded", found);
}

/** Requires `x < 2^width` whatever the guard is, and gives at most `width` bits. */
function split(
  { draft, known }: Context,
  x: Signal,
  width: number,
  check: Check,
): readonly Signal[] {
  const key = `bits ${keyOf(x)}`;
  const earlier = known.recall(key, "always");
  if (earlier !== undefined && earlier.length <= width) return earlier;
  const canFail = known.bound(x, "always") > largest(width);
  const addsUp = (bits: readonly Signal[]): Equation => [ONE, x, weightedSum(bits)];
  const bits = draft.derive(width, (values) => lowBits(evaluate(x, values), width), (bits) => {
    const areBits = bits.map((bit): Equation => [bit, bit, bit]);
    return canFail ? areBits : [...areBits, addsUp(bits)];
  });
  if (canFail) draft.check(addsUp(bits), check);
  for (const bit of bits) known.learn(bit, 1n, "always");
  known.learn(x, largest(width), "always");
  return known.store(key, "always", bits);
}

const powersOfTwo: bigint[] = [];

/** The number that bare wires, in their order, make as bits. */
export function weightedSum(bits: readonly Signal[]): Signal {
  const weights = bits.map((_, i) => powersOfTwo[i] ??= 1n << BigInt(i));
  return new Signal(bits.map((bit) => bit.wires[0]), weights);
}

/** 1 if `x < y`, else 0. With both below 2^n, that is bit n of `2^n - 1 + y - x`. */
export function less(context: Context, x: Signal, y: Signal): Signal {
  const { known } = context;
  for (const side of [x, y]) {
    const check = rangeCheckOf("comparison", side, MAX_COMPARISON_BITS);
    requireFit(context, side, MAX_COMPARISON_BITS, check);
  }
  const widest = bitLength(greatest(known.bound(x, "guarded"), known.bound(y, "guarded")));
  const width = Math.min(widest, MAX_COMPARISON_BITS);
  const shifted = plus(constant(largest(width)), minus(y, x));
  known.infer(
    shifted,
    (bound) => bound(x) <= largest(width) ? largest(width) + bound(y) : UNBOUNDED,
  );
  const check = rangeCheckOf("comparison", shifted, width + 1);
  return significantBits(context, shifted, width + 1, check)[width] ?? ZERO;
}

/** The integer quotient and remainder of `x` and `y`, which must be below 2^bits. */
export function divideIntegers(
  context: Context,
  x: Signal,
  y: Signal,
  bits: number,
): readonly Signal[] {
  requireWidth(bits, "division");
  rangeCheck(context, x, bits);
  rangeCheck(context, y, bits);
  const check: Check = { kind: "divisionByZero", shown: [x, y] };
  if (y.constant === 0n) {
    fail(context, check);
    return [ZERO, ZERO];
  }
  if (x.constant !== undefined && y.constant !== undefined) {
    return quotientAndRemainder(x.constant, y.constant).map(constant);
  }
  return context.known.once(
    `divide ${keyOf(x)} ${keyOf(y)}`,
    "guarded",
    () => constrainDivision(context, [x, y], bits, check),
  );
}

function quotientAndRemainder(x: bigint, y: bigint): bigint[] {
  return y === 0n ? [0n, 0n] : [x / y, x % y];
}

/**
 * Constrains a division. Its operands are in range, or are replaced when the guard is 0, so only a
 * zero divisor can fail.
 */
function constrainDivision(
  context: Context,
  [x, y]: readonly Signal[],
  bits: number,
  check: Check,
): readonly Signal[] {
  const { draft, known } = context;
  // Only a constant that has already failed its range check can exceed `largest(bits)`.
  const [mostX, mostY] = [x, y].map((side) => least(known.bound(side, "guarded"), largest(bits)));
  const dividend = zeroUnlessGuard(context, x);
  const divisor = y.constant === undefined ? oneUnlessGuard(context, y) : constant(mostY);
  const [quotient, remainder] = draft.hint(
    2,
    (values) => quotientAndRemainder(evaluate(dividend, values), evaluate(divisor, values)),
  );
  const remainderWidth = bitLength(greatest(mostY, 1n) - 1n);
  split(context, quotient, bitLength(mostX / (divisor.constant || 1n)), check);
  split(context, remainder, remainderWidth, check);
  draft.check([quotient, divisor, minus(dividend, remainder)], check);
  const slack = minus(minus(divisor, ONE), remainder);
  if (known.bound(slack, "always") > largest(remainderWidth)) {
    split(context, slack, remainderWidth, check);
  }
  return [quotient, remainder];
}
