/** What the JIT keeps for each routine. */

import type { Address, Slot } from "../memory/layout.ts";
import type { Routine, Site } from "../vm/routine.ts";
import { analyse, type Flow } from "./flow.ts";

/** Gives 1 if the routine has returned, with its result in `RESULT`, and otherwise 0. */
export type Resumption = (base: Slot, closure: Address) => number;

export class RoutineState {
  /** The control flow, unless it is of a kind that cannot be compiled. */
  readonly flow: Flow | undefined;
  /** Whether the table has the routine's code. */
  isCompiled = false;
  /** The code that goes on in its middle, by the pc at which it does. */
  readonly resumptions = new Map<number, Resumption>();
  /** The places at which a resumption has been put off once, since it might not be needed. */
  readonly postponed = new Set<number>();
  /** How often its code has left for a reason that compiling again would remove. */
  exits = 0;
  /** The sites whose type guards have failed since it was compiled. */
  readonly missedSites = new Set<Site>();
  hasLoopMiss = false;
  /** How often its code has been dropped for such exits. */
  drops = 0;

  constructor(routine: Routine) {
    this.flow = analyse(routine);
  }
}
