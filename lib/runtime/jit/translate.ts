/** Makes one WebAssembly module of some routines and loops. */

import { Op } from "../../language/bytecode/opcodes.ts";
import { FIRST_MEMORY_BYTES, SLOT_BYTES, STACK_END } from "../memory/layout.ts";
import { GeneratorField, GeneratorState } from "../memory/suspension.ts";
import { fieldKernelInUse } from "../vm/arithmetic.ts";
import type { Machine } from "../vm/machine.ts";
import type { Routine } from "../vm/routine.ts";
import { type I32, type I64, later, type Statement } from "../../support/wasm/code.ts";
import { rarely, tailCall, when } from "../../support/wasm/control.ts";
import { type Declared, ModuleBuilder } from "../../support/wasm/module.ts";
import { i32, i64 } from "../../support/wasm/numbers.ts";
import { runningGenerator, suspendsInline } from "./emit_returns.ts";
import { returnToJavaScript } from "./entering.ts";
import { UNKNOWN } from "./facts.ts";
import { type Flow, type Segment, segmentsFrom } from "./flow.ts";
import { importProbes } from "./probes.ts";
import {
  FIELD_OPERATION,
  HELPERS,
  importAll,
  PRIMITIVES,
  RESUMPTION,
  ROUTINE,
} from "./protocol.ts";
import { type Operand, unknown } from "./registers.ts";
import { compileSegments } from "./structure.ts";
import { type Linkage, type RoutineCall, type Speculation, Unit } from "./unit.ts";

/**
 * A small callee that is not in the batch gets a copy in its caller's module, within a budget of
 * instructions for the module. V8 can inline a call within a module.
 */
const MAX_COPIED_INSTRUCTIONS = 40, COPYING_BUDGET = 120;

/** A whole routine, one of its loops, or the rest of it from the instruction `from`. */
export interface Job {
  readonly routine: Routine;
  readonly loop?: Segment;
  readonly from?: number;
}

/** Where a job's code is entered, unless that is by a call. */
export function entryOf({ loop, from }: Job): number | undefined {
  return loop?.first ?? from;
}

/** What the translator needs to know about any routine. */
export interface RoutineAnalyses {
  readonly recordsFrames: boolean;
  flowOf(routine: Routine): Flow | undefined;
  speculationOf(routine: Routine): Speculation;
}

/** The module exports the code of each job under the job's index. */
export function translate(
  vm: Machine,
  analyses: RoutineAnalyses,
  jobs: readonly Job[],
): Uint8Array<ArrayBuffer> {
  return new Translator(vm, analyses).translate(jobs);
}

/** The places at which a generator can be resumed. */
function resumptions({ code }: Flow): number[] {
  return [0, ...code.flatMap(({ op }, pc) => op === Op.Yield ? [pc + 1] : [])];
}

/** About how many instructions a job would compile. `most` bounds the work of finding that out. */
export function sizeOf({ routine, loop, from }: Job, flow: Flow, most: number): number {
  if (loop) return lengthOf([loop]);
  if (from !== undefined) return lengthOf(segmentsFrom(flow, from));
  if (!routine.prototype.isGenerator || flow.code.length > most) return flow.code.length;
  if (!suspendsInline(routine)) return Infinity;
  // Much of each copy cannot be reached before the next `yield`, and is never compiled.
  return lengthOf(resumptions(flow).flatMap((pc) => segmentsFrom(flow, pc))) / 4;
}

function lengthOf(segments: readonly Segment[]): number {
  return segments.reduce((sum, { first, last }) => sum + last - first, 0);
}

type RoutineFunction = Declared<typeof ROUTINE.parameters, "i64">;

