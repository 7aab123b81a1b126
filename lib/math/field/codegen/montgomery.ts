/**
 * Montgomery arithmetic modulo a prime p, for the Poseidon kernel. The element x is stored as limbs,
 * four bytes each, that are congruent to `x * RADIX`. Since `RADIX` is over 169 p, a product of
 * numbers below ap and bp comes out below (1 + ab / 169) p, with no final subtraction.
 */

import type { I64 } from "../../../support/wasm/code.ts";
import { i64 } from "../../../support/wasm/numbers.ts";
import type { KernelBuilder, Routine } from "./kernel_builder.ts";
import {
  type Bind,
  LIMB_BITS,
  LIMB_COUNT,
  LIMB_MASK,
  loadLimbs,
  loadWords,
  negatedInverse,
  productColumns,
  PRODUCTS_PER_COLUMN,
  propagateCarries,
  reduceOnce,
  type Shift,
  splitIntoLimbs,
  storeLimbs,
  storeWords,
  sum,
  toLimbs,
  toWords,
} from "./limbs.ts";
import { assertCurveProperty } from "../bn254.ts";

export const ELEMENT_BYTES = 4 * LIMB_COUNT;
export const RADIX = 1n << BigInt(LIMB_BITS * LIMB_COUNT);

/** The bounds on unreduced values, here and in the Poseidon kernel, assume this ratio. */
const MIN_RADIX_RATIO = 169n;

/**
 * A step of Montgomery's reduction waits for two products in a row. Multiplying the lowest limb by
 * `2^-LIMB_BITS` modulo p takes only one, but adds a multiple of p that is a limb longer. The last
 * steps are of the exact kind, and shift that excess down to at most `p / 2^LIMB_BITS`.
 */
const EXACT_STEPS = 2;

/**
 * The limbs of `columns / 2^(LIMB_BITS * steps)`, plus `addend`, modulo `modulus`. There is a step
 * for each column past the first `LIMB_COUNT - 1`, so a product is divided by `RADIX`.
 */
export function montgomeryReduce(
  bind: Bind,
  modulus: bigint,
  columns: readonly I64[],
  { addend = [], shift = i64.shrS }: { addend?: readonly I64[]; shift?: Shift } = {},
): I64[] {
  const high = montgomeryColumns(bind, modulus, columns, shift)
    .map((column, at) => sum([column, ...addend.slice(at, at + 1)]));
  const limbs = propagateCarries(bind, high, shift);
  return [...limbs.slice(0, -1), sum([...limbs.slice(-1), ...addend.slice(-1)])];
}

/** The same quotient as `LIMB_COUNT - 1` columns, whose carries are still due. */
function montgomeryColumns(
  bind: Bind,
  modulus: bigint,
  columns: readonly I64[],
  shift: Shift,
): I64[] {
  assertCurveProperty(modulus % 2n === 1n, "the modulus is odd");
  assertCurveProperty(
    RADIX > MIN_RADIX_RATIO * modulus,
    `the radix is over ${MIN_RADIX_RATIO} times the modulus`,
  );
  assertCurveProperty(2 * LIMB_COUNT < PRODUCTS_PER_COLUMN, "a product's columns fit an i64");
  const inverse = negatedInverse(modulus, LIMB_BITS), [lowLimb, ...p] = splitIntoLimbs(modulus);
  const overLimb = splitIntoLimbs(inverse * modulus + 1n >> BigInt(LIMB_BITS));
  const steps = columns.length - (LIMB_COUNT - 1), terms = columns.map((column) => [column]);
  let carry = i64.const(0);
  for (let at = 0; at < steps; at++) {
    const total = bind(sum([...terms[at], carry])), isExact = at >= steps - EXACT_STEPS;
    const factor = bind(
      i64.and(isExact ? multiple(total, Number(inverse)) : total, LIMB_MASK),
    );
    (isExact ? p : overLimb).forEach((limb, place) =>
      terms[at + 1 + place].push(i64.mul(factor, limb))
    );
    carry = shift(isExact ? i64.add(total, multiple(factor, lowLimb)) : total, LIMB_BITS);
  }
  terms[steps].push(carry);
  return terms.slice(steps).map(sum);
}

/** Multiplies by a shift where the factor is next to a power of two, as r's low limb is. */
function multiple(value: I64, factor: number): I64 {
  const bits = Math.round(Math.log2(factor)), rest = factor - 2 ** bits;
  if (Math.abs(rest) !== 1) return i64.mul(value, factor);
  return (rest > 0 ? i64.add : i64.sub)(i64.shl(value, bits), value);
}

/** `mul(out, a, b)`. */
export function defineMul(kernel: KernelBuilder, modulus: bigint): Routine {
  return kernel.formula(3, ([out, a, b], bind) => {
    const columns = productColumns(loadLimbs(bind, a), loadLimbs(bind, b));
    return storeLimbs(out, montgomeryReduce(bind, modulus, columns));
  });
}

export interface Packing {
  /** `unpack(out, bytes)` splits a number's bytes into limbs. */
  readonly unpack: Routine;
  /** `pack(bytes, a)` writes limbs that are below 2p as the bytes of a canonical number. */
  readonly pack: Routine;
}

export function definePacking(kernel: KernelBuilder, modulus: bigint): Packing {
  return {
    unpack: kernel.formula(
      2,
      ([out, bytes], bind) => storeLimbs(out, toLimbs(bind, loadWords(bind, bytes), 64)),
    ),
    pack: kernel.formula(
      2,
      ([bytes, a], bind) =>
        storeWords(bytes, reduceOnce(bind, toWords(bind, loadLimbs(bind, a)), modulus)),
    ),
  };
}
