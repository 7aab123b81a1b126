/** One WebAssembly function in the making, and what the code of every instruction is written with. */

import { type Instruction, OP_INFO } from "../../language/bytecode/opcodes.ts";
import { Control, SLOT_BYTES } from "../memory/layout.ts";
import type { TagSet } from "../memory/value.ts";
import type { Machine } from "../vm/machine.ts";
import type { Routine, Site } from "../vm/routine.ts";
import type {
  DeclareLocal,
  F64,
  I32,
  I64,
  Label,
  Local,
  Statement,
} from "../../support/wasm/code.ts";
import { block, branch, rarely, rarelyBranchIf } from "../../support/wasm/control.ts";
import type { Callable } from "../../support/wasm/module.ts";
import { i32, i64 } from "../../support/wasm/numbers.ts";
import type { Exits } from "./exits.ts";
import { type Fact, UNKNOWN } from "./facts.ts";
import { type Flow, maskOf } from "./flow.ts";
import type { Probes } from "./probes.ts";
import {
  type Callables,
  Exit,
  EXIT_BITS,
  type HELPERS,
  type PRIMITIVES,
  type ROUTINE,
} from "./protocol.ts";
import { type Operand, Registers } from "./registers.ts";

export type RoutineCall = Callable<typeof ROUTINE.parameters, "i64">;

/** What the functions of one WebAssembly module share. */
export interface Linkage {
  readonly vm: Machine;
  readonly helpers: Callables<typeof HELPERS>;
  readonly primitives: Callables<typeof PRIMITIVES>;
  /** Present once the VM has done arithmetic on Fields. */
  readonly field?: Readonly<Record<"add" | "sub" | "mul", (out: I32, a: I32, b: I32) => Statement>>;
  /** Present under a profiler. */
  readonly probes?: Probes;
  /** Whether every call records its frame, so that a `throw` can take its trace on the spot. */
  readonly recordsFrames: boolean;
  callTable(entry: I32, ...args: Parameters<RoutineCall>): I64;
  /** The routine's function in this module, if it has or can get one, for a call from `caller`. */
  directly(routine: Routine, caller: Routine): RoutineCall | undefined;
  /** Which assumptions a routine's code may make from what the interpreter has seen. */
  speculationOf(routine: Routine): Speculation;
}

export interface Speculation {
  readonly sites: boolean;
  /** Whether a register may be taken to come to a loop with the type that it has within. */
  readonly loops: boolean;
  /** Whether an instruction that has never run may be left to the interpreter. */
  readonly skipsUnreached: boolean;
}

/** After this many misses, a site is compiled for every type. */
const MAX_MISSES = 2;

const EVERY_TAG: TagSet = -1;

export class Unit {
  readonly vm: Machine;
  readonly helpers: Linkage["helpers"];
  readonly primitives: Linkage["primitives"];
  readonly registers: Registers;
  readonly speculation: Speculation;
  /** Spare locals, which hold nothing from one instruction to the next. */
  readonly word: Local<"i64">;
  readonly result: Local<"i64">;
  readonly float: Local<"f64">;
  readonly pointers: readonly Local<"i32">[];
  readonly exitCode: Local<"i32">;
  /** The slot that the last look-up in a map found, and the pc of the last one compiled. */
  readonly lastEntry: Local<"i32">;
  lastLookUp = -Infinity;
  readonly #operandFloats: Local<"f64">[];
  /** Counts down the turns of loops, when there is no budget. */
  readonly turns: Local<"i32">;
  /**
   * Under a budget, the fuel left plus the pc. That sum does not change from one instruction to the
   * next, so only jumps and calls have to count.
   */
  readonly credit: Local<"i32"> | undefined;
  /** The instruction being compiled. */
  pc = 0;
  /** The statements that the instruction's code is added to. */
  output: Statement[] = [];
  /** Each pass over the code sets these two. */
  exits!: Exits;
  jumpToHandler!: (target: number) => Statement | undefined;

