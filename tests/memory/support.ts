/** A bare heap whose only roots are a few slots. */

import { Collector } from "../../lib/memory/collector.ts";
import { Foreigners } from "../../lib/memory/foreigners.ts";
import { Heap } from "../../lib/memory/heap.ts";
import { SLOT_BYTES, STACK_START } from "../../lib/memory/layout.ts";
import { Shapes } from "../../lib/memory/shapes.ts";

export const SLOTS = Array.from({ length: 16 }, (_, index) => STACK_START + index * SLOT_BYTES);

export function newHeap(options = {}) {
  const heap = new Heap(options);
  const shapes = new Shapes(heap), foreigners = new Foreigners(heap);
  const collector = new Collector(heap, shapes, foreigners);
  const collect = (isFull) =>
    collector.collect((tracer) => tracer.values(SLOTS[0], SLOTS.length), isFull);
  return { heap, shapes, foreigners, collect };
}

/** The same choices for the same seed. */
export function seeded(seed) {
  let state = seed;
  const below = (limit) => {
    state = Math.imul(state, 1664525) + 1013904223 >>> 0;
    return Math.floor(state / 2 ** 32 * limit);
  };
  return { below, pick: (items) => items[below(items.length)] };
}
