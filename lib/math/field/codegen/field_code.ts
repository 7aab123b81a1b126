/**
 * Generates the routines of a prime field, on wide limbs. Every element that they take or give is
 * between -4p and 4p.
 */

import type { I32 } from "../../../support/wasm/code.ts";
import { rarely, returns, select } from "../../../support/wasm/control.ts";
import { signature } from "../../../support/wasm/module.ts";
import { i32, i64 } from "../../../support/wasm/numbers.ts";
import { bitLength } from "../bn254.ts";
import { defineInvert } from "./inverse_code.ts";
import type { Address, KernelBuilder, Routine } from "./kernel_builder.ts";
import { constantWords, loadWords, negatedInverse, straightLine } from "./limbs.ts";
import { defineProducts, type Multiplication, type ProductCode } from "./product_code.ts";
import {
  ELEMENT_BYTES,
  type Limbs,
  loadWide,
  MAX_MULTIPLE,
  minus,
  pack,
  plus,
  RADIX,
  reduce,
  scaled,
  storeWide,
  unpack,
  WIDE_BITS,
  WIDE_MASK,
  wideConstant,
} from "./wide_limbs.ts";
import { Divider, product, square, toFactor } from "./wide_products.ts";

/** The first argument of each routine is where its result goes, which may be an operand. */
export interface FieldCode extends ProductCode {
  /** How many numbers make an element. */
  readonly degree: number;
  readonly elementBytes: number;
  readonly copy: Routine;
  readonly neg: Routine;
  readonly triple: Routine;
  readonly add: Routine;
  readonly sub: Routine;
  /** `a - b - c`. */
  readonly subBoth: Routine;
  /** `a - b` with no carry or reduction, which only `isZero` and a product's factors may be. */
  readonly looseSub: Routine;
  /** Zero has no inverse, and gives zero. */
  readonly invert: Routine;
  /** Only an extension has these. They let it invert through its prime field, which is cheaper. */
  readonly norms?: Norms;
  /** Makes an element from `NUMBER_BYTES` bytes for each of its numbers. */
  readonly decode: Routine;
  readonly encode: Routine;
  /** Whether each number of an encoded element is below the modulus. */
  isCanonical(bytes: Address): I32;
  isZero(a: Address): I32;
  /** The address of a constant. Missing coordinates are 0. */
  constant(...coordinates: bigint[]): number;
}

export interface Norms {
  readonly base: FieldCode;
  /** `(out, a)` gives an element of `base`, which is 0 only if `a` is. */
  readonly norm: Routine;
  /** `(out, a, inverseOfNorm)` gives the inverse of `a`. `out` must not be `inverseOfNorm`. */
  readonly inverseFrom: Routine;
}

export interface PrimeFieldCode extends FieldCode {
  readonly multiplication: Multiplication;
  /** `(out, bytes)` splits a number's bytes into limbs. As an element, it is that over `RADIX`. */
  readonly unpack: Routine;
  /** `(bytes, a)` is the reverse, and writes a canonical number. */
  readonly pack: Routine;
}

/** Outside the kernel, x is written as `x * encoding.factor`, which is a power of two. */
export function definePrimeField(
  kernel: KernelBuilder,
  modulus: bigint,
  encoding: { factor: bigint; inverse: bigint },
): PrimeFieldCode {
  const multiplication: Multiplication = {
    degree: 1,
    modulus,
    divider: new Divider(kernel, modulus),
    product: (bind, [a], [b]) => [product(toFactor(bind, a), toFactor(bind, b))],
    square: (bind, [a]) => [square(bind, toFactor(bind, a))],
  };
  const products = defineProducts(kernel, multiplication), { mul } = products;
  const limbwise = (formula: (...operands: Limbs[]) => Limbs, isReduced = true): Routine =>
    kernel.formula(1 + formula.length, ([out, ...operands], bind) => {
      const limbs = formula(...operands.map((operand) => loadWide(bind, operand)));
      return storeWide(out, isReduced ? reduce(bind, modulus, limbs) : limbs);
    });
  const constant = (value: bigint): number => wideConstant(kernel, value * RADIX % modulus);

  const packing = {
    unpack: kernel.formula(2, ([out, bytes], bind) => storeWide(out, unpack(bind, bytes))),
    pack: kernel.formula(2, ([bytes, a], bind) => pack(bind, modulus, bytes, loadWide(bind, a))),
  };
  const ratio = RADIX / encoding.factor, intoForm = constant(RADIX * encoding.inverse);
  const outOfForm = wideConstant(kernel, encoding.factor % modulus);
  const scratch = kernel.reserve(ELEMENT_BYTES);
  const decodeByShift = kernel.formula(
    2,
    ([out, bytes], bind) =>
      storeWide(out, reduce(bind, modulus, unpack(bind, bytes, bitLength(ratio) - 1))),
  );

  return {
    degree: 1,
    elementBytes: ELEMENT_BYTES,
    multiplication,
    ...products,
    ...packing,
    copy: limbwise((a) => a, false),
    neg: limbwise((a) => scaled(a, -1n)),
    triple: limbwise((a) => scaled(a, 3n)),
    add: limbwise(plus),
    sub: limbwise(minus),
    subBoth: limbwise((a, b, c) => minus(minus(a, b), c)),
    looseSub: limbwise(minus, false),
    invert: defineInvert(kernel, modulus, multiplication.divider),
    decode: ratio <= MAX_MULTIPLE
      ? decodeByShift
      : (out, bytes) => [packing.unpack(out, bytes), mul(out, out, intoForm)],
    encode: (bytes, a) => [mul(scratch, a, outOfForm), packing.pack(bytes, scratch)],
    isCanonical: defineIsCanonical(kernel, modulus),
    isZero: defineIsZero(kernel, modulus),
    constant,
  };
}

/** Compares word by word, where the highest word that differs decides. */
function defineIsCanonical(kernel: KernelBuilder, modulus: bigint): (bytes: Address) => I32 {
  const limit = constantWords(modulus);
  const isCanonical = kernel.module.define(
    signature(["i32"], "i32"),
    ({ parameters: [bytes], local }) =>
      straightLine(local, (bind) =>
        returns(
          loadWords(bind, bytes).reduce(
            (below, word, at) => select(i64.eq(word, limit[at]), below, i64.ltU(word, limit[at])),
            i32.const(0),
          ),
        )),
  );
  return (bytes) => isCanonical(i32.const(bytes));
}

/**
 * Every multiple of p stands for zero. The lowest limb says which multiple a number could be, and
 * for nearly all numbers that is far too large.
 */
function defineIsZero(kernel: KernelBuilder, modulus: bigint): (a: Address) => I32 {
  const type = signature(["i32"], "i32"), inverse = negatedInverse(modulus, WIDE_BITS);
  const reducesToZero = kernel.module.define(
    type,
    ({ parameters: [a], local }) =>
      straightLine(
        local,
        (bind) => returns(i64.eqz(reduce(bind, modulus, loadWide(bind, a)).reduce(i64.or))),
      ),
  );
  const isZero = kernel.module.define(type, ({ parameters: [a] }) => {
    const multiple = i64.and(i64.add(i64.mul(i64.load(a), inverse), MAX_MULTIPLE), WIDE_MASK);
    return [
      rarely(i64.leU(multiple, 2n * MAX_MULTIPLE), returns(reducesToZero(a))),
      returns(i32.const(0)),
    ];
  });
  return (a) => isZero(i32.const(a));
}
