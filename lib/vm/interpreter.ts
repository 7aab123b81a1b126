/**
 * The interpreter: one loop over the instructions of one frame.
 *
 * - Operands were checked when the program was loaded. The types of values are checked here.
 * - A case is a fast path. It `continue`s when it is done, and `break`s to the slow path when not.
 *   A fast path neither allocates nor throws.
 * - `pc` and `fuel` live in locals, and are saved before anything else can look at them.
 * - Case labels are literals, since the engine builds a jump table only for those.
 */

import { Op, OP_INFO } from "../bytecode/opcodes.ts";
import { closeUpvalues, ClosureField, locationOf, upvalueOf } from "../memory/closures.ts";
import type { Heap } from "../memory/heap.ts";
import {
  addInts,
  areInts,
  divideInts,
  isIntLess,
  multiplyInts,
  remainderOfInts,
  subtractInts,
} from "../memory/ints.ts";
import { Control, RESULT, type Slot, SLOT_BYTES } from "../memory/layout.ts";
import { itemOf, ListField, listLength, takeNext } from "../memory/lists.ts";
import { keysOf, valueAt } from "../memory/maps.ts";
import {
  cellOf,
  copyValue,
  haveSameBits,
  highWord,
  isTruthy,
  lowWord,
  setBool,
  setNil,
  Tag,
  tagOf,
} from "../memory/value.ts";
import { calleeOf, callFrom, FINISHED, SUSPENDED } from "./calls.ts";
import { checkEffect } from "./effects.ts";
import { branches, execute, resumesGenerator } from "./execute.ts";
import { closureOf, collectGarbage, pcOf, routineAt, setPc } from "./frames.ts";
import { finishGenerator, pushGenerator, suspendGenerator } from "./generators.ts";
import { type Machine, proverOf } from "./machine.ts";
import { takeNextInt } from "./ranges.ts";
import { GlobalState, type Site } from "./routine.ts";
import { enterCallee } from "./tail_calls.ts";

/** Why the interpreter has stopped. */
export enum Stop {
  /** What the frame returns or yields is in `RESULT`. */
  Returned,
  /** There is a new frame, or the task has been suspended and has none. */
  Called,
  /** The frame is taking the backward jump at its pc, in a loop that has run for long. */
  HotLoop,
}

