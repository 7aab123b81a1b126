/** Where the registers of a frame are in compiled code, and in what form. */

import { readFloat } from "../memory/floats.ts";
import type { Heap } from "../memory/heap.ts";
import { readExactInt } from "../memory/ints.ts";
import { type Slot, SLOT_BYTES } from "../memory/layout.ts";
import { readBits } from "../memory/value.ts";
import type { Routine } from "../vm/routine.ts";
import type {
  DeclareLocal,
  F64,
  I32,
  I64,
  Local,
  Statement,
  ValueType,
} from "../../support/wasm/code.ts";
import { after } from "../../support/wasm/control.ts";
import { f64, i64 } from "../../support/wasm/numbers.ts";
import { boxInt, packRotated } from "./codec.ts";
import { type Fact, factOfConstant, UNKNOWN } from "./facts.ts";
import { LOCAL_REGISTERS } from "./flow.ts";

/** A value that an instruction uses. Its code has no effects, and may be used many times. */
export interface Operand {
  readonly fact: Fact;
  /** The code that gives the value: an f64 for the `float` form, and otherwise an i64. */
  readonly code: I64 | F64;
  /** The register that it is in, unless it is a constant or a result. */
  readonly register?: number;
}

/** A fact for each register that is kept in a local. */
export type Facts = readonly Fact[];

export function unknown(code: I64): Operand {
  return { fact: UNKNOWN, code };
}

export class Registers {
  facts: Fact[];
  /** Whether any of the code made so far may allocate a box for a float. */
  hasBoxedFloats = false;
  readonly #words: Local<"i64">[] = [];
  readonly #floats: Local<"f64">[] = [];
  readonly #rotated: Local<"i64">;
  #packed: I64 | undefined;
  /**
   * A mask of the registers kept in locals. A captured register stays on the stack, for its
   * upvalue.
   */
  readonly #inLocals: number;
  readonly #ownCount: number;
  readonly #copies = new Map<Slot, number>();

  constructor(
    private readonly heap: Heap,
    routine: Routine,
    private readonly base: I32,
    private readonly local: DeclareLocal,
    private readonly allocateBox: (float: F64) => I32,
  ) {
    const count = this.#ownCount = Math.min(routine.prototype.maxSlots, LOCAL_REGISTERS);
    this.facts = new Array(count).fill(UNKNOWN);
    this.#rotated = local("i64");
    this.#inLocals = [...routine.captured]
      .filter((register) => register < count)
      .reduce((mask, register) => mask & ~(1 << register), -1);
  }

  isInLocal(register: number): boolean {
    return register < LOCAL_REGISTERS && (this.#inLocals >> register & 1) !== 0;
  }

  /** The registers of a mask that are in locals. */
  among(mask: number): number[] {
    const registers = [];
    for (let rest = mask & this.#inLocals; rest !== 0; rest &= rest - 1) {
      registers.push(31 - Math.clz32(rest & -rest));
    }
    return registers;
  }

  read(register: number, facts: Facts = this.facts): Operand {
    if (!this.isInLocal(register)) return unknown(i64.load(this.base, register * SLOT_BYTES));
    const fact = facts[register];
    const code = fact.constant === undefined
      ? this.#localFor(register, fact)
      : this.constant(fact.constant).code;
    return { fact, code, register };
  }

  constant(slot: Slot): Operand {
    const { heap } = this, fact = factOfConstant(heap, slot);
    if (fact.form === "float") return { fact, code: f64.const(readFloat(heap, slot)) };
    return { fact, code: i64.const((fact.form === "int" ? readExactInt : readBits)(heap, slot)) };
  }

  write(register: number, value: Operand): Statement {
    if (!this.isInLocal(register)) return this.store(register, value);
    this.facts[register] = value.fact;
    return value.fact.constant === undefined ? this.assign(register, value) : [];
  }

  /** Sets the local that a register has in this form, and leaves the facts as they are. */
  assign(register: number, { fact, code }: Operand): Statement {
    return (this.#localFor(register, fact) as Local<ValueType>).set(code);
  }

  boxed({ fact, code }: Operand): I64 {
    if (fact.constant !== undefined) return i64.const(readBits(this.heap, fact.constant));
    this.hasBoxedFloats ||= fact.form === "float";
    if (fact.form !== "float") return fact.form === "int" ? boxInt(code as I64) : code as I64;
    const rotate = this.#rotated.set(i64.rotl(i64.bitsOf(code as F64), 1));
    return after(rotate, this.#packed ??= packRotated(this.#rotated, this.allocateBox));
  }

  /** Puts a value in a register's stack slot. */
  store(register: number, value: Operand): Statement {
    return i64.store(this.base, this.boxed(value), register * SLOT_BYTES);
  }

  spill(mask: number): Statement {
    return this.among(mask).map((register) => this.store(register, this.read(register)));
  }

  /** Forgets the shapes of records, since any code outside this function may add a key to one. */
  forgetShapes(): void {
    this.facts.forEach((fact, register) => {
      if (fact.shape !== undefined) this.facts[register] = { ...fact, shape: undefined };
    });
  }

  /**
   * Keeps copies of globals in registers past the frame's own, as far as there are any, so that a
   * top-level loop knows their types. A write goes to the global as well.
   */
  copyGlobals(slots: Iterable<Slot>): Statement {
    this.#copies.clear();
    this.facts.length = this.#ownCount;
    for (const slot of slots) {
      if (this.facts.length < LOCAL_REGISTERS) this.#copies.set(slot, this.facts.push(UNKNOWN) - 1);
    }
    return this.reloadGlobals();
  }

  copyOf(global: Slot): number | undefined {
    return this.#copies.get(global);
  }

  /** Reloads the copies of globals after a call, which may have changed them. */
  reloadGlobals(): Statement {
    return [...this.#copies].map(([slot, register]) =>
      this.write(register, unknown(i64.load(slot)))
    );
  }

  /** The registers in locals that a jump takes along: the live ones, and the copies of globals. */
  carried(live: number): number[] {
    return [...this.among(live), ...this.#copies.values()];
  }

  reload(register: number): Statement {
    if (!this.isInLocal(register)) return [];
    return this.write(register, unknown(i64.load(this.base, register * SLOT_BYTES)));
  }

  /** Brings the live registers from the forms of `from` into those of `to`, which knows no more. */
  convert(live: number, from: Facts, to: Facts): Statement {
    return this.carried(live).map((register) => {
      const value = this.read(register, from), fact = to[register];
      if (fact.constant !== undefined) return [];
      if (fact.form !== value.fact.form) return this.assign(register, unknown(this.boxed(value)));
      return value.fact.constant === undefined ? [] : this.assign(register, value);
    });
  }

  #localFor(register: number, { form }: Fact): Local<"i64"> | Local<"f64"> {
    return form === "float"
      ? this.#floats[register] ??= this.local("f64")
      : this.#words[register] ??= this.local("i64");
  }
}
