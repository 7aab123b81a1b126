/** The routines that multiply, in a prime field or in an extension of it. */

import type { F64, I32, I64, Statement, ValueType } from "../../../support/wasm/code.ts";
import { type Callable, signature } from "../../../support/wasm/module.ts";
import { i32, i64 } from "../../../support/wasm/numbers.ts";
import type { KernelBuilder, Routine } from "./kernel_builder.ts";
import { type Bind, straightLine, times } from "./limbs.ts";
import {
  carry,
  ELEMENT_BYTES,
  type Limbs,
  loadWide,
  minus,
  reduce,
  scaled,
  storeWide,
} from "./wide_limbs.ts";
import type { Columns, Divider } from "./wide_products.ts";

/** The last three are the steps of adding two points, each of which carries only once. */
export interface ProductCode {
  readonly mul: Routine;
  readonly square: Routine;
  /** `(out, isNegated, a, b, c)` gives `(a - b) c`, or `(-a - b) c` if `isNegated` is 1. */
  readonly mulDifference: Routine;
  /** `(a - b) c - d`. */
  readonly mulDifferenceAndSub: Routine;
  /** `a^2 - b - c`. */
  readonly squareAndSubBoth: Routine;
}

/** The limbs of each number of an element. */
export type Element = readonly Limbs[];

/** How a field multiplies. A product is the columns of each of its numbers. */
export interface Multiplication {
  readonly degree: number;
  readonly modulus: bigint;
  readonly divider: Divider;
  product(bind: Bind, a: Element, b: Element): Columns[];
  square(bind: Bind, a: Element): Columns[];
}

/** Divides the columns of one number, subtracts the numbers at some addresses, and stores the rest. */
type Finish = (bind: Bind, out: I32, columns: Columns, subtrahends: readonly I32[]) => Statement;

export function defineProducts(
  kernel: KernelBuilder,
  { degree, modulus, divider, product, square }: Multiplication,
): ProductCode {
  const load = (bind: Bind, address: I32): Element =>
    times(degree, (part) => loadWide(bind, address, part * ELEMENT_BYTES));
  const difference = (a: Element, b: Element): Element =>
    a.map((limbs, part) => minus(limbs, b[part]));
  const inPlace: Finish = (bind, out, columns, subtrahends) => {
    const quotient = divider.overRadix(bind, columns);
    if (subtrahends.length === 0) return storeWide(out, carry(bind, quotient));
    const rest = subtrahends.map((address) => loadWide(bind, address)).reduce(minus, quotient);
    return storeWide(out, reduce(bind, modulus, rest));
  };
  // An extension's routines would be too long to compile quickly, or to stay in the cache.
  const finishPart = degree === 1 ? inPlace : throughCalls(kernel, inPlace);
  const finish = (bind: Bind, out: I32, parts: Columns[], ...subtrahends: I32[]): Statement =>
    parts.map((columns, part) => {
      const inPart = (address: I32): I32 => part ? i32.add(address, part * ELEMENT_BYTES) : address;
      return finishPart(bind, inPart(out), columns, subtrahends.map(inPart));
    });

  return {
    mul: kernel.formula(
      3,
      ([out, a, b], bind) => finish(bind, out, product(bind, load(bind, a), load(bind, b))),
    ),
    square: kernel.formula(2, ([out, a], bind) => finish(bind, out, square(bind, load(bind, a)))),
    mulDifference: kernel.formula(5, ([out, isNegated, a, b, c], bind) => {
      const sign = bind(i64.sub(1, i64.shl(i64.extendU(isNegated), 1)));
      const factor = difference(load(bind, a).map((limbs) => scaled(limbs, sign)), load(bind, b));
      return finish(bind, out, product(bind, factor, load(bind, c)));
    }),
    mulDifferenceAndSub: kernel.formula(5, ([out, a, b, c, d], bind) => {
      const factor = difference(load(bind, a), load(bind, b));
      return finish(bind, out, product(bind, factor, load(bind, c)), d);
    }),
    squareAndSubBoth: kernel.formula(
      4,
      ([out, a, b, c], bind) => finish(bind, out, square(bind, load(bind, a)), b, c),
    ),
  };
}

/** The same code in a function of its own, which is written once for each count of subtrahends. */
function throughCalls(kernel: KernelBuilder, finish: Finish): Finish {
  const functions: Callable<ValueType[], "void">[] = [];
  return (_, out, columns, subtrahends) => {
    const args = [...columns.flatMap(({ low, estimate }) => [low, estimate]), out, ...subtrahends];
    const call = functions[subtrahends.length] ??= kernel.module.define(
      signature(args.map(({ type }): ValueType => type), "void"),
      ({ parameters, local }) => {
        const [out, ...subtrahends] = parameters.slice(2 * columns.length) as I32[];
        const given = columns.map((_, at) => ({
          low: parameters[2 * at] as I64,
          estimate: parameters[2 * at + 1] as F64,
        }));
        return straightLine(local, (bind) => finish(bind, out, given, subtrahends));
      },
    );
    return call(...args);
  };
}
