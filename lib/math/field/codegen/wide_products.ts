/**
 * Products of wide limbs, and Montgomery's reduction of them.
 *
 * WebAssembly gives only the low 64 bits of a product. So each column of a long product is summed
 * twice: as an i64, which is exact but wraps around, and as a double, which is near enough to say
 * how often it did. That takes 50 products of each kind where 29-bit limbs take 162 of one, and a
 * processor has separate units for the two kinds. IEEE 754 fixes every rounding, so the results are
 * the same everywhere.
 *
 * A column has at most 15 terms, whose sizes must add up to less than 2^111, or 32 products of two
 * limbs. Its double is then off by less than 2^61.5, and is rounded to a multiple of 2^61. What that
 * leaves of the column is below 2^62, so the i64 gives it exactly and has room for carries.
 */

import type { F64, I64, Statement } from "../../../support/wasm/code.ts";
import { f64, type I32Like, i64 } from "../../../support/wasm/numbers.ts";
import { assertCurveProperty } from "../bn254.ts";
import type { KernelBuilder } from "./kernel_builder.ts";
import { type Bind, negatedInverse, times } from "./limbs.ts";
import {
  carry,
  ELEMENT_BYTES,
  type Limbs,
  splitWide,
  WIDE_BITS,
  WIDE_COUNT,
  WIDE_MASK,
} from "./wide_limbs.ts";

/** An integer, as its value modulo 2^64 and as an estimate. It is a limb, or a column. */
interface Estimated {
  readonly low: I64;
  readonly estimate: F64;
}

export type Factor = readonly Estimated[];
export type Columns = readonly Estimated[];

/** An estimate is rounded to a multiple of 2 to this power. */
const UNIT_BITS = 61;
const FRACTION_BITS = 52;
/** Adding this rounds an estimate, and leaves its signed count of units in the low 51 bits. */
const ROUNDER = 1.5 * 2 ** (FRACTION_BITS + UNIT_BITS);
const BITS_ABOVE_COUNT = 64 - (FRACTION_BITS - 1);

function estimated(bind: Bind, limb: I64): Estimated {
  const low = bind(limb);
  return { low, estimate: bind(f64.convert(low)) };
}

export function toFactor(bind: Bind, limbs: Limbs): Factor {
  return limbs.map((limb) => estimated(bind, limb));
}

/** In memory, a factor is its limbs and then their estimates. */
export const FACTOR_BYTES: number = 2 * ELEMENT_BYTES;

export function storeFactor(address: I32Like, factor: Factor): Statement {
  return factor.map(({ low, estimate }, at) => [
    i64.store(address, low, 8 * at),
    f64.store(address, estimate, ELEMENT_BYTES + 8 * at),
  ]);
}

/** Each limb is loaded where it is used. */
export function loadFactor(address: number): Factor {
  return times(WIDE_COUNT, (at) => ({
    low: i64.load(address + 8 * at),
    estimate: f64.load(address + ELEMENT_BYTES + 8 * at),
  }));
}

const operator = (name: "add" | "sub" | "mul") => (a: Estimated, b: Estimated): Estimated => ({
  low: i64[name](a.low, b.low),
  estimate: f64[name](a.estimate, b.estimate),
});
const add = operator("add"), sub = operator("sub"), mul = operator("mul");

function bound(bind: Bind, { low, estimate }: Estimated): Estimated {
  return { low: bind(low), estimate: bind(estimate) };
}

export function addColumns(a: Columns, b: Columns): Columns {
  return a.map((column, at) => add(column, b[at]));
}

export function subColumns(a: Columns, b: Columns): Columns {
  return a.map((column, at) => sub(column, b[at]));
}

/** The terms that `term` gives for each pair of limbs, summed by their weight. */
function sumByColumn(
  a: Factor,
  b: Factor,
  term: (i: number, j: number) => Estimated[],
): Columns {
  const columns = times(a.length + b.length - 1, (): Estimated[] => []);
  a.forEach((_, i) => b.forEach((_, j) => columns[i + j].push(...term(i, j))));
  return columns.map((terms) => terms.reduce(add));
}

export function product(a: Factor, b: Factor): Columns {
  return sumByColumn(a, b, (i, j) => [mul(a[i], b[j])]);
}

