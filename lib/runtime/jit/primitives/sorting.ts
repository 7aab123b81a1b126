/** The order of `compare`, `sort`, `min` and `max`, as in `builtins/order.ts`, for lists that do not nest. */

import type { I32, I64, Statement } from "../../../support/wasm/code.ts";
import { choose, returns, select, when, whileLoop } from "../../../support/wasm/control.ts";
import { i32, i64 } from "../../../support/wasm/numbers.ts";
import { highOf, Tag } from "../../memory/value.ts";
import { SHORTEST_TESTED_RUN } from "../../vm/comparison.ts";
import { handle, isInt, slotAt, unboxInt } from "../codec.ts";
import { UNSURE, UNWIND } from "../protocol.ts";
import {
  answer,
  increase,
  isA,
  lesser,
  type Library,
  NO_ANSWER,
  NO_VALUE,
  repeat,
  unless,
  words,
} from "./library.ts";
import { countOf, itemOf, itemsOf, LONGEST_LIST } from "./lists.ts";

export function defineSorting(library: Library): void {
  const { call } = library;

  library.define("compare", ({ parameters: [a, b], local }) => {
    const [index, order] = words(local, 2);
    const left = i32.wrap(a), right = i32.wrap(b);
    return [
      unless(i32.and(isA(a, Tag.List), isA(b, Tag.List)), returns(call.order(a, b))),
      repeat(index, lesser(countOf(left), countOf(right)), [
        when(index, unless(call.spend(i32.const(1)), NO_ANSWER)),
        when(order.tee(call.order(itemOf(left, index), itemOf(right, index))), returns(order)),
      ]),
      returns(i32.sub(countOf(left), countOf(right))),
    ];
  });

  library.define("extremeItem", ({ parameters: [items, sign], local }) => {
    const [index, order] = words(local, 2), best = local("i64"), list = i32.wrap(items);
    const fails = returns(i64.const(UNWIND));
    return [
      unless(isA(items, Tag.List), fails),
      unless(countOf(list), fails),
      unless(call.spend(countOf(list)), fails),
      best.set(itemOf(list, index)),
      whileLoop(i32.ltU(index.tee(i32.add(index, 1)), countOf(list)), [
        when(i32.eq(order.tee(call.compare(itemOf(list, index), best)), UNSURE), fails),
        when(i32.gtS(i32.mul(order, sign), 0), best.set(itemOf(list, index))),
      ]),
      returns(best),
    ];
  });

  defineSort(library);
}

/**
 * A position takes half a slot, so each pass merges from one half of the result's slots into the other.
 * `from ^ HALF` is the address of that other half.
 */
function defineSort(library: Library): void {
  const { call } = library, HALF = 4;

  library.define("mergeRuns", ({ parameters: [keys, from, out, middle, end], local }) => {
    const [left, right, order] = words(local, 3), a = local("i64"), b = local("i64");
    const positionAt = (index: I32): I32 => i32.load(slotAt(from, index));
    const keyAt = (index: I32): I64 => i64.load(slotAt(keys, positionAt(index)));
    const put = (index: I32): Statement => [
      i32.store(slotAt(i32.xor(from, HALF), out), positionAt(index)),
      increase(out),
    ];
    /** Sets `order` to 1 if the second key goes first, and else to 0. */
    const compareKeys = (first: I32, second: I32): Statement => {
      const areInts = isInt(i64.or(a.tee(keyAt(first)), b.tee(keyAt(second))));
      return [
        order.set(choose(areInts, i64.gtS(unboxInt(a), unboxInt(b)), call.compare(a, b))),
        when(i32.eq(order, UNSURE), answer(0)),
        order.set(i32.gtS(order, 0)),
      ];
    };
    const isTested = i32.and(
      i32.geU(i32.sub(middle, out), SHORTEST_TESTED_RUN),
      i32.ltU(middle, end),
    );
    const merge = whileLoop(i32.and(i32.ltU(left, middle), i32.ltU(right, end)), [
      compareKeys(left, right),
      // Which run comes next is hard to predict, so no branch depends on it.
      put(select(order, right, left)),
      [increase(right, order), increase(left, i32.eqz(order))],
    ]);
    return [
      [left.set(out), right.set(middle)],
      when(isTested, compareKeys(i32.sub(middle, 1), middle), order.set(i32.const(1))),
      when(order, merge),
      whileLoop(i32.ltU(left, middle), [put(left), increase(left)]),
      whileLoop(i32.ltU(right, end), [put(right), increase(right)]),
      answer(1),
    ];
  });

  library.define("sortPositions", ({ parameters: [list], local }) => {
    const [count, sorted, from, width, at] = words(local, 5), keys = i32.wrap(list);
    const passes = i32.sub(32, i32.clz(count));
    const after = (runs: number): I32 => lesser(i32.add(at, i32.mul(width, runs)), count);
    return [
      unless(isA(list, Tag.List), NO_VALUE),
      when(i32.gtU(count.tee(countOf(keys)), LONGEST_LIST), NO_VALUE),
      unless(call.spend(i32.mul(count, passes)), NO_VALUE),
      unless(sorted.tee(call.newList(count)), NO_VALUE),
      from.set(itemsOf(sorted)),
      repeat(at, count, i32.store(slotAt(from, at), at)),
      width.set(i32.const(1)),
      whileLoop(i32.ltU(width, count), [
        at.set(i32.const(0)),
        whileLoop(i32.ltU(at, count), [
          unless(call.mergeRuns(itemsOf(keys), from, at, after(1), after(2)), NO_VALUE),
          at.set(after(2)),
        ]),
        [from.set(i32.xor(from, HALF)), increase(width, width)],
      ]),
      repeat(at, count, i64.store(slotAt(itemsOf(sorted), at), i64.load32U(slotAt(from, at)))),
      returns(handle(highOf(Tag.List), sorted)),
    ];
  });
}
