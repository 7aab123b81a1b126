/** The order that `sort`, `sort_by`, `compare`, and `min` and `max` of a list share. */

import { Fault } from "../memory/fault.ts";
import { FLOAT_TAGS, readFloat } from "../memory/floats.ts";
import type { Heap } from "../memory/heap.ts";
import { areInts, isIntLess, setInt } from "../memory/ints.ts";
import { type Slot, SLOT_BYTES } from "../memory/layout.ts";
import { appendSlot, itemOf, listLength, newList } from "../memory/lists.ts";
import { cellOf, copyValue, hasTagIn, Tag, tagOf, tagSet } from "../memory/value.ts";
import { compare } from "../vm/comparison.ts";
import type { Machine } from "../vm/machine.ts";
import { sortKeys } from "./merge_sort.ts";

/** Lists are compared by recursion, which this bounds. It also ends the comparison of a cycle. */
const DEEPEST_NESTING = 100;

const BOOL_TAGS = tagSet(Tag.False, Tag.True);

function isNaNAt(heap: Heap, value: Slot): boolean {
  return hasTagIn(heap, value, FLOAT_TAGS) && Number.isNaN(readFloat(heap, value));
}

/**
 * Negative, zero or positive. It extends `<`: lists are ordered item by item, `false` is before
 * `true`, and NaN is after every other number, since a sort needs a total order.
 */
export function orderOf(vm: Machine, a: Slot, b: Slot, depth = 0): number {
  const { heap } = vm, tag = tagOf(heap, a);
  if (areInts(heap, a, b)) return isIntLess(heap, a, b) ? -1 : isIntLess(heap, b, a) ? 1 : 0;
  if (tag === Tag.List && tagOf(heap, b) === Tag.List) return orderOfLists(vm, a, b, depth);
  if (hasTagIn(heap, a, BOOL_TAGS) && hasTagIn(heap, b, BOOL_TAGS)) {
    return Number(tag === Tag.True) - Number(tagOf(heap, b) === Tag.True);
  }
  const order = compare(vm, a, b);
  return Number.isNaN(order) ? Number(isNaNAt(heap, a)) - Number(isNaNAt(heap, b)) : order;
}

function orderOfLists(vm: Machine, a: Slot, b: Slot, depth: number): number {
  if (depth === DEEPEST_NESTING) {
    const message = `cannot order Lists that are nested more than ${DEEPEST_NESTING} deep`;
    throw new Fault("InvalidOperand", message);
  }
  const { heap } = vm, left = cellOf(heap, a), right = cellOf(heap, b);
  const shared = Math.min(listLength(heap, left), listLength(heap, right));
  for (let index = 0; index < shared; index++) {
    // A sort may order the first items by their ranks or by this, and must cost the same either way.
    if (index > 0 || depth > 0) heap.meter.spend(1);
    const order = orderOf(vm, itemOf(heap, left, index), itemOf(heap, right, index), depth + 1);
    if (order !== 0) return order;
  }
  return listLength(heap, left) - listLength(heap, right);
}

/** Makes the list of the positions of `keys`, from the least key up. Equal keys keep their order. */
export function sortPositions(vm: Machine, out: Slot, keys: Slot): void {
  const { heap } = vm, count = listLength(heap, cellOf(heap, keys));
  heap.meter.spend(count * Math.ceil(Math.log2(count + 1)));
  const sorted = newList(heap, out, count), first = itemOf(heap, cellOf(heap, keys), 0);
  const inFull = (a: number, b: number): number =>
    orderOf(vm, first + a * SLOT_BYTES, first + b * SLOT_BYTES);
  const positions = sortKeys(heap, first, count, inFull);
  for (let at = 0; at < count; at++) setInt(heap, appendSlot(heap, sorted), positions[at]);
}

/** The first greatest item for a `sign` of 1, or the first least for -1. A NaN among them wins. */
export function extremeItem(vm: Machine, out: Slot, items: Slot, name: string, sign: number): void {
  const { heap } = vm, list = cellOf(heap, items), count = listLength(heap, list);
  if (count === 0) throw new Fault("InvalidOperand", `\`${name}\` of an empty List has no value`);
  heap.meter.spend(count);
  let best = itemOf(heap, list, 0);
  for (let index = 1; index < count; index++) {
    const item = itemOf(heap, list, index), isBetter = sign * orderOf(vm, item, best) > 0;
    if (isNaNAt(heap, item) || isBetter && !isNaNAt(heap, best)) best = item;
  }
  copyValue(heap, out, best);
}
