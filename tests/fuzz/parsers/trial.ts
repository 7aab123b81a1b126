/** Gives a parser one mutated input, and judges how that ends. */

import { getHeapStatistics } from "node:v8";
import { randomFor } from "../random.ts";
import { Mutator } from "./mutations.ts";

/** No input is much over 500 KB, and most are under 2 KB. */
const MOST_BYTES = 128 << 20;

/** One seed in this many goes on to be run, proved with or verified. */
const USE_ODDS = 200;

/** Unlike the resident size, this counts a buffer that has not been touched. */
function bytesHeld() {
  const { used_heap_size, external_memory } = getHeapStatistics();
  return used_heap_size + external_memory;
}

/** A copy, since a `Buffer` is a view of a pool, and its `slice` makes none. */
export function inputFor({ mutate }, seed) {
  return new Uint8Array(mutate(new Mutator(randomFor(seed))));
}

/** Gives `isAccepted`, and a `failure` if the parser is at fault. */
export function trial(format, seed) {
  const input = inputFor(format, seed), before = bytesHeld();
  let isAccepted = false;
  try {
    const parsed = format.parse(input);
    isAccepted = true;
    if (seed % USE_ODDS === 0) format.use?.(parsed);
  } catch (error) {
    const isRefusal = format.refusals.some((type) => error instanceof type);
    if (!isRefusal) return { isAccepted, failure: String(error?.stack ?? error) };
  }
  const growth = bytesHeld() - before;
  return { isAccepted, failure: growth > MOST_BYTES ? `took ${growth} bytes` : undefined };
}
