/** Equality and order. */

import { Op } from "../../language/bytecode/opcodes.ts";
import { isOrdering, type Relation } from "../../language/compiler/operator_forms.ts";
import { holdsInOrder } from "../../language/compiler/operator_rules.ts";
import { NUMBER_BITS } from "../../math/field/bn254.ts";
import { bytesLength, compareBytes } from "../memory/bytes.ts";
import { Fault } from "../memory/fault.ts";
import { FLOAT_TAGS, readComplex, readReal, REAL_TAGS } from "../memory/floats.ts";
import type { Heap } from "../memory/heap.ts";
import { isIntLess } from "../memory/ints.ts";
import { type Address, type Slot, SLOT_BYTES } from "../memory/layout.ts";
import { itemOf, listLength } from "../memory/lists.ts";
import { findValue, forEachEntry, mapSize } from "../memory/maps.ts";
import { areStringsEqual, compareStrings } from "../memory/strings.ts";
import { TUPLE_TAGS, tupleSize } from "../memory/tuples.ts";
import {
  cellOf,
  FOREIGN_TAGS,
  hasTagIn,
  haveSameBits,
  highWord,
  Tag,
  tagOf,
  tagSet,
} from "../memory/value.ts";
import { widthOf } from "../memory/wide_numbers.ts";
import type { Machine } from "./machine.ts";
import { aType, mismatch } from "./type_names.ts";

/** A sort tests runs this long for being in order before it merges them, so sorted input is cheap. */
export const SHORTEST_TESTED_RUN = 8;

export function holds(vm: Machine, relation: Relation, a: Slot, b: Slot): boolean {
  return isOrdering(relation)
    ? holdsInOrder(relation, compare(vm, a, b))
    : areEqual(vm, a, b) === (relation === Op.Eq);
}

/** Says whether two values are equal, when they are not containers of one kind. */
export type AtomEquality = (vm: Machine, a: Slot, b: Slot) => boolean;

export function areEqual(
  vm: Machine,
  a: Slot,
  b: Slot,
  atomsAreEqual: AtomEquality = areAtomsEqual,
): boolean {
  return areLikeContainers(vm, a, b)
    ? areContentsEqual(vm, a, b, atomsAreEqual)
    : atomsAreEqual(vm, a, b);
}

function areLikeContainers({ heap }: Machine, a: Slot, b: Slot): boolean {
  return highWord(heap, a) === highWord(heap, b) && hasTagIn(heap, a, CONTAINER_TAGS);
}

const CONTAINER_TAGS = tagSet(Tag.List, Tag.Map) | TUPLE_TAGS;
const INEXACT_TAGS = FLOAT_TAGS | tagSet(Tag.Complex);

/** Whether two numbers meet as Floats or Complexes: one is, and the other can become one. */
export function areInexact(heap: Heap, a: Slot, b: Slot): boolean {
  const tags = 1 << tagOf(heap, a) | 1 << tagOf(heap, b);
  return (tags & INEXACT_TAGS) !== 0 && (tags & ~(INEXACT_TAGS | REAL_TAGS)) === 0;
}

export function areAtomsEqual(vm: Machine, a: Slot, b: Slot): boolean {
  const { heap } = vm;
  if (areInexact(heap, a, b)) {
    const left = readComplex(heap, a), right = readComplex(heap, b);
    return left.re === right.re && left.im === right.im;
  }
  if (haveSameBits(heap, a, b)) return true;
  const tag = tagOf(heap, a);
  if (tag !== tagOf(heap, b)) return false;
  switch (tag) {
    case Tag.String:
      return areStringsEqual(heap, a, b);
    case Tag.Bytes:
      return bytesLength(heap, a) === bytesLength(heap, b) && compareBytes(heap, a, b) === 0;
    case Tag.Field:
      return compareWide(vm, a, b, NUMBER_BITS) === 0;
    case Tag.BigInt:
      return widthOf(heap, a) === widthOf(heap, b) && compareWide(vm, a, b, widthOf(heap, a)) === 0;
    default:
      return hasTagIn(heap, a, FOREIGN_TAGS) &&
        (vm.foreignAt(a).equals?.(vm.foreignAt(b)) ?? false);
  }
}

/** Small data is compared without the cost of watching for cycles. */
const UNWATCHED_CONTAINERS = 64;

/**
 * Hopcroft and Karp's algorithm: two containers are taken to be equal from when they are first
 * compared, so cycles end, and shared parts are not compared again.
 */
