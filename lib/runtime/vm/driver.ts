/** Runs frames, and hands each to the interpreter or to compiled code. */

import { Op } from "../../language/bytecode/opcodes.ts";
import { type Program, usesOp } from "../../language/bytecode/program.ts";
import { closeUpvalues } from "../memory/closures.ts";
import { Fault } from "../memory/fault.ts";
import {
  Control,
  RESULT,
  type Slot,
  SLOT_BYTES,
  STACK_END,
  STACK_START,
} from "../memory/layout.ts";
import { cellOf, copyValue, setHandle, Tag } from "../memory/value.ts";
import { call, calleeOf, callFrom, FINISHED, SUSPENDED } from "./calls.ts";
import { asFault } from "./engine_limits.ts";
import { catchFault, locate, unwindTo } from "./exceptions.ts";
import {
  collectGarbage,
  currentFrame,
  ENTERING,
  pcOf,
  popFrame,
  pushFrame,
  routineAt,
  setPc,
  stackOverflow,
  stackTop,
} from "./frames.ts";
import { isDone, restoreGenerator } from "./generators.ts";
import { interpret, pausesAt, Stop } from "./interpreter.ts";
import { linkProgram, mainClosure, prepare } from "./link.ts";
import { type LazyTiering, type Machine, NEVER, type Tasks } from "./machine.ts";
import type { Module } from "./routine.ts";
import { turnsLeft } from "./warm_up.ts";

/** Each call from the host into the VM, and back, takes room on the JavaScript stack. */
const MAX_ENTRIES = 100;

/**
 * Runs `action` as a call from the host. Whatever it throws, the VM is left as it was, and a fault
 * comes out as a `RuntimeError`. The outermost entry gets a fresh budget.
 */
export function enterMachine<T>(vm: Machine, action: () => T): T {
  const { heap } = vm;
  // If the JavaScript stack overflowed, the previous entry may have failed to remove its frames.
  if (vm.entries === 0 && currentFrame(heap) !== 0) leave(vm, 0, STACK_START);
  const outer = currentFrame(heap), top = stackTop(vm);
  try {
    if (vm.entries++ === 0) {
      heap.meter.reset();
      if (heap.isCollectionDue) collectGarbage(vm);
    } else if (vm.entries > MAX_ENTRIES) {
      throw new Fault("StackOverflow", `the host and the program call each other too deeply`);
    }
    return action();
  } catch (error) {
    throw errorForHost(vm, error);
  } finally {
    vm.entries--;
    leave(vm, outer, top);
  }
}

/**
 * Runs one program in a new VM, and fails as `enterMachine` does. Most programs end before any code
 * is hot, so a lazy JIT is imported only then, unless the program could not be stopped for it.
 */
export async function runProgram(vm: Machine, program: Program): Promise<void> {
  vm.entries++;
  try {
    vm.canStopForJit = isLazy(vm.tiering) && runsInOneLoop(vm, program);
    if (isLazy(vm.tiering) && !vm.canStopForJit) vm.tiering = await vm.tiering.load();
    vm.callBase = slotWithMain(vm, linkProgram(vm, program));
    let hasReturned = startCall(vm, 0);
    if (isLazy(vm.tiering) && vm.isStoppedForJit) {
      vm.tiering = await vm.tiering.load();
      vm.isStoppedForJit = false;
      hasReturned = continueCall(vm);
    }
    if (!hasReturned) vm.tasks!.finish();
  } catch (error) {
    throw errorForHost(vm, error);
  } finally {
    vm.tasks?.close();
    vm.tasks = undefined;
    vm.canStopForJit = vm.isStoppedForJit = false;
    vm.entries--;
    leave(vm, 0, STACK_START);
  }
}

function isLazy(tiering: Machine["tiering"]): tiering is LazyTiering {
  return tiering !== undefined && "load" in tiering;
}

