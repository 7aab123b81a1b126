/**
 * Runs the tasks of one call from the host. That call is itself a task, the root.
 *
 * - Every task runs from the same place on the stack, and a switch copies frames out and in. So a
 *   task can wait at any depth, and the engines know nothing of tasks.
 * - A built-in suspends the running task by taking its frames off the stack. The driver then finds
 *   no frame to run, and returns here.
 */

import { closeUpvalues } from "../memory/closures.ts";
import { Fault } from "../memory/fault.ts";
import type { Tracer } from "../memory/foreign_objects.ts";
import { RESULT, type Slot } from "../memory/layout.ts";
import { copyValue } from "../memory/value.ts";
import { continueCall, deliverResult, startCall } from "../vm/driver.ts";
import { limitsInForce } from "../vm/effects.ts";
import { asThrown, isFatal, unwindTo } from "../vm/exceptions.ts";
import { currentFrame } from "../vm/frames.ts";
import type { Machine, Tasks, TaskSwitch } from "../vm/machine.ts";
import { raiseDeadlock } from "./deadlock.ts";
import { Quota } from "./quota.ts";
import { ReadyQueue } from "./ready_queue.ts";
import { announceEnd, escalate } from "./scopes.ts";
import { cancellation, type RunQueue, type Scope, Stage, Task, type Wait } from "./task.ts";
import { Timers } from "./timers.ts";

/**
 * Timers fire when no task is ready, which makes runs repeat. Only after this many rounds of the
 * ready queue does the real clock get a say, so that busy tasks cannot hold off a timer for ever.
 */
const ROUNDS_WITHOUT_CLOCK = 100;

/** About what making a task costs, in instructions. */
const SPAWN_COST = 50;

/** What a scheduler tells the table of open files and sockets, once a built-in has made one. */
export interface ResourceHooks {
  onSpawn(child: Task, spawner: Task, thunk: Slot): void;
  onEnd(task: Task): void;
  /** The root has returned, so what is still open is closed in good order. This may fail. */
  onReturn(root: Task): void;
  dropAll(): void;
}

/** What a scheduler asks about the tasks that wait for sockets, once a built-in has made one wait. */
export interface SocketHooks {
  readonly isWaiting: boolean;
  /** Whether `wakeTasks` may have a task to wake. */
  readonly isReady: boolean;
  /** The milliseconds spent idle, which reach the virtual clock when a socket next wakes a task. */
  waited: number;
  /** Gives whether it woke any task. `isStuck` tells that nothing else could. */
  wakeTasks(turn: number, isStuck: boolean): boolean;
}

export class Scheduler implements Tasks, RunQueue {
  readonly root: Task;
  readonly timers: Timers<Task> = new Timers();
  /** The task that runs, or that ran last. */
  running: Task;
  isSuspended = false;
  resources: ResourceHooks | undefined = undefined;
  sockets: SocketHooks | undefined = undefined;
  readonly openChannels: Quota;
  readonly #unfinishedTasks: Quota;
  /**
   * The tasks that are ready to run. A scope in this queue is checked for failures once the tasks
   * before it have run.
   */
  readonly ready: ReadyQueue;
  /** The tasks that are not done, and the failed ones that a scope still needs. */
  readonly #kept = new Set<Task>();
  /**
   * The tasks made since the last collection. Older tasks report their young values through the
   * write barrier.
   */
  #young: Task[] = [];
  /** The scopes that have had an unclaimed failure. */
  readonly #scopesWithFailures = new Set<Scope>();
  #turns = 0;
  #turnsLeftInRound = 0;
  #busyRounds = 0;

  constructor(readonly vm: Machine) {
    this.ready = new ReadyQueue(vm);
    this.openChannels = new Quota(vm.options.maxChannels, "open channels");
    this.#unfinishedTasks = new Quota(vm.options.maxTasks, "unfinished tasks");
    this.root = this.running = this.#keep(new Task(vm, this, "<main>", undefined, vm.taskLimits));
    this.root.stage = Stage.Started;
    vm.schedulers.add(this);
  }

  get canSleep(): boolean {
    return this.vm.host.wait !== undefined;
  }

  /** Whether JavaScript's event loop runs while the tasks wait. */
  get hasEventLoop(): boolean {
    return false;
  }

