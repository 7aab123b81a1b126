/**
 * The syntax tree. It keeps what was written, parentheses included, and every node is a span.
 *
 * What reads as a flat run (a sum, a chain of calls, `else if`s) is a list in one node, so the
 * tree is only as deep as the text is nested and a walk over it may recurse.
 */

import type { Span } from "./source.ts";

/** As written: an Int may be out of range, and a Field is not yet reduced. */
export type LiteralValue =
  | { readonly kind: "nil" }
  | { readonly kind: "bool"; readonly value: boolean }
  | { readonly kind: "int"; readonly value: bigint }
  | { readonly kind: "field"; readonly value: bigint }
  | { readonly kind: "bigint"; readonly width: 256 | 512; readonly value: bigint }
  | { readonly kind: "string"; readonly value: string };

export interface Literal extends Span {
  readonly kind: "literal";
  readonly value: LiteralValue;
}

/** A name, where it is used or where it is declared. */
export interface Name extends Span {
  readonly kind: "name";
  readonly text: string;
}

/** A map's key or an import's path, without any quotes and escapes. */
export interface Text extends Span {
  readonly text: string;
}

/** `owner::member` */
export interface Path extends Span {
  readonly kind: "path";
  readonly owner: Name;
  readonly member: Name;
}

export interface Group extends Span {
  readonly kind: "group";
  readonly inner: Expression;
}

export interface ListLiteral extends Span {
  readonly kind: "list";
  readonly items: readonly Expression[];
}

export interface MapEntry {
  readonly key: Text;
  readonly value: Expression;
}

export interface MapLiteral extends Span {
  readonly kind: "map";
  readonly entries: readonly MapEntry[];
}

export interface Unary extends Span {
  readonly kind: "unary";
  readonly operator: "-" | "!";
  readonly operand: Expression;
}

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "^";
export type ComparisonOperator = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type BinaryOperator = ArithmeticOperator | ComparisonOperator;

/** An operator and its right operand. The span is the operator's. */
export interface Step<Operator> extends Span {
  readonly operator: Operator;
  readonly operand: Expression;
}

/** Operators of one precedence, applied from the left. A comparison or a power has one step. */
export interface Binary extends Span {
  readonly kind: "binary";
  readonly first: Expression;
  readonly steps: readonly Step<BinaryOperator>[];
}

/** A run of `&&`, or a run of `||`. */
export interface Logical extends Span {
  readonly kind: "logical";
  readonly operator: "&&" | "||";
  readonly operands: readonly Expression[];
}

export interface Argument {
  readonly keyword?: Name;
  readonly value: Expression;
}

export interface CallLink extends Span {
  readonly kind: "call";
  readonly args: readonly Argument[];
}

export interface MethodLink extends Span {
  readonly kind: "method";
  readonly name: Name;
  readonly args: readonly Argument[];
}

export interface MemberLink extends Span {
  readonly kind: "member";
  readonly name: Name;
}

export interface IndexLink extends Span {
  readonly kind: "index";
  readonly index: Expression;
}

export type Link = CallLink | MethodLink | MemberLink | IndexLink;

/** `head(a)[i].name.method(b)`, with at least one link. */
export interface Chain extends Span {
  readonly kind: "chain";
  readonly head: Expression;
  readonly links: readonly Link[];
}

export interface Block extends Span {
  readonly kind: "block";
  readonly statements: readonly Statement[];
}

export interface If extends Span {
  readonly kind: "if";
  /** The `if`, then each `else if`. */
  readonly arms: readonly { readonly condition: Expression; readonly body: Block }[];
  readonly otherwise?: Block;
}

export interface While extends Span {
  readonly kind: "while";
  /** Absent in `forever`. */
  readonly condition?: Expression;
  readonly body: Block;
}

export interface Range extends Span {
  readonly kind: "range";
  readonly from: Expression;
  readonly to: Expression;
}

export interface For extends Span {
  readonly kind: "for";
  readonly variable: Name;
  readonly iterable: Expression | Range;
  readonly body: Block;
}

export type BaseType = "Int" | "String" | "Field" | "Bool";

/** `Witness Field[3]`. At least one of `visibility` and `base` is there. */
export interface TypeAnnotation extends Span {
  readonly visibility?: "Public" | "Witness";
  readonly base?: BaseType;
  readonly length?: number;
}