/** The scheduler and the prover run frames from loops of their own, which cannot await an import. */
function runsInOneLoop({ builtins }: Machine, program: Program): boolean {
  return !builtins.natives.some(({ suspends }) => suspends) &&
    !usesOp(program, [Op.Prove, Op.ProveCall]);
}

function errorForHost(vm: Machine, error: unknown): unknown {
  const fault = asFault(error);
  return fault instanceof Fault ? locate(vm, fault) : fault;
}

function leave(vm: Machine, outer: Slot, top: Slot): void {
  closeUpvalues(vm.heap, top);
  unwindTo(vm, outer);
}

/** A free slot for a function, with room after it for `count` arguments. */
export function slotForCall(vm: Machine, count: number): Slot {
  const callee = stackTop(vm);
  if (callee + (1 + count) * SLOT_BYTES > STACK_END) throw stackOverflow();
  return callee;
}

/** Calls the function in a slot from `slotForCall`, and leaves its result in `RESULT`. */
export function callAt(vm: Machine, callee: Slot, count: number): void {
  const { tasks, callBase, taskLimits } = vm;
  vm.tasks = undefined;
  vm.callBase = callee;
  try {
    if (!startCall(vm, count)) vm.tasks!.finish();
  } finally {
    (vm.tasks as Tasks | undefined)?.close();
    vm.tasks = tasks;
    vm.callBase = callBase;
    vm.taskLimits = taskLimits;
  }
}

/** Calls the function at `callBase`. Gives `true` when it has returned, `false` when suspended. */
export function startCall(vm: Machine, count: number): boolean {
  const { heap, callBase } = vm;
  const closure = call(vm, RESULT, callBase, callBase + SLOT_BYTES, count);
  if (closure === FINISHED || closure === SUSPENDED) return closure === FINISHED;
  pushFrame(heap, callBase + SLOT_BYTES, closure);
  return continueCall(vm);
}

/**
 * Runs the frames above `callBase`, first raising `fault` in them. Gives `true` when the call has
 * returned, and `false` when it is suspended.
 */
export function continueCall(vm: Machine, fault?: Fault): boolean {
  const entry = vm.callBase + SLOT_BYTES;
  for (;;) {
    if (fault && !catchFault(vm, entry, fault)) throw fault;
    try {
      return runFrames(vm, entry);
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      fault = error;
    }
  }
}

/** Runs a module's top-level code, and leaves its result in `RESULT`. */
export function runMain(vm: Machine, module: Module): void {
  callAt(vm, slotWithMain(vm, module), 0);
}

function slotWithMain(vm: Machine, module: Module): Slot {
  const callee = slotForCall(vm, 0);
  setHandle(vm.heap, callee, Tag.Closure, mainClosure(vm, module));
  return callee;
}

function runFrames(vm: Machine, entry: Slot): boolean {
  const { heap } = vm;
  for (let frame = currentFrame(heap); frame >= entry; frame = currentFrame(heap)) {
    const hasReturned = pcOf(heap, frame) === ENTERING ? enter(vm, frame) : resume(vm, frame);
    if (vm.isStoppedForJit) return false;
    if (!hasReturned) continue;
    const isLast = currentFrame(heap) === entry;
    popFrame(heap);
    if (isLast) {
      heap.meter.settle();
      return true;
    }
    deliverResult(vm, currentFrame(heap));
  }
  return false;
}

/** Finishes the call, or the `ForIter`, at which a frame has been waiting for `RESULT`. */
export function deliverResult(vm: Machine, frame: Slot): void {
  const { heap } = vm;
  const { sites, frameBytes } = routineAt(vm, frame);
  const pc = pcOf(heap, frame), { op, a, x } = sites[pc];
  // The generator is still in the slot above the frame, whatever it has done to the register.
  if (op === Op.ForIter && isDone(heap, cellOf(heap, frame + frameBytes))) {
    return setPc(heap, frame, x);
  }
  copyValue(heap, frame + a + (op === Op.ForIter ? SLOT_BYTES : 0), RESULT);
  setPc(heap, frame, pc + 1);
  vm.finishedCall = sites[pc];
}

