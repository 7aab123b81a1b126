/** Generates the FFT over the scalar field. */

import type { I32, Statement } from "../../../support/wasm/code.ts";
import { when, whileLoop } from "../../../support/wasm/control.ts";
import { signature } from "../../../support/wasm/module.ts";
import { i32 } from "../../../support/wasm/numbers.ts";
import { assertCurveProperty, BN254 } from "../bn254.ts";
import { ORDER } from "../scalar.ts";
import type { PrimeFieldCode } from "./field_code.ts";
import { advance, countDown, type KernelBuilder, type Routine } from "./kernel_builder.ts";
import { type Bind, times } from "./limbs.ts";
import {
  carry,
  element,
  ELEMENT_BYTES,
  type Limbs,
  loadWide,
  MAX_MULTIPLE,
  minus,
  plus,
  RADIX,
  reduce,
  storeWide,
  WIDE_BITS,
  WIDE_COUNT,
  wideConstant,
} from "./wide_limbs.ts";
import {
  addColumns,
  FACTOR_BYTES,
  loadFactor,
  product,
  storeFactor,
  toFactor,
} from "./wide_products.ts";

/** From this many butterflies with one twiddle, its table saves more than it costs. */
const MIN_TABLE_USES = 16;

/**
 * Cooley and Tukey's butterflies take a polynomial modulo `x^size - t^2` to its remainders modulo
 * `x^half - t` and `x^half + t`. Node `k` of that tree has twiddle `k` for its `t`, and its children
 * are `2k` and `2k + 1`. The recursion lets the small nodes run within the cache.
 *
 * A butterfly does not reduce its results, so they grow by up to 4p at each level. The results of
 * two transforms in a row suit the linear routines, and `mul` too if its other factor is reduced or
 * a `sub` follows.
 */
export function defineFft(kernel: KernelBuilder, field: PrimeFieldCode): void {
  const largest = 4n + 2n * 4n * BigInt(BN254.scalarField.twoAdicity);
  assertCurveProperty(
    2n * largest <= MAX_MULTIPLE && 4n * largest * ORDER < RADIX,
    "the FFT's values need no reduction",
  );
  const { divider } = field.multiplication, scratch = kernel.reserve(ELEMENT_BYTES);
  const table = defineTwiddleTable(kernel, field);
  const byOne: Routine = (low, high) => [
    field.sub(scratch, low, high),
    field.add(low, low, high),
    field.copy(high, scratch),
  ];
  const byTable = kernel.formula(
    2,
    ([low, high], bind) => butterfly(bind, low, high, table.times(bind, loadWide(bind, high))),
  );
  const byTwiddle = kernel.formula(3, ([low, high, twiddle], bind) => {
    const [a, b] = [high, twiddle].map((address) => toFactor(bind, loadWide(bind, address)));
    return butterfly(bind, low, high, divider.overRadix(bind, product(a, b)));
  });

  const fft = signature(["i32", "i32", "i32", "i32"], "void");
  kernel.module.define(fft, ({ parameters: [values, size, twiddles, node], local, self }) => {
    const [low, high, count] = times(3, () => local("i32"));
    const half = i32.shrU(size, 1), child = i32.shl(node, 1), twiddle = element(twiddles, node);
    const repeat = (step: Statement): Statement =>
      countDown(count, [step, [low, high].map((pointer) => advance(pointer, ELEMENT_BYTES))]);
    return [
      [low.set(values), high.set(element(values, half)), count.set(half)],
      when(
        i32.eqz(node),
        repeat(byOne(low, high)),
        when(
          i32.geU(half, MIN_TABLE_USES),
          [table.fill(twiddle), repeat(byTable(low, high))],
          repeat(byTwiddle(low, high, twiddle)),
        ),
      ),
      when(i32.gtU(half, 1), [
        self(values, half, twiddles, child),
        self(element(values, half), half, twiddles, i32.add(child, 1)),
      ]),
    ];
  }, "fft");
}

/** `term` is the high value times the twiddle. */
function butterfly(bind: Bind, low: I32, high: I32, term: Limbs): Statement {
  const limbs = term.map(bind), base = loadWide(bind, low);
  return [
    storeWide(low, carry(bind, plus(base, limbs))),
    storeWide(high, carry(bind, minus(base, limbs))),
  ];
}

/**
 * A table of a twiddle times the weight of each limb, modulo p. A product with it has no low columns
 * to fold, so it takes 30 products of limbs and not 50. The entries are at most about p / 2 in size,
 * which keeps that product below 4p.
 */
function defineTwiddleTable(
  kernel: KernelBuilder,
  { mul, multiplication: { divider } }: PrimeFieldCode,
): { fill: Routine; times(bind: Bind, a: Limbs): Limbs } {
  const entries = times(WIDE_COUNT, () => kernel.reserve(FACTOR_BYTES));
  // Each weight is one limb more, since the product ends with a step of Montgomery's reduction.
  const weights = entries
    .map((_, at) => wideConstant(kernel, (1n << BigInt(WIDE_BITS * (at + 1))) % ORDER));
  const makeFactor = kernel.formula(
    1,
    ([entry], bind) =>
      storeFactor(entry, toFactor(bind, reduce(bind, ORDER, loadWide(bind, entry)))),
  );
  return {
    fill: (twiddle) =>
      entries.map((entry, at) => [mul(entry, twiddle, weights[at]), makeFactor(entry)]),
    times(bind, a) {
      const rows = toFactor(bind, a).map((limb, at) => product([limb], loadFactor(entries[at])));
      return divider.overLimb(bind, rows.reduce(addColumns));
    },
  };
}

export function defineReorder(kernel: KernelBuilder, field: PrimeFieldCode): void {
  kernel.routine(4, ([out, a, size, direction], local) => {
    const index = local("i32"), reversed = local("i32");
    const place = i32.and(i32.mul(reversed, direction), i32.sub(size, 1));
    // Counting flips the lowest bits of the index, and so as many of the highest of its reverse.
    const flipped = i32.sub(size, i32.shrU(size, i32.add(i32.ctz(index), 1)));
    return whileLoop(i32.ltU(index, size), [
      field.copy(element(out, place), element(a, index)),
      advance(index, 1),
      reversed.set(i32.xor(reversed, flipped)),
    ]);
  }, "reorder");
}
