/** The table of operators in terms of opcodes: from a token to its opcodes, and back. */

import { Op } from "../bytecode/opcodes.ts";
import {
  ARITHMETIC_OPERATORS,
  type ArithmeticOperator,
  type BinaryOperator,
  type Column,
  COMPARISON_OPERATORS,
  type ComparisonOperator,
  type NumberKind,
  tokensOf,
  UNARY_OPERATORS,
  type UnaryOperator,
} from "../syntax/operators.ts";

type Arithmetic = typeof ARITHMETIC_OPERATORS;
type Comparisons = typeof COMPARISON_OPERATORS;
type Named<Name extends keyof typeof Op> = typeof Op[Name];

/** An operator is known by its plain opcode everywhere after the parser. */
export type ArithmeticOp = Named<Column<Arithmetic, "plain">>;
export type Relation = Named<Column<Comparisons, "plain">>;
export type UnaryOp = Named<Column<typeof UNARY_OPERATORS, "plain">>;

export type ImmediateOp = Named<Column<Arithmetic, "immediate">>;
export type TestOp = Named<Column<Comparisons, "test"> | Column<Comparisons, "testImmediate">>;
export type OperatorOp = ArithmeticOp | ImmediateOp | Relation | TestOp | UnaryOp;

/** The arithmetic operators that take one kind of number. */
type Taking<Kind extends NumberKind> = {
  [Token in ArithmeticOperator]: Kind extends Arithmetic[Token]["takes"][number]
    ? Named<Arithmetic[Token]["plain"]>
    : never;
}[ArithmeticOperator];

export type FieldOp = Taking<"field">;
export type FloatOp = Taking<"float">;
export type ComplexOp = Taking<"complex">;
/** The operators that work on the bits of an integer. */
export type BitOp = Exclude<ArithmeticOp, FloatOp>;
export type Ordering = Exclude<Relation, Op.Eq | Op.NotEq>;

/** An opcode that takes its right operand from a register, and any that takes an immediate Int. */
export interface Forms<Plain extends Op = Op> {
  readonly plain: Plain;
  readonly immediate?: Op;
}

export function arithmeticForms(token: ArithmeticOperator): Forms<ArithmeticOp> {
  const row = ARITHMETIC_OPERATORS[token];
  return { plain: Op[row.plain], immediate: "immediate" in row ? Op[row.immediate] : undefined };
}

export interface ComparisonForms extends Forms<Relation> {
  readonly test: Required<Forms>;
  /** Whether `test` is that of the opposite comparison, so that its jump must be inverted. */
  readonly negatesTest: boolean;
}

export function comparisonForms(token: ComparisonOperator): ComparisonForms {
  const row = COMPARISON_OPERATORS[token];
  const test = { plain: Op[row.test], immediate: Op[row.testImmediate] };
  return { plain: Op[row.plain], test, negatesTest: "negatesTest" in row };
}

export function unaryOpOf(token: UnaryOperator): UnaryOp {
  return Op[UNARY_OPERATORS[token].plain];
}

/** What the engines ask about one opcode of a binary operator. */
interface Description {
  readonly form: "arithmetic" | "relation" | "test";
  readonly token: BinaryOperator;
  readonly plain: ArithmeticOp | Relation;
  readonly takesFields: boolean;
  readonly takesFloats: boolean;
  readonly takesComplexes: boolean;
  readonly hasIntOnRight: boolean;
}

/** A dense array, because the VM's slow path reads it for every instruction. */
const BY_OPCODE = new Array<Description | undefined>(256).fill(undefined);

function describe(
  opcodes: readonly (Op | undefined)[],
  { form, token, plain }: Pick<Description, "form" | "token" | "plain">,
  takes: readonly NumberKind[] = [],
  hasIntOnRight = false,
): void {
  const description: Description = {
    form,
    token,
    plain,
    takesFields: takes.includes("field"),
    takesFloats: takes.includes("float"),
    takesComplexes: takes.includes("complex"),
    hasIntOnRight,
  };
  for (const op of opcodes) if (op !== undefined) BY_OPCODE[op] = description;
}

for (const token of tokensOf(ARITHMETIC_OPERATORS)) {
  const row = ARITHMETIC_OPERATORS[token], { plain, immediate } = arithmeticForms(token);
  const operator = { form: "arithmetic", token, plain } as const;
  describe([plain, immediate], operator, row.takes, "hasIntOnRight" in row);
}

for (const token of tokensOf(COMPARISON_OPERATORS)) {
  const { plain, test, negatesTest } = comparisonForms(token);
  describe([plain], { form: "relation", token, plain });
  if (!negatesTest) describe([test.plain, test.immediate], { form: "test", token, plain });
}

export function isArithmetic(op: Op): op is ArithmeticOp | ImmediateOp {
  return BY_OPCODE[op]?.form === "arithmetic";
}

export function isRelation(op: Op): op is Relation {
  return BY_OPCODE[op]?.form === "relation";
}

export function isTest(op: Op): op is TestOp {
  return BY_OPCODE[op]?.form === "test";
}

export function isOrdering(relation: Relation): relation is Ordering {
  return relation !== Op.Eq && relation !== Op.NotEq;
}

/** The plain opcode of the same operator: `Add` for `AddInt`, and `Lt` for `TestLt`. */
export function plainOf(op: ArithmeticOp | ImmediateOp): ArithmeticOp;
export function plainOf(op: TestOp): Relation;
export function plainOf(op: Op): Op;
export function plainOf(op: Op): Op {
  return BY_OPCODE[op]?.plain ?? op;
}

export function symbolOf(op: ArithmeticOp | Relation): BinaryOperator {
  return BY_OPCODE[op]!.token;
}

export function takesFields(op: ArithmeticOp): op is FieldOp {
  return BY_OPCODE[op]!.takesFields;
}

export function takesFloats(op: ArithmeticOp): op is FloatOp {
  return BY_OPCODE[op]!.takesFloats;
}

export function isBitOp(op: ArithmeticOp): op is BitOp {
  return !takesFloats(op);
}

/** Whether it has no meaning in the field, as a remainder has none. It then needs whole numbers. */
export function needsWholeNumbers(op: Op): boolean {
  const description = BY_OPCODE[op];
  return description !== undefined && description.takesFloats && !description.takesFields;
}

export function takesComplexes(op: ArithmeticOp): op is ComplexOp {
  return BY_OPCODE[op]!.takesComplexes;
}

/** Whether the right operand of an Int, a BigInt or a Field is an Int, as an exponent is. */
export function hasIntOnRight(op: ArithmeticOp): boolean {
  return BY_OPCODE[op]!.hasIntOnRight;
}
