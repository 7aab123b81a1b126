/** Channels and waiting, and the intrinsics behind `concurrent`, `spawn` and `await`. */

import { Fault } from "../memory/fault.ts";
import { readReal } from "../memory/floats.ts";
import type { Slot } from "../memory/layout.ts";
import { itemsOf } from "../memory/lists.ts";
import { cellOf, copyValue, setHandle, setNil, Tag, tagOf } from "../memory/value.ts";
import { awaitFirst, readOutcome, readResult, setOutcome, taskAt } from "../tasks/awaiting.ts";
import { Channel } from "../tasks/channel.ts";
import { schedulerOf } from "../tasks/scheduler.ts";
import { leaveScope } from "../tasks/scopes.ts";
import { cancelChildren, Scope, type Task } from "../tasks/task.ts";
import { displayBriefly } from "../vm/display.ts";
import { routineOfClosure } from "../vm/frames.ts";
import type { Machine, Native, ParameterType } from "../vm/machine.ts";
import { aType, mismatch } from "../vm/type_names.ts";
import { accepting, ANY, INT, readCount, REAL, suspending } from "./signatures.ts";
import type { Extension } from "./table.ts";

const THUNK = accepting("a function", Tag.Closure);
const CHANNEL = accepting("a Channel", Tag.Foreign);

const MAX_PERMITS = 65535;

function onChannel(
  name: string,
  others: readonly ParameterType[],
  body: (channel: Channel, out: Slot, value: Slot) => void,
): Native {
  return suspending(name, [CHANNEL, ...others], (vm, out, first, value) => {
    const channel = vm.foreignAt(first);
    if (channel instanceof Channel) return body(channel, out, value);
    throw mismatch(`\`${name}\` takes a Channel, not ${aType(vm, first)}`);
  });
}

const NATIVES: readonly Native[] = [
  suspending("channel", [INT], (vm, out, capacity) => {
    const { cell } = new Channel(vm, readCount(vm.heap, capacity, "a channel's capacity"));
    setHandle(vm.heap, out, Tag.Foreign, cell);
  }),
  {
    ...onChannel("channel_send", [ANY], (channel, _out, value) => channel.send(value)),
    attempt(vm, out, first, value) {
      const channel = vm.foreignAt(first);
      setNil(vm.heap, out);
      return channel instanceof Channel && channel.trySend(value);
    },
  },
  {
    ...onChannel("channel_receive", [], (channel, out) => channel.receive(out)),
    attempt(vm, out, first) {
      const channel = vm.foreignAt(first);
      return channel instanceof Channel && channel.tryReceive(out);
    },
  },
  onChannel("channel_close", [], (channel) => channel.close()),
  ...["permit_pool", "bounded_server"].map((name) => suspending(name, [INT], newPermitPool)),
  onChannel("permit_acquire", [], (pool, out) => pool.acquire(out)),
  onChannel("permit_release", [], (pool, nil) => pool.send(nil)),
  ...["sleep", "timeout_after"].map((name) =>
    suspending(name, [REAL], (vm, _out, milliseconds) => sleep(vm, milliseconds))
  ),
  // Only another task or a timer can cancel this task, so a check must let them take a turn.
  ...["yield_now", "cancel_check"].map((name) =>
    suspending(name, [], (vm) => schedulerOf(vm).suspend((task) => task.wake()))
  ),

  suspending("%open_scope", [], (vm) => {
    const { running } = schedulerOf(vm);
    running.scope = new Scope(running, running.scope);
  }),
  suspending("%close_scope", [], (vm) => join(vm, false)),
  suspending("%abort_scope", [], (vm) => join(vm, true)),
  suspending("%spawn", [THUNK], (vm, out, thunk) => {
    setHandle(vm.heap, out, Tag.Foreign, spawn(vm, thunk).cell);
  }),
  suspending("%spawn_unheld", [THUNK], (vm, _out, thunk) => void (spawn(vm, thunk).isHeld = false)),
  {
    ...suspending("%await", [ANY], (vm, out, value) => {
      if (!awaitPlain(vm, out, value)) awaitFirst(vm, out, [taskAt(vm, value)!], readResult);
    }),
    attempt: awaitPlain,
  },
  suspending("%await_outcome", [ANY], (vm, out, value) => {
    const task = taskAt(vm, value);
    if (task) awaitFirst(vm, out, [task], readOutcome);
    else setOutcome(vm, out, value, true);
  }),
  suspending("%failed_outcome", [ANY], (vm, out, error) => setOutcome(vm, out, error, false)),
  suspending(
    "%await_race",
    [ANY],
    (vm, out, list) => awaitFirst(vm, out, racers(vm, list), readResult),
  ),
];

