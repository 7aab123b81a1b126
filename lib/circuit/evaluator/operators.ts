/** Operators inside a circuit, where Ints, Fields, Bools and wires are all field elements. */

import { Op } from "../../language/bytecode/opcodes.ts";
import {
  type ArithmeticOp,
  type FloatOp,
  hasIntOnRight,
  isBitOp,
  isOrdering,
  needsWholeNumbers,
  type Relation,
  symbolOf,
  takesFields,
} from "../../language/compiler/operator_forms.ts";
import {
  fieldResult,
  holdsInOrder,
  integerResult,
} from "../../language/compiler/operator_rules.ts";
import * as scalar from "../../math/field/scalar.ts";
import { Fault } from "../../runtime/memory/fault.ts";
import { addInts, areInts, multiplyInts, subtractInts } from "../../runtime/memory/ints.ts";
import type { Slot } from "../../runtime/memory/layout.ts";
import { isTruthy, Tag, tagOf } from "../../runtime/memory/value.ts";
import { setField } from "../../runtime/memory/wide_numbers.ts";
import { arithmetic, divisionByZero, FIELD_INVERSE_COST } from "../../runtime/vm/arithmetic.ts";
import { areAtomsEqual, areEqual, holds } from "../../runtime/vm/comparison.ts";
import {
  type CircuitBuilder,
  constant,
  ONE,
  type Signal,
  ZERO,
} from "../../proving/gadgets/mod.ts";
import { calculateBits } from "./bit_operators.ts";
import { contentsOf, isList } from "./containers.ts";
import type { Evaluation } from "./evaluation.ts";
import { checkComparedWithBytes, checkComparedWithWire } from "./lint/equality.ts";
import { lineageOfResult, setLineage } from "./lint/lineage.ts";
import {
  checkEqualQuotients,
  checkOrderedQuotient,
  checkQuotient,
  checkScaledQuotient,
} from "./lint/quotients.ts";
import { checkEqualTerms, checkOrderedTerms } from "./lint/wrapping.ts";
import {
  integerAt,
  invalid,
  type Recipe,
  setForeign,
  setInteger,
  setSignal,
  signalAt,
  Wire,
  wireAt,
} from "./values.ts";

/** A wire that is computed from more captures than this is never fixed. */
const MAX_RECIPE_CAPTURES = 16;

/** Past this exponent only 0, 1 and -1 stay Ints. */
const MAX_INT_EXPONENT = 60n;

/** The VM's fast path on two Ints, for each operator that gives the same result in a circuit. */
const INT_FAST_PATHS: Readonly<Record<FloatOp, typeof addInts | undefined>> = {
  [Op.Add]: addInts,
  [Op.Sub]: subtractInts,
  [Op.Mul]: multiplyInts,
  [Op.Div]: undefined,
  [Op.Mod]: undefined,
  [Op.Pow]: undefined,
};

