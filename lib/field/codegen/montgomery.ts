/**
 * Montgomery arithmetic modulo a 254-bit prime p. The element x is stored as nine limbs, four bytes
 * each, that are congruent to x * 2^261. Since 2^261 is over 169 p, a product of numbers below a * p
 * and b * p comes out below (1 + a * b / 169) p, with no final subtraction.
 */

import type { I64 } from "../../wasm/code.ts";
import { i64 } from "../../wasm/numbers.ts";
import type { KernelBuilder, Routine } from "./kernel_builder.ts";
import {
  type Bind,
  columnTerms,
  constantLimbs,
  LIMB_BITS,
  LIMB_COUNT,
  LIMB_MASK,
  loadLimbs,
  loadWords,
  propagateCarries,
  reduceOnce,
  squareColumns,
  storeLimbs,
  storeWords,
  sum,
  times,
  toLimbs,
  toWords,
} from "./limbs.ts";

export const ELEMENT_BYTES = 4 * LIMB_COUNT;
export const RADIX = 1n << BigInt(LIMB_BITS * LIMB_COUNT);

/** The limbs of `columns / 2^261`, plus `addend`, modulo `modulus`. */
export function montgomeryReduce(
  bind: Bind,
  modulus: bigint,
  columns: readonly I64[],
  addend: readonly I64[] = [],
): I64[] {
  const p = constantLimbs(modulus);
  const negatedInverse = i64.const(negatedInverseOfLowLimb(modulus));
  const factors: I64[] = [];
  let carry = i64.const(0);
  for (let at = 0; at < LIMB_COUNT; at++) {
    const total = bind(sum([columns[at], ...columnTerms(factors, p, at), carry]));
    factors.push(bind(i64.and(i64.mul(total, negatedInverse), LIMB_MASK)));
    carry = i64.shrS(i64.add(total, i64.mul(factors[at], p[0])), LIMB_BITS);
  }
  const high = times(LIMB_COUNT - 1, (at) =>
    sum([
      columns[LIMB_COUNT + at],
      ...columnTerms(factors, p, LIMB_COUNT + at),
      ...addend.slice(at, at + 1),
      ...at === 0 ? [carry] : [],
    ]));
  const limbs = propagateCarries(bind, high);
  return [...limbs.slice(0, -1), sum([...limbs.slice(-1), ...addend.slice(-1)])];
}

/** Newton's iteration, which doubles the number of correct bits in each step. */
function negatedInverseOfLowLimb(modulus: bigint): bigint {
  let inverse = 1n;
  for (let bits = 1; bits < LIMB_BITS; bits *= 2) {
    inverse = BigInt.asUintN(LIMB_BITS, inverse * (2n - modulus * inverse));
  }
  return BigInt.asUintN(LIMB_BITS, -inverse);
}

/** `square(out, a)`. */
export function defineSquare(kernel: KernelBuilder, modulus: bigint): Routine {
  return kernel.formula(2, ([out, a], bind) => {
    const columns = squareColumns(bind, loadLimbs(bind, a));
    return storeLimbs(out, montgomeryReduce(bind, modulus, columns));
  });
}

export interface Packing {
  /** `unpack(out, bytes)` splits a 32-byte number into limbs. */
  readonly unpack: Routine;
  /** `pack(bytes, a)` writes limbs that are below 2p as a canonical 32-byte number. */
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