export const TASKS: Extension = { name: "tasks", natives: NATIVES };

/**
 * Built-ins and host functions finish before they return, so awaiting any value but a task gives
 * that value.
 */
function awaitPlain(vm: Machine, out: Slot, value: Slot): boolean {
  copyValue(vm.heap, out, value);
  return taskAt(vm, value) === undefined;
}

/** A permit is a `nil` in a channel. `out` holds one, since `suspending` starts it so. */
function newPermitPool(vm: Machine, out: Slot, size: Slot): void {
  const permits = readCount(vm.heap, size, "a number of permits");
  if (permits < 1 || permits > MAX_PERMITS) {
    throw new Fault("InvalidOperand", `a pool holds 1 to ${MAX_PERMITS} permits, not ${permits}`);
  }
  const pool = new Channel(vm, permits);
  pool.fill(out);
  setHandle(vm.heap, out, Tag.Foreign, pool.cell);
}

function sleep(vm: Machine, duration: Slot): void {
  const milliseconds = readReal(vm.heap, duration), scheduler = schedulerOf(vm);
  if (!(milliseconds >= 0 && milliseconds < Infinity)) {
    throw new Fault("InvalidOperand", `cannot sleep for ${displayBriefly(vm, duration)} ms`);
  }
  if (!scheduler.canSleep) {
    throw new Fault("HostError", "this host cannot block, so `sleep` needs `runAsync`");
  }
  scheduler.suspend((task) => {
    const timer = scheduler.timers.add(task, milliseconds);
    return { description: "for a timer", leave: () => scheduler.timers.remove(timer) };
  });
}

/**
 * Starts a task in the innermost `concurrent` block. If the running task has opened none, the new
 * task is its sibling.
 */
function spawn(vm: Machine, thunk: Slot): Task {
  const scheduler = schedulerOf(vm), scope = scheduler.running.scope ?? scheduler.running.parent;
  if (!scope) throw new Fault("InvalidOperand", "`spawn` needs a `concurrent` block around it");
  const { name } = routineOfClosure(vm, cellOf(vm.heap, thunk)).prototype;
  return scheduler.spawn(scope, name, thunk);
}

/** Waits for the children of the innermost scope, and ends it. */
function join(vm: Machine, hasBodyFailed: boolean): void {
  const scheduler = schedulerOf(vm), { running } = scheduler, { scope } = running;
  if (!scope) throw new Fault("InvalidOperand", "there is no `concurrent` block to end");
  scope.isAborted = hasBodyFailed;
  if (hasBodyFailed || scope.isCancelling) cancelChildren(scope);
  if (scope.children.size === 0) {
    const fault = leaveScope(running);
    if (fault) throw fault;
    return;
  }
  running.isJoining = true;
  if (scope.unclaimed.size > 0) scheduler.enqueue(scope);
  scheduler.suspend(() => ({ description: "for the tasks of its `concurrent`", leave() {} }));
}

function racers(vm: Machine, list: Slot): Task[] {
  if (tagOf(vm.heap, list) !== Tag.List) {
    throw mismatch(`a race takes a List of tasks, not ${aType(vm, list)}`);
  }
  const tasks = itemsOf(vm.heap, cellOf(vm.heap, list)).map((item) => {
    const task = taskAt(vm, item);
    if (task) return task;
    throw mismatch(`a race is between tasks, and ${aType(vm, item)} is none: \`spawn\` makes one`);
  });
  if (tasks.length === 0) throw new Fault("InvalidOperand", "a race needs at least one task");
  return tasks;
}
