import { Fault } from "../memory/fault.ts";
import type { Foreign, Tracer } from "../memory/foreign_objects.ts";
import type { Address, Slot } from "../memory/layout.ts";
import { ChannelFlag, Ring } from "../memory/rings.ts";
import { copyValue, setNil } from "../memory/value.ts";
import type { Machine } from "../vm/machine.ts";
import { Queue } from "./queue.ts";
import type { Quota } from "./quota.ts";
import { schedulerOf } from "./scheduler.ts";
import type { Task, Wait } from "./task.ts";

/** A wait in one of a channel's queues. */
class WaitInQueue implements Wait {
  constructor(readonly queue: Queue<Task>, readonly description: string) {}

  readonly begin = (task: Task): Wait => {
    this.queue.add(task.turn);
    return this;
  };

  leave(task: Task): void {
    this.queue.remove(task.turn);
  }
}

/** A queue of values between tasks. With a capacity of 0, a sender and a receiver must meet. */
export class Channel implements Foreign {
  readonly typeName = "Channel";
  readonly byteSize = 192;
  readonly cell: Address;
  /** The tasks that wait to send. Each holds the value that it wants to send. */
  readonly #senders = new Queue<Task>();
  readonly #receivers = new Queue<Task>();
  readonly #toSend = new WaitInQueue(this.#senders, "to send on a channel");
  readonly #toReceive = new WaitInQueue(this.#receivers, "to receive from a channel");
  readonly #forPermit = new WaitInQueue(this.#receivers, "for a permit");
  readonly #quota: Quota;
  readonly #ring: Ring;
  #isClosed = false;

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
    if (this.#isClosed) return false;
    const receiver = this.#receivers.first;
    if (receiver) receiver.wake(value);
    else if (this.#ring.count < this.capacity) this.#ring.add(value);
    else return false;
    this.#updateFlags();
    return true;
  }

  send(value: Slot): void {
    if (this.trySend(value)) return;
    if (this.#isClosed) throw closedFault();
    schedulerOf(this.vm).running.hold(value);
    this.#wait(this.#toSend);
  }

  /** Gives `false`, having done nothing, if the receiver would have to wait. */
  tryReceive(out: Slot): boolean {
    const { heap } = this.vm, sender = this.#senders.first;
    if (this.#ring.count > 0) {
      this.#ring.take(out);
      if (sender) this.#ring.add(sender.value);
    } else if (sender) copyValue(heap, out, sender.value);
    else if (this.#isClosed) setNil(heap, out);
    else return false;
    sender?.wake();
    this.#updateFlags();
    return true;
  }

  receive(out: Slot): void {
    if (!this.tryReceive(out)) this.#wait(this.#toReceive);
  }

  /** Takes a permit. A closed pool fails, since the `nil` of a closed channel would pass for one. */
  acquire(out: Slot): void {
    if (this.#isClosed) throw closedPoolFault();
    if (!this.tryReceive(out)) this.#wait(this.#forPermit);
  }

  close(): void {
    if (!this.#isClosed) this.#quota.giveBack();
    this.#isClosed = true;
    for (let task; (task = this.#receivers.first);) {
      if (task.wait === this.#forPermit) task.raise(closedPoolFault());
      else task.wake();
    }
    while (this.#senders.first) this.#senders.first.raise(closedFault());
    this.#updateFlags();
  }

  trace(tracer: Tracer): void {
    this.#ring.trace(tracer);
  }

  toString(): string {
    return "<channel>";
  }

  /** A task that is cancelled leaves its flag set, which only sends compiled code here once more. */
  #updateFlags(): void {
    this.#ring.flags = (this.#senders.size > 0 ? ChannelFlag.HasSenders : 0) |
      (this.#receivers.size > 0 ? ChannelFlag.HasReceivers : 0) |
      (this.#isClosed ? ChannelFlag.IsClosed : 0);
  }

  #wait({ begin }: WaitInQueue): void {
    schedulerOf(this.vm).suspend(begin);
    this.#updateFlags();
  }
}

function closedPoolFault(): Fault {
  return new Fault("InvalidOperand", "cannot take a permit from a pool that is closed");
}

function closedFault(): Fault {
  return new Fault("InvalidOperand", "cannot send on a channel that is closed");
}
