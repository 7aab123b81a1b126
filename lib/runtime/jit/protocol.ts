/**
 * How compiled code is called, and how it hands over to the interpreter.
 *
 * Compiled code keeps registers in locals, and needs no frame records. When it meets something that
 * it does not do (an error, a collection, an effect, a surprise, a full native stack) it writes its
 * live registers and its record, and returns `UNWIND`. Each compiled caller then does the same, and
 * the interpreter goes on from the innermost frame. So the two engines never nest, and all that
 * looks at frames (the collector, traces, handlers, tasks) knows only the interpreter's.
 */

import type { ValueType } from "../../support/wasm/code.ts";
import {
  type Callable,
  type ModuleBuilder,
  type Signature,
  signature,
} from "../../support/wasm/module.ts";

/** So many arguments are passed as parameters. Any more are on the stack, in their registers. */
export const PASSED_ARGUMENTS = 3;

/** `(base, closure, limit, ...arguments)`. A frame must end below `limit`, which each call lowers. */
export const ROUTINE = signature(["i32", "i32", "i32", "i64", "i64", "i64"], "i64");

/** `(base, closure)`. Goes on in the middle of a routine, with the registers on the stack. */
export const RESUMPTION = signature(["i32", "i32"], "i64");

/** What compiled code returns to hand over to the interpreter. No value has its tag, 7. */
export const UNWIND = 7n << 60n;

export enum Exit {
  /** The frame is a caller of the one that has left. */
  Caller,
  /** The interpreter is to run the instruction. */
  Resume,
  /** The interpreter is to run the instruction, which met a type that the code was not made for. */
  Miss,
  /** A register entered a loop with another type than the one that the loop was compiled for. */
  LoopMiss,
  /** The interpreter is to run the instruction, which had never run and so was not compiled. */
  Unreached,
  /** The frame is entering, and its caller often reaches it by way of code that has been dropped. */
  Forwarded,
  /** The instruction calls a known built-in that needs the frames, as an effect or a wait does. */
  FramedCall,
  /** Like `FramedCall`, for a send or a receive that must wait in `Control.WaitQueue`. */
  Wait,
  /** The instruction has raised a JavaScript exception. */
  Failed,
  /** The instruction has thrown `Control.Thrown`, which a compiled caller may catch. */
  Thrown,
  /** Like `Thrown`, but only the driver may catch it, because it has ended a generator. */
  Escaped,
}

/** An exit code is the pc shifted by this much, plus the `Exit`. */
export const EXIT_BITS = 4;

/** The interpreter's own operations. The first six give `-exit` if they could not run. */
export const HELPERS = {
  /** `(routine, pc, base, closure)` */
  execute: signature(["i32", "i32", "i32", "i32"], "i32"),
  /** `(routine, pc, base)`. Gives whether to jump. */
  branch: signature(["i32", "i32", "i32"], "i32"),
  /** `(routine, pc, base)`. Gives the closure to enter, or 0 when the result is in place. */
  call: signature(["i32", "i32", "i32"], "i32"),
  /** `(routine, pc, base)`. Gives the cell of the Error that a `Throw` raises. */
  raise: signature(["i32", "i32", "i32"], "i32"),
  /** `(built-in, first, count)`. Leaves the result in `RESULT`. */
  callNative: signature(["i32", "i32", "i32"], "i32"),
  /** `(run, run)`. Sees to it that each of the two arenas has a free cell. */
  reserve: signature(["i32", "i32"], "i32"),
  /** `(owner, byteCount)`. Gives a block for that cell, or for a new one if it is 0, or else 0. */
  allocateSlowly: signature(["i32", "i32"], "i32"),
  boxFloat: signature(["f64"], "i32"),
  /** `(built-in, x)`. Runs its `onReal`. */
  applyToReal: signature(["i32", "f64"], "f64"),
  mathPow: signature(["f64", "f64"], "f64"),
  power: signature(["f64", "f64"], "f64"),
  remainder: signature(["f64", "f64"], "f64"),
};

/** What a primitive gives for a value or a cell that it leaves to the interpreter's slow path. */
export const CANNOT = 0;

/** The same, where 0 is an answer. */
export const UNSURE = -(2 ** 31);

const ofValue = signature(["i64"], "i64");
const ofTwoValues = signature(["i64", "i64"], "i64");
const testOfTwoValues = signature(["i64", "i64"], "i32");

/**
 * The functions in `primitives/`. Each does what the interpreter would, and charges `Control.Fuel`
 * the same, or else changes nothing that a program can see and gives `CANNOT` or `UNSURE`.
 */