/** Applies an arithmetic operator to known values or wires. `out` may be an operand. */
export function calculate(run: Evaluation, op: ArithmeticOp, out: Slot, a: Slot, b: Slot): void {
  const { vm } = run, { heap } = vm;
  if (isBitOp(op)) return calculateBits(run, op, out, a, b);
  if (INT_FAST_PATHS[op]?.(heap, out, a, b)) return;
  if (run.isHint && op === Op.Div && areInts(heap, a, b)) return arithmetic(vm, op, out, a, b);
  const x = wireAt(vm, a) ?? integerAt(heap, a);
  const y = op === Op.Pow ? run.know(b, "an exponent") : wireAt(vm, b) ?? integerAt(heap, b);
  if (x === undefined || y === undefined) {
    arithmetic(vm, op, out, a, b);
    if (isList(heap, out)) run.ownership.recordBirth(out);
    return;
  }
  if (needsWholeNumbers(op)) {
    for (const side of [a, b]) run.requireExact(side, `an operand of \`${symbolOf(op)}\``);
  }
  if (op === Op.Div) checkQuotient(run, b, "used as a divisor");
  if (x instanceof Wire || y instanceof Wire) {
    const lineage = lineageOfResult(run, op, a, b), recipe = recipeOf(op, x, y);
    // In `xs[(i + 1) % n]`, only the index shows that `n` is to be fixed.
    // Until then, either wire stands in for the result.
    if (needsWholeNumbers(op) && recipe && run.mayPostpone) {
      run.hasPostponedError = true;
      return setSignal(vm, out, (x instanceof Wire ? x : y as Wire).signal, false, recipe);
    }
    const signal = constrain(run.builder, op, x, y);
    // `w - w` stays a Field, so that nothing that comes from a wire is compared by a sign.
    if (signal.constant !== undefined) return setField(heap, out, signal.constant);
    setSignal(vm, out, signal, false, recipe);
    return setLineage(run, out, lineage);
  }
  const isField = tagOf(heap, a) === Tag.Field ||
    !hasIntOnRight(op) && tagOf(heap, b) === Tag.Field;
  const exact = !isField && staysInteger(op, x, y) ? integerResult(op, x, y) : undefined;
  if (typeof exact === "bigint") return setInteger(heap, out, exact);
  if (op === Op.Div || op === Op.Pow) heap.meter.spend(FIELD_INVERSE_COST);
  const result = resultInField(op, x, y);
  if (result === undefined) throw divisionByZero();
  const lineage = lineageOfResult(run, op, a, b);
  setField(heap, out, result);
  setLineage(run, out, lineage);
}

/** Whether known Ints are combined as integers. Otherwise they are combined as field elements. */
function staysInteger(op: FloatOp, x: bigint, y: bigint): boolean {
  switch (op) {
    case Op.Add:
    case Op.Sub:
    case Op.Mul:
    case Op.Mod:
      return true;
    case Op.Div:
      return y !== 0n && x % y === 0n;
    case Op.Pow:
      return y <= MAX_INT_EXPONENT || x * x <= 1n;
  }
}

/** The result on two known numbers as field elements, or `undefined` for a zero divisor. */
function resultInField(op: FloatOp, a: bigint, b: bigint): bigint | undefined {
  const x = scalar.reduce(a), y = hasIntOnRight(op) ? b : scalar.reduce(b);
  // A circuit takes the remainder of known Fields, which the VM refuses.
  const result = takesFields(op) ? fieldResult(op, x, y) : integerResult(op, x, y);
  return typeof result === "bigint" ? result : undefined;
}

type Operand = Wire | bigint;

function constrain(builder: CircuitBuilder, op: FloatOp, a: Operand, b: Operand): Signal {
  const [x, y] = [a, b].map((side) => side instanceof Wire ? side.signal : constant(side));
  switch (op) {
    case Op.Add:
      return builder.add(x, y);
    case Op.Sub:
      return builder.sub(x, y);
    case Op.Mul:
      return builder.mul(x, y);
    case Op.Div:
      return builder.div(x, y);
    case Op.Pow:
      return builder.pow(x, b as bigint);
    case Op.Mod:
      throw invalid(
        "`%` cannot take a wire, because a remainder needs a bound on its operands; " +
          "write `int_mod(a, b, bits)`",
      );
  }
}

function recipeOf(op: FloatOp, a: Operand, b: Operand): Recipe | undefined {
  const [x, y] = [a, b].map((side) =>
    side instanceof Wire ? side.recipe : { captures: [], value: side }
  );
  if (!x || !y) return undefined;
  const captures = [...new Set([...x.captures, ...y.captures])];
  const value = resultInField(op, x.value, y.value);
  return value === undefined || captures.length > MAX_RECIPE_CAPTURES
    ? undefined
    : { captures, value };
}

function bit(value: boolean): Signal {
  return value ? ONE : ZERO;
}

/** A value as a condition. A number must be 0 or 1, and 0 is false. */
export function truthOf(run: Evaluation, value: Slot): Signal {
  const { vm } = run, wire = wireAt(vm, value);
  if (wire) {
    wire.claim = wire.signal;
    checkScaledQuotient(run, value, "used as a Bool");
    return run.builder.asBool(wire.signal);
  }
  const known = integerAt(vm.heap, value);
  if (known === undefined) return bit(isTruthy(vm.heap, value));
  if (known === 0n || known === 1n) return bit(known === 1n);
  throw new Fault("AssertionFailed", `${known} is used as a Bool, so it must be 0 or 1`);
}

