/** Sums of multiples of many points, by Pippenger's bucket method. */

import { INFINITY, NEGATED } from "./codegen/curve_code.ts";
import { NUMBER_BYTES } from "./bytes.ts";
import type { Curve } from "./curve.ts";
import { Group, type OnFraction } from "./group.ts";
import { Windows } from "./windows.ts";
import type { Workspace } from "./workspace.ts";

/** Weighing a bucket takes two additions, but its first point took none. */
const COST_OF_BUCKET = 1.3;

/** The sum of `scalars[i] * points[i]`. Points are encoded, and scalars canonical. */
export function multiScalar(
  workspace: Workspace,
  curve: Curve,
  points: Uint8Array,
  scalars: Uint8Array,
  onFraction?: OnFraction,
): Uint8Array {
  const group = new Group(workspace, curve);
  return workspace.scoped(() => {
    const terms = dropInfinity(group.decode(points), scalars);
    const windows = Windows.cheapest(terms.scalars, COST_OF_BUCKET);
    const buckets = fillBuckets(group, terms.points, windows, onFraction);
    terms.scalars.fill(0);
    return group.encode([group.sumByPowersOfTwo(sumByBit(group, buckets, windows))]);
  });
}

function dropInfinity(
  points: Uint32Array,
  scalars: Uint8Array,
): { points: Uint32Array; scalars: Uint8Array } {
  const kept = scalars.slice();
  let end = 0;
  points.forEach((point, at) => {
    if (point === INFINITY) return;
    kept.copyWithin(end, at * NUMBER_BYTES, (at + 1) * NUMBER_BYTES);
    end += NUMBER_BYTES;
  });
  return {
    points: points.filter((point) => point !== INFINITY),
    scalars: kept.fill(0, end).subarray(0, end),
  };
}

/** Bucket `window * largestDigit + d - 1` gets the points whose digit in that window is `d`. */
function fillBuckets(
  group: Group,
  points: Uint32Array,
  windows: Windows,
  onFraction?: OnFraction,
): Uint32Array {
  return group.sumInBuckets(windows.count * windows.largestDigit, (buckets) => {
    for (let window = 0; window < windows.count; window++) {
      const beforeFirst = window * windows.largestDigit - 1;
      for (let at = 0; at < points.length; at++) {
        const digit = windows.digit(at, window);
        if (digit !== 0) {
          buckets.add(beforeFirst + Math.abs(digit), points[at] + (digit >> 31 & NEGATED));
        }
      }
      onFraction?.((window + 1) / windows.count);
    }
  });
}

/**
 * Regroups the buckets so that point `i` of the result has the weight `2^i`. The usual running sum
 * is one long chain, which cannot be batched. Here each digit is split into a high and a low part,
 * buckets are summed by each part, and those few sums by the bits that are set in them.
 */
function sumByBit(group: Group, buckets: Uint32Array, windows: Windows): Uint32Array {
  const { count, width, largestDigit } = windows;
  const lowBits = width >> 1, lowCount = 1 << lowBits;
  const partCount = lowCount + (largestDigit >> lowBits) + 1;
  const parts = group.sumInBuckets(count * partCount, (sums) => {
    for (let at = 0; at < buckets.length; at++) {
      const first = (at >> width - 1) * partCount, digit = (at & largestDigit - 1) + 1;
      const low = digit & lowCount - 1, high = digit >> lowBits;
      if (low > 0) sums.add(first + low, buckets[at]);
      if (high > 0) sums.add(first + lowCount + high, buckets[at]);
    }
  });
  return group.sumInBuckets(count * width, (sums) =>
    parts.forEach((point, at) => {
      const first = Math.floor(at / partCount) * width, part = at % partCount;
      const weight = part < lowCount ? part : part - lowCount << lowBits;
      for (let bit = 0; bit < width; bit++) if (weight >> bit & 1) sums.add(first + bit, point);
    }));
}
