/** Switching from a task that must wait on a channel to another, as in `tasks/saved_stack.ts`. */

import type { I32, I64, Statement } from "../../../support/wasm/code.ts";
import { rarely, when, whileLoop } from "../../../support/wasm/control.ts";
import { i32, i64 } from "../../../support/wasm/numbers.ts";
import { UpvalueField } from "../../memory/closures.ts";
import { Control, FrameField, RESULT, SLOT_BYTES } from "../../memory/layout.ts";
import {
  ChannelWait,
  FRAME_SLOTS,
  SavedFrameField,
  SWITCH_COST,
  TaskField,
} from "../../memory/task_records.ts";
import { highOf, Tag } from "../../memory/value.ts";
import { handle, slotAt } from "../codec.ts";
import { append } from "./channels.ts";
import { answer, increase, isA, type Library, repeat, storeIn, unless, words } from "./library.ts";

const FRAME_BYTES = FRAME_SLOTS * SLOT_BYTES;

const blockOf = (task: I32): I32 => i32.load(task, TaskField.Block);

export function defineSwitching(library: Library): void {
  const { call } = library;

  library.define("switchTasks", ({ parameters: [task, next, base, top, sent] }) => {
    const queue = i32.load(Control.WaitQueue), wait = i32.load(Control.WaitKind);
    return [
      unless(call.saveStack(task, base, top), answer(0)),
      // The saved frame holds the same value, so this needs no write barrier.
      when(i32.eq(wait, ChannelWait.ToSend), i64.store(task, i64.load(sent), TaskField.Value)),
      i32.store(task, wait, TaskField.Wait),
      append(queue, task),
      call.restoreStack(next, base),
      i64.store(RESULT, i64.load(next, TaskField.Value)),
      answer(1),
    ];
  });

  defineSave(library);
  defineRestore(library);
}

function defineSave(library: Library): void {
  const { call } = library;
  library.define("saveStack", ({ parameters: [task, base, top], local }) => {
    const [frame, frames, slots, needed, at, upvalue] = words(local, 6);
    const keep = (slot: I32, value: I64): Statement =>
      storeIn(library, i32.load(task, TaskField.Cell), slot, value);
    const forEachFrame = (action: Statement): Statement => [
      frame.set(i32.load(Control.Frame)),
      whileLoop(i32.gtU(frame, base), [action, frame.set(i32.load(frame, FrameField.Caller))]),
    ];
    const location = i32.load(upvalue, UpvalueField.Location);
    // The word at address 0 is 0, so the end of the list reads as a location below every slot.
    const parkUpvalues = whileLoop(i32.geU(location, base), [
      when(
        i32.ltU(location, top),
        keep(i32.add(blockOf(task), i32.sub(location, base)), handle(highOf(Tag.Upvalue), upvalue)),
      ),
      upvalue.set(i32.load(upvalue, UpvalueField.Next)),
    ]);
    return [
      forEachFrame(increase(frames)),
      slots.set(i32.divU(i32.sub(top, base), SLOT_BYTES)),
      needed.set(i32.add(slots, i32.mul(frames, FRAME_SLOTS))),
      when(i32.gtU(needed, i32.load(task, TaskField.Capacity)), answer(0)),
      // The 1 is for the call instruction, which compiled code left before charging.
      unless(call.spend(i32.add(i32.shrU(needed, 1), SWITCH_COST + 1)), answer(0)),
      repeat(at, slots, keep(slotAt(blockOf(task), at), i64.load(slotAt(base, at)))),
      when(upvalue.tee(i32.load(Control.OpenUpvalues)), [parkUpvalues, call.closeUpvalues(base)]),
      at.set(slotAt(blockOf(task), slots)),
      forEachFrame([
        keep(at, handle(highOf(Tag.Closure), i32.load(frame, FrameField.Closure))),
        i32.store(at, i32.load(frame, FrameField.Pc), SavedFrameField.Pc),
        i32.store(at, i32.sub(frame, base), SavedFrameField.Offset),
        increase(at, FRAME_BYTES),
      ]),
      i32.store(Control.Frame, frame),
      i32.store(task, slots, TaskField.Slots),
      i32.store(task, frames, TaskField.Frames),
      answer(1),
    ];
  });
}

function defineRestore(library: Library): void {
  library.define("restoreStack", ({ parameters: [task, base], local }) => {
    const [at, first, frame] = words(local, 3), value = local("i64");
    const slots = i32.load(task, TaskField.Slots), slot = slotAt(base, at);
    const upvalue = i32.wrap(value);
    const reopenUpvalue = [
      i64.store(slot, i64.load(upvalue, UpvalueField.Value)),
      i32.store(upvalue, slot, UpvalueField.Location),
      i32.store(upvalue, i32.load(Control.OpenUpvalues), UpvalueField.Next),
      i32.store(Control.OpenUpvalues, upvalue),
    ];
    return [
      repeat(at, slots, [
        i64.store(slot, value.tee(i64.load(slotAt(blockOf(task), at)))),
        rarely(isA(value, Tag.Upvalue), reopenUpvalue),
      ]),
      first.set(slotAt(blockOf(task), slots)),
      at.set(i32.add(first, i32.mul(i32.load(task, TaskField.Frames), FRAME_BYTES))),
      whileLoop(i32.gtU(at, first), [
        increase(at, -FRAME_BYTES),
        frame.set(i32.add(base, i32.load(at, SavedFrameField.Offset))),
        i32.store(frame, i32.load(at, SavedFrameField.Closure), FrameField.Closure),
        i32.store(frame, i32.load(at, SavedFrameField.Pc), FrameField.Pc),
        i32.store(frame, i32.load(Control.Frame), FrameField.Caller),
        i32.store(Control.Frame, frame),
      ]),
      i32.store(task, 0, TaskField.Slots),
      i32.store(task, 0, TaskField.Frames),
    ];
  });
}
