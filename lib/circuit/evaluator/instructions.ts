/** The instructions that stay within their frame, as a circuit means them. */

import { type Instruction, instruction, Op, OP_INFO } from "../../language/bytecode/opcodes.ts";
import {
  isArithmetic,
  isOrdering,
  isRelation,
  isTest,
  plainOf,
  type UnaryOp,
} from "../../language/compiler/operator_forms.ts";
import { areInts, setInt } from "../../runtime/memory/ints.ts";
import { SCRATCH, type Slot, SLOT_BYTES } from "../../runtime/memory/layout.ts";
import { pcOf } from "../../runtime/vm/frames.ts";
import { negate } from "../../runtime/vm/arithmetic.ts";
import { branches, execute } from "../../runtime/vm/execute.ts";
import type { Site } from "../../runtime/vm/routine.ts";
import { ONE, type Signal, ZERO } from "../../proving/gadgets/mod.ts";
import { complementBits } from "./bit_operators.ts";
import { holdsWire } from "./containers.ts";
import { readOutput } from "./circom_gadget.ts";
import type { Evaluation } from "./evaluation.ts";
import { readContent, requireRearrangeable, writeContent } from "./indexing.ts";
import { checkNegation } from "./lint/evidence.ts";
import { checkCasePattern } from "./lint/equality.ts";
import { effectRefused } from "./natives.ts";
import { calculate, opposite, relate, setRelation, truthOf } from "./operators.ts";
import { enforceBools, requireDecidable, typeInConstant } from "./types.ts";
import { invalid, setInteger, setSignal, signalAt, wireAt } from "./values.ts";
import type { Variables } from "./variables.ts";

/** These move values about without looking at them, so the VM's own rule serves for wires too. */
// deno-fmt-ignore
const STRUCTURAL: ReadonlySet<Op> = new Set([
  Op.LoadConst, Op.LoadInt, Op.LoadTrue, Op.LoadFalse, Op.LoadNil, Op.Move, Op.Closure,
  Op.GetIter, Op.ForIter, Op.LoadSelf, Op.JumpIfGiven, Op.BuildVariant, Op.GetPayload,
]);

/** Runs an instruction whose flow is `next`. */
export function perform(run: Evaluation, variables: Variables, site: Site): void {
  const { vm, frame: { base, closure } } = run, { op } = site;
  const a = base + site.a, b = base + site.b, c = base + site.c;
  if (isArithmetic(op)) return calculate(run, plainOf(op), a, b, site.constant || c);
  if (isRelation(op)) return setRelation(run, op, a, b, c);
  switch (op) {
    case Op.Neg:
      if (!signalAt(vm, b)) return negate(vm, a, b);
      setInt(vm.heap, SCRATCH, 0);
      return calculate(run, Op.Sub, a, SCRATCH, b);
    case Op.BitNot:
      return complementBits(run, a, b);
    case Op.LogNot:
      checkNegation(run, b);
      return setSignal(vm, a, opposite(run, truthOf(run, b)), true);
    case Op.GetUpvalue:
      return variables.readUpvalue(a, site.x);
    case Op.SetUpvalue:
      return variables.writeUpvalue(site.x, a);
    case Op.GetGlobal:
      return variables.readGlobal(a, site.x);
    case Op.SetGlobal:
      return variables.writeGlobal(site.x, a);
    case Op.DefGlobalLet:
    case Op.DefGlobalVar:
      return variables.defineGlobal(site.x, a);
    case Op.GetIndex:
      return readContent(run, a, b, c);
    case Op.GetField:
      if (run.templates.size > 0 && readOutput(run, a, b, site.constant)) return;
      return execute(vm, site, base, closure);
    case Op.SetIndex:
      return writeContent(run, a, b, c);
    case Op.SetField:
      return writeContent(run, a, site.constant, b);
    case Op.BuildList:
    case Op.BuildMap:
    case Op.BuildRecord:
    case Op.ListTail:
      execute(vm, site, base, closure);
      return run.ownership.recordBirth(a);
    case Op.AppendList:
      requireRearrangeable(run, a, "push");
      return execute(vm, site, base, closure);
    case Op.BuildRange:
      knowBounds(run, b);
      return execute(vm, site, base, closure);
    case Op.Nop:
    case Op.CheckType:
      return checkType(run, site);
    case Op.Is:
      requireDecidable(run, site.x, b);
      return execute(vm, site, base, closure);
    case Op.Print:
      throw effectRefused("print");
    case Op.Prove:
      throw effectRefused("prove");
    default:
      op satisfies Exclude<Op, UnaryOp>;
      requireKnownOperands(run, op);
      return execute(vm, site, base, closure);
  }
}

/**
 * Ints, Fields and Bools mix here, so of an annotation only its Bools are enforced. The VM links it
 * as a `Nop` unless it checks types, which must make no difference to a circuit.
 */
