/**
 * The numbers of the prover's kernel, as signed 53-bit limbs, of which BN254 needs five. Each limb
 * takes an i64, in memory too. Once its carries are done, every limb but the top one is from 0 to
 * `2^53 - 1`, and the top one holds the number's sign.
 */

import type { I32, I64, Statement } from "../../../support/wasm/code.ts";
import { i32, type I32Like, i64 } from "../../../support/wasm/numbers.ts";
import { assertCurveProperty, MODULUS_BITS, NUMBER_WORDS } from "../bn254.ts";
import type { KernelBuilder } from "./kernel_builder.ts";
import { type Bind, bitsFrom, loadWords, storeWords, times } from "./limbs.ts";

export const WIDE_BITS = 53;
export const WIDE_MASK: bigint = (1n << BigInt(WIDE_BITS)) - 1n;
/** The limbs hold this many bits more than a modulus has, so that sums can wait to be reduced. */
const SPARE_BITS = 11;
export const WIDE_COUNT: number = Math.ceil((MODULUS_BITS + SPARE_BITS) / WIDE_BITS);
const TOP = WIDE_COUNT - 1;

export const ELEMENT_BYTES: number = 8 * WIDE_COUNT;
/** The element x is stored as a number that is congruent to `x * RADIX`, in Montgomery's form. */
export const RADIX: bigint = 1n << BigInt(WIDE_BITS * WIDE_COUNT);

/** `reduce` takes a number of up to this many times the modulus, of either sign. */
export const MAX_MULTIPLE = 512n;

/** Lowest first. */
export type Limbs = readonly I64[];

export function splitWide(value: bigint): bigint[] {
  return times(WIDE_COUNT, (at) => {
    const rest = value >> BigInt(at * WIDE_BITS);
    return at === TOP ? rest : rest & WIDE_MASK;
  });
}

/** The address of these numbers, one after another. */
export function wideConstant(kernel: KernelBuilder, ...values: bigint[]): number {
  return kernel.data(BigInt64Array.from(values.flatMap(splitWide)));
}

/** The address of an element in an array. */
export function element(array: I32, index: I32): I32 {
  return i32.add(array, i32.mul(index, ELEMENT_BYTES));
}

export function loadWide(bind: Bind, address: I32Like, offset = 0): Limbs {
  return times(WIDE_COUNT, (at) => bind(i64.load(address, offset + 8 * at)));
}

export function storeWide(address: I32Like, limbs: Limbs, offset = 0): Statement {
  return limbs.map((limb, at) => i64.store(address, limb, offset + 8 * at));
}

export function plus(a: Limbs, b: Limbs): Limbs {
  return a.map((limb, at) => i64.add(limb, b[at]));
}

export function minus(a: Limbs, b: Limbs): Limbs {
  return a.map((limb, at) => i64.sub(limb, b[at]));
}

export function scaled(a: Limbs, factor: I64 | bigint): Limbs {
  return a.map((limb) => i64.mul(limb, factor));
}

/** The same number, with its carries done. */
export function carry(bind: Bind, limbs: Limbs): Limbs {
  let below: I64 | undefined;
  return limbs.map((limb, at) => {
    below = bind(below ? i64.add(limb, i64.shrS(below, WIDE_BITS)) : limb);
    return at === limbs.length - 1 ? below : bind(i64.and(below, WIDE_MASK));
  });
}

/**
 * Takes off the multiple of p that the top limb shows to be nearest, and carries. The result is
 * between -p and p, so it is 0 for every multiple of p.
 */
export function reduce(bind: Bind, modulus: bigint, limbs: Limbs): Limbs {
  const reciprocal = RADIX / modulus, top = bind(limbs[TOP]);
  assertCurveProperty(reciprocal > 4n * MAX_MULTIPLE, "the top limb estimates a quotient");
  const half = 1n << BigInt(WIDE_BITS - 1);
  const quotient = bind(i64.shrS(i64.add(i64.mul(top, reciprocal), half), WIDE_BITS));
  const multiple = splitWide(modulus).map((limb) => i64.mul(quotient, limb));
  return carry(bind, minus(limbs.with(TOP, top), multiple));
}

/** Reads a number from its little-endian bytes, and shifts it left. */
export function unpack(bind: Bind, bytes: I32Like, shift = 0): Limbs {
  const words = loadWords(bind, bytes);
  return times(
    WIDE_COUNT,
    (at) => bind(i64.and(bitsFrom(words, 64, at * WIDE_BITS - shift, WIDE_BITS), WIDE_MASK)),
  );
}

/** Writes the bytes of the canonical number that the limbs are congruent to. */
export function pack(bind: Bind, modulus: bigint, bytes: I32, limbs: Limbs): Statement {
  const small = reduce(bind, modulus, limbs), onesIfNegative = bind(i64.shrS(small[TOP], 63));
  const correction = splitWide(modulus).map((limb) => i64.and(onesIfNegative, limb));
  const canonical = carry(bind, plus(small, correction));
  return storeWords(
    bytes,
    times(NUMBER_WORDS, (at) => bitsFrom(canonical, WIDE_BITS, 64 * at, 64)),
  );
}
