/** The turns that a scheduler has yet to give, in order. */

import type { Address } from "../memory/layout.ts";
import { append, makeEmpty, READY_HEAD_BYTES, ReadyField, unlink } from "../memory/task_records.ts";
import type { Machine } from "../vm/machine.ts";
import { Queue } from "./queue.ts";
import { firstTaskIn, type Scope, Task } from "./task.ts";

export class ReadyQueue {
  /** The head of the tasks, to which compiled code also adds. Every task keeps this block alive. */
  readonly head: Address;
  /** A scope has no record, so it notes how many tasks will have left when its turn comes. */
  readonly #scopes = new Queue<{ scope: Scope; after: number }>();
  #tasksTaken = 0;

  constructor(private readonly vm: Machine) {
    this.head = vm.heap.allocateBlock(READY_HEAD_BYTES);
    this.isAsleep = false;
    this.clear();
  }

  get size(): number {
    return this.#taskCount + this.#scopes.size;
  }

  /** The task whose turn is next, unless a scope is waiting for one. */
  get firstTask(): Task | undefined {
    return this.#scopes.size === 0 ? firstTaskIn(this.vm, this.head) : undefined;
  }

  set isAsleep(isAsleep: boolean) {
    this.vm.heap.set(this.head + ReadyField.IsAsleep, Number(isAsleep));
  }

  push(turn: Task | Scope): void {
    if (turn instanceof Task) {
      append(this.vm.heap, this.head, turn.record);
      this.#taskCount++;
    } else this.#scopes.push({ scope: turn, after: this.#tasksTaken + this.#taskCount });
  }

  /** The queue must not be empty. */
  shift(): Task | Scope {
    if (this.#scopes.first?.after === this.#tasksTaken) return this.#scopes.shift()!.scope;
    const task = firstTaskIn(this.vm, this.head)!;
    unlink(this.vm.heap, task.record);
    this.#taskCount--;
    this.#tasksTaken++;
    return task;
  }

  /** Forgets the tasks, whose records may then be collected. */
  clear(): void {
    makeEmpty(this.vm.heap, this.head);
    this.#taskCount = 0;
  }

  get #taskCount(): number {
    return this.vm.heap.get(this.head + ReadyField.Count);
  }

  set #taskCount(count: number) {
    this.vm.heap.set(this.head + ReadyField.Count, count);
  }
}
