/**
 * Inversion by the division steps of Bernstein and Yang, "Fast constant-time gcd computation and
 * modular inversion" (2019), here in variable time.
 *
 * The steps take `(f, g)` from `(p, x)` to `(±1, 0)`. The lowest limbs decide a limb's worth of
 * steps, which make one matrix that is then applied to the whole numbers. It is applied modulo p to
 * a second pair `(d, e)` too, which thus stays congruent to `(f, g)` times `RADIX^2 / x`.
 */

import type { DeclareLocal, I64, Local, Statement } from "../../../support/wasm/code.ts";
import { branch, loop, select, when, whileLoop } from "../../../support/wasm/control.ts";
import { i64 } from "../../../support/wasm/numbers.ts";
import type { KernelBuilder, Routine } from "./kernel_builder.ts";
import { straightLine, times } from "./limbs.ts";
import {
  carry,
  type Limbs,
  loadWide,
  RADIX,
  reduce,
  scaled,
  splitWide,
  storeWide,
  WIDE_BITS,
  WIDE_COUNT,
} from "./wide_limbs.ts";
import { addColumns, type Divider, product, toFactor } from "./wide_products.ts";

type Variables = readonly Local<"i64">[];

const assign = (variables: Variables, values: Limbs): Statement =>
  variables.map((variable, at) => variable.set(values[at]));

/** `invert(out, a)`. Zero has no inverse, and gives zero. */
export function defineInvert(kernel: KernelBuilder, modulus: bigint, divider: Divider): Routine {
  return kernel.routine(2, ([out, a], local) => {
    const variables = (count: number): Variables => times(count, () => local("i64"));
    const [f, g, d, e] = times(4, () => variables(WIDE_COUNT));
    const delta = local("i64"), matrix = times(2, () => variables(2));
    // `f` and `g` divide exactly, so the multiple of p that `overLimb` adds to them is 0.
    const transform = (pair: Variables[]): Statement =>
      straightLine(local, (bind) => {
        const factors = pair.map((limbs) => toFactor(bind, limbs));
        return matrix.map((row, at) => {
          const terms = row.map((entry, column) =>
            product(toFactor(bind, [entry]), factors[column])
          );
          return assign(pair[at], carry(bind, divider.overLimb(bind, terms.reduce(addColumns))));
        });
      });
    const signOfF = i64.or(i64.shrS(f[WIDE_COUNT - 1], 63), 1);
    return [
      assign(f, splitWide(modulus).map(i64.const)),
      straightLine(local, (bind) => assign(g, reduce(bind, modulus, loadWide(bind, a)))),
      assign(e, splitWide(RADIX * RADIX % modulus).map(i64.const)),
      delta.set(i64.const(1)),
      whileLoop(i64.ne((g as Limbs).reduce(i64.or), 0), [
        findMatrix(local, matrix, delta, [f[0], g[0]]),
        transform([f, g]),
        transform([d, e]),
      ]),
      straightLine(local, (bind) => storeWide(out, reduce(bind, modulus, scaled(d, signOfF)))),
    ];
  });
}

/**
 * Takes `WIDE_BITS` steps on the lowest limbs. Where a step halves g, it doubles the row of f
 * instead, so the matrix comes out times `2^WIDE_BITS`.
 */
function findMatrix(
  local: DeclareLocal,
  [rowOfF, rowOfG]: readonly Variables[],
  delta: Local<"i64">,
  lowest: readonly I64[],
): Statement {
  const [f, g, left, zeros, old] = times(5, () => local("i64")), isSwapped = local("i32");
  const upper = [f, ...rowOfF], lower = [g, ...rowOfG];
  return [
    assign(upper, [lowest[0], i64.const(1), i64.const(0)]),
    assign(lower, [lowest[1], i64.const(0), i64.const(1)]),
    left.set(i64.const(WIDE_BITS)),
    loop((again) => [
      zeros.set(i64.ctz(i64.or(g, i64.shl(1, left)))),
      g.set(i64.shrS(g, zeros)),
      rowOfF.map((entry) => entry.set(i64.shl(entry, zeros))),
      delta.set(i64.add(delta, zeros)),
      when(i64.ne(left.tee(i64.sub(left, zeros)), 0), [
        // Now g is odd. The pair becomes `(g, g - f)` if delta is positive, and else `(f, g + f)`.
        isSwapped.set(i64.gtS(delta, 0)),
        delta.set(select(isSwapped, i64.sub(0, delta), delta)),
        upper.map((above, at) => [
          old.set(above),
          above.set(select(isSwapped, lower[at], old)),
          lower[at].set(i64.add(lower[at], select(isSwapped, i64.sub(0, old), old))),
        ]),
        branch(again),
      ]),
    ]),
  ];
}