  constructor(
    readonly linkage: Linkage,
    readonly routine: Routine,
    readonly flow: Flow,
    readonly base: I32,
    readonly closure: I32,
    readonly limit: I32,
    local: DeclareLocal,
  ) {
    const { vm, helpers } = linkage;
    this.vm = vm;
    this.helpers = helpers;
    this.primitives = linkage.primitives;
    this.speculation = linkage.speculationOf(routine);
    this.registers = new Registers(vm.heap, routine, base, local, helpers.boxFloat);
    this.word = local("i64");
    this.result = local("i64");
    this.float = local("f64");
    this.pointers = [local("i32"), local("i32"), local("i32")];
    this.exitCode = local("i32");
    this.lastEntry = local("i32");
    this.#operandFloats = [local("f64"), local("f64")];
    this.turns = local("i32");
    this.credit = vm.heap.meter.isCounting ? local("i32") : undefined;
  }

  get site(): Site {
    return this.routine.sites[this.pc];
  }

  get step(): Instruction {
    return this.flow.code[this.pc];
  }

  /** Whether this instruction may be compiled only for the types that it has met. */
  get maySpeculate(): boolean {
    return this.speculation.sites && this.site.misses < MAX_MISSES;
  }

  /**
   * The tags to expect in the first operand. The interpreter's fast path records none, so `usual`
   * names those that it takes. They are also the guess for an instruction that has never run.
   */
  seen(usual: TagSet): TagSet {
    return this.#expected(this.site.seen, usual);
  }

  seenRight(usual: TagSet): TagSet {
    return this.#expected(this.site.seenRight, usual);
  }