/** A debugger passes its own `patched` sites. One with an unknown opcode gives `Called`, and stays to be run. */
export function interpret(vm: Machine, base: Slot, patched?: readonly Site[]): Stop {
  const { heap } = vm;
  if (heap.isCollectionDue) collectGarbage(vm);
  const closure = closureOf(heap, base);
  const routine = routineAt(vm, base),
    { states } = routine.module,
    sites = patched ?? routine.sites;
  let pc = pcOf(heap, base), fuel = heap.get(Control.Fuel);

  for (;;) {
    const site = sites[pc++];
    const a = base + site.a, b = base + site.b;
    let jumps: boolean | undefined;
    fuel--;
    // deno-fmt-ignore
    switch (site.op) {
      case 0 satisfies Op.LoadConst:
      case 6 satisfies Op.LoadInt: copyValue(heap, a, site.constant); continue;
      case 1 satisfies Op.LoadTrue: setBool(heap, a, true); continue;
      case 2 satisfies Op.LoadFalse: setBool(heap, a, false); continue;
      case 3 satisfies Op.LoadNil: setNil(heap, a); continue;
      case 5 satisfies Op.Move: copyValue(heap, a, b); continue;
      case 26 satisfies Op.LogNot: setBool(heap, a, !isTruthy(heap, b)); continue;

      case 10 satisfies Op.Add:
      case 40 satisfies Op.AddInt:
        if (addInts(heap, a, b, site.constant || base + site.c)) continue;
        break;
      case 11 satisfies Op.Sub:
      case 41 satisfies Op.SubInt:
        if (subtractInts(heap, a, b, site.constant || base + site.c)) continue;
        break;
      case 12 satisfies Op.Mul:
      case 42 satisfies Op.MulInt:
        if (multiplyInts(heap, a, b, site.constant || base + site.c)) continue;
        break;
      case 13 satisfies Op.Div:
      case 43 satisfies Op.DivInt:
        if (divideInts(heap, a, b, site.constant || base + site.c)) continue;
        break;
      case 14 satisfies Op.Mod:
      case 44 satisfies Op.ModInt:
        if (remainderOfInts(heap, a, b, site.constant || base + site.c)) continue;
        break;

      case 34 satisfies Op.GetUpvalue:
        copyValue(heap, a, locationOf(heap, upvalueOf(heap, closure, site.x)));
        continue;
      case 35 satisfies Op.SetUpvalue: {
        const upvalue = upvalueOf(heap, closure, site.x);
        heap.store(upvalue, locationOf(heap, upvalue), a);
        continue;
      }
      case 100 satisfies Op.GetGlobal:
        if (states[site.x] === GlobalState.Undefined) break;
        copyValue(heap, a, site.constant);
        continue;
      case 101 satisfies Op.SetGlobal:
        if (states[site.x] !== GlobalState.Mutable) break;
        copyValue(heap, site.constant, a);
        continue;

      case 152 satisfies Op.GetIndex: {
        const item = itemAt(heap, b, base + site.c);
        if (item === 0) break;
        copyValue(heap, a, item);
        continue;
      }
      case 153 satisfies Op.SetIndex: {
        const item = itemAt(heap, a, b);
        if (item === 0 || heap.get(cellOf(heap, a) + ListField.Capacity) === 0) break;
        heap.store(cellOf(heap, a), item, base + site.c);
        continue;
      }
      case 154 satisfies Op.GetField: {
        const field = cachedField(heap, site, b);
        if (field === 0) break;
        copyValue(heap, a, field);
        continue;
      }
      case 155 satisfies Op.SetField: {
        const field = cachedField(heap, site, a);
        if (field === 0) break;
        heap.store(cellOf(heap, a), field, b);
        continue;
      }

      case 60 satisfies Op.Jump: jumps = true; break;
      case 61 satisfies Op.JumpIfFalse: jumps = !isTruthy(heap, a); break;
      case 62 satisfies Op.JumpIfTrue: jumps = isTruthy(heap, a); break;
      case 66 satisfies Op.ForIter:
        if (tagOf(heap, a) !== Tag.Iterator) break;
        jumps = !takeNext(heap, a + SLOT_BYTES, cellOf(heap, a));
        break;
      case 67 satisfies Op.ForRange:
        if (areInts(heap, a, a + SLOT_BYTES)) jumps = !takeNextInt(vm, a);
        break;
      case 80 satisfies Op.MatchCase: jumps = highWord(heap, a) !== lowWord(heap, site.constant); break;
      case 70 satisfies Op.TestEq:
      case 75 satisfies Op.TestEqInt: {
        const right = site.constant || b;
        if (areInts(heap, a, right)) jumps = haveSameBits(heap, a, right) === (site.c === 1);
        break;
      }
      case 71 satisfies Op.TestLt:
      case 76 satisfies Op.TestLtInt: jumps = testLess(heap, a, site.constant || b, site.c); break;
      case 72 satisfies Op.TestGt:
      case 77 satisfies Op.TestGtInt: jumps = testLess(heap, site.constant || b, a, site.c); break;
      case 73 satisfies Op.TestLe:
      case 78 satisfies Op.TestLeInt: jumps = testLess(heap, site.constant || b, a, 1 - site.c); break;
      case 74 satisfies Op.TestGe:
      case 79 satisfies Op.TestGeInt: jumps = testLess(heap, a, site.constant || b, 1 - site.c); break;

      case 55 satisfies Op.Call:
        if (!takes(heap, b, site.c)) break;
        save(heap, base, pc - 1, fuel);
        enterCallee(vm, site, base, cellOf(heap, b));
        return Stop.Called;
      case 54 satisfies Op.Return:
        if (site.b === 1) copyValue(heap, RESULT, a);
        else setNil(heap, RESULT);
        if (routine.captured.size > 0) closeUpvalues(heap, base);
        if (routine.prototype.isGenerator) finishGenerator(heap, base);
        save(heap, base, pc - 1, fuel);
        return Stop.Returned;
      case 53 satisfies Op.Yield:
        copyValue(heap, RESULT, a);
        suspendGenerator(heap, base, routine, pc);
        save(heap, base, pc - 1, fuel);
        return Stop.Returned;
      case 255 satisfies Op.Nop: continue;
    }

    if (jumps === undefined) {
      save(heap, base, pc - 1, fuel);
      const outcome = slowPath(vm, site, base);
      if (outcome === Stop.Called) return Stop.Called;
      fuel = heap.get(Control.Fuel);
      jumps = outcome;
    }
    if (!jumps) continue;
    if (site.x < pc && (fuel < 0 || --site.countdown < 0)) {
      save(heap, base, pc - 1, fuel);
      if (fuel < 0 && pausesAt(vm, base, site.x)) return Stop.Called;
      fuel = heap.get(Control.Fuel);
      if (site.countdown < 0) return Stop.HotLoop;
    }
    pc = site.x;
  }
}

