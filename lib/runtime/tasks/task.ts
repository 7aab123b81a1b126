/** Tasks and the scopes that own them, and how one is woken or cancelled. */

import type { Prototype } from "../../language/bytecode/program.ts";
import { Fault } from "../memory/fault.ts";
import type { Foreign, Tracer } from "../memory/foreign_objects.ts";
import { type Address, RESULT, SCRATCH, type Slot } from "../memory/layout.ts";
import {
  append,
  ChannelWait,
  firstIn,
  RECORD_BYTES,
  TaskField,
  unlink,
} from "../memory/task_records.ts";
import { setHandle, setNil, Tag } from "../memory/value.ts";
import { Thrown } from "../vm/exceptions.ts";
import type { Machine } from "../vm/machine.ts";
import { type Place, Queue } from "./queue.ts";
import { SavedStack } from "./saved_stack.ts";

/** What a task waits for. */
export interface Wait {
  /** Ends the sentence "it waits ...". */
  readonly description: string;
  /** Unregisters the task from whatever would wake it. */
  leave(task: Task): void;
}

/** What a task needs of its scheduler. */
export interface RunQueue {
  readonly ready: { readonly head: Address };
  enqueue(task: Task): void;
  /** Lets go of a task that is done, and whose error no scope needs any more. */
  release(task: Task): void;
}

export enum Stage {
  /** The task has not started. Its `value` is the function to call. */
  New,
  /** The task is running, or is suspended in a call whose result will be its `value`. */
  Started,
  /** The task yielded to the event loop between two instructions. */
  Paused,
  /** The task has ended. Its `value` is its result, unless it has a `fault`. */
  Done,
}

/** One run of a `concurrent` block. */
export class Scope {
  /** The scope's tasks that have not finished. */
  readonly children: Queue<Task> = new Queue();
  /** Children that have failed, and that something may yet await. */
  readonly unclaimed = new Set<Task>();
  /** The child whose error the scope will raise. */
  failed: Task | undefined = undefined;
  /** Whether the scope's children have been cancelled, so that no new one will start. */
  isCancelled = false;
  /** Whether the scope's body has raised an error, which takes precedence over any later one. */
  isAborted = false;
  /** Whether a cancellation is unwinding through this scope, towards an outer scope or the task. */
  isCancelling = false;

  constructor(readonly owner: Task, readonly outer: Scope | undefined) {}
}

export class Task implements Foreign {
  readonly typeName = "Task";
  readonly byteSize = 384;
  readonly cell: Address;
  /** The block of its `TaskField`s. */
  readonly record: Address;
  /** The slot for what passes into the task or out of it. */
  readonly value: Slot;
  readonly stack: SavedStack;
  stage: Stage = Stage.New;
  /** The error that the task raises when it resumes, or the error that it ended with. */
  fault: Fault | undefined = undefined;
  /** A cancellation that has not been raised in the task yet. */
  interruption: Fault | undefined = undefined;
  isCancelled = false;
  /** The innermost scope that the task has open. */
  scope: Scope | undefined = undefined;
  /** Whether the task is waiting for its children at the end of `scope`. */
  isJoining = false;
  /** The task's entry in its parent scope's `children`. */
  place: Place<Task> | undefined = undefined;
  /** Callbacks for when the task ends. Each removes itself from the queue. */
  watchers: Queue<(task: Task) => void> | undefined = undefined;
  /** Whether the program has kept the task's value, and so could await it. */
  isHeld = true;
  /** The task that spawned this one, until this one ends. */
  spawner: Task | undefined = undefined;
  /** A sequence number that tells which of two tasks finished first. */
  finishedAt = 0;
  #wait: Wait | undefined = undefined;

  constructor(
    readonly vm: Machine,
    readonly runQueue: RunQueue,
    readonly name: string,
    readonly parent: Scope | undefined,
    readonly limits: readonly Prototype[],
  ) {
    const { heap } = vm, record = this.record = heap.allocateBlock(RECORD_BYTES);
    setNil(heap, this.value = record + TaskField.Value);
    heap.set(record + TaskField.ReadyQueue, runQueue.ready.head);
    heap.set(record + TaskField.Wait, ChannelWait.None);
    heap.set(record + TaskField.Cell, this.cell = vm.foreignObjects.add(this));
    this.stack = new SavedStack(vm, record);
  }

