/** Entering and leaving compiled code, upvalues and generators. */

import { drop, rarely, returns, tailCall, when, whileLoop } from "../../../support/wasm/control.ts";
import { i32, i64 } from "../../../support/wasm/numbers.ts";
import { RunField } from "../../memory/arena.ts";
import { ClosureField, UpvalueField } from "../../memory/closures.ts";
import { Control, FrameField, SLOT_BYTES, STACK_END } from "../../memory/layout.ts";
import { GeneratorField } from "../../memory/suspension.ts";
import { highOf, Tag } from "../../memory/value.ts";
import { ENTERING } from "../../vm/frames.ts";
import { handle, isAtLimit, isOld, slotAt } from "../codec.ts";
import { returnToJavaScript } from "../entering.ts";
import { Exit, EXIT_BITS, UNWIND } from "../protocol.ts";
import { type Library, NO_VALUE, repeat, unless, words } from "./library.ts";

/** So many detours through dropped code cost about as much as compiling their caller again. */
const FORWARDS_PER_EXIT = 100_003;

export function defineFrames(library: Library): void {
  defineTransfers(library);
  defineUpvalues(library);

  library.define("newGenerator", ({ parameters: [closure, count], local }) => {
    const [saved, generator, index] = words(local, 3);
    return [
      unless(saved.tee(library.call.allocateBlock(i32.mul(count, SLOT_BYTES))), NO_VALUE),
      unless(generator.tee(library.allocateIn(library.heap.generators)), NO_VALUE),
      repeat(index, count, i64.store(slotAt(saved, index), 0)),
      i32.store(generator, closure, GeneratorField.Closure),
      i32.store(generator, saved, GeneratorField.Saved),
      i32.store(generator, count, GeneratorField.SavedCount),
      i32.store(generator, 0, GeneratorField.Pc),
      returns(handle(highOf(Tag.Generator), generator)),
    ];
  });
}

function defineTransfers(library: Library): void {
  const { call, callTable } = library;

  library.define("enter", ({ parameters: [base, closure], local }) => {
    const entry = i32.load(closure, ClosureField.Function);
    const [a, b, c] = [0, 1, 2].map((index) => i64.load(base, index * SLOT_BYTES));
    return returnToJavaScript(
      callTable(entry, base, closure, i32.const(STACK_END), a, b, c),
      local("i64"),
    );
  });

  library.define("stub", ({ parameters: [base, closure, _limit, ...passed] }) => [
    passed.map((value, index) => i64.store(base, value, index * SLOT_BYTES)),
    returns(call.leave(base, closure, i32.const(ENTERING << EXIT_BITS | Exit.Resume))),
  ]);

  library.define("refuse", ({ parameters: [base, closure, limit, a, b, c, isReplaced] }) => {
    const isPassedOn = i32.remU(i32.load(Control.Forwards), FORWARDS_PER_EXIT);
    const entry = i32.load(closure, ClosureField.Function);
    return [
      when(isReplaced, [
        i32.store(Control.Forwards, i32.add(i32.load(Control.Forwards), 1)),
        when(isPassedOn, tailCall(callTable(entry, base, closure, limit, a, b, c))),
      ]),
      drop(call.stub(base, closure, limit, a, b, c)),
      when(isReplaced, i32.store(Control.ExitReason, Exit.Forwarded)),
      returns(i64.const(UNWIND)),
    ];
  });

  library.define("leave", ({ parameters: [base, closure, code] }) => {
    const exit = i32.and(code, (1 << EXIT_BITS) - 1);
    return [
      i32.store(base, closure, FrameField.Closure),
      i32.store(base, i32.shrS(code, EXIT_BITS), FrameField.Pc),
      when(
        i32.eq(exit, Exit.Caller),
        i32.store(i32.load(Control.RecordedFrame), base, FrameField.Caller),
        [i32.store(Control.Frame, base), i32.store(Control.ExitReason, exit)],
      ),
      i32.store(Control.RecordedFrame, base),
      returns(i64.const(UNWIND)),
    ];
  });
}

function defineUpvalues(library: Library): void {
  const { call, heap: { upvalues: { run, cellBytes } } } = library;

  library.define("closeUpvalues", ({ parameters: [slot], local }) => {
    const upvalue = local("i32");
    const location = i32.load(upvalue, UpvalueField.Location);
    const own = i32.add(upvalue, UpvalueField.Value);
    return [
      upvalue.set(i32.load(Control.OpenUpvalues)),
      // The word at address 0 is 0, so the end of the list reads as a location below every slot.
      whileLoop(i32.geU(location, slot), [
        i64.store(own, i64.load(location)),
        i32.store(upvalue, own, UpvalueField.Location),
        rarely(isOld(upvalue), call.remember(own)),
        upvalue.set(i32.load(upvalue, UpvalueField.Next)),
      ]),
      i32.store(Control.OpenUpvalues, upvalue),
    ];
  });

  library.define("captureSlot", ({ parameters: [slot], local }) => {
    const [link, upvalue, exit] = words(local, 3);
    const next = i32.load(link), location = i32.load(next, UpvalueField.Location);
    const refill = call.refill(i32.const(run), i32.const(run));
    return [
      link.set(i32.const(Control.OpenUpvalues)),
      whileLoop(i32.gtU(location, slot), link.set(i32.add(next, UpvalueField.Next))),
      when(i32.eq(location, slot), returns(next)),
      rarely(isAtLimit(run), when(exit.tee(refill), returns(exit))),
      upvalue.set(i32.load(run + RunField.Cursor)),
      i32.store(run + RunField.Cursor, i32.add(upvalue, cellBytes)),
      i32.store(upvalue, slot, UpvalueField.Location),
      i32.store(upvalue, next, UpvalueField.Next),
      i32.store(link, upvalue),
      returns(upvalue),
    ];
  });
}