  /** Ends a wait in the event loop, if this scheduler has such waits. */
  rouse(): void {}

  spawn(scope: Scope, name: string, thunk: Slot): Task {
    const { vm } = this;
    vm.heap.meter.spend(SPAWN_COST);
    this.#unfinishedTasks.take();
    const task = this.#keep(new Task(vm, this, name, scope, limitsInForce(vm)));
    task.place = scope.children.push(task);
    task.spawner = this.running;
    this.resources?.onSpawn(task, this.running, thunk);
    task.wake(thunk);
    if (scope.isCancelled) task.cancel();
    return task;
  }

  /** Takes the running task off the stack. Only then does `begin` start its wait, or wake it. */
  suspend(begin: (task: Task) => Wait | void): void {
    const task = this.running;
    task.stack.save();
    this.isSuspended = true;
    if (task.interruption && !task.isJoining) task.wake();
    else task.wait = begin(task) ?? undefined;
  }

  /** A second task starts only under `#run`, which then handles the end of whichever is running. */
  switchBy(taskSwitch: TaskSwitch): boolean {
    const { running } = this, next = this.ready.firstTask;
    const isPlain = next?.stage === Stage.Started && !next.fault &&
      !next.interruption && !running.interruption && !this.#mayNeedClock;
    if (!isPlain || !taskSwitch(running.record, next.record)) return false;
    this.#takeTurn();
    this.running = next;
    this.vm.taskLimits = next.limits;
    return true;
  }

  enqueue(turn: Task | Scope): void {
    this.ready.push(turn);
  }

  release(task: Task): void {
    this.#kept.delete(task);
    if (task.parent?.unclaimed.size === 0) this.#scopesWithFailures.delete(task.parent);
  }

  pause(): boolean {
    return false;
  }

  finish(): void {
    while (!this.advance()) {
      if (this.wakeForSockets()) continue;
      const { delay } = this.timers;
      if (delay > 0) this.vm.host.wait!(delay);
      this.fireTimer();
    }
  }

