/** Many multiples of a group's generator, from a table of each digit in each window. */

import { NUMBER_BYTES } from "./bytes.ts";
import { INFINITY, NEGATED } from "./codegen/curve_code.ts";
import { type Curve, encodePoint } from "./curve.ts";
import { Group, type OnFraction } from "./group.ts";
import { Windows } from "./windows.ts";
import type { Workspace } from "./workspace.ts";

/** An entry takes one addition, and a larger table misses the cache more often. */
const COST_OF_ENTRY = 2;
const SCALARS_AT_ONCE = 4096;

/** Each of the canonical `scalars` times the generator, encoded. */
export function generatorMultiples(
  workspace: Workspace,
  curve: Curve,
  scalars: Uint8Array,
  onFraction?: OnFraction,
): Uint8Array {
  const group = new Group(workspace, curve);
  const windows = Windows.cheapest(scalars, COST_OF_ENTRY);
  const total = scalars.length / NUMBER_BYTES;
  const encoded = new Uint8Array(total * curve.encodedBytes);
  workspace.scoped(() => {
    const table = buildTable(group, windows);
    for (let first = 0; first < total; first += SCALARS_AT_ONCE) {
      const count = Math.min(SCALARS_AT_ONCE, total - first);
      workspace.scoped(() => {
        const multiples = lookUp(group, table, windows, first, count);
        encoded.set(group.encode(multiples), first * curve.encodedBytes);
      });
      onFraction?.((first + count) / total);
    }
  });
  return encoded;
}

/** Entry `(d - 1) * windows.count + w` is the generator times the digit `d` in window `w`. */
function buildTable(group: Group, { count, width, largestDigit }: Windows): Uint32Array {
  const table = new Uint32Array(count * largestDigit);
  table.set(group.decode(encodePoint(group.curve.generator)));
  for (let window = 1; window < count; window++) {
    table[window] = group.sumByPowersOfTwo([...Array(width).fill(INFINITY), table[window - 1]]);
  }
  // Each pass adds the largest multiple so far to all of them.
  for (let known = count; known < table.length; known *= 2) {
    const next = group.sumInBuckets(known, (sums) => {
      for (let at = 0; at < known; at++) {
        sums.add(at, table[at]);
        sums.add(at, table[known - count + at % count]);
      }
    });
    table.set(next, known);
  }
  return table;
}

function lookUp(
  group: Group,
  table: Uint32Array,
  windows: Windows,
  first: number,
  count: number,
): Uint32Array {
  return group.sumInBuckets(count, (sums) => {
    for (let window = 0; window < windows.count; window++) {
      for (let at = 0; at < count; at++) {
        const digit = windows.digit(first + at, window);
        if (digit === 0) continue;
        const entry = table[(Math.abs(digit) - 1) * windows.count + window];
        sums.add(at, entry + (digit >> 31 & NEGATED));
      }
    }
  });
}
