/** Sending and receiving when no task has to wait or wake, as in `memory/rings.ts`. */

import type { I32, Statement } from "../../../support/wasm/code.ts";
import { when } from "../../../support/wasm/control.ts";
import { i32, type I32Like, i64 } from "../../../support/wasm/numbers.ts";
import { ForeignField } from "../../memory/foreign_objects.ts";
import { RESULT } from "../../memory/layout.ts";
import { ChannelFlag, RingField } from "../../memory/rings.ts";
import { isOld, mayBeHandle, nil, slotAt } from "../codec.ts";
import { Transfer } from "../protocol.ts";
import { answer, type Library, unless, words } from "./library.ts";

const countIn = (ring: I32): I32 => i32.load(ring, RingField.Count);

function positionOf(ring: I32, index: I32Like): I32 {
  const mask = i32.sub(i32.load(ring, RingField.Size), 1);
  return i32.and(i32.add(i32.load(ring, RingField.First), index), mask);
}

function slotOf(ring: I32, index: I32Like): I32 {
  return slotAt(i32.load(ring, RingField.Slots), positionOf(ring, index));
}

const DECLINES = answer(Transfer.Declined);

const ringOf = (cell: I32): I32 => i32.load(cell, ForeignField.Ring);

function declineIf(ring: I32, flags: number): Statement {
  return when(i32.and(i32.load(ring, RingField.Flags), flags), DECLINES);
}

export function defineChannels(library: Library): void {
  library.define("send", ({ parameters: [cell, value], local }) => {
    const [ring, slot] = words(local, 2);
    const isAt = (limit: RingField): I32 => i32.eq(countIn(ring), i32.load(ring, limit));
    return [
      unless(ring.tee(ringOf(cell)), DECLINES),
      declineIf(ring, ChannelFlag.HasReceivers | ChannelFlag.IsClosed),
      when(isAt(RingField.Capacity), answer(Transfer.MustWait)),
      when(isAt(RingField.Size), DECLINES),
      i64.store(slot.tee(slotOf(ring, countIn(ring))), value),
      i32.store(ring, i32.add(countIn(ring), 1), RingField.Count),
      when(mayBeHandle(value), when(isOld(cell), library.call.remember(slot))),
      answer(Transfer.Done),
    ];
  });

  library.define("receive", ({ parameters: [cell], local }) => {
    const [ring, slot] = words(local, 2);
    return [
      unless(ring.tee(ringOf(cell)), DECLINES),
      declineIf(ring, ChannelFlag.HasSenders),
      unless(countIn(ring), [declineIf(ring, ChannelFlag.IsClosed), answer(Transfer.MustWait)]),
      i64.store(RESULT, i64.load(slot.tee(slotOf(ring, 0)))),
      i64.store(slot, nil()),
      i32.store(ring, positionOf(ring, 1), RingField.First),
      i32.store(ring, i32.sub(countIn(ring), 1), RingField.Count),
      answer(Transfer.Done),
    ];
  });
}
