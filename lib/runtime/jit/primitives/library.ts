/** What the primitives are written with. Each of them mirrors a function of the interpreter. */

import type { DeclareLocal, I32, I64, Local, Statement } from "../../../support/wasm/code.ts";
import { returns, select, when, whileLoop } from "../../../support/wasm/control.ts";
import {
  type Declared,
  type FunctionScope,
  ModuleBuilder,
  signature,
} from "../../../support/wasm/module.ts";
import { i32, type I32Like, i64 } from "../../../support/wasm/numbers.ts";
import type { Arena } from "../../memory/arena.ts";
import { Heap } from "../../memory/heap.ts";
import { highOf, type Tag } from "../../memory/value.ts";
import { high, isOld, mayBeHandle } from "../codec.ts";
import {
  type Callables,
  CANNOT,
  HELPERS,
  importAll,
  PRIMITIVES,
  ROUTINE,
  type Signatures,
  UNSURE,
} from "../protocol.ts";

/** The functions that only other primitives call. */
const INTERNAL = {
  /** `(instructions)`. Gives whether the slice of the budget covers them. */
  spend: signature(["i32"], "i32"),
  /** `(run)`. Gives whether the arena's window has a free cell. */
  findFreeCell: signature(["i32"], "i32"),
  /** `(run)`. Gives a cell, or 0. */
  allocate: signature(["i32"], "i32"),
  /** `(byteCount)`. Gives a block, or 0. */
  allocateUncharged: signature(["i32"], "i32"),
  allocateBlock: signature(["i32"], "i32"),
  /** `(owner, byteCount)` */
  allocateBlockFor: signature(["i32", "i32"], "i32"),
  /** `(first, second)`. Gives the list of the two. */
  newPair: signature(["i64", "i64"], "i64"),
  /** `(count)`. Gives a list of that length, whose items must then be written, or 0. */
  newList: signature(["i32"], "i32"),
  /** `(to, from, count)` */
  copySlots: signature(["i32", "i32", "i32"], "void"),
  /** `(keys, positions, start, middle, end)`. Gives whether it could order the keys of two runs. */
  mergeRuns: signature(["i32", "i32", "i32", "i32", "i32"], "i32"),
  /** `(text, scratch)`. Gives the span of a Latin-1 string. */
  spanOf: signature(["i64", "i32"], "i64"),
  /** `(to, span)` */
  copyText: signature(["i32", "i64"], "void"),
  /** `(a, b, count)`. Gives the difference of the first bytes that differ, or 0. */
  compareBytes: signature(["i32", "i32", "i32"], "i32"),
  /** `(span)`. Gives a new string. */
  newText: signature(["i64"], "i64"),
  /** `(length, spare)`. Gives where to write the characters of a string, or 0. */
  startText: signature(["i32", "i32"], "i32"),
  /** `(characters, length, spare)`. Gives the string, once they are written. */
  finishText: signature(["i32", "i32", "i32"], "i64"),
  /** `(cell)`. Gives the hash of a string that is not short, or 0. */
  hashText: signature(["i32"], "i32"),
  /** `(a, b)`. Like `concatenate`, when the result may not be short. */
  concatenateSpans: signature(["i64", "i64"], "i64"),
  /** `(record, value)`. Gives whether it could wake the task, which waits on a channel. */
  wake: signature(["i32", "i64"], "i32"),
  /** `(record, base, top)`. Gives whether it could take the task's frames off the stack. */
  saveStack: signature(["i32", "i32", "i32"], "i32"),
  /** `(record, base)` */
  restoreStack: signature(["i32", "i32"], "void"),
  /** `(map)`. Gives whether it could give the map a larger table of its own. */
  rebuildTable: signature(["i32"], "i32"),
};

const ALL = { ...PRIMITIVES, ...INTERNAL };
type All = typeof ALL;

export class Library {
  readonly builder = new ModuleBuilder();
  /** An arena's run is at the same address in every heap, so any heap tells it. */
  readonly heap = new Heap();
  readonly helpers = importAll(this.builder, HELPERS);
  readonly callTable = this.builder.importTable(ROUTINE);
  readonly #declared = new Map(
    Object.entries(ALL as Signatures).map(([name, type]) => [
      name,
      this.builder.declare(type, name in PRIMITIVES ? name : undefined),
    ]),
  );
  readonly call = Object.fromEntries(
    [...this.#declared].map(([name, { call }]) => [name, call]),
  ) as unknown as Callables<All>;

  define<Name extends keyof All>(
    name: Name,
    write: (scope: FunctionScope<All[Name]["parameters"], All[Name]["result"]>) => Statement,
  ): void {
    const declared: unknown = this.#declared.get(name);
    (declared as Declared<All[Name]["parameters"], All[Name]["result"]>).define(write);
  }

  /** Gives a cell of the arena, or 0. */
  allocateIn({ run }: Arena): I32 {
    return this.call.allocate(i32.const(run));
  }
}

export const NO_VALUE = returns(i64.const(CANNOT));
export const NO_CELL = returns(i32.const(CANNOT));
export const NO_ANSWER = returns(i32.const(UNSURE));

export function answer(value: number): Statement {
  return returns(i32.const(value));
}

export function unless(condition: I32, then: Statement): Statement {
  return when(i32.eqz(condition), then);
}

/** Whether the value is a handle with this tag. */
export function isA(value: I64, tag: Tag): I32 {
  return i32.eq(high(value), highOf(tag));
}

/** `Heap.store`. Its operands are evaluated more than once. */
export function storeIn({ call }: Library, owner: I32, slot: I32, value: I64): Statement {
  return [
    i64.store(slot, value),
    when(mayBeHandle(value), when(isOld(owner), call.remember(slot))),
  ];
}

/** Its position in the word, or 8 if there is none. */
export function firstNonZeroByte(word: I64): I32 {
  return i32.shrU(i32.wrap(i64.ctz(word)), 3);
}

export function lesser(a: I32, b: I32): I32 {
  return select(i32.ltU(a, b), a, b);
}

export function increase(variable: Local<"i32">, step: I32Like = 1): Statement {
  return variable.set(i32.add(variable, step));
}

/** Runs `body` with `index` from 0 up to `count`. */
export function repeat(index: Local<"i32">, count: I32Like, body: Statement): Statement {
  return [index.set(i32.const(0)), whileLoop(i32.ltS(index, count), [body, increase(index)])];
}

export function words(local: DeclareLocal, count: number): Local<"i32">[] {
  return Array.from({ length: count }, () => local("i32"));
}