  close(): void {
    for (const task of this.#kept) task.stopWaiting();
    for (const task of this.#kept) {
      if (task.stage === Stage.Done) continue;
      task.stack.discard();
      task.stage = Stage.Done;
      task.fault = cancellation();
      task.tellWatchers();
    }
    this.ready.clear();
    this.resources?.dropAll();
    this.vm.schedulers.delete(this);
  }

  trace(tracer: Tracer, isFull: boolean): void {
    for (const task of isFull ? this.#kept : this.#young) {
      if (this.#kept.has(task)) tracer.foreign(task.cell);
    }
    this.#young = [];
  }

  /** Whether something other than a timer may yet wake a task. */
  protected get expectsHost(): boolean {
    return false;
  }

  /** Whether `advance` should return between two rounds, though tasks are ready. */
  protected get mustGiveWay(): boolean {
    return false;
  }

  protected get hasReadyTask(): boolean {
    return this.ready.size > 0;
  }

  /**
   * Cancels all tasks directly, since a task that never waits would keep its parent from running.
   */
  protected cancelAll(): void {
    for (const task of this.#kept) task.cancel();
  }

  protected fireTimer(): void {
    if (this.sockets) this.sockets.waited = 0;
    this.timers.reachFirst().wake();
  }

  /**
   * While no task is ready, wakes those whose sockets are. Due timers then fire too, since busy
   * sockets would otherwise hold them off for ever.
   */
  protected wakeForSockets(): boolean {
    if (!this.sockets?.wakeTasks(this.#turns, this.timers.isEmpty)) return false;
    this.#fireDueTimers();
    return true;
  }

  /** Runs tasks until the root returns, which gives `true`, or until there is a reason to wait. */
  protected advance(): boolean {
    if (this.running.stage === Stage.Paused && this.#run(this.running)) return true;
    while (this.running.stage !== Stage.Paused) {
      const turn = this.#takeTurn();
      if (!turn) break;
      if (!(turn instanceof Task)) escalate(turn);
      else if (this.#run(turn)) return true;
    }
    return false;
  }

  #keep(task: Task): Task {
    this.#kept.add(task);
    this.#young.push(task);
    return task;
  }

  #takeTurn(): Task | Scope | undefined {
    if (this.#turnsLeftInRound-- <= 0 && !this.#startRound()) return undefined;
    this.#turns++;
    return this.ready.shift();
  }

  /** Whether the next turn may have to wait for a look at the clock, the sockets or the event loop. */
  get #mayNeedClock(): boolean {
    return this.#turnsLeftInRound <= 0 && this.#busyRounds >= ROUNDS_WITHOUT_CLOCK &&
      (!this.timers.isEmpty || this.sockets !== undefined || this.hasEventLoop);
  }

  #startRound(): boolean {
    if (!this.hasReadyTask) {
      this.#busyRounds = 0;
      if (!this.timers.isEmpty || this.expectsHost || this.sockets?.isWaiting) return false;
      this.#handleDeadlock();
    } else if (++this.#busyRounds > ROUNDS_WITHOUT_CLOCK) {
      if (this.mustGiveWay) return false;
      this.#fireDueTimers();
      this.sockets?.wakeTasks(this.#turns, false);
    }
    this.#turnsLeftInRound = this.ready.size - 1;
    return true;
  }

  #fireDueTimers(): void {
    while (!this.timers.isEmpty && this.#timerPreempts()) this.fireTimer();
  }

  #timerPreempts(): boolean {
    const isDue = this.timers.delay === 0;
    return this.vm.host.timerPreempts?.(this.#turns, isDue) ?? isDue;
  }

  /**
   * Handles the case in which no task can run. An error that nothing has awaited is the likelier
   * cause, so it is reported in preference to a deadlock.
   */
  #handleDeadlock(): void {
    for (const scope of this.#scopesWithFailures) {
      this.#scopesWithFailures.delete(scope);
      if (escalate(scope) && this.hasReadyTask) return;
    }
    raiseDeadlock(this.root, this.#kept);
  }

  /**
   * Gives whether the root has returned. The root's faults pass through, with its frames in place.
   * Compiled code may switch tasks meanwhile, so the task that ends need not be the one that began.
   */
  #run(task: Task): boolean {
    const { vm } = this, below = currentFrame(vm.heap);
    this.running = task;
    this.isSuspended = false;
    vm.taskLimits = task.limits;
    try {
      if (!this.#resume(task)) return false;
      if (this.running === this.root) {
        this.resources?.onReturn(this.root);
        return true;
      }
      this.running.hold(RESULT);
    } catch (error) {
      if (this.running === this.root || !(error instanceof Fault) || isFatal(error)) throw error;
      this.running.holdFault(asThrown(vm, error));
      closeUpvalues(vm.heap, vm.callBase);
      unwindTo(vm, below);
    }
    this.#end(this.running);
    return false;
  }

  /** Gives whether the task has returned, rather than been suspended. */
  #resume(task: Task): boolean {
    const { vm } = this, { heap, callBase } = vm, { stage } = task;
    const fault = task.interruption ?? task.fault;
    task.interruption = task.fault = undefined;
    task.stage = Stage.Started;
    task.stack.restore();
    if (fault) return continueCall(vm, fault);
    if (stage === Stage.New) {
      copyValue(heap, callBase, task.value);
      return startCall(vm, 0);
    }
    if (stage === Stage.Started) {
      copyValue(heap, RESULT, task.value);
      // A built-in that the host has called directly has no frame.
      if (currentFrame(heap) <= callBase) return true;
      deliverResult(vm, currentFrame(heap));
    }
    return continueCall(vm);
  }

  #end(task: Task): void {
    task.stage = Stage.Done;
    task.finishedAt = this.#turns;
    this.#unfinishedTasks.giveBack();
    task.stack.discard();
    this.resources?.onEnd(task);
    task.spawner = undefined;
    if (!announceEnd(task)) return;
    const scope = task.parent!;
    this.#scopesWithFailures.add(scope);
    if (scope.owner.isJoining && scope.owner.scope === scope) this.enqueue(scope);
  }
}

/** The scheduler of the call in progress, which is made when it is first needed. */
export function schedulerOf(vm: Machine): Scheduler {
  return (vm.tasks ??= new Scheduler(vm)) as Scheduler;
}
