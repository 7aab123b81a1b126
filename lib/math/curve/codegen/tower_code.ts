/** The routines of the quadratic extension that a pairing is made of. */

import { returns, when } from "../../../support/wasm/control.ts";
import { signature } from "../../../support/wasm/module.ts";
import { i32 } from "../../../support/wasm/numbers.ts";
import type { FieldCode } from "../../field/codegen/field_code.ts";
import {
  advance,
  countDown,
  type KernelBuilder,
  offset,
} from "../../field/codegen/kernel_builder.ts";

/** Arguments are addresses of elements, and results come first. */
export interface TowerExports {
  Fq2add(out: number, a: number, b: number): void;
  Fq2sub(out: number, a: number, b: number): void;
  Fq2mul(out: number, a: number, b: number): void;
  Fq2invert(out: number, a: number): void;
  Fq2conjugate(out: number, a: number): void;
  Fq2decode(out: number, bytes: number): void;
  Fq2encode(bytes: number, a: number): void;
  Fq2isZero(a: number): number;
  /** Adds `a[i] * b` to `totals[i]`, for each `i` below `count`. */
  Fq2addProducts(totals: number, a: number, b: number, count: number): void;
}

const ARITIES = { add: 3, sub: 3, mul: 3, invert: 2, decode: 2, encode: 2 } as const;

export function defineTower(kernel: KernelBuilder, base: FieldCode, field: FieldCode): void {
  for (const name of Object.keys(ARITIES) as (keyof typeof ARITIES)[]) {
    kernel.routine(ARITIES[name], (args) => field[name](...args), `Fq2${name}`);
  }
  kernel.routine(2, ([out, a]) => [
    base.copy(out, a),
    base.neg(offset(out, base.elementBytes), offset(a, base.elementBytes)),
  ], "Fq2conjugate");
  kernel.module.define(
    signature(["i32"], "i32"),
    ({ parameters: [a] }) => returns(field.isZero(a)),
    "Fq2isZero",
  );
  const product = kernel.reserve(field.elementBytes);
  kernel.routine(4, ([total, a, b, count]) =>
    when(
      i32.eqz(field.isZero(b)),
      countDown(count, [
        field.mul(product, a, b),
        field.add(total, total, product),
        [total, a].map((array) => advance(array, field.elementBytes)),
      ]),
    ), "Fq2addProducts");
}
