/**
 * The state of a channel, which compiled code shares. Its ring of values grows as it fills, so a large
 * capacity costs nothing.
 */

import { ForeignField, type Tracer } from "./foreign_objects.ts";
import type { Heap } from "./heap.ts";
import { type Address, MEMORY_LIMIT, type Slot, SLOT_BYTES } from "./layout.ts";
import { makeEmpty } from "./task_records.ts";
import { copyValue, setNil } from "./value.ts";

export enum RingField {
  Slots = 0,
  /** The number of slots, which is a power of two. */
  Size = 4,
  First = 8,
  Count = 12,
  /** The most values that the channel holds. */
  Capacity = 16,
  IsClosed = 20,
  /** The heads of two queues of tasks. A sender holds the value that it wants to send. */
  Senders = 24,
  Receivers = 32,
}

const RING_BYTES = 40, SMALLEST_SIZE = 4;

export class Ring {
  readonly senders: Address;
  readonly receivers: Address;
  readonly #fields: Address;

  /** Makes the ring of the foreign cell `owner`. */
  constructor(private readonly heap: Heap, private readonly owner: Address, capacity: number) {
    const fields = this.#fields = heap.allocateBlockFor(owner, RING_BYTES);
    heap.bytes.fill(0, fields, fields + RING_BYTES);
    this.#set(RingField.Capacity, Math.min(capacity, MEMORY_LIMIT));
    makeEmpty(heap, this.senders = fields + RingField.Senders);
    makeEmpty(heap, this.receivers = fields + RingField.Receivers);
    heap.set(owner + ForeignField.Ring, fields);
  }

  get count(): number {
    return this.#get(RingField.Count);
  }

  add(value: Slot): void {
    const { count } = this;
    if (count === this.#get(RingField.Size)) this.#grow();
    this.heap.store(this.owner, this.#slot(count), value);
    this.#set(RingField.Count, count + 1);
  }

  take(out: Slot): void {
    copyValue(this.heap, out, this.#slot(0));
    setNil(this.heap, this.#slot(0));
    this.#set(RingField.First, this.#get(RingField.First) + 1 & this.#get(RingField.Size) - 1);
    this.#set(RingField.Count, this.count - 1);
  }

  get isClosed(): boolean {
    return this.#get(RingField.IsClosed) !== 0;
  }

  close(): void {
    this.#set(RingField.IsClosed, 1);
  }

  trace(tracer: Tracer): void {
    tracer.block(this.#fields, 0);
    tracer.block(this.#get(RingField.Slots), this.#get(RingField.Size));
  }

  #get(field: RingField): number {
    return this.heap.get(this.#fields + field);
  }

  #set(field: RingField, word: number): void {
    this.heap.set(this.#fields + field, word);
  }

  #slot(index: number): Slot {
    const position = this.#get(RingField.First) + index & this.#get(RingField.Size) - 1;
    return this.#get(RingField.Slots) + position * SLOT_BYTES;
  }

  #grow(): void {
    const { heap, owner, count } = this, size = Math.max(SMALLEST_SIZE, 2 * count);
    const slots = heap.allocateBlockFor(owner, size * SLOT_BYTES);
    heap.bytes.fill(0, slots, slots + size * SLOT_BYTES);
    for (let index = 0; index < count; index++) {
      heap.store(owner, slots + index * SLOT_BYTES, this.#slot(index));
    }
    this.#set(RingField.Slots, slots);
    this.#set(RingField.Size, size);
    this.#set(RingField.First, 0);
  }
}