function checkType(run: Evaluation, site: Site): void {
  const { vm, frame: { base, closure } } = run, { op, a, c, x } = runningInstruction(run);
  if (op !== Op.CheckType) return;
  const value = base + a * SLOT_BYTES;
  if (c === 0) return enforceBools(run, typeInConstant(run, x), value, lifetimeOf(run, a));
  requireDecidable(run, x, value);
  execute(vm, site, base, closure);
}

const OUTER_STORES: readonly Op[] = [Op.SetUpvalue, Op.SetGlobal, Op.DefGlobalLet, Op.DefGlobalVar];

/** Says whether the variable, whose value the running `CheckType` has in `checked`, still exists. */
function lifetimeOf(run: Evaluation, checked: number): () => boolean {
  const { vm: { heap }, frame } = run,
    { routine } = frame,
    { code, locals, isGenerator } = routine.prototype;
  const pc = pcOf(heap, frame.base),
    next = code[pc + 1],
    isStored = next?.op === Op.Move && next.b === checked;
  const register = isStored ? next.a : checked;
  // The loop that marks the items of a `Bool[n]` stands between the check and the definition.
  const store = next?.op === Op.GetIter && next.b === checked ? code[code[pc + 2]?.x] : next;
  const outlivesCall = isGenerator || routine.captured.has(register) ||
    store?.a === checked && OUTER_STORES.includes(store.op);
  if (outlivesCall) return () => true;
  const { from = 0, to = Infinity } =
    locals.find((one) => one.register === register && one.to > pc) ?? {};
  return () => {
    let running = run.frame;
    while (running.depth > frame.depth) running = running.caller!;
    if (running !== frame) return false;
    const now = pcOf(heap, frame.base);
    return now >= Math.min(from, pc) && now < to;
  };
}

/** For an instruction whose flow is `branch`, a signal that is 1 if it jumps. */
export function jumpCondition(run: Evaluation, site: Site): Signal {
  const { vm, frame: { base } } = run, { op } = site, a = base + site.a;
  if (op === Op.JumpIfTrue) return truthOf(run, a);
  if (op === Op.JumpIfFalse) return opposite(run, truthOf(run, a));
  if (isTest(op)) {
    const holds = relate(run, plainOf(op), a, site.constant || base + site.b);
    return site.c === 1 ? holds : opposite(run, holds);
  }
  if (op === Op.ForRange) knowBounds(run, a);
  // A pattern of a list or a case looks only at the outside of a value, and fits no number.
  else if (op === Op.MatchList) wireAt(vm, a);
  else if (op === Op.MatchCase) checkCasePattern(run, site.b, a);
  else if (op === Op.SpreadList) requireRearrangeable(run, a, "...");
  else requireKnownOperands(run, op);
  if (!branches(vm, site, base)) return ZERO;
  if (op === Op.SpreadList) run.ownership.recordBirth(a);
  return ONE;
}

/** Turns the two ends of a range, which stand in a row, into Ints. */
function knowBounds(run: Evaluation, start: Slot): void {
  if (areInts(run.vm.heap, start, start + SLOT_BYTES)) return;
  for (const bound of [start, start + SLOT_BYTES]) {
    const known = run.know(bound, "a loop bound");
    if (known !== undefined) setInteger(run.vm.heap, bound, known);
  }
}

/** In `while i < n`, with `i` known, `n` is a loop bound. Gives whether it has been fixed. */
export function fixLoopBound(run: Evaluation, { op, a, b }: Site): boolean {
  const { vm, frame: { base } } = run;
  const ordersRegisters = isTest(op) && isOrdering(plainOf(op)) &&
    OP_INFO[op].operands.b === "register";
  if (!ordersRegisters) return false;
  const wires = [base + a, base + b].filter((slot) => wireAt(vm, slot));
  return wires.length === 1 && run.tryToKnow(wires[0], "a loop bound") !== undefined;
}

export function runningInstruction({ vm, frame: { base, routine } }: Evaluation): Instruction {
  return routine.prototype.code[pcOf(vm.heap, base)] ?? instruction(Op.Return);
}

/** The registers that the running instruction reads. */
export function operandsOf(run: Evaluation): Slot[] {
  const step = runningInstruction(run);
  return OP_INFO[step.op].reads(step).flatMap(([first, count]) =>
    Array.from({ length: count }, (_, i) => run.frame.base + (first + i) * SLOT_BYTES)
  );
}

/**
 * An instruction that has no rule for circuits may run only where it cannot tell that it is in one.
 */
function requireKnownOperands(run: Evaluation, op: Op): void {
  if (STRUCTURAL.has(op)) return;
  const operands = operandsOf(run), { writes, flow } = OP_INFO[op];
  if (holdsWire(run.vm, operands)) {
    throw invalid(`this operation (${Op[op]}) works only on known values, not on wires`);
  }
  // One that writes no register is there to change an operand.
  if (flow === "next" && writes(runningInstruction(run)).length === 0) {
    for (const operand of operands) requireRearrangeable(run, operand, Op[op]);
  }
}
