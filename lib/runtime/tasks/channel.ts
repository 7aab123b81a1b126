import { Fault } from "../memory/fault.ts";
import type { Foreign, Tracer } from "../memory/foreign_objects.ts";
import type { Address, Slot } from "../memory/layout.ts";
import { Ring } from "../memory/rings.ts";
import { ChannelWait, TaskField } from "../memory/task_records.ts";
import { copyValue, setNil } from "../memory/value.ts";
import type { Machine } from "../vm/machine.ts";
import type { Quota } from "./quota.ts";
import { schedulerOf } from "./scheduler.ts";
import { firstTaskIn } from "./task.ts";

/** A queue of values between tasks. With a capacity of 0, a sender and a receiver must meet. */
export class Channel implements Foreign {
  readonly typeName = "Channel";
  readonly byteSize = 192;
  readonly cell: Address;
  readonly #quota: Quota;
  readonly #ring: Ring;

  constructor(private readonly vm: Machine, readonly capacity: number) {
    this.#quota = schedulerOf(vm).openChannels;
    this.#quota.take();
    this.cell = vm.foreignObjects.add(this);
    this.#ring = new Ring(vm.heap, this.cell, capacity);
  }

  /** Puts `value` in every free place, which makes the channel a pool of permits. */
  fill(value: Slot): void {
    this.vm.heap.meter.spend(this.capacity);
    while (this.#ring.count < this.capacity) this.#ring.add(value);
  }

  /** Gives `false`, having done nothing, if the sender would have to wait or fail. */
  trySend(value: Slot): boolean {
    if (this.#ring.isClosed) return false;
    const receiver = firstTaskIn(this.vm, this.#ring.receivers);
    if (receiver) receiver.wake(value);
    else if (this.#ring.count < this.capacity) this.#ring.add(value);
    else return false;
    return true;
  }

  send(value: Slot): void {
    if (this.trySend(value)) return;
    if (this.#ring.isClosed) throw closedFault();
    schedulerOf(this.vm).suspend((task) => {
      task.hold(value);
      task.waitIn(this.#ring.senders, ChannelWait.ToSend);
    });
  }

  /** Gives `false`, having done nothing, if the receiver would have to wait. */
  tryReceive(out: Slot): boolean {
    const { heap } = this.vm, sender = firstTaskIn(this.vm, this.#ring.senders);
    if (this.#ring.count > 0) {
      this.#ring.take(out);
      if (sender) this.#ring.add(sender.value);
    } else if (sender) copyValue(heap, out, sender.value);
    else if (this.#ring.isClosed) setNil(heap, out);
    else return false;
    sender?.wake();
    return true;
  }

  receive(out: Slot): void {
    if (!this.tryReceive(out)) this.#waitToReceive(ChannelWait.ToReceive);
  }

  /** Takes a permit. A closed pool fails, since the `nil` of a closed channel would pass for one. */
  acquire(out: Slot): void {
    if (this.#ring.isClosed) throw closedPoolFault();
    if (!this.tryReceive(out)) this.#waitToReceive(ChannelWait.ForPermit);
  }

  close(): void {
    const ring = this.#ring;
    if (!ring.isClosed) this.#quota.giveBack();
    ring.close();
    for (let task; (task = firstTaskIn(this.vm, ring.receivers));) {
      const wait = this.vm.heap.get(task.record + TaskField.Wait);
      if (wait === ChannelWait.ForPermit) task.raise(closedPoolFault());
      else task.wake();
    }
    for (let task; (task = firstTaskIn(this.vm, ring.senders));) task.raise(closedFault());
  }

  trace(tracer: Tracer): void {
    this.#ring.trace(tracer);
  }

  toString(): string {
    return "<channel>";
  }

  #waitToReceive(wait: ChannelWait): void {
    schedulerOf(this.vm).suspend((task) => task.waitIn(this.#ring.receivers, wait));
  }
}

function closedPoolFault(): Fault {
  return new Fault("InvalidOperand", "cannot take a permit from a pool that is closed");
}

function closedFault(): Fault {
  return new Fault("InvalidOperand", "cannot send on a channel that is closed");
}
