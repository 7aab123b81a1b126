/** A module of routines whose arguments are addresses, with the fixed memory that they use. */

import type { DeclareLocal, I32, Local, Statement } from "../../../support/wasm/code.ts";
import { branch, loop, when } from "../../../support/wasm/control.ts";
import {
  type Callable,
  ModuleBuilder,
  signature,
  WASM_PAGE_BYTES,
} from "../../../support/wasm/module.ts";
import { i32, type I32Like } from "../../../support/wasm/numbers.ts";
import { type Bind, splitIntoLimbs, straightLine, times } from "./limbs.ts";

export type Address = I32Like;

/** Makes the code that calls a routine. */
export type Routine = (...args: Address[]) => Statement;

/** A word of the kernel's own memory. */
export interface Variable {
  readonly value: I32;
  set(value: I32): Statement;
}

export interface KernelInstance {
  readonly memory: WebAssembly.Memory;
  readonly exports: WebAssembly.Exports;
}

export class KernelBuilder {
  readonly module = new ModuleBuilder();
  readonly #constants = new Map<number, Uint8Array>();
  // Address 0 is never reserved, so that it can serve as a null pointer.
  #end = 8;
  #compiled?: WebAssembly.Module;
  #initialBytes?: Uint8Array;

  /** Where the kernel's own memory ends. */
  get end(): number {
    return this.#end;
  }

  /** Each address is a multiple of 8, so that no word lies across two lines of the cache. */
  reserve(bytes: number): number {
    const address = this.#end;
    this.#end += 8 * Math.ceil(bytes / 8);
    return address;
  }

  variable(): Variable {
    const address = this.reserve(4);
    return { value: i32.load(address), set: (value) => i32.store(address, value) };
  }

  /** The address of a copy of this array, which no routine may change. */
  data({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const address = this.reserve(byteLength);
    this.#constants.set(address, new Uint8Array(buffer, byteOffset, byteLength));
    return address;
  }

  /** The address of these numbers, as 29-bit limbs, one after another. */
  constant(...values: bigint[]): number {
    return this.data(Uint32Array.from(values.flatMap((value) => splitIntoLimbs(value))));
  }

  /** Adds a routine, and exports it if it has a name. Any other is written only if it is called. */
  routine(
    arity: number,
    write: (parameters: readonly Local<"i32">[], local: DeclareLocal) => Statement,
    exportAs?: string,
  ): Routine {
    const define = (): Callable<"i32"[], "void"> =>
      this.module.define(
        signature(times(arity, () => "i32" as const), "void"),
        ({ parameters, local }) => write(parameters, local),
        exportAs,
      );
    let call = exportAs === undefined ? undefined : define();
    return (...args) => (call ??= define())(...args.map(i32.const));
  }

  /** Adds a routine of straight-line code. */
  formula(
    arity: number,
    write: (parameters: readonly I32[], bind: Bind) => Statement,
    exportAs?: string,
  ): Routine {
    return this.routine(
      arity,
      (parameters, local) => straightLine(local, (bind) => write(parameters, bind)),
      exportAs,
    );
  }

  /** The compiled module. No routine can be added once this has been read. */
  get compiled(): WebAssembly.Module {
    return this.#compiled ??= this.module.compile(this.#end);
  }

  instantiate(): KernelInstance {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(this.#end / WASM_PAGE_BYTES) });
    this.reset(memory);
    const { exports } = new WebAssembly.Instance(this.compiled, { env: { memory } });
    return { memory, exports };
  }

  /** The kernel's own memory, with nothing in it but the constants. */
  initialBytes(): Uint8Array {
    if (this.#initialBytes) return this.#initialBytes;
    const bytes = new Uint8Array(this.#end);
    for (const [address, constant] of this.#constants) bytes.set(constant, address);
    return this.#initialBytes = bytes;
  }

  /** Erases the kernel's own memory, all but the constants. */
  reset(memory: WebAssembly.Memory): void {
    new Uint8Array(memory.buffer).set(this.initialBytes());
  }
}

export function offset(address: Address, bytes: number): Address {
  return typeof address === "number" ? address + bytes : i32.add(address, bytes);
}

export function advance(pointer: Local<"i32">, bytes: I32Like): Statement {
  return pointer.set(i32.add(pointer, bytes));
}

/** Runs `body` as often as `counter` says. The body sees it count down to 0. */
export function countDown(counter: Local<"i32">, body: Statement): Statement {
  return loop((again) => when(counter, [advance(counter, -1), body, branch(again)]));
}