export const PRIMITIVES = {
  /** `(base, closure)`. Runs a frame as compiled code, and gives whether it has returned. */
  enter: signature(["i32", "i32"], "i32"),
  /** Stands in the table for code that is not compiled: it hands the frame to the interpreter. */
  stub: ROUTINE,
  /** A `ROUTINE` with one more parameter: whether to call the table's code in place of `stub`. */
  refuse: signature([...ROUTINE.parameters, "i32"], "i64"),
  /** `(base, closure, exitCode)`. Records the frame, and gives `UNWIND`. */
  leave: signature(["i32", "i32", "i32"], "i64"),
  /** `(value, base)`. Gives the cell of the Error that throwing the value makes. */
  newError: signature(["i64", "i32"], "i32"),
  /** `(slot)`. Gives the Error in flight, for a handler whose register is `slot`. */
  catchError: signature(["i32"], "i64"),

  /** `(run, run)`, as for the helper `reserve`. */
  refill: signature(["i32", "i32"], "i32"),
  /** `(slot)`, which is in an old cell and has just been written. */
  remember: signature(["i32"], "void"),
  /** `(slot)` */
  closeUpvalues: signature(["i32"], "void"),
  /** `(slot)`. Gives its open upvalue, or `-exit`. */
  captureSlot: signature(["i32"], "i32"),
  /** `(closure, registers)` */
  newGenerator: signature(["i32", "i32"], "i64"),

  /** `(foreign cell, value)`. Gives a `Transfer`. */
  send: signature(["i32", "i64"], "i32"),
  /** `(foreign cell)`. Gives a `Transfer`, and leaves any value in `RESULT`. */
  receive: signature(["i32"], "i32"),

  /**
   * `(task, next, base, top, sent)`. After `Exit.Wait`, gives whether it could suspend the task,
   * restore the frames of the next, and put its value in `RESULT`.
   */
  switchTasks: signature(["i32", "i32", "i32", "i32", "i32"], "i32"),

  /** Boxes a float. */
  packFloat: signature(["f64"], "i64"),
  /** `(a, b)`, each an Int or a Float. Gives `UNWIND` for other types, and for an error. */
  addReals: ofTwoValues,
  subtractReals: ofTwoValues,
  multiplyReals: ofTwoValues,
  divideReals: ofTwoValues,
  /** `(a, b)`. Gives whether `a == b`. */
  equal: testOfTwoValues,
  /** `(a, b)`. Gives a negative, zero or positive number, for two strings or two real numbers. */
  order: testOfTwoValues,
  /** `(a, b)`. Like `order`, and for two lists of such values. */
  compare: testOfTwoValues,

  /** `(a, b)`. Gives `a + b` for a string and a string or an Int. */
  concatenate: ofTwoValues,
  /** Gives `to_string` of a string or an Int. */
  textOf: ofValue,
  /** `(text or list, from, to)`, with unboxed Ints that need not lie in range. */
  slice: signature(["i64", "i64", "i64"], "i64"),
  /** `(text or list, range)` */
  sliceByRange: ofTwoValues,
  /** `(text or list, part)`. Gives the first position, or -1. */
  indexOf: testOfTwoValues,
  /** `(text, part)` */
  startsWith: testOfTwoValues,
  endsWith: testOfTwoValues,
  /** `(text, separator)` */
  split: ofTwoValues,
  /** `(list, separator)` */
  join: ofTwoValues,
  /** `(text, old, new)` */
  replace: signature(["i64", "i64", "i64"], "i64"),
  trim: ofValue,
  /** `(text, first)`. Swaps the case of the 26 letters from the code `first`. */
  swapCase: signature(["i64", "i32"], "i64"),
  /** `(text)`. Each gives a list. */
  characters: ofValue,
  lines: ofValue,
  /** `(text)`. Gives the value of plain decimal digits, or -1. */
  parseDigits: ofValue,

  /** `(list)`, which is full. Gives whether it could make room. */
  growList: signature(["i32"], "i32"),
  /** `(list, tail)`. Gives whether it could add the items of `tail`. */
  spreadList: signature(["i32", "i32"], "i32"),
  /** `(a, b)`. Gives `a + b` for two lists. */
  joinLists: ofTwoValues,
  /** `(list, times)` */
  repeatList: ofTwoValues,
  /** `(list or range)` */
  reverse: ofValue,
  /** `(list)` */
  enumerate: ofValue,
  /** `(list)`. Gives the positions of its items, from the least up. */
  sortPositions: ofValue,
  /** `(list, sign)`. Gives its greatest item for a sign of 1, its least for -1, or else `UNWIND`. */
  extremeItem: signature(["i64", "i32"], "i64"),
  /** `(source)`. Gives the iterator of a list, a map, a string, Bytes or a range. */
  iterate: ofValue,
  /** `(map, key)`. Gives the slot of the value, or 0 if there is none. */
  findValue: signature(["i32", "i64"], "i32"),
  /** `(map, key, hash)`. Like `findValue`, for a key whose hash is known. */
  findHashed: signature(["i32", "i64", "i32"], "i32"),
  /** `(map, key)`. Like `findValue`, but adds a key that is absent. Its slot must then be written. */
  placeValue: signature(["i32", "i64"], "i32"),
  /** `(map, key)`. Gives the removed value or `nil`, or else `UNWIND`. */
  removeEntry: signature(["i32", "i64"], "i64"),
  /** `(record, shape)`. Gives the slot for the one key that `shape` adds, which must be written. */
  extendRecord: signature(["i32", "i32"], "i32"),
  /** `(map, record)`. Gives whether it could make an empty map a copy of the record. */
  copyRecord: signature(["i32", "i32"], "i32"),
  /** `(map, Listing)` */
  listEntries: signature(["i32", "i32"], "i64"),
};

/** What has come of sending or receiving on a channel. */
export enum Transfer {
  Done,
  /** The channel itself must be asked, as when it is closed or its ring must grow. */
  Declined,
  MustWait,
}

export enum Listing {
  Keys,
  Values,
  Pairs,
}

export const FIELD_OPERATION = signature(["i32", "i32", "i32"], "void");

export type Signatures = Record<string, Signature<readonly ValueType[], ValueType | "void">>;

export type Callables<S extends Signatures> = {
  readonly [Name in keyof S]: Callable<S[Name]["parameters"], S[Name]["result"]>;
};

export function importAll<S extends Signatures>(builder: ModuleBuilder, all: S): Callables<S> {
  const imported: Record<string, unknown> = {};
  for (const name in all) imported[name] = builder.importFunction(name, all[name]);
  return imported as Callables<S>;
}