  #expected(seen: TagSet, usual: TagSet): TagSet {
    if (!this.maySpeculate) return EVERY_TAG;
    return seen === 0 || this.site.runs > this.site.slowRuns ? seen | usual : seen;
  }

  /**
   * A spare float local. Two are used in turn, one for each operand, since each local takes native
   * stack.
   */
  spareForOperand(): Local<"f64"> {
    return this.#operandFloats.reverse()[0];
  }

  /** Boxing a float is the one allocation that does not ask whether a collection is due. */
  orCollectionIsDue(condition: I32): I32 {
    const { hasBoxedFloats } = this.registers;
    return hasBoxedFloats ? i32.or(condition, i32.load(Control.IsCollectionDue)) : condition;
  }

  emit(...statements: Statement[]): void {
    this.output.push(statements);
  }

  read(register: number): Operand {
    return this.registers.read(register);
  }

  readAll(first: number, count: number): Operand[] {
    const values = [];
    for (let at = 0; at < count; at++) values.push(this.read(first + at));
    return values;
  }

  boxed(value: Operand): I64 {
    return this.registers.boxed(value);
  }

  /** The result of the instruction goes to R[a]. */
  give(fact: Fact, code: I64 | F64): void {
    this.emit(this.registers.write(this.step.a, { fact, code }));
  }

  /** Hands the instruction at `pc` to the interpreter, which will run all of it. */
  leave(exit: Exit, pc: number = this.pc): Statement {
    return [this.saveFuel(pc), this.leaveWithFuelSaved(exit, pc)];
  }

  /** Like `leave`, for when the fuel has already been saved. Only `kept` registers are stored. */
  leaveWithFuelSaved(exit: Exit, pc: number = this.pc, kept: number = -1): Statement {
    const label = this.exits.labelFor(this.flow.live[pc] & kept);
    return [this.exitCode.set(i32.const(pc << EXIT_BITS | exit)), branch(label)];
  }

  leavesIf(condition: I32, exit: Exit = Exit.Resume): Statement {
    if (this.credit) return rarely(condition, this.leave(exit));
    const { pc } = this, label = this.exits.labelFor(this.flow.live[pc]);
    return [this.exitCode.set(i32.const(pc << EXIT_BITS | exit)), rarelyBranchIf(condition, label)];
  }

  leaveIf(condition: I32, exit: Exit = Exit.Resume): void {
    this.emit(this.leavesIf(condition, exit));
  }

  /** Leaves if `answer`, which goes to the local `into`, is `-exit`. The fuel has been saved. */
  leaveIfNegative(answer: I32, into: Local<"i32"> = this.pointers[0]): Statement {
    const { pc } = this, label = this.exits.labelFor(this.flow.live[pc]);
    return [
      this.exitCode.set(i32.sub(pc << EXIT_BITS, into.tee(answer))),
      rarelyBranchIf(i32.ltS(into, 0), label),
    ];
  }

  /** Like `leaveIfNegative`, for a step of allocation, before the instruction has been charged. */
  leaveIfRefused(answer: I32, into?: Local<"i32">): Statement {
    return [this.saveFuel(this.pc), this.leaveIfNegative(answer, into)];
  }

  /** Stores the fuel that is left before the instruction at `pc`. */
  saveFuel(pc: number): Statement {
    return this.credit ? i32.store(Control.Fuel, i32.sub(this.credit, pc)) : [];
  }

  loadFuel(pc: number): Statement {
    return this.credit?.set(i32.add(i32.load(Control.Fuel), pc)) ?? [];
  }

  /** Lets `code` charge the budget. If it branches away, what it has charged is forgotten. */
  metered(code: Statement): Statement {
    return this.credit ? [this.saveFuel(this.pc + 1), code, this.loadFuel(this.pc + 1)] : code;
  }

  /** Puts what a primitive gives in `result`, or branches to `fails` if that is `CANNOT`. */
  resultOf(value: I64, fails: Label): Statement {
    return this.metered(rarelyBranchIf(i64.eqz(this.result.tee(value)), fails));
  }

  /** Tells a profiler that this code is running, and perhaps that a call of it `isStarting`. */
  announce(isStarting = false): Statement {
    const { linkage: { probes }, routine } = this;
    return probes ? [probes.running(routine), isStarting ? probes.called(routine) : []] : [];
  }

  /** Calls a helper on this instruction's operands, and leaves its answer in `pointers[0]`. */
  callHelper(name: "execute" | "branch" | "call" | "raise"): Statement {
    const { base, helpers } = this, id = i32.const(this.routine.id), pc = i32.const(this.pc);
    return this.withOperandsOnStack(
      name === "execute"
        ? helpers.execute(id, pc, base, this.closure)
        : helpers[name](id, pc, base),
    );
  }

  withOperandsOnStack(helperCall: I32): Statement {
    const { step, registers } = this;
    registers.forgetShapes();
    return [
      registers.spill(maskOf(OP_INFO[step.op].reads(step))),
      this.metered(this.leaveIfNegative(helperCall)),
    ];
  }

  /** Compiles the instruction as a call of the interpreter's slow path. */
  executeSlowly(fact: Fact = UNKNOWN): void {
    const { step } = this;
    this.emit(this.callHelper("execute"));
    if (OP_INFO[step.op].writes(step).length > 0 && this.registers.isInLocal(step.a)) {
      this.give(fact, this.resultOnStack());
    }
  }

  resultOnStack(): I64 {
    return i64.load(this.base, this.step.a * SLOT_BYTES);
  }

  /**
   * Tries fast paths in turn, and then `otherwise`. A path that does not apply branches to the
   * label that it is given; one that does leaves any result in `result`. None may change the facts.
   */
  firstOf(paths: readonly FastPath[], otherwise: Statement): Statement {
    if (paths.length === 0) return otherwise;
    return block((done) => [
      paths.map((path) => block((fails) => [path(fails), branch(done)])),
      otherwise,
    ]);
  }

  /**
   * Compiles the instruction as these fast paths, with the interpreter's slow path for all else.
   */
  executeWith(...paths: FastPath[]): void {
    const { step } = this, writes = OP_INFO[step.op].writes(step).length > 0;
    const slowly = [
      this.callHelper("execute"),
      writes ? this.result.set(this.resultOnStack()) : [],
    ];
    this.emit(this.firstOf(paths, slowly));
    if (writes) this.give(UNKNOWN, this.result);
  }
}

export type FastPath = (fails: Label) => Statement;
