/** The built-ins that make lists, as in `builtins/sequences.ts` and `builtins/strings.ts`. */

import type { DeclareLocal, I32, I64, Statement } from "../../../support/wasm/code.ts";
import { returns, when } from "../../../support/wasm/control.ts";
import { i32, i64 } from "../../../support/wasm/numbers.ts";
import { SLOT_BYTES } from "../../memory/layout.ts";
import { highOf, Tag } from "../../memory/value.ts";
import { boxInt, handle, isInt, slotAt, unboxInt } from "../codec.ts";
import { increase, isA, type Library, NO_VALUE, repeat, unless, words } from "./library.ts";
import { countOf, ifRange, itemOf, itemsOf, LONGEST_LIST } from "./lists.ts";

export function defineListBuiltins(library: Library): void {
  const { call } = library;

  /** Gives a list of `count` items, each charged one instruction. `item` reads `index`. */
  function giveList(
    local: DeclareLocal,
    count: I32,
    item: (index: I32, put: (value: I64) => Statement) => Statement,
  ): Statement {
    const [list, index] = words(local, 2);
    return [
      unless(call.spend(count), NO_VALUE),
      unless(list.tee(call.newList(count)), NO_VALUE),
      repeat(index, count, item(index, (value) => i64.store(slotAt(itemsOf(list), index), value))),
      returns(handle(highOf(Tag.List), list)),
    ];
  }

  library.define("newPair", ({ parameters: [first, second], local }) => {
    const pair = local("i32");
    return [
      unless(pair.tee(call.newList(i32.const(2))), NO_VALUE),
      i64.store(itemsOf(pair), first),
      i64.store(itemsOf(pair), second, SLOT_BYTES),
      returns(handle(highOf(Tag.List), pair)),
    ];
  });

  library.define("enumerate", ({ parameters: [items], local }) => {
    const list = i32.wrap(items), pair = local("i64");
    return [
      unless(isA(items, Tag.List), NO_VALUE),
      giveList(local, countOf(list), (index, put) => [
        when(i64.eqz(pair.tee(call.newPair(i64.extendU(index), itemOf(list, index)))), NO_VALUE),
        put(pair),
      ]),
    ];
  });

  library.define("repeatList", ({ parameters: [items, times], local }) => {
    const list = i32.wrap(items), count = local("i64"), from = local("i32");
    return [
      when(i32.or(i32.eqz(isA(items, Tag.List)), i64.gtU(times, LONGEST_LIST)), NO_VALUE),
      when(i64.gtU(count.tee(i64.mul(times, i64.extendU(countOf(list)))), LONGEST_LIST), NO_VALUE),
      giveList(local, i32.wrap(count), (_, put) => [
        put(itemOf(list, from)),
        increase(from),
        when(i32.eq(from, countOf(list)), from.set(i32.const(0))),
      ]),
    ];
  });

  library.define("reverse", ({ parameters: [sequence], local }) => {
    const cell = i32.wrap(sequence), last = local("i64"), count = local("i64");
    const start = i64.load(cell), end = i64.load(cell, SLOT_BYTES);
    const ofRange = (inclusion: number): Statement => [
      unless(isInt(i64.or(start, end)), NO_VALUE),
      last.set(i64.add(unboxInt(end), inclusion - 1)),
      when(i64.gtU(count.tee(i64.add(i64.sub(last, unboxInt(start)), 1)), LONGEST_LIST), NO_VALUE),
      giveList(
        local,
        i32.wrap(count),
        (index, put) => put(boxInt(i64.sub(last, i64.extendU(index)))),
      ),
    ];
    return [
      ifRange(sequence, ofRange),
      unless(isA(sequence, Tag.List), NO_VALUE),
      giveList(
        local,
        countOf(cell),
        (index, put) => put(itemOf(cell, i32.sub(i32.sub(countOf(cell), 1), index))),
      ),
    ];
  });
}
