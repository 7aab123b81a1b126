/**
 * The frames of a task that is not running, in one block:
 *
 *     | the slots from the task's base up | for each frame, innermost first: closure, place |
 *
 * A place holds the pc and the frame's distance from the base, and looks like an Int to the collector.
 */

import type { Tracer } from "../memory/foreign_objects.ts";
import {
  type Address,
  Control,
  FrameField,
  RESULT,
  type Slot,
  SLOT_BYTES,
} from "../memory/layout.ts";
import { park, unpark } from "../memory/suspension.ts";
import { cellOf, highOf, highWord, lowWord, setNil, Tag } from "../memory/value.ts";
import { callerOf, currentFrame, ENTERING, routineOfClosure, stackTop } from "../vm/frames.ts";
import { finishGenerator } from "../vm/generators.ts";
import type { Machine } from "../vm/machine.ts";
import type { Routine } from "../vm/routine.ts";
import { type TraceFrame, traceFrame } from "../vm/runtime_error.ts";

const RECORD_SLOTS = 2;
const { Closure: CLOSURE, Pc: PC, Caller: CALLER } = FrameField, CLOSURE_HIGH = highOf(Tag.Closure);

/** About what a switch costs in instructions, besides its copying. */
const SWITCH_COST = 20;

export class SavedStack {
  #block: Address = 0;
  #capacity = 0;
  #slots = 0;
  #frames = 0;

  /**
   * Takes every frame above `base` off the stack. It keeps them for the cell `owner`. Like `restore`,
   * it reads the frames' records directly, because a busy channel spends its time here.
   */
  save(vm: Machine, owner: Address, base: Slot): void {
    const { heap } = vm, innermost = currentFrame(heap);
    if (innermost <= base) return;
    let frames = 0;
    for (let frame = innermost; frame > base; frame = callerOf(heap, frame)) frames++;
    const slots = (stackTop(vm) - base) / SLOT_BYTES, needed = slots + frames * RECORD_SLOTS;
    heap.meter.spend(SWITCH_COST + (needed >> 1));
    if (needed > this.#capacity) {
      const capacity = Math.max(needed, 2 * this.#capacity);
      this.#block = heap.allocateBlockFor(owner, capacity * SLOT_BYTES);
      this.#capacity = capacity;
    }
    const { words } = heap;
    let frame = innermost;
    for (let at = (this.#block >> 2) + 2 * slots; frame > base; at += 4) {
      words[at] = words[frame + CLOSURE >> 2];
      words[at + 1] = CLOSURE_HIGH;
      words[at + 2] = words[frame + PC >> 2];
      words[at + 3] = frame - base;
      if (!heap.isMarked(words[at])) heap.store(owner, at << 2, at << 2);
      frame = words[frame + CALLER >> 2];
    }
    words[Control.Frame >> 2] = frame;
    park(heap, owner, this.#block, base, slots);
    this.#slots = slots;
    this.#frames = frames;
  }

  restore({ heap }: Machine, base: Slot): void {
    const { words } = heap, first = (this.#block >> 2) + 2 * this.#slots;
    unpark(heap, this.#block, base, this.#slots);
    let caller = words[Control.Frame >> 2];
    for (let at = first + 4 * (this.#frames - 1); at >= first; at -= 4) {
      const frame = base + words[at + 3];
      words[frame + CLOSURE >> 2] = words[at];
      words[frame + PC >> 2] = words[at + 2];
      words[frame + CALLER >> 2] = caller;
      caller = frame;
    }
    words[Control.Frame >> 2] = caller;
    this.#slots = this.#frames = 0;
  }

  /** Discards the saved frames. A generator that was running in one of them is finished. */
  discard(vm: Machine): void {
    for (const { routine, offset } of this.#started(vm)) {
      if (!routine.prototype.isGenerator) continue;
      setNil(vm.heap, RESULT);
      finishGenerator(vm.heap, this.#block + offset);
    }
    this.#block =
      this.#capacity =
      this.#slots =
      this.#frames =
        0;
  }

  /** The innermost call that has a line, or else the innermost of all. */
  place(vm: Machine): TraceFrame | undefined {
    const calls = this.#started(vm).map(({ routine, pc }) => traceFrame(routine, pc));
    return calls.find(({ line }) => line !== undefined) ?? calls[0];
  }

  trace(tracer: Tracer): void {
    tracer.block(this.#block, this.#slots + this.#frames * RECORD_SLOTS);
  }

  #record(index: number): Slot {
    return this.#block + (this.#slots + index * RECORD_SLOTS) * SLOT_BYTES;
  }

  #started(vm: Machine): { routine: Routine; pc: number; offset: number }[] {
    const { heap } = vm, frames = [];
    for (let index = 0; index < this.#frames; index++) {
      const record = this.#record(index), place = record + SLOT_BYTES, pc = lowWord(heap, place);
      if (pc === ENTERING) continue;
      const routine = routineOfClosure(vm, cellOf(heap, record));
      frames.push({ routine, pc, offset: highWord(heap, place) });
    }
    return frames;
  }
}
