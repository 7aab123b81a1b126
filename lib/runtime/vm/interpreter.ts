/**
 * The interpreter: one loop over instructions.
 *
 * - Operands were checked when the program was loaded. The types of values are checked here.
 * - A case is a fast path. It `continue`s when it is done, and `break`s to the slow path when not.
 *   A fast path neither allocates nor throws.
 * - `pc` and `fuel` live in locals, and are saved before anything else can look at them. `words` is
 *   read again after anything that may allocate. `a`, `b` and `c` are indexes into it.
 * - Case labels are literals, and name some instructions that have no fast path, because V8 makes
 *   a jump table only of literals that fill a third of their range. Without one it is several times slower.
 */

import { Op, OP_INFO } from "../../language/bytecode/opcodes.ts";
import type { OperatorOp } from "../../language/compiler/operator_forms.ts";
import { closeUpvalues, ClosureField, locationOf } from "../memory/closures.ts";
import type { Heap } from "../memory/heap.ts";
import {
  addInts,
  divideInts,
  multiplyInts,
  remainderOfInts,
  subtractInts,
} from "../memory/ints.ts";
import { Control, FrameField, RESULT, type Slot, SLOT_BYTES, STACK_END } from "../memory/layout.ts";
import { takeNext } from "../memory/lists.ts";
import { cellOf, lowWord, setBool, setNil, Tag, tagOf } from "../memory/value.ts";
import { calleeOf, callFrom, FINISHED, nativeOf, SUSPENDED } from "./calls.ts";
import { checkEffect } from "./effects.ts";
import { branches, execute, resumesGenerator } from "./execute.ts";
import {
  areInts,
  areSmall,
  fieldAt,
  growInPlace,
  isFalse,
  isPlain,
  isSingleton,
  itemAt,
  move,
  ownsItems,
  setIntWords,
  setSmall,
  shiftLeft,
  shiftRight,
  takes,
  upvalueAt,
} from "./fast_paths.ts";
import { closureOf, collectGarbage, currentFrame, pcOf, routineAt, setPc } from "./frames.ts";
import { finishGenerator, pushGenerator, suspendGenerator } from "./generators.ts";
import { type Machine, needsFrames, proverOf } from "./machine.ts";
import { Callees, GlobalState, type Site, Tail } from "./routine.ts";
import { enterCallee, REUSE_FRAMES_FROM } from "./tail_calls.ts";

/** Why the interpreter has stopped. */
export enum Stop {
  /** What the frame returns or yields is in `RESULT`. */
  Returned,
  /** There is a new frame, or the task has been suspended and has none. */
  Called,
  /** The current frame is taking the backward jump at its pc, in a loop that has run for long. */
  HotLoop,
}

const FRAME = Control.Frame >> 2, FUEL = Control.Fuel >> 2;
const CLOSURE = FrameField.Closure >> 2, PC = FrameField.Pc >> 2, CALLER = FrameField.Caller >> 2;

/**
 * Runs from the frame at `base`, in and out of the plain calls under it. A debugger passes its own
 * `patched` sites; one with an unknown opcode gives `Called`, and stays to be run.
 */
