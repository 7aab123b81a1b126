/** The frames of a task that is not running. `TaskField.Block` tells how they are laid out. */

import type { Tracer } from "../memory/foreign_objects.ts";
import { type Address, RESULT, SCRATCH, type Slot, SLOT_BYTES } from "../memory/layout.ts";
import { park, unpark } from "../memory/suspension.ts";
import { FRAME_SLOTS, SavedFrameField, SWITCH_COST, TaskField } from "../memory/task_records.ts";
import { setHandle, setNil, Tag } from "../memory/value.ts";
import {
  callerOf,
  closureOf,
  currentFrame,
  ENTERING,
  pcOf,
  popFrame,
  pushFrame,
  routineOfClosure,
  setPc,
  stackTop,
} from "../vm/frames.ts";
import { finishGenerator } from "../vm/generators.ts";
import type { Machine } from "../vm/machine.ts";
import type { Routine } from "../vm/routine.ts";
import { type TraceFrame, traceFrame } from "../vm/runtime_error.ts";

export class SavedStack {
  /** `record` is that of the task. */
  constructor(private readonly vm: Machine, private readonly record: Address) {
    this.#clear();
  }

  /** Takes every frame above the base of the host's call off the stack. */
  save(): void {
    const { vm } = this, { heap, callBase: base } = vm, owner = this.#get(TaskField.Cell);
    let frames = 0;
    for (let frame = currentFrame(heap); frame > base; frame = callerOf(heap, frame)) frames++;
    if (frames === 0) return;
    const slots = (stackTop(vm) - base) / SLOT_BYTES, needed = slots + frames * FRAME_SLOTS;
    heap.meter.spend(SWITCH_COST + (needed >> 1));
    if (needed > this.#get(TaskField.Capacity)) {
      const capacity = Math.max(needed, 2 * this.#get(TaskField.Capacity));
      this.#set(TaskField.Block, heap.allocateBlockFor(owner, capacity * SLOT_BYTES));
      this.#set(TaskField.Capacity, capacity);
    }
    park(heap, owner, this.#get(TaskField.Block), base, slots);
    this.#setSizes(slots, frames);
    for (let index = 0; index < frames; index++) {
      const frame = currentFrame(heap), saved = this.#frameAt(index);
      setHandle(heap, SCRATCH, Tag.Closure, closureOf(heap, frame));
      heap.store(owner, saved, SCRATCH);
      heap.set(saved + SavedFrameField.Pc, pcOf(heap, frame));
      heap.set(saved + SavedFrameField.Offset, frame - base);
      popFrame(heap);
    }
  }

  restore(): void {
    const { heap, callBase: base } = this.vm;
    unpark(heap, this.#get(TaskField.Block), base, this.#get(TaskField.Slots));
    for (let index = this.#get(TaskField.Frames) - 1; index >= 0; index--) {
      const saved = this.#frameAt(index), frame = base + heap.get(saved + SavedFrameField.Offset);
      pushFrame(heap, frame, heap.get(saved + SavedFrameField.Closure));
      setPc(heap, frame, heap.get(saved + SavedFrameField.Pc));
    }
    this.#setSizes(0, 0);
  }

  /** Discards the saved frames. A generator that was running in one of them is finished. */
  discard(): void {
    const { heap } = this.vm;
    for (const { routine, offset } of this.#started()) {
      if (!routine.prototype.isGenerator) continue;
      setNil(heap, RESULT);
      finishGenerator(heap, this.#get(TaskField.Block) + offset);
    }
    this.#clear();
  }

  /** The innermost call that has a line, or else the innermost of all. */
  place(): TraceFrame | undefined {
    const calls = this.#started().map(({ routine, pc }) => traceFrame(routine, pc));
    return calls.find(({ line }) => line !== undefined) ?? calls[0];
  }

  trace(tracer: Tracer): void {
    const count = this.#get(TaskField.Slots) + this.#get(TaskField.Frames) * FRAME_SLOTS;
    tracer.block(this.#get(TaskField.Block), count);
  }

  #get(field: TaskField): number {
    return this.vm.heap.get(this.record + field);
  }

  #set(field: TaskField, word: number): void {
    this.vm.heap.set(this.record + field, word);
  }

  #setSizes(slots: number, frames: number): void {
    this.#set(TaskField.Slots, slots);
    this.#set(TaskField.Frames, frames);
  }

  #clear(): void {
    this.#set(TaskField.Block, 0);
    this.#set(TaskField.Capacity, 0);
    this.#setSizes(0, 0);
  }

  #frameAt(index: number): Slot {
    const slotsBefore = this.#get(TaskField.Slots) + index * FRAME_SLOTS;
    return this.#get(TaskField.Block) + slotsBefore * SLOT_BYTES;
  }

  #started(): { routine: Routine; pc: number; offset: number }[] {
    const { vm } = this, { heap } = vm, frames = [];
    for (let index = 0; index < this.#get(TaskField.Frames); index++) {
      const saved = this.#frameAt(index), pc = heap.get(saved + SavedFrameField.Pc);
      if (pc === ENTERING) continue;
      const routine = routineOfClosure(vm, heap.get(saved + SavedFrameField.Closure));
      frames.push({ routine, pc, offset: heap.get(saved + SavedFrameField.Offset) });
    }
    return frames;
  }
}
