/**
 * The part of a task that is in linear memory, so that compiled code can wake it and switch to it.
 *
 * A task is in at most one queue: the ready queue, or one of a channel's. A queue is a circle of
 * links, through its head and the records of its tasks. No link is traced: a scheduler keeps its
 * tasks, and a waiting task has the channel among the arguments in its saved frame. (A call
 * with no frame is a lone root, which ends in a deadlock before any collection.)
 */

import type { Heap } from "./heap.ts";
import type { Address } from "./layout.ts";

/** How a record, and the head of a queue, both start. */
export enum LinkField {
  Previous = 0,
  Next = 4,
}

export enum TaskField {
  /** A slot, for what passes into the task or out of it. */
  Value = 8,
  Cell = 16,
  /** The head of its scheduler's ready queue. */
  ReadyQueue = 20,
  /** A `ChannelWait`. */
  Wait = 24,
  /**
   * Its saved stack, with room for `Capacity` slots:
   *
   *     | `Slots` slots from the task's base up | `Frames` saved frames, innermost first |
   */
  Block = 28,
  Capacity = 32,
  Slots = 36,
  Frames = 40,
}

export const RECORD_BYTES = 44;

/** A saved frame is two slots: its closure, and a place that looks like an Int to the collector. */
export enum SavedFrameField {
  Closure = 0,
  Pc = 8,
  /** The frame's distance from the task's base. */
  Offset = 12,
}

export const FRAME_SLOTS = 2;

/** About what a switch of tasks costs in instructions, besides its copying. */
export const SWITCH_COST = 20;

export enum ChannelWait {
  None,
  ToSend,
  ToReceive,
  ForPermit,
}

export enum ReadyField {
  Count = 8,
  /** Whether the scheduler must be told of a ready task, which compiled code cannot do. */
  IsAsleep = 12,
}

export const READY_HEAD_BYTES = 16;

export function makeEmpty({ words }: Heap, queue: Address): void {
  words[queue + LinkField.Previous >> 2] = words[queue + LinkField.Next >> 2] = queue;
}

/** The record of the task at the front, or 0. */
export function firstIn({ words }: Heap, queue: Address): Address {
  const first = words[queue + LinkField.Next >> 2];
  return first === queue ? 0 : first;
}

export function append({ words }: Heap, queue: Address, record: Address): void {
  const last = words[queue + LinkField.Previous >> 2];
  words[record + LinkField.Previous >> 2] = last;
  words[record + LinkField.Next >> 2] = queue;
  words[last + LinkField.Next >> 2] = words[queue + LinkField.Previous >> 2] = record;
}

export function unlink({ words }: Heap, link: Address): void {
  const previous = words[link + LinkField.Previous >> 2], next = words[link + LinkField.Next >> 2];
  words[previous + LinkField.Next >> 2] = next;
  words[next + LinkField.Previous >> 2] = previous;
}