export function interpret(vm: Machine, base: Slot, patched?: readonly Site[]): Stop {
  const { heap, routines } = vm, outermost = base;
  if (heap.isCollectionDue) collectGarbage(vm);
  const isWatched = vm.debugger !== undefined || vm.profiler !== undefined;
  let { words } = heap, routine = routineAt(vm, base), sites = patched ?? routine.sites;
  let pc = pcOf(heap, base), fuel = words[FUEL];

  for (;;) {
    const site = sites[pc++];
    const a = base + site.a >> 2, b = base + site.b >> 2;
    let jumps: boolean | undefined;
    fuel--;
    site.runs++;
    // deno-fmt-ignore
    switch (site.op) {
      case 0 satisfies Op.LoadConst:
      case 6 satisfies Op.LoadInt: move(words, a, site.constant >> 2); continue;
      case 1 satisfies Op.LoadTrue: setBool(heap, a << 2, true); continue;
      case 2 satisfies Op.LoadFalse: setBool(heap, a << 2, false); continue;
      case 3 satisfies Op.LoadNil: setNil(heap, a << 2); continue;
      case 5 satisfies Op.Move: move(words, a, b); continue;
      case 26 satisfies Op.LogNot: setBool(heap, a << 2, isFalse(words, b)); continue;

      case 10 satisfies Op.Add:
      case 40 satisfies Op.AddInt: {
        const c = (site.constant || base + site.c) >> 2;
        if (areSmall(words, b, c)) setSmall(words, a, words[b] + words[c]);
        else if (!addInts(heap, a << 2, b << 2, c << 2)) break;
        continue;
      }
      case 11 satisfies Op.Sub:
      case 41 satisfies Op.SubInt: {
        const c = (site.constant || base + site.c) >> 2;
        if (areSmall(words, b, c)) setSmall(words, a, words[b] - words[c]);
        else if (!subtractInts(heap, a << 2, b << 2, c << 2)) break;
        continue;
      }
      case 12 satisfies Op.Mul:
      case 42 satisfies Op.MulInt:
        if (multiplyInts(heap, a << 2, b << 2, site.constant || base + site.c)) continue;
        break;
      case 13 satisfies Op.Div:
      case 43 satisfies Op.DivInt:
        if (divideInts(heap, a << 2, b << 2, site.constant || base + site.c)) continue;
        break;
      case 14 satisfies Op.Mod:
      case 44 satisfies Op.ModInt: {
        const c = (site.constant || base + site.c) >> 2;
        if (areSmall(words, b, c) && words[c] > 0 && words[b] >= 0) setSmall(words, a, words[b] % words[c]);
        else if (!remainderOfInts(heap, a << 2, b << 2, c << 2)) break;
        continue;
      }

      case 17 satisfies Op.BitAnd:
      case 45 satisfies Op.BitAndInt: {
        const c = (site.constant || base + site.c) >> 2;
        if (!areInts(words, b, c)) break;
        setIntWords(words, a, words[b] & words[c], words[b + 1] & words[c + 1]);
        continue;
      }
      case 18 satisfies Op.BitOr:
      case 46 satisfies Op.BitOrInt: {
        const c = (site.constant || base + site.c) >> 2;
        if (!areInts(words, b, c)) break;
        setIntWords(words, a, words[b] | words[c], words[b + 1] | words[c + 1]);
        continue;
      }
      case 19 satisfies Op.BitXor:
      case 47 satisfies Op.BitXorInt: {
        const c = (site.constant || base + site.c) >> 2;
        if (!areInts(words, b, c)) break;
        setIntWords(words, a, words[b] ^ words[c], words[b + 1] ^ words[c + 1]);
        continue;
      }
      case 29 satisfies Op.Shl:
      case 48 satisfies Op.ShlInt:
        if (shiftLeft(words, a, b, (site.constant || base + site.c) >> 2)) continue;
        break;
      case 30 satisfies Op.Shr:
      case 49 satisfies Op.ShrInt:
        if (shiftRight(words, a, b, (site.constant || base + site.c) >> 2)) continue;
        break;
      case 31 satisfies Op.BitNot:
        if (!areInts(words, b, b)) break;
        setIntWords(words, a, ~words[b], ~words[b + 1]);
        continue;

      case 34 satisfies Op.GetUpvalue:
        move(words, a, locationOf(heap, upvalueAt(words, words[(base >> 2) + CLOSURE], site.x)) >> 2);
        continue;
      case 35 satisfies Op.SetUpvalue: {
        const upvalue = upvalueAt(words, words[(base >> 2) + CLOSURE], site.x);
        if (isPlain(words, a)) move(words, locationOf(heap, upvalue) >> 2, a);
        else heap.store(upvalue, locationOf(heap, upvalue), a << 2);
        continue;
      }
      case 100 satisfies Op.GetGlobal:
        if (routine.module.states[site.x] === GlobalState.Undefined) break;
        move(words, a, site.constant >> 2);
        continue;
      case 101 satisfies Op.SetGlobal:
        if (routine.module.states[site.x] !== GlobalState.Mutable) break;
        move(words, site.constant >> 2, a);
        continue;

      case 152 satisfies Op.GetIndex: {
        const item = itemAt(words, b, base + site.c >> 2);
        if (item === 0) break;
        move(words, a, item);
        continue;
      }
      case 153 satisfies Op.SetIndex: {
        const item = itemAt(words, a, b), c = base + site.c >> 2;
        if (item === 0 || !ownsItems(words, a)) break;
        if (isPlain(words, c)) move(words, item, c);
        else heap.store(words[a], item << 2, c << 2);
        continue;
      }
      case 154 satisfies Op.GetField: {
        const field = fieldAt(words, site, b);
        if (field === 0) break;
        move(words, a, field);
        continue;
      }
      case 155 satisfies Op.SetField: {
        const field = fieldAt(words, site, a);
        if (field === 0) break;
        if (isPlain(words, b)) move(words, field, b);
        else heap.store(words[a], field << 2, b << 2);
        continue;
      }
      case 57 satisfies Op.Invoke: {
        const item = site.method === vm.pushMethod && site.c === 1 ? growInPlace(words, b) : 0;
        if (item === 0) break;
        if (isPlain(words, b + 2)) move(words, item, b + 2);
        else heap.store(words[b], item << 2, b + 2 << 2);
        setNil(heap, a << 2);
        continue;
      }

      case 60 satisfies Op.Jump: jumps = true; break;
      case 61 satisfies Op.JumpIfFalse: jumps = isFalse(words, a); break;
      case 62 satisfies Op.JumpIfTrue: jumps = !isFalse(words, a); break;
      case 66 satisfies Op.ForIter:
        if (tagOf(heap, a << 2) === Tag.Iterator) jumps = !takeNext(heap, a + 2 << 2, words[a]);
        break;
      case 67 satisfies Op.ForRange:
        if (!areSmall(words, a, a + 2)) break;
        jumps = words[a] >= words[a + 2];
        if (jumps) break;
        move(words, a + 4, a);
        setSmall(words, a, words[a] + 1);
        continue;
      case 80 satisfies Op.MatchCase: jumps = words[a + 1] !== words[site.constant >> 2]; break;
      case 70 satisfies Op.TestEq:
      case 75 satisfies Op.TestEqInt: {
        const right = site.constant >> 2 || b;
        if (areSmall(words, a, right)) jumps = (words[a] === words[right]) === (site.c === 1);
        // The slow path runs once, so that the JIT does not take this for a test of Ints.
        else if (site.slowRuns > 0 && isSingleton(words, right)) jumps = (words[a + 1] === words[right + 1]) === (site.c === 1);
        break;
      }
      case 71 satisfies Op.TestLt:
      case 76 satisfies Op.TestLtInt: jumps = testLess(words, a, site.constant >> 2 || b, site.c); break;
      case 72 satisfies Op.TestGt:
      case 77 satisfies Op.TestGtInt: jumps = testLess(words, site.constant >> 2 || b, a, site.c); break;
      case 73 satisfies Op.TestLe:
      case 78 satisfies Op.TestLeInt: jumps = testLess(words, site.constant >> 2 || b, a, 1 - site.c); break;
      case 74 satisfies Op.TestGe:
      case 79 satisfies Op.TestGeInt: jumps = testLess(words, a, site.constant >> 2 || b, 1 - site.c); break;

      case 55 satisfies Op.Call: {
        if (!takes(words, b, site.c)) break;
        const closure = words[b], callee = routines[words[closure + ClosureField.Function >> 2]]!;
        const inner = b + 2;
        if (site.callee !== callee.id) site.notePlainCall(callee.id);
        words[(base >> 2) + PC] = pc - 1;
        // Anything that the driver would have to do on entry is left to it.
        const isRoutine = fuel >= 0 && callee.countdown > 0 && callee.sites.length > 0 && !isWatched &&
          (site.tail === Tail.None || base < REUSE_FRAMES_FROM) && (inner << 2) + callee.frameBytes <= STACK_END;
        if (!isRoutine) {
          words[FUEL] = fuel;
          enterCallee(vm, site, base, closure);
          return Stop.Called;
        }
        callee.countdown--;
        callee.calls++;
        words[inner + CLOSURE] = closure;
        words[inner + CALLER] = base;
        words[FRAME] = base = inner << 2;
        sites = (routine = callee).sites;
        pc = 0;
        continue;
      }
      case 54 satisfies Op.Return: {
        const result = site.b === 1 ? a : (setNil(heap, RESULT), RESULT >> 2);
        if (routine.captured.size > 0) closeUpvalues(heap, base);
        if (base === outermost) {
          move(words, RESULT >> 2, result);
          if (routine.prototype.isGenerator) finishGenerator(heap, base);
          save(heap, base, pc - 1, fuel);
          return Stop.Returned;
        }
        words[FRAME] = base = words[(base >> 2) + CALLER];
        routine = routines[words[words[(base >> 2) + CLOSURE] + ClosureField.Function >> 2]]!;
        sites = routine.sites;
        pc = words[(base >> 2) + PC];
        move(words, base + sites[pc++].a >> 2, result);
        continue;
      }
      case 53 satisfies Op.Yield:
        move(words, RESULT >> 2, a);
        suspendGenerator(heap, base, routine, pc);
        save(heap, base, pc - 1, fuel);
        return Stop.Returned;

      case 15 satisfies Op.Pow: case 16 satisfies Op.Neg: case 20 satisfies Op.Eq:
      case 21 satisfies Op.Lt: case 22 satisfies Op.Gt: case 23 satisfies Op.NotEq:
      case 24 satisfies Op.Le: case 25 satisfies Op.Ge: case 27 satisfies Op.Is:
      case 36 satisfies Op.CloseUpvalue: case 56 satisfies Op.Closure: case 65 satisfies Op.GetIter:
      case 98 satisfies Op.DefGlobalVar: case 99 satisfies Op.DefGlobalLet:
      case 150 satisfies Op.BuildList: case 151 satisfies Op.BuildMap:
        break;
      default:
        // Every opcode of an operator needs a label above, with a fast path or without.
        site.op satisfies Exclude<Op, OperatorOp>;
        if (site.op === Op.Nop) continue;
    }

    if (jumps === undefined) {
      save(heap, base, pc - 1, fuel);
      const outcome = slowPath(vm, site, base);
      if (outcome === Stop.Called) return Stop.Called;
      words = heap.words;
      fuel = words[FUEL];
      jumps = outcome;
    }
    if (!jumps) continue;
    if (site.x < pc && (fuel < 0 || --site.countdown < 0)) {
      save(heap, base, pc - 1, fuel);
      if (fuel < 0 && pausesAt(vm, base, site.x)) return Stop.Called;
      words = heap.words;
      fuel = words[FUEL];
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

/** Whether `a < b` is as `wanted`, or `undefined` unless both are small Ints. */
function testLess(words: Int32Array, a: number, b: number, wanted: number): boolean | undefined {
  return areSmall(words, a, b) ? words[a] < words[b] === (wanted === 1) : undefined;
}

const FLOWS = Array.from({ length: 256 }, (_, op) => OP_INFO[op as Op]?.flow);

/** Gives whether the instruction jumps, unless it has made a frame. */
function slowPath(vm: Machine, site: Site, base: Slot): boolean | Stop.Called {
  const { heap } = vm;
  const flow = FLOWS[site.op];
  site.slowRuns++;
  if (resumesGenerator(vm, site, base)) {
    site.seen |= 1 << Tag.Generator;
    pushGenerator(vm, base + site.a);
    site.notePlainCall(routineAt(vm, currentFrame(heap)).id);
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
    const callee = calleeOf(vm, site, base), native = nativeOf(vm, callee);
    if (typeof callee === "number" && takes(heap.words, callee >> 2, site.c)) {
      site.notePlainCall(heap.get(cellOf(heap, callee) + ClosureField.Function));
    } else site.callee = Callees.Any;
    if (tagOf(heap, base + site.b) === Tag.Native) site.builtin = lowWord(heap, base + site.b);
    const closure = callFrom(vm, site, base, callee);
    if (native?.attempt ? closure === SUSPENDED : native && needsFrames(native)) site.framedCalls++;
    if (closure !== FINISHED) {
      if (closure !== SUSPENDED) enterCallee(vm, site, base, closure);
      return Stop.Called;
    }
  } else if (flow === undefined) return Stop.Called;
  else execute(vm, site, base, closureOf(heap, base));
  if (heap.isCollectionDue) collectGarbage(vm);
  return jumps;
}
