/** The quadratic extension that holds the coordinates of G2. */

import { choose } from "../../../support/wasm/control.ts";
import { i32 } from "../../../support/wasm/numbers.ts";
import { assertCurveProperty, NUMBER_BYTES } from "../bn254.ts";
import type { FieldCode, PrimeFieldCode } from "./field_code.ts";
import { type Address, type KernelBuilder, offset, type Routine } from "./kernel_builder.ts";
import type { Bind } from "./limbs.ts";
import { defineProducts, type Element } from "./product_code.ts";
import {
  carry,
  ELEMENT_BYTES,
  loadWide,
  minus,
  plus,
  RADIX,
  storeWide,
  wideConstant,
} from "./wide_limbs.ts";
import {
  addColumns,
  type Columns,
  product,
  square,
  subColumns,
  toFactor,
} from "./wide_products.ts";

const imaginary = (a: Address): Address => offset(a, ELEMENT_BYTES);

/** The numbers `a + b i`, where `i^2 = -1`. */
export function defineQuadraticField(
  kernel: KernelBuilder,
  { order: modulus, nonResidue }: { readonly order: bigint; readonly nonResidue: bigint },
  base: PrimeFieldCode,
): FieldCode {
  assertCurveProperty(nonResidue === -1n, "the quadratic extension has i^2 = -1");
  const { divider } = base.multiplication;
  const onBoth = (routine: Routine): Routine => (...args) => [
    routine(...args),
    routine(...args.map(imaginary)),
  ];
  const norm = kernel.formula(2, ([out, a], bind) => {
    const squares = [0, ELEMENT_BYTES]
      .map((at) => square(bind, toFactor(bind, loadWide(bind, a, at))));
    return storeWide(out, carry(bind, divider.overRadix(bind, squares.reduce(addColumns))));
  });
  const zero = base.constant(0n), scratch = kernel.reserve(ELEMENT_BYTES);
  const inverseFrom: Routine = (out, a, inverseOfNorm) => [
    base.mul(out, a, inverseOfNorm),
    base.mulDifference(imaginary(out), 0, zero, imaginary(a), inverseOfNorm),
  ];

  return {
    degree: 2,
    elementBytes: 2 * ELEMENT_BYTES,
    ...defineProducts(kernel, {
      degree: 2,
      modulus,
      divider,
      product: complexProduct,
      square: complexSquare,
    }),
    copy: onBoth(base.copy),
    neg: onBoth(base.neg),
    triple: onBoth(base.triple),
    add: onBoth(base.add),
    sub: onBoth(base.sub),
    subBoth: onBoth(base.subBoth),
    looseSub: onBoth(base.looseSub),
    invert: kernel.routine(2, ([out, a]) => [
      norm(scratch, a),
      base.invert(scratch, scratch),
      inverseFrom(out, a, scratch),
    ]),
    norms: { base, norm, inverseFrom },
    decode: (out, bytes) => [
      base.decode(out, bytes),
      base.decode(imaginary(out), offset(bytes, NUMBER_BYTES)),
    ],
    encode: (bytes, a) => [
      base.encode(bytes, a),
      base.encode(offset(bytes, NUMBER_BYTES), imaginary(a)),
    ],
    isCanonical: (bytes) =>
      i32.and(base.isCanonical(bytes), base.isCanonical(offset(bytes, NUMBER_BYTES))),
    isZero: (a) => choose(base.isZero(a), base.isZero(imaginary(a)), i32.const(0)),
    constant: (...[a, b = 0n]) => wideConstant(kernel, a * RADIX % modulus, b * RADIX % modulus),
  };
}

/** With five limbs, Karatsuba's method would add about as many steps as it saves. */
function complexProduct(bind: Bind, x: Element, y: Element): Columns[] {
  const [a, b, c, d] = [...x, ...y].map((limbs) => toFactor(bind, limbs));
  return [subColumns(product(a, c), product(b, d)), addColumns(product(a, d), product(b, c))];
}

/** `(a + b)(a - b) + 2ab i`. */
function complexSquare(bind: Bind, [a, b]: Element): Columns[] {
  return [[plus(a, b), minus(a, b)], [plus(a, a), b]]
    .map(([one, other]) => product(toFactor(bind, one), toFactor(bind, other)));
}