/** Takes each mixed product once. */
export function square(bind: Bind, a: Factor): Columns {
  const doubled = a.slice(0, -1).map((limb) => bound(bind, add(limb, limb)));
  return sumByColumn(a, a, (i, j) => i > j ? [] : [mul(i < j ? doubled[i] : a[i], a[j])]);
}

/** The same number with each column in an i64, and one more column for the top. */
function narrow(bind: Bind, columns: Columns): I64[] {
  let fromBelow: I64 | undefined;
  const narrowed = columns.map(({ low, estimate }) => {
    const units = bind(i64.bitsOf(f64.add(estimate, ROUNDER)));
    const rest = i64.sub(low, i64.shl(units, UNIT_BITS));
    const column = bind(fromBelow ? i64.add(rest, fromBelow) : rest);
    const shift = BITS_ABOVE_COUNT - (UNIT_BITS - WIDE_BITS);
    fromBelow = i64.shrS(i64.shl(units, BITS_ABOVE_COUNT), shift);
    return column;
  });
  return [...narrowed, fromBelow!];
}

/** How many limbs `overRadix` folds. */
const FOLDED = WIDE_COUNT - 1;

/** Divides columns by powers of two, modulo p. The results have their carries still due. */
export class Divider {
  readonly #modulus: Factor;
  readonly #negatedInverse: bigint;
  /** For each folded limb, a number of at most p / 2 that is congruent to its weight. */
  readonly #weights: Factor[];

  constructor(kernel: KernelBuilder, modulus: bigint) {
    assertCurveProperty(modulus % 2n === 1n, "the modulus is odd");
    assertCurveProperty(WIDE_COUNT <= 5, "a column's estimate is near enough");
    this.#modulus = constantFactor(kernel, modulus);
    this.#negatedInverse = negatedInverse(modulus, WIDE_BITS);
    const overLimb = this.#negatedInverse * modulus + 1n >> BigInt(WIDE_BITS);
    this.#weights = times(FOLDED, (at) => {
      const weight = overLimb ** BigInt(FOLDED - at) % modulus;
      return constantFactor(kernel, 2n * weight > modulus ? weight - modulus : weight);
    });
  }

  /**
   * One step of Montgomery's reduction, on `WIDE_COUNT` columns. It adds the multiple of p that
   * clears the lowest limb, and drops that limb. This adds less than p to the true quotient.
   */
  overLimb(bind: Bind, columns: Columns): Limbs {
    const lowest = bound(bind, columns[0]);
    const factor = estimated(bind, i64.and(i64.mul(lowest.low, this.#negatedInverse), WIDE_MASK));
    const known = [lowest, ...columns.slice(1).map((column) => bound(bind, column))];
    const [cleared, first, ...others] = narrow(
      bind,
      addColumns(known, product([factor], this.#modulus)),
    );
    return [i64.add(first, i64.shrS(cleared, WIDE_BITS)), ...others];
  }

  /**
   * Divides a product by `RADIX`, and differs from the true quotient by less than 3p. Each step of
   * Montgomery's reduction would wait for the one before. So the lowest limbs are folded into the
   * upper columns all at once, each times its weight there, and only one such step remains.
   */
  overRadix(bind: Bind, columns: Columns): Limbs {
    const limbs = carry(bind, narrow(bind, columns.slice(0, FOLDED)));
    const factors = toFactor(bind, limbs.slice(0, FOLDED));
    const upper = columns.slice(FOLDED).map((column) => bound(bind, column));
    // The estimate can do without the carry, which is below 2^58.
    upper[0] = { ...upper[0], low: i64.add(upper[0].low, limbs[FOLDED]) };
    const folded = factors.map((factor, at) => product([factor], this.#weights[at]));
    return this.overLimb(bind, folded.reduce(addColumns, upper));
  }
}

/** V8 takes two instructions to make a constant double, and so a load is quicker. */
function constantFactor(kernel: KernelBuilder, value: bigint): Factor {
  const limbs = splitWide(value), estimates = kernel.data(Float64Array.from(limbs, Number));
  return limbs.map((limb, at) => ({
    low: i64.const(limb),
    estimate: f64.load(estimates + 8 * at),
  }));
}