/** Runs the frame's instruction, which calls a built-in that is not written in the language. */
export function callBuiltin(vm: Machine, frame: Slot): void {
  const { heap } = vm, pc = pcOf(heap, frame), site = routineAt(vm, frame).sites[pc];
  heap.set(Control.Fuel, heap.get(Control.Fuel) - 1);
  if (callFrom(vm, site, frame, calleeOf(vm, site, frame)) === SUSPENDED) return;
  setPc(heap, frame, pc + 1);
  vm.finishedCall = site;
}

function enter(vm: Machine, frame: Slot): boolean {
  const routine = routineAt(vm, frame);
  if (frame + routine.frameBytes > STACK_END) throw stackOverflow();
  if (vm.heap.get(Control.Fuel) < 0 && pausesAt(vm, frame, ENTERING)) return false;
  if (routine.sites.length === 0) prepare(vm, routine);
  if (vm.heap.isCollectionDue) collectGarbage(vm);
  routine.calls++;
  if (--routine.countdown < 0) {
    if (waitsForJit(vm)) return false;
    routine.countdown = NEVER;
    const outcome = vm.jit?.run(routine);
    if (outcome !== undefined) return outcome;
  }
  const pc = routine.prototype.isGenerator ? restoreGenerator(vm.heap, frame, routine) : 0;
  if (pc === 0) vm.profiler?.countCall(routine);
  setPc(vm.heap, frame, pc);
  return resume(vm, frame);
}

function resume(vm: Machine, frame: Slot): boolean {
  if (vm.debugger !== undefined) return vm.debugger.resume(frame);
  const outcome = resumeAfterCall(vm, frame);
  if (outcome !== undefined) return outcome;
  vm.profiler?.interpreting(routineAt(vm, frame));
  const stop = interpret(vm, frame);
  if (stop !== Stop.HotLoop) return stop === Stop.Returned;
  const looping = currentFrame(vm.heap), routine = routineAt(vm, looping);
  const jump = routine.sites[pcOf(vm.heap, looping)];
  setPc(vm.heap, looping, jump.x);
  const turnsBeforeJit = vm.jit ? 0 : vm.warmUp.loopTurns - jump.runs;
  if (turnsBeforeJit > turnsLeft(vm.heap, looping, routine.sites[jump.x])) {
    jump.countdown = turnsBeforeJit;
    return false;
  }
  if (waitsForJit(vm)) return false;
  jump.countdown = NEVER;
  return vm.jit?.run(routine, jump) ?? false;
}

/** Code that often waits or has an effect, and so leaves compiled code, goes back in where it left. */
function resumeAfterCall(vm: Machine, frame: Slot): boolean | undefined {
  const { heap, jit, finishedCall } = vm;
  vm.finishedCall = undefined;
  if (!jit || !finishedCall || --finishedCall.countdown >= 0) return undefined;
  const routine = routineAt(vm, frame);
  if (routine.sites[pcOf(heap, frame) - 1] !== finishedCall) return undefined;
  finishedCall.countdown = NEVER;
  if (heap.isCollectionDue) collectGarbage(vm);
  return jit.run(routine, finishedCall);
}

/**
 * Makes the JIT if there is none, or gives `true` if the frames must stop for its import. The caller
 * then leaves its countdown expired, so that the same code asks again when the frames go on.
 */
function waitsForJit(vm: Machine): boolean {
  // A host function that has called back into the VM is on the JavaScript stack, and cannot wait.
  if (isLazy(vm.tiering)) vm.isStoppedForJit = vm.canStopForJit && vm.entries === 1;
  else vm.jit ??= vm.tiering?.createJit(vm);
  return vm.isStoppedForJit;
}
