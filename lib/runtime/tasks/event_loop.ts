/**
 * Asynchronous calls into a VM. They yield to the event loop for timers, for promises, and at
 * intervals while the program is busy.
 */

import type { Program } from "../../language/bytecode/program.ts";
import { RESULT, type Slot } from "../memory/layout.ts";
import { setHandle, Tag } from "../memory/value.ts";
import { enterMachine, slotForCall, startCall } from "../vm/driver.ts";
import { stackTop } from "../vm/frames.ts";
import { linkProgram, mainClosure } from "../vm/link.ts";
import type { Machine } from "../vm/machine.ts";
import { Queue } from "./queue.ts";
import { Scheduler } from "./scheduler.ts";
import { deliver, type Scope, Stage, type Task } from "./task.ts";

/** How long the program may keep the event loop waiting. */
const BUSY_MILLISECONDS = 16;

/** `setTimeout` fires at once if its delay is longer than this. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

export interface AsyncCall<T> {
  /** Runs `action` inside the VM. The call enters the VM again after each wait. */
  enter<R>(action: () => R): R;
  /** Puts a function and its arguments in the slots from `slotForCall`, and gives their count. */
  prepare(): number;
  /** Reads `RESULT`. */
  read(): T;
  readonly signal?: AbortSignal;
}

/** When `signal` is aborted, the program is cancelled, and once it has unwound this rejects. */
export async function callAsync<T>(vm: Machine, call: AsyncCall<T>): Promise<T> {
  const { signal } = call;
  signal?.throwIfAborted();
  const scheduler = call.enter(() => new AsyncScheduler(vm, signal !== undefined));
  const abort = (): void => scheduler.abort();
  signal?.addEventListener("abort", abort);
  try {
    let result = call.enter(() => scheduler.slice(call, call.prepare()));
    while (!result) {
      await scheduler.waitForWork();
      result = call.enter(() => scheduler.slice(call));
    }
    if (scheduler.root.isCancelled) throw signal!.reason;
    return result.value;
  } catch (error) {
    const isCancellation = error instanceof Error && "kind" in error && error.kind === "Cancelled";
    throw isCancellation && signal?.aborted ? signal.reason : error;
  } finally {
    signal?.removeEventListener("abort", abort);
    scheduler.close();
  }
}

/** Like `runProgram`, but the event loop runs while the program waits, as sockets need. */
export async function runProgramAsync(vm: Machine, program: Program): Promise<void> {
  if (vm.tiering && "load" in vm.tiering) vm.tiering = await vm.tiering.load();
  await callAsync(vm, {
    enter: (action) => enterMachine(vm, action),
    prepare(): number {
      const main = mainClosure(vm, linkProgram(vm, program));
      setHandle(vm.heap, slotForCall(vm, 0), Tag.Closure, main);
      return 0;
    },
    read() {},
  });
}

/**
 * Suspends the running task until a promise settles. `write` then runs within the VM, and fills the
 * slot or throws. Gives `false`, having done nothing, unless the call in progress is asynchronous.
 */
export function awaitPromise(
  vm: Machine,
  promise: PromiseLike<unknown>,
  write: (out: Slot, outcome: PromiseSettledResult<unknown>) => void,
): boolean {
  if (!(vm.tasks instanceof AsyncScheduler)) return false;
  vm.tasks.awaitPromise(promise, write);
  return true;
}

/** Wakes every asynchronous call that is waiting, so that it tries to enter the VM now. */
export function wakeCalls(vm: Machine): void {
  for (const tasks of vm.schedulers) if (tasks instanceof AsyncScheduler) tasks.rouse();
}

class AsyncScheduler extends Scheduler {
  /** Events from outside the VM, such as a settled promise, which the next slice will handle. */
  readonly #events = new Queue<() => void>();
  #promises = 0;
  /** This call's remaining budget, saved because other calls use the meter between its slices. */
  #budget: number | undefined;
  #giveWayAt = performance.now() + BUSY_MILLISECONDS;
  #endWait: (() => void) | undefined;

  constructor(vm: Machine, private readonly isAbortable: boolean) {
    super(vm);
    if (isAbortable) countInstructions(vm);
  }

  override get canSleep(): boolean {
    return true;
  }

  override get hasEventLoop(): boolean {
    return true;
  }

