/** Numbers for the places that constraints come from, each with the calls that led there. */

import type { Address, Slot } from "../../memory/layout.ts";
import type { Routine } from "../../vm/routine.ts";
import { type TraceFrame, traceFrame } from "../../vm/runtime_error.ts";

/** A frame of the VM that the evaluator runs. */
export interface Frame {
  readonly base: Slot;
  readonly closure: Address;
  readonly routine: Routine;
  readonly caller: Frame | undefined;
  /** The index of the call in the caller's code. */
  readonly callPc: number;
  /** The origin of that call, once it has been asked for. */
  callOrigin?: number;
}

const NO_CALLER = -1;

export class Origins {
  readonly #origins: { readonly place: TraceFrame; readonly caller: number }[] = [];
  readonly #numbers = new Map<string, number>();

  get count(): number {
    return this.#origins.length;
  }

  /** Most calls make no constraint, so a call gets its number only when something under it does. */
  at(frame: Frame, pc: number): number {
    const unnumbered: Frame[] = [];
    for (let next = frame; next.caller && next.callOrigin === undefined; next = next.caller) {
      unnumbered.push(next);
    }
    for (const next of unnumbered.reverse()) {
      next.callOrigin = this.#number(next.caller!, next.callPc);
    }
    return this.#number(frame, pc);
  }

  /** The place and its callers, innermost first, as far as the circuit's body. */
  trace(origin: number): TraceFrame[] {
    const trace = [];
    for (let at = origin; at !== NO_CALLER; at = this.#origins[at].caller) {
      trace.push(this.#origins[at].place);
    }
    return trace;
  }

  /** The innermost place that has a line. Built-ins have none. */
  place(origin: number): TraceFrame {
    let found = this.#origins[origin];
    while (found.place.line === undefined && found.caller !== NO_CALLER) {
      found = this.#origins[found.caller];
    }
    return found.place;
  }

  #number({ routine, callOrigin: caller = NO_CALLER }: Frame, pc: number): number {
    const key = `${caller} ${routine.id} ${pc}`;
    let origin = this.#numbers.get(key);
    if (origin === undefined) {
      origin = this.#origins.push({ place: traceFrame(routine, pc), caller }) - 1;
      this.#numbers.set(key, origin);
    }
    return origin;
  }
}
