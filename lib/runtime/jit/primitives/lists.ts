/** Lists, slices and iterators, as in `memory/lists.ts`, `memory/list_views.ts` and `vm/ranges.ts`. */

import type { I32, I64, Local, Statement } from "../../../support/wasm/code.ts";
import { returns, select, when, whileLoop } from "../../../support/wasm/control.ts";
import { i32, i64 } from "../../../support/wasm/numbers.ts";
import { BytesField } from "../../memory/bytes.ts";
import { SLOT_BYTES } from "../../memory/layout.ts";
import { SMALLEST_VIEW } from "../../memory/list_views.ts";
import { ListField, SMALLEST_CAPACITY } from "../../memory/lists.ts";
import { FREE_BYTES } from "../../memory/meter.ts";
import { tupleHigh } from "../../memory/tuples.ts";
import { highOf, Tag } from "../../memory/value.ts";
import {
  fillIterator,
  fillList,
  handle,
  high,
  isInt,
  isOld,
  slotAt,
  tagBits,
  unboxInt,
} from "../codec.ts";
import { Listing } from "../protocol.ts";
import {
  answer,
  isA,
  lesser,
  type Library,
  NO_CELL,
  NO_VALUE,
  repeat,
  unless,
  words,
} from "./library.ts";
import { LEFT_TEXT, lengthOf, span, startOf, toSpan } from "./strings.ts";

export const itemsOf = (list: I32): I32 => i32.load(list, ListField.Items);
export const countOf = (list: I32): I32 => i32.load(list, ListField.Length);
export const itemOf = (list: I32, index: I32): I64 => i64.load(slotAt(itemsOf(list), index));

/** A longer list is past any slice of the budget, so its length need not be known exactly. */
export const LONGEST_LIST = 1 << 24;

/** Runs `action` if the value is a range, with whether its end is included. */
export function ifRange(value: I64, action: (inclusion: number) => Statement): Statement {
  return [0, 1].map((inclusion) =>
    when(i32.eq(high(value), tupleHigh(Tag.Range, inclusion, 2)), action(inclusion))
  );
}

export function defineLists(library: Library): void {
  defineGrowth(library);
  defineSlices(library);
  defineIterate(library);
}

function defineGrowth(library: Library): void {
  const { call } = library;

  library.define("copySlots", ({ parameters: [to, from, count], local }) => {
    const index = local("i32");
    return repeat(index, count, i64.store(slotAt(to, index), i64.load(slotAt(from, index))));
  });

  library.define("newList", ({ parameters: [count], local }) => {
    const [items, list] = words(local, 2);
    return [
      when(count, unless(items.tee(call.allocateBlock(i32.mul(count, SLOT_BYTES))), NO_CELL)),
      unless(list.tee(library.allocateIn(library.heap.lists)), NO_CELL),
      fillList(list, items, count),
      returns(list),
    ];
  });

  const double = (count: I32): I32 =>
    select(i32.ltU(count, SMALLEST_CAPACITY / 2), i32.const(SMALLEST_CAPACITY), i32.shl(count, 1));
  const isView = (list: I32): I32 => i32.load(list, ListField.Backing);
  const moveItems = (list: I32, items: Local<"i32">, capacity: I32): Statement => [
    unless(items.tee(call.allocateBlockFor(list, i32.mul(capacity, SLOT_BYTES))), answer(0)),
    call.copySlots(items, itemsOf(list), countOf(list)),
    i32.store(list, items, ListField.Items),
    i32.store(list, capacity, ListField.Capacity),
  ];

  library.define("growList", ({ parameters: [list], local }) => [
    when(isView(list), answer(0)),
    moveItems(list, local("i32"), double(countOf(list))),
    answer(1),
  ]);

  // The interpreter pushes item by item. Up to this length no step of the growth is charged.
  const LONGEST_SPREAD = FREE_BYTES / SLOT_BYTES / 2;
  library.define("spreadList", ({ parameters: [list, tail], local }) => {
    const [total, capacity, items] = words(local, 3), own = i32.load(list, ListField.Capacity);
    const mayShare = i32.geU(countOf(tail), SMALLEST_VIEW);
    return [
      total.set(i32.add(countOf(list), countOf(tail))),
      when(i32.or(isOld(list), isView(list)), answer(0)),
      when(i32.or(mayShare, i32.gtU(total, LONGEST_SPREAD)), answer(0)),
      unless(call.spend(countOf(tail)), answer(0)),
      when(i32.and(i32.gtU(total, own), i32.ne(countOf(tail), 0)), [
        capacity.set(select(own, own, countOf(list))),
        whileLoop(i32.ltU(capacity, total), capacity.set(double(capacity))),
        moveItems(list, items, capacity),
      ]),
      call.copySlots(slotAt(itemsOf(list), countOf(list)), itemsOf(tail), countOf(tail)),
      i32.store(list, total, ListField.Length),
      answer(1),
    ];
  });

  library.define("joinLists", ({ parameters: [a, b], local }) => {
    const list = local("i32"), [left, right] = [a, b].map(i32.wrap);
    const shorter = lesser(countOf(left), countOf(right));
    return [
      unless(i32.and(isA(a, Tag.List), isA(b, Tag.List)), NO_VALUE),
      unless(call.spend(shorter), NO_VALUE),
      unless(list.tee(call.newList(i32.const(0))), NO_VALUE),
      [left, right].map((tail) => unless(call.spreadList(list, tail), NO_VALUE)),
      returns(handle(highOf(Tag.List), list)),
    ];
  });
}