  protected override get expectsHost(): boolean {
    return this.#promises > 0 || this.#events.size > 0;
  }

  protected override get mustGiveWay(): boolean {
    return performance.now() > this.#giveWayAt;
  }

  /** Another call on the same VM can wake a task, through a channel. */
  override enqueue(turn: Task | Scope): void {
    super.enqueue(turn);
    this.rouse();
  }

  override pause(): boolean {
    if (!this.isAbortable || !this.mustGiveWay) return false;
    const task = this.running;
    task.stack.save();
    task.stage = Stage.Paused;
    return true;
  }

  override rouse(): void {
    this.#endWait?.();
  }

  abort(): void {
    this.#post(() => this.cancelAll());
  }

  awaitPromise(
    promise: PromiseLike<unknown>,
    write: (out: Slot, outcome: PromiseSettledResult<unknown>) => void,
  ): void {
    const settled = Promise.allSettled([promise]);
    this.suspend((task) => {
      const wait = { description: "for the host", leave: () => void this.#promises-- };
      this.#promises++;
      settled.then(([outcome]) =>
        this.#post(() => {
          if (task.wait === wait) deliver(task, () => write(RESULT, outcome));
        })
      );
      return wait;
    });
  }

  /** Runs as far as it can. The first slice gets the count of the call's arguments. */
  slice<T>({ read }: AsyncCall<T>, count?: number): { value: T } | undefined {
    const { vm } = this, { meter } = vm.heap;
    if (this.#budget !== undefined) meter.reset(this.#budget);
    const { tasks, callBase, taskLimits } = vm;
    Object.assign(vm, { tasks: this, callBase: stackTop(vm) });
    try {
      const hasReturned = count !== undefined && startCall(vm, count) || this.#goOn();
      this.#budget = meter.remaining;
      return hasReturned ? { value: read() } : undefined;
    } finally {
      Object.assign(vm, { tasks, callBase, taskLimits });
    }
  }

  /** Waits until there is something to do. Even a busy program lets the event loop turn. */
  async waitForWork(): Promise<void> {
    const { timers } = this, started = performance.now();
    const hasWork = this.#isBusy || this.#events.size > 0 || timers.delay === 0 ||
      this.sockets?.isReady;
    if (hasWork && !this.mustGiveWay) return;
    const delay = hasWork ? 0 : Math.min(Math.ceil(timers.delay), LONGEST_TIMEOUT);
    const hasTurned = await this.#sleep(delay, !this.mustGiveWay);
    const now = performance.now();
    if (hasTurned) this.#giveWayAt = now + BUSY_MILLISECONDS;
    else if (this.sockets?.isWaiting && this.#events.size === 0) {
      this.sockets.waited += now - started;
    } else timers.pass(now - started);
  }

  get #isBusy(): boolean {
    return this.hasReadyTask || this.running.stage === Stage.Paused;
  }

  #goOn(): boolean {
    const wasBusy = this.#isBusy;
    while (this.#events.size > 0) this.#events.shift()!();
    if (!wasBusy && !this.wakeForSockets() && this.timers.delay === 0) this.fireTimer();
    return this.advance();
  }

  /** Gives `true` after `delay`, or `false` as soon as the scheduler is woken. */
  async #sleep(delay: number, mayEndEarly: boolean): Promise<boolean> {
    let resolve: (hasTurned: boolean) => void;
    const promise = new Promise<boolean>((settle) => resolve = settle);
    // This comes first: Deno loads `setTimeout` on first use, and may run microtasks as it does.
    if (mayEndEarly) this.#endWait = () => resolve(false);
    this.ready.isAsleep = true;
    const timeout = setTimeout(() => resolve(true), mayEndEarly ? delay : 0);
    const hasTurned = await promise;
    this.#endWait = undefined;
    this.ready.isAsleep = false;
    clearTimeout(timeout);
    return hasTurned;
  }

  #post(event: () => void): void {
    this.#events.push(event);
    this.rouse();
  }
}

/** Discards code that was compiled without instruction counting, since it cannot be interrupted. */
function countInstructions({ heap: { meter }, jit, routines }: Machine): void {
  const wasCounting = meter.isCounting;
  meter.isInterruptible = true;
  if (wasCounting) return;
  for (const routine of routines) if (routine) jit?.forget(routine);
}
