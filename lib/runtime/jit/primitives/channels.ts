/** Sending and receiving, as in `tasks/channel.ts`, up to where the running task has to wait. */

import type { I32, I64, Local, Statement } from "../../../support/wasm/code.ts";
import { rarely, when } from "../../../support/wasm/control.ts";
import { i32, type I32Like, i64 } from "../../../support/wasm/numbers.ts";
import { ForeignField } from "../../memory/foreign_objects.ts";
import { Control, RESULT } from "../../memory/layout.ts";
import { RingField } from "../../memory/rings.ts";
import { ChannelWait, LinkField, ReadyField, TaskField } from "../../memory/task_records.ts";
import { nil, slotAt } from "../codec.ts";
import { Transfer } from "../protocol.ts";
import { answer, type Library, storeIn, unless, words } from "./library.ts";

const DONE = answer(Transfer.Done), DECLINED = answer(Transfer.Declined);

const countIn = (ring: I32): I32 => i32.load(ring, RingField.Count);
const isClosed = (ring: I32): I32 => i32.load(ring, RingField.IsClosed);

function positionOf(ring: I32, index: I32Like): I32 {
  const mask = i32.sub(i32.load(ring, RingField.Size), 1);
  return i32.and(i32.add(i32.load(ring, RingField.First), index), mask);
}

function slotOf(ring: I32, index: I32Like): I32 {
  return slotAt(i32.load(ring, RingField.Slots), positionOf(ring, index));
}

/** Whether a task is in the queue. Its record is then in `first`. */
function hasWaiter(ring: I32, queue: RingField, first: Local<"i32">): I32 {
  return i32.ne(first.tee(i32.load(ring, queue + LinkField.Next)), i32.add(ring, queue));
}

function waitIn(ring: I32, queue: RingField, wait: ChannelWait): Statement {
  return [
    i32.store(Control.WaitQueue, i32.add(ring, queue)),
    i32.store(Control.WaitKind, wait),
    answer(Transfer.MustWait),
  ];
}

function link(previous: I32, next: I32): Statement {
  return [i32.store(previous, next, LinkField.Next), i32.store(next, previous, LinkField.Previous)];
}

export function append(queue: I32, task: I32): Statement {
  return [link(i32.load(queue, LinkField.Previous), task), link(task, queue)];
}

export function defineChannels(library: Library): void {
  const { call } = library;

  const add = (cell: I32, ring: I32, value: I64, slot: Local<"i32">): Statement => [
    slot.set(slotOf(ring, countIn(ring))),
    storeIn(library, cell, slot, value),
    i32.store(ring, i32.add(countIn(ring), 1), RingField.Count),
  ];
  const take = (ring: I32, slot: Local<"i32">): Statement => [
    i64.store(RESULT, i64.load(slot.tee(slotOf(ring, 0)))),
    i64.store(slot, nil()),
    i32.store(ring, positionOf(ring, 1), RingField.First),
    i32.store(ring, i32.sub(countIn(ring), 1), RingField.Count),
  ];

  library.define("wake", ({ parameters: [task, value], local }) => {
    const ready = local("i32");
    return [
      when(
        i32.load(ready.tee(i32.load(task, TaskField.ReadyQueue)), ReadyField.IsAsleep),
        answer(0),
      ),
      storeIn(library, i32.load(task, TaskField.Cell), i32.add(task, TaskField.Value), value),
      i32.store(task, ChannelWait.None, TaskField.Wait),
      link(i32.load(task, LinkField.Previous), i32.load(task, LinkField.Next)),
      append(ready, task),
      i32.store(ready, i32.add(i32.load(ready, ReadyField.Count), 1), ReadyField.Count),
      answer(1),
    ];
  });

  library.define("send", ({ parameters: [cell, value], local }) => {
    const [ring, slot, receiver] = words(local, 3);
    const isAt = (limit: RingField): I32 => i32.eq(countIn(ring), i32.load(ring, limit));
    return [
      unless(ring.tee(i32.load(cell, ForeignField.Ring)), DECLINED),
      when(isClosed(ring), DECLINED),
      rarely(
        hasWaiter(ring, RingField.Receivers, receiver),
        when(call.wake(receiver, value), DONE, DECLINED),
      ),
      when(isAt(RingField.Capacity), waitIn(ring, RingField.Senders, ChannelWait.ToSend)),
      when(isAt(RingField.Size), DECLINED),
      add(cell, ring, value, slot),
      DONE,
    ];
  });

  library.define("receive", ({ parameters: [cell], local }) => {
    const [ring, slot, sender] = words(local, 3), sent = local("i64");
    return [
      unless(ring.tee(i32.load(cell, ForeignField.Ring)), DECLINED),
      rarely(hasWaiter(ring, RingField.Senders, sender), [
        sent.set(i64.load(sender, TaskField.Value)),
        unless(call.wake(sender, nil()), DECLINED),
        when(
          countIn(ring),
          [take(ring, slot), add(cell, ring, sent, slot)],
          i64.store(RESULT, sent),
        ),
        DONE,
      ]),
      unless(
        countIn(ring),
        when(isClosed(ring), DECLINED, waitIn(ring, RingField.Receivers, ChannelWait.ToReceive)),
      ),
      take(ring, slot),
      DONE,
    ];
  });
}