export interface Parameter {
  readonly name: Name;
  readonly type?: TypeAnnotation;
}

export interface FunctionLiteral extends Span {
  readonly kind: "function";
  readonly name?: Name;
  readonly parameters: readonly Parameter[];
  readonly result?: TypeAnnotation;
  readonly body: Block;
}

/** An input of a circuit, in any of its spellings. */
export interface Input extends Parameter, Span {
  readonly isPublic: boolean;
  /** From `name[n]` or from the type. */
  readonly length?: number;
}

export interface Prove extends Span {
  readonly kind: "prove";
  readonly name?: Name;
  /** Those in parentheses. The body may declare more. */
  readonly inputs: readonly Input[];
  readonly body: Block;
}

export type Expression =
  | Literal
  | Name
  | Path
  | Group
  | ListLiteral
  | MapLiteral
  | Unary
  | Binary
  | Logical
  | Chain
  | Block
  | If
  | While
  | For
  | FunctionLiteral
  | Prove;

export interface Let extends Span {
  readonly kind: "let";
  readonly isMutable: boolean;
  readonly name: Name;
  readonly type?: TypeAnnotation;
  readonly value: Expression;
}

export interface FunctionDeclaration extends Span {
  readonly kind: "functionDeclaration";
  readonly name: Name;
  readonly value: FunctionLiteral;
}

export interface ProveDeclaration extends Span {
  readonly kind: "proveDeclaration";
  readonly name: Name;
  readonly value: Prove;
}

export interface CircuitDeclaration extends Span {
  readonly kind: "circuitDeclaration";
  readonly name: Name;
  readonly inputs: readonly Input[];
  readonly body: Block;
}

/** A statement that binds one name. */
export type Declaration = Let | FunctionDeclaration | ProveDeclaration | CircuitDeclaration;

/** `public a, b` or `witness path[3]: Field` */
export interface Inputs extends Span {
  readonly kind: "inputs";
  readonly inputs: readonly Input[];
}

export interface Assignment extends Span {
  readonly kind: "assignment";
  /** A chain here ends in an index or a member. */
  readonly target: Name | Chain;
  readonly value: Expression;
}

export interface Return extends Span {
  readonly kind: "return";
  readonly value?: Expression;
}

export interface LoopExit extends Span {
  readonly kind: "break" | "continue";
}

/** `import "path" as alias`, or `import circuit "path" as alias` */
export interface ImportAs extends Span {
  readonly kind: "importModule" | "importCircuit";
  readonly path: Text;
  readonly alias: Name;
}

export interface ImportNames extends Span {
  readonly kind: "importNames";
  readonly names: readonly Name[];
  readonly path: Text;
}

export type Import = ImportAs | ImportNames;

export interface ExportDeclaration extends Span {
  readonly kind: "export";
  readonly declaration: Declaration;
}

export interface ExportNames extends Span {
  readonly kind: "exportNames";
  readonly names: readonly Name[];
}

export interface ExpressionStatement extends Span {
  readonly kind: "expression";
  readonly value: Expression;
}

export type Statement =
  | Declaration
  | Inputs
  | Assignment
  | Return
  | LoopExit
  | Import
  | ExportDeclaration
  | ExportNames
  | ExpressionStatement;

export interface SyntaxTree {
  readonly statements: readonly Statement[];
  /** In order, with their `//`, `/*` or `#!`. */
  readonly comments: readonly Span[];
}

/** The expression inside any parentheses. */
export function ungroup(expression: Expression): Expression {
  while (expression.kind === "group") expression = expression.inner;
  return expression;
}

/** Whether control never reaches what follows the statement, by its form alone. */
export function isExit(statement: Statement | undefined): boolean {
  const kind = statement?.kind;
  return kind === "return" || kind === "break" || kind === "continue";
}

/** The inputs that `public` and `witness` lines among these statements declare. */
export function declaredInputs(statements: readonly Statement[]): Input[] {
  return statements.flatMap((statement) => statement.kind === "inputs" ? statement.inputs : []);
}

export function isImport(statement: Statement): statement is Import {
  const { kind } = statement;
  return kind === "importModule" || kind === "importCircuit" || kind === "importNames";
}

/** The names that an import binds. */
export function importedNames(node: Import): readonly Name[] {
  return node.kind === "importNames" ? node.names : [node.alias];
}