function save(heap: Heap, base: Slot, pc: number, fuel: number): void {
  setPc(heap, base, pc);
  heap.set(Control.Fuel, fuel);
}

/** Starts a new slice of the budget. Gives whether the task has left the stack, to go on at `pc`. */
export function pausesAt(vm: Machine, frame: Slot, pc: number): boolean {
  const { heap } = vm, before = pcOf(heap, frame);
  heap.meter.settle();
  setPc(heap, frame, pc);
  if (vm.tasks?.pause()) return true;
  setPc(heap, frame, before);
  return false;
}

/** Whether `a < b` is as `wanted`, or `undefined` unless both are Ints. */
function testLess(heap: Heap, a: Slot, b: Slot, wanted: number): boolean | undefined {
  return areInts(heap, a, b) ? isIntLess(heap, a, b) === (wanted === 1) : undefined;
}

/** The slot of `list[index]`, or 0 unless that is a list and an index in it. */
function itemAt(heap: Heap, list: Slot, index: Slot): Slot {
  if (tagOf(heap, list) !== Tag.List || highWord(heap, index) !== 0) return 0;
  const cell = cellOf(heap, list), at = lowWord(heap, index);
  return at >= 0 && at < listLength(heap, cell) ? itemOf(heap, cell, at) : 0;
}

function cachedField(heap: Heap, site: Site, record: Slot): Slot {
  if (tagOf(heap, record) !== Tag.Map || site.nextShape !== 0) return 0;
  const map = cellOf(heap, record);
  return keysOf(heap, map) === site.shape ? valueAt(heap, map, site.position) : 0;
}

function takes(heap: Heap, callee: Slot, count: number): boolean {
  return tagOf(heap, callee) === Tag.Closure &&
    (heap.get(cellOf(heap, callee) + ClosureField.Counts) & 0xffff) === count;
}

const FLOWS = Array.from({ length: 256 }, (_, op) => OP_INFO[op as Op]?.flow);

/** Gives whether the instruction jumps, unless it has made a frame. */
function slowPath(vm: Machine, site: Site, base: Slot): boolean | Stop.Called {
  const { heap } = vm;
  const flow = FLOWS[site.op];
  if (resumesGenerator(vm, site, base)) {
    site.seen |= 1 << Tag.Generator;
    pushGenerator(vm, base + site.a);
    return Stop.Called;
  }
  let jumps = false;
  if (flow === "branch") jumps = branches(vm, site, base);
  else if (site.op === Op.Prove || site.op === Op.ProveCall) {
    checkEffect(vm, "prove");
    proverOf(vm).prove(vm, site, base);
  } else if (flow === "call") {
    site.seen |= 1 << tagOf(heap, base + site.b);
    site.seenRight |= 1 << tagOf(heap, base + site.b + SLOT_BYTES);
    const closure = callFrom(vm, site, base, calleeOf(vm, site, base));
    if (closure !== FINISHED) {
      if (closure !== SUSPENDED) enterCallee(vm, site, base, closure);
      return Stop.Called;
    }
  } else if (flow === undefined) return Stop.Called;
  else execute(vm, site, base, closureOf(heap, base));
  if (heap.isCollectionDue) collectGarbage(vm);
  return jumps;
}