/** Enforces `Bool` or `Bool[n]`. */
export function requireBools(run: Evaluation, value: Slot): void {
  const { heap } = run.vm;
  for (const item of isList(heap, value) ? contentsOf(heap, value) : [value]) truthOf(run, item);
}

/** The pairs of signals that must be equal for two values to be. `undefined` if they never are. */
export function pairsToEqual(
  run: Evaluation,
  a: Slot,
  b: Slot,
  isAsserted: () => boolean,
): [Signal, Signal][] | undefined {
  const pairs: [Signal, Signal][] = [];
  const mayBeEqual = areEqual(run.vm, a, b, (vm, left, right) => {
    const x = signalAt(vm, left), y = signalAt(vm, right);
    if (!x || !y) {
      const [wire, other] = x ? [left, right] : [right, left];
      if (wireAt(vm, wire)) checkComparedWithWire(run, other);
      checkComparedWithBytes(run, left, right);
      return areAtomsEqual(vm, left, right);
    }
    checkEqualQuotients(run, [left, right], isAsserted);
    checkEqualTerms(run, left, right);
    if (x.constant !== undefined && y.constant !== undefined) return x.constant === y.constant;
    pairs.push([x, y]);
    return true;
  });
  return mayBeEqual ? pairs : undefined;
}

/** 1 if the relation holds, else 0. `isAsserted` only decides about warnings. */
export function relate(
  run: Evaluation,
  relation: Relation,
  a: Slot,
  b: Slot,
  isAsserted = (): boolean => false,
): Signal {
  const { vm } = run;
  // Known Ints keep their signs, so that `sort` and a count down to -1 work as they do outside.
  if (tagOf(vm.heap, a) === Tag.Int && tagOf(vm.heap, b) === Tag.Int) {
    return bit(holds(vm, relation, a, b));
  }
  if (!isOrdering(relation)) {
    const isEqual = pairsToEqual(run, a, b, isAsserted)
      ?.reduce((all, [x, y]) => run.builder.and(all, run.builder.equal(x, y)), ONE) ?? ZERO;
    return relation === Op.Eq ? isEqual : opposite(run, isEqual);
  }
  const x = signalAt(vm, a), y = signalAt(vm, b);
  if (!x || !y) return bit(holds(vm, relation, a, b));
  for (const side of [a, b]) checkOrderedQuotient(run, side);
  if (x.constant !== undefined && y.constant !== undefined) {
    return bit(holdsInOrder(relation, Number(x.constant - y.constant)));
  }
  const { builder } = run, ascends = relation === Op.Lt || relation === Op.Le;
  checkOrderedTerms(run, ascends ? a : b, ascends ? b : a);
  switch (relation) {
    case Op.Lt:
      return builder.less(x, y);
    case Op.Gt:
      return builder.greater(x, y);
    case Op.Le:
      return builder.lessOrEqual(x, y);
    case Op.Ge:
      return builder.greaterOrEqual(x, y);
  }
}

/** A comparison as a value. A wire remembers its sides, for `assert`. `out` may be an operand. */
export function setRelation(
  run: Evaluation,
  relation: Relation,
  out: Slot,
  a: Slot,
  b: Slot,
): void {
  const { vm } = run, result: { wire?: Wire } = {};
  const isAsserted = (): boolean => relation === Op.Eq && result.wire?.assertedUnder !== undefined;
  const truth = relate(run, relation, a, b, isAsserted);
  const x = truth.constant === undefined ? signalAt(vm, a) : undefined, y = x && signalAt(vm, b);
  if (truth.constant !== undefined) return setSignal(vm, out, truth, true);
  const comparison = x && y && { operator: symbolOf(relation), sides: [x, y] as const };
  setForeign(vm, out, result.wire = new Wire(truth, true, undefined, comparison));
}

export function opposite(run: Evaluation, truth: Signal): Signal {
  return truth.constant === undefined ? run.builder.not(truth) : bit(truth.constant === 0n);
}
