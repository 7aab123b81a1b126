/** Warns when a declaration's type contradicts the literal that it is given. */

import { type BaseType, type Expression, type Let, ungroup } from "../syntax/ast.ts";
import type { Scopes } from "./scopes.ts";

const LITERAL_TYPES = {
  nil: "Nil",
  bool: "Bool",
  int: "Int",
  field: "Field",
  bigint: "BigInt",
  string: "String",
} as const;

export function checkAnnotation(scopes: Scopes, { name, type, value }: Let): void {
  if (!type || name.text.startsWith("_")) return;
  const { base = "Field", length } = type;
  const literal = ungroup(value);
  const warn = (code: string, culprit: Expression, fault: string): void => {
    const written = length === undefined ? base : `${base}[${length}]`;
    const message = `\`${name.text}\` is declared \`${written}\`, but ${fault}`;
    scopes.reporter.warn(code, culprit, message, { related: [type, "declared here"] });
  };
  const fits = (item: Expression): boolean => mayBe(item, base, scopes.body.isInCircuit);
  if (length === undefined || literal.kind !== "list") {
    if (length === undefined ? fits(literal) : !typeOfLiteral(literal)) return;
    return warn("W006", literal, `its value has type \`${typeOfLiteral(literal)}\``);
  }
  const { items } = literal;
  if (items.length !== length) warn("W007", literal, `the list has length ${items.length}`);
  const misfit = items.find((item) => !fits(item));
  if (misfit) warn("W006", misfit, `this item has type \`${typeOfLiteral(misfit)}\``);
}

/** An Int serves as a Field, and in a circuit so does a Bool. */
function mayBe(expression: Expression, wanted: BaseType, isInCircuit: boolean): boolean {
  const actual = typeOfLiteral(expression);
  if (actual === undefined || actual === wanted) return true;
  return wanted === "Field" && (actual === "Int" || (actual === "Bool" && isInCircuit));
}

function typeOfLiteral(expression: Expression): string | undefined {
  const node = ungroup(expression);
  if (node.kind === "literal") return LITERAL_TYPES[node.value.kind];
  if (node.kind === "unary" && node.operator === "-") return typeOfLiteral(node.operand);
  if (node.kind === "list") return "List";
  if (node.kind === "map") return "Map";
  return node.kind === "function" ? "Function" : undefined;
}