class Translator implements Linkage {
  readonly #builder = new ModuleBuilder();
  readonly helpers = importAll(this.#builder, HELPERS);
  readonly primitives = importAll(this.#builder, PRIMITIVES);
  readonly callTable = this.#builder.importTable(ROUTINE);
  readonly field: Linkage["field"];
  readonly probes: Linkage["probes"];
  readonly recordsFrames: boolean;
  readonly #functions = new Map<Routine, RoutineFunction>();
  /** The routines that another one calls directly, and so may reach after their code is dropped. */
  readonly #sharedRoutines = new Set<Routine>();
  #copyingBudget = COPYING_BUDGET;

  constructor(readonly vm: Machine, private readonly analyses: RoutineAnalyses) {
    this.recordsFrames = analyses.recordsFrames;
    this.probes = vm.profiler && importProbes(this.#builder, vm.profiler);
    const operations = { add: FIELD_OPERATION, sub: FIELD_OPERATION, mul: FIELD_OPERATION };
    this.field = fieldKernelInUse(vm.heap) && importAll(this.#builder, operations);
  }

  translate(jobs: readonly Job[]): Uint8Array<ArrayBuffer> {
    jobs.forEach((job, index) => {
      if (entryOf(job) !== undefined) return;
      this.#functions.set(job.routine, this.#builder.declare(ROUTINE, String(index)));
    });
    jobs.forEach((job, index) => {
      if (entryOf(job) !== undefined) this.#defineResumption(job, String(index));
    });
    // This also visits the copies, which are added to the map on the way.
    for (const [routine, declared] of this.#functions) this.#defineRoutine(routine, declared);
    return this.#builder.toBytes(FIRST_MEMORY_BYTES);
  }

  speculationOf(routine: Routine): Speculation {
    return this.analyses.speculationOf(routine);
  }

  directly(routine: Routine, caller: Routine): RoutineCall | undefined {
    const flow = routine.sites.length > 0 && !this.#functions.has(routine) &&
      this.analyses.flowOf(routine);
    const size = flow ? sizeOf({ routine }, flow, MAX_COPIED_INSTRUCTIONS) : Infinity;
    if (size <= Math.min(MAX_COPIED_INSTRUCTIONS, this.#copyingBudget)) {
      this.#copyingBudget -= size;
      this.#functions.set(routine, this.#builder.declare(ROUTINE));
    }
    if (routine !== caller) this.#sharedRoutines.add(routine);
    return this.#functions.get(routine)?.call;
  }

  #defineResumption({ routine, loop, from }: Job, name: string): void {
    const flow = this.analyses.flowOf(routine)!;
    const segments = loop ? [loop] : segmentsFrom(flow, from!), [{ first }] = segments;
    const code = this.#builder.define(RESUMPTION, ({ parameters: [base, closure], local }) => {
      const unit = new Unit(this, routine, flow, base, closure, i32.const(STACK_END), local);
      const { registers } = unit;
      const loads = registers.among(flow.live[first]).map((each) => registers.reload(each));
      return [unit.announce(), unit.loadFuel(first), loads, compileSegments(unit, segments)];
    });
    this.#builder.define(
      PRIMITIVES.enter,
      ({ parameters: [base, closure], local }) =>
        returnToJavaScript(code(base, closure), local("i64")),
      name,
    );
  }

  #defineRoutine(routine: Routine, { define }: RoutineFunction): void {
    const flow = this.analyses.flowOf(routine)!;
    define(({ parameters: [base, closure, limit, ...passed], local }) => {
      const unit = new Unit(this, routine, flow, base, closure, limit, local);
      const body = routine.prototype.isGenerator ? generatorBody(unit) : functionBody(unit, passed);
      return [unit.loadFuel(0), later(() => this.#checkEntry(unit, passed)), body];
    });
  }

  /**
   * Leaves the entry to the interpreter unless there is room and fuel, and to newer code if this has
   * been dropped. One test of a sign covers all three, which saves branches on every call.
   */
  #checkEntry(unit: Unit, [a, b, c]: readonly I64[]): Statement {
    const { base, closure, limit, credit, routine: { version, frameBytes } } = unit;
    const isShared = this.#sharedRoutines.has(unit.routine);
    const age: I32 = isShared
      ? i32.sub(this.vm.heap.get(version), i32.load(version))
      : i32.const(0);
    let signs = i32.sub(limit, i32.add(base, frameBytes));
    if (credit) signs = i32.or(signs, credit);
    if (isShared) signs = i32.or(signs, age);
    const refuse = tailCall(this.primitives.refuse(base, closure, limit, a, b, c, age));
    return rarely(unit.orCollectionIsDue(i32.ltS(signs, 0)), refuse);
  }
}

function functionBody(unit: Unit, passed: readonly I64[]): Statement {
  const { registers, flow, routine } = unit, prologue = [unit.announce(true)];
  for (let register = 0; register < routine.arity; register++) {
    const value = passed[register];
    prologue.push(value ? registers.write(register, unknown(value)) : registers.reload(register));
  }
  return [prologue, compileSegments(unit, segmentsFrom(flow, 0))];
}

function generatorBody(unit: Unit): Statement {
  const { registers, flow, pointers: [generator, pc] } = unit;
  const saved = (register: number): Operand =>
    unknown(i64.load(i32.load(generator, GeneratorField.Saved), register * SLOT_BYTES));
  return [
    generator.set(runningGenerator(unit)),
    pc.set(i32.load(generator, GeneratorField.Pc)),
    i32.store(generator, GeneratorState.Running, GeneratorField.Pc),
    resumptions(flow).map((at) => {
      registers.facts = registers.facts.map(() => UNKNOWN);
      const loads = registers.among(flow.live[at]).map((register) =>
        registers.write(register, saved(register))
      );
      return when(i32.eq(pc, at), [
        unit.announce(at === 0),
        unit.loadFuel(at),
        loads,
        compileSegments(unit, segmentsFrom(flow, at)),
      ]);
    }),
  ];
}
