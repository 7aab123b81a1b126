/** A merge sort that gives each key a number, its rank, which saves most full comparisons. */

import { readReal, REAL_TAGS } from "../memory/floats.ts";
import type { Heap } from "../memory/heap.ts";
import { type Slot, SLOT_BYTES } from "../memory/layout.ts";
import { itemOf, listLength } from "../memory/lists.ts";
import { charactersOf, isWide, stringLength } from "../memory/strings.ts";
import { cellOf, hasTagIn, Tag, tagOf } from "../memory/value.ts";
import { SHORTEST_TESTED_RUN } from "../vm/comparison.ts";

/** As many characters as a double holds exactly. */
const RANKED_CHARACTERS = 6;

/** Gives NaN for any other key, and for an Int past 2^53, which would tie with its neighbours. */
function rankOfNumber(heap: Heap, key: Slot): number {
  const value = hasTagIn(heap, key, REAL_TAGS) ? readReal(heap, key) : NaN;
  return Number.isSafeInteger(value) || tagOf(heap, key) !== Tag.Int ? value : NaN;
}

function rankOfText(heap: Heap, key: Slot): number {
  if (tagOf(heap, key) !== Tag.String || isWide(heap, key)) return NaN;
  const { bytes } = heap, start = charactersOf(heap, key), length = stringLength(heap, key);
  let rank = 0;
  for (let at = 0; at < RANKED_CHARACTERS; at++) {
    rank = 256 * rank + (at < length ? bytes[start + at] : 0);
  }
  return rank;
}

/** The slot of a list's first item, or 0. */
function headOf(heap: Heap, key: Slot): Slot {
  const list = cellOf(heap, key);
  return tagOf(heap, key) === Tag.List && listLength(heap, list) > 0 ? itemOf(heap, list, 0) : 0;
}

/**
 * A rank for each of `count` keys, if they are all numbers, all Latin-1 strings, or lists that start
 * with one or the other. Otherwise all have the same rank.
 */
function ranksOf(heap: Heap, keys: Slot, count: number): { ranks: number[]; areExact: boolean } {
  // Typed arrays would be allocated outside the engine's heap, which costs more than a short sort.
  const areLists = headOf(heap, keys) !== 0, ranks: number[] = [];
  const isText = tagOf(heap, areLists ? headOf(heap, keys) : keys) === Tag.String;
  for (let at = 0; at < count; at++) {
    const key = keys + at * SLOT_BYTES, atom = areLists ? headOf(heap, key) : key;
    const rank = atom === 0 ? NaN : isText ? rankOfText(heap, atom) : rankOfNumber(heap, atom);
    if (Number.isNaN(rank)) return { ranks: new Array(count).fill(0), areExact: false };
    ranks.push(rank);
  }
  return { ranks, areExact: !areLists && !isText };
}

/**
 * The positions of `count` keys in a stable order. `compare` orders two positions whose ranks tie.
 * Comparisons cost fuel, so the JIT's sort meets the same pairs. JavaScript's own sort would not.
 */
export function sortKeys(
  heap: Heap,
  keys: Slot,
  count: number,
  compare: (a: number, b: number) => number,
): number[] {
  if (count === 0) return [];
  const { ranks, areExact } = ranksOf(heap, keys, count);
  let from = ranks.map((_, position) => position);
  for (let width = 1, to = from.slice(); width < count; width *= 2) {
    mergeRuns(from, to, width, ranks, areExact ? undefined : compare);
    const merged = to;
    to = from;
    from = merged;
  }
  return from;
}

/** One pass of a merge sort, from the bottom up. */
function mergeRuns(
  from: readonly number[],
  to: number[],
  width: number,
  ranks: readonly number[],
  compare: ((a: number, b: number) => number) | undefined,
): void {
  const areInOrder = (a: number, b: number): boolean =>
    ranks[a] === ranks[b] && compare ? compare(a, b) <= 0 : ranks[a] <= ranks[b];
  for (let out = 0; out < from.length;) {
    const middle = Math.min(out + width, from.length), end = Math.min(middle + width, from.length);
    let left = out, right = middle;
    const isSorted = width >= SHORTEST_TESTED_RUN && middle < end &&
      areInOrder(from[middle - 1], from[middle]);
    while (!isSorted && left < middle && right < end) {
      to[out++] = areInOrder(from[left], from[right]) ? from[left++] : from[right++];
    }
    while (left < middle) to[out++] = from[left++];
    while (right < end) to[out++] = from[right++];
  }
}