function areContentsEqual(vm: Machine, a: Slot, b: Slot, atomsAreEqual: AtomEquality): boolean {
  const { heap } = vm;
  const pending = [a, b];
  let classes: EquivalenceClasses | undefined;
  const matches = (x: Slot, y: Slot): boolean =>
    areLikeContainers(vm, x, y) ? pending.push(x, y) > 0 : atomsAreEqual(vm, x, y);

  for (let visited = 0; pending.length > 0; visited++) {
    const right = cellOf(heap, pending.pop()!), leftSlot = pending.pop()!;
    const left = cellOf(heap, leftSlot);
    if (visited === UNWATCHED_CONTAINERS) classes = new EquivalenceClasses();
    if (left === right || classes?.join(left, right) === false) continue;
    if (hasTagIn(heap, leftSlot, TUPLE_TAGS)) {
      for (let at = tupleSize(heap, leftSlot) * SLOT_BYTES; at > 0;) {
        at -= SLOT_BYTES;
        heap.meter.spend(1);
        if (!matches(left + at, right + at)) return false;
      }
      continue;
    }
    const sizeOf = tagOf(heap, leftSlot) === Tag.List ? listLength : mapSize;
    const size = sizeOf(heap, left);
    let isEqual = size === sizeOf(heap, right);
    if (isEqual) heap.meter.spend(size);
    if (sizeOf === listLength) {
      for (let i = 0; isEqual && i < size; i++) {
        isEqual = matches(itemOf(heap, left, i), itemOf(heap, right, i));
      }
    } else if (isEqual) {
      forEachEntry(heap, left, (key, value) => {
        const other = isEqual ? findValue(heap, right, key) : 0;
        isEqual = other !== 0 && matches(value, other);
      });
    }
    if (!isEqual) return false;
    // Lists can share their items, so there can be more pairs than the heap has values.
    heap.ensureRoomFor(pending.length / 2 * SLOT_BYTES);
  }
  return true;
}

class EquivalenceClasses {
  readonly #parents = new Map<Address, Address>();

  /** Gives `false` if the two were in one class already. */
  join(a: Address, b: Address): boolean {
    const aRoot = this.#root(a), bRoot = this.#root(b);
    if (aRoot !== bRoot) this.#parents.set(aRoot, bRoot);
    return aRoot !== bRoot;
  }

  #root(cell: Address): Address {
    for (let parent; (parent = this.#parents.get(cell)) !== undefined;) {
      const grandparent = this.#parents.get(parent) ?? parent;
      this.#parents.set(cell, grandparent);
      cell = grandparent;
    }
    return cell;
  }
}

/** Negative, zero or positive, as `a` is below, equal to or above `b`; NaN if it is none. */
export function compare(vm: Machine, a: Slot, b: Slot): number {
  const { heap } = vm;
  const tag = tagOf(heap, a);
  switch (tag === tagOf(heap, b) ? tag : undefined) {
    case Tag.Int:
      return isIntLess(heap, a, b) ? -1 : haveSameBits(heap, a, b) ? 0 : 1;
    case Tag.String:
      return compareStrings(heap, a, b);
    case Tag.Bytes:
      return compareBytes(heap, a, b);
    case Tag.Field:
      return compareWide(vm, a, b, NUMBER_BITS);
    case Tag.BigInt:
      return compareWide(vm, a, b, commonWidth(vm, a, b));
  }
  if (!hasTagIn(heap, a, REAL_TAGS) || !hasTagIn(heap, b, REAL_TAGS)) {
    throw mismatch(`cannot order ${aType(vm, a)} and ${aType(vm, b)}`);
  }
  const left = readReal(heap, a), right = readReal(heap, b);
  return left === right ? 0 : left - right;
}

function compareWide({ heap }: Machine, a: Slot, b: Slot, bits: number): number {
  for (let at = bits / 8 - 4; at >= 0; at -= 4) {
    const difference = (heap.get(cellOf(heap, a) + at) >>> 0) -
      (heap.get(cellOf(heap, b) + at) >>> 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

export function commonWidth(vm: Machine, a: Slot, b: Slot): 256 | 512 {
  const width = widthOf(vm.heap, a);
  if (width === widthOf(vm.heap, b)) return width;
  throw new Fault("BigIntWidthMismatch", `cannot mix ${aType(vm, a)} and ${aType(vm, b)}`);
}