  /** A wait on a channel is only in the record, since compiled code may end it. */
  get wait(): Wait | undefined {
    return this.#wait ?? CHANNEL_WAITS[this.vm.heap.get(this.record + TaskField.Wait)];
  }

  set wait(wait: Wait | undefined) {
    this.#wait = wait;
  }

  waitIn(queue: Address, wait: ChannelWait): void {
    append(this.vm.heap, queue, this.record);
    this.vm.heap.set(this.record + TaskField.Wait, wait);
  }

  hold(value: Slot): void {
    this.vm.heap.store(this.cell, this.value, value);
  }

  /** Sets `fault`, and keeps the thrown value alive. */
  holdFault(fault: Fault): void {
    this.fault = fault;
    if (!(fault instanceof Thrown)) return;
    setHandle(this.vm.heap, SCRATCH, Tag.Error, fault.cell);
    this.hold(SCRATCH);
  }

  /** Wakes the task, which must not be ready already. Its call gives `value`, or else `nil`. */
  wake(value?: Slot): void {
    if (value === undefined) setNil(this.vm.heap, this.value);
    else this.hold(value);
    this.stopWaiting();
    this.runQueue.enqueue(this);
  }

  /** Wakes the task. The call in which it waits raises `fault`. */
  raise(fault: Fault): void {
    this.wake();
    this.holdFault(fault);
  }

  stopWaiting(): void {
    this.wait?.leave(this);
    this.wait = undefined;
  }

  tellWatchers(): void {
    while (this.watchers?.first) this.watchers.first(this);
  }

  /** A task is cancelled only once, so that its `finally` blocks can wait without interruption. */
  cancel(): void {
    if (this.isCancelled || this.stage === Stage.Done) return;
    this.isCancelled = true;
    this.interrupt();
  }

  /** Makes the task unwind as far as the scope `upTo`, or completely if there is none. */
  interrupt(upTo?: Scope): void {
    doomScopes(this, upTo);
    // The task must outlive its children, so the end of its scope will raise the cancellation.
    if (this.isJoining) return cancelChildren(this.scope!);
    this.interruption = cancellation();
    if (this.wait) this.wake();
  }

  trace(tracer: Tracer): void {
    tracer.block(this.record, 0);
    tracer.values(this.value, 1);
    tracer.block(this.runQueue.ready.head, 0);
    this.stack.trace(tracer);
  }

  toString(): string {
    return `<task ${this.name || "anonymous"}>`;
  }
}

/** The task at the front of the ready queue, or of one of a channel's. */
export function firstTaskIn(vm: Machine, queue: Address): Task | undefined {
  const record = firstIn(vm.heap, queue);
  if (record === 0) return undefined;
  return vm.foreignObjects.get(vm.heap.get(record + TaskField.Cell)) as Task;
}

function leaveChannel({ vm: { heap }, record }: Task): void {
  unlink(heap, record);
  heap.set(record + TaskField.Wait, ChannelWait.None);
}

/** By `ChannelWait`. */
const CHANNEL_WAITS: readonly (Wait | undefined)[] = [
  undefined,
  { description: "to send on a channel", leave: leaveChannel },
  { description: "to receive from a channel", leave: leaveChannel },
  { description: "for a permit", leave: leaveChannel },
];

let sharedCancellation: Fault | undefined;

/** One fault serves every task, since making one records the JavaScript stack. */
export function cancellation(): Fault {
  return sharedCancellation ??= new Fault("Cancelled", "the task was cancelled");
}

/**
 * Cancels a scope's tasks. They can nest deeper than JavaScript calls, so this does not recurse.
 */
export function cancelChildren(first: Scope): void {
  const scopes = [first];
  for (const scope of scopes) {
    if (scope.isCancelled) continue;
    scope.isCancelled = true;
    for (const child of scope.children) {
      if (!child.isJoining) child.cancel();
      else if (!child.isCancelled) {
        child.isCancelled = true;
        doomScopes(child);
        scopes.push(child.scope!);
      }
    }
  }
}

function doomScopes(task: Task, upTo?: Scope): void {
  for (let scope = task.scope; scope && scope !== upTo; scope = scope.outer) {
    scope.isCancelling = true;
  }
}

/** Wakes a task with what `writeResult` puts in `RESULT`, or with the fault that it throws. */
export function deliver(task: Task, writeResult: () => void): void {
  try {
    writeResult();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return task.raise(error);
  }
  task.wake(RESULT);
}
