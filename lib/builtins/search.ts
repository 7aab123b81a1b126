/** Finding one string in another. */

import type { Heap } from "../memory/heap.ts";
import type { Slot } from "../memory/layout.ts";
import { type CodePoints, codePointsOf } from "../memory/strings.ts";

/**
 * Where `pattern` starts in `text`, from the left and without overlap, up to `limit` times. An
 * empty pattern is found at every boundary. Knuth, Morris and Pratt keep the time linear.
 */
export function findAll(heap: Heap, text: Slot, pattern: Slot, limit = Infinity): number[] {
  const haystack = codePointsOf(heap, text), needle = codePointsOf(heap, pattern);
  const starts: number[] = [];
  if (needle.length > haystack.length) return starts;
  if (needle.length === 0) {
    heap.meter.spend(Math.min(limit, haystack.length));
    for (let at = 0; at <= haystack.length && at < limit; at++) starts.push(at);
    return starts;
  }
  const borders = bordersOf(needle);
  let at = 0;
  for (let matched = 0; at < haystack.length && starts.length < limit; at++) {
    matched = advance(needle, borders, matched, haystack[at]);
    if (matched < needle.length) continue;
    starts.push(at + 1 - matched);
    matched = 0;
  }
  heap.meter.spendOnBytes(4 * at);
  return starts;
}

/** For each prefix, the length of its longest proper suffix that is also a prefix. */
function bordersOf(needle: CodePoints): number[] {
  const borders = [0];
  for (let at = 1; at < needle.length; at++) {
    borders.push(advance(needle, borders, borders[at - 1], needle[at]));
  }
  return borders;
}

function advance(needle: CodePoints, borders: number[], matched: number, next: number): number {
  while (matched > 0 && needle[matched] !== next) matched = borders[matched - 1];
  return needle[matched] === next ? matched + 1 : 0;
}
