/** When the interpreter has run enough for the JIT to be worth starting. */

import { Op } from "../../language/bytecode/opcodes.ts";
import type { Heap } from "../memory/heap.ts";
import { areInts, readInt } from "../memory/ints.ts";
import { type Slot, SLOT_BYTES } from "../memory/layout.ts";
import type { Site } from "./routine.ts";

/** How many calls of a function, or turns of a loop, the interpreter takes by itself. */
export interface WarmUp {
  readonly calls: number;
  readonly loopTurns: number;
}

/**
 * After this many calls or loop turns, the interpreter has spent about as long as it takes to
 * start the JIT.
 */
export const WARM_UP: WarmUp = { calls: 400, loopTurns: 1500 };

/** Enough to have seen the types, which is all that is needed once the JIT is sure to start. */
export function shortened({ calls, loopTurns }: WarmUp): WarmUp {
  return { calls: Math.ceil(calls / 4), loopTurns: Math.ceil(loopTurns / 4) };
}

/** How many turns are left in the range of the loop that starts with `head`, or 0 if it has none. */
export function turnsLeft(heap: Heap, frame: Slot, head: Site): number {
  const next = frame + head.a, end = next + SLOT_BYTES;
  const isCounted = head.op === Op.ForRange && areInts(heap, next, end);
  return isCounted ? readInt(heap, end) - readInt(heap, next) : 0;
}