function defineSlices(library: Library): void {
  const { call } = library;

  library.define("slice", ({ parameters: [whole, from, to], local }) => {
    const [count, slice] = words(local, 2), text = local("i64"), list = i32.wrap(whole);
    const clamp = (value: Local<"i64">, least: I64, most: I64): Statement => [
      value.set(select(i64.ltS(value, least), least, value)),
      value.set(select(i64.gtS(value, most), most, value)),
    ];
    const fitWithin = (length: I32): Statement => [
      clamp(from, i64.const(0), i64.extendU(length)),
      clamp(to, from, i64.extendU(length)),
      count.set(i32.wrap(i64.sub(to, from))),
    ];
    const isShared = i32.and(
      i32.geU(count, SMALLEST_VIEW),
      i32.geU(i32.mul(count, 4), countOf(list)),
    );
    const ofList = [
      fitWithin(countOf(list)),
      when(isShared, NO_VALUE),
      unless(slice.tee(call.newList(count)), NO_VALUE),
      call.copySlots(itemsOf(slice), slotAt(itemsOf(list), i32.wrap(from)), count),
      returns(handle(highOf(Tag.List), slice)),
    ];
    return [
      when(isA(whole, Tag.List), ofList),
      text.set(whole),
      toSpan(library, text, LEFT_TEXT, NO_VALUE),
      fitWithin(lengthOf(text)),
      // The whole text is not copied, since a copy would lack the room to append.
      when(i32.eq(count, lengthOf(text)), returns(whole)),
      returns(call.newText(span(i32.add(startOf(text), i32.wrap(from)), count))),
    ];
  });

  library.define("sliceByRange", ({ parameters: [whole, range] }) => {
    const start = i64.load(i32.wrap(range)), end = i64.load(i32.wrap(range), SLOT_BYTES);
    const from = select(isInt(start), unboxInt(start), i64.const(0));
    const to = (inclusion: number): I64 =>
      select(isInt(end), i64.add(unboxInt(end), inclusion), i64.const(2 ** 31));
    return [
      ifRange(range, (inclusion) => returns(call.slice(whole, from, to(inclusion)))),
      NO_VALUE,
    ];
  });
}

function defineIterate(library: Library): void {
  const { call } = library;
  library.define("iterate", ({ parameters: [source], local }) => {
    const [cell, index] = words(local, 2), parts = i32.wrap(source);
    const byte = i64.load8U(i32.add(i32.load(parts, BytesField.Block), index));
    const listBytes = [
      unless(cell.tee(call.newList(i32.load(parts, BytesField.Length))), NO_VALUE),
      repeat(index, countOf(cell), i64.store(slotAt(itemsOf(cell), index), byte)),
      source.set(handle(highOf(Tag.List), cell)),
    ];
    const newCounter = (inclusion: number): Statement => [
      unless(isInt(i64.or(i64.load(parts), i64.load(parts, SLOT_BYTES))), NO_VALUE),
      unless(cell.tee(call.allocateBlock(i32.const(2 * SLOT_BYTES))), NO_VALUE),
      call.copySlots(cell, parts, i32.const(2)),
      returns(handle(tupleHigh(Tag.Counter, inclusion, 2), cell)),
    ];
    return [
      ifRange(source, newCounter),
      when(isA(source, Tag.Map), source.set(call.listEntries(parts, i32.const(Listing.Keys)))),
      when(isA(source, Tag.Bytes), listBytes),
      when(i32.eq(tagBits(source), Tag.String), source.set(call.characters(source))),
      unless(isA(source, Tag.List), NO_VALUE),
      unless(cell.tee(library.allocateIn(library.heap.iterators)), NO_VALUE),
      fillIterator(cell, parts),
      returns(handle(highOf(Tag.Iterator), cell)),
    ];
  });
}
