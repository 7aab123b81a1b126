/** Walks statements and expressions, binding each name to its variable and checking its use. */

import { INT_MAX, INT_MIN } from "../bytecode/program.ts";
import type * as ast from "../syntax/ast.ts";
import { importedNames, isExit } from "../syntax/ast.ts";
import { MAX_NESTING, NESTING_ADVICE } from "../syntax/cursor.ts";
import { checkAnnotation } from "./annotations.ts";
import type { Role, Variable } from "./resolution.ts";
import {
  bindElementName,
  bindProveInputs,
  distinctInputs,
  namesOf,
  placeArguments,
} from "./resolve_inputs.ts";
import { bindAliasMember, bindHostCall, resolvePath } from "./resolve_members.ts";
import type { Scopes } from "./scopes.ts";

/**
 * How many operations may lie one inside another. One level of brackets can hold an operator of
 * every precedence, so the parser's limit alone does not bound the recursion of code generation.
 */
export const MAX_EXPRESSION_DEPTH = 3 * MAX_NESTING;

export function roleOf(declaration: ast.Declaration): Role {
  if (declaration.kind === "let") return declaration.isMutable ? "mut" : "let";
  return declaration.kind === "proveDeclaration" ? "proof" : "function";
}

export function checkReachable(scopes: Scopes, statements: readonly ast.Statement[]): void {
  const exit = statements.findIndex(isExit);
  if (exit < 0 || exit === statements.length - 1) return;
  scopes.reporter.warn("W003", statements[exit + 1], "unreachable code", {
    related: [statements[exit], "nothing after this runs"],
  });
}

/** The top level handles its own imports, exports and inputs, so here they are out of place. */
export function resolveStatement(scopes: Scopes, node: ast.Statement): void {
  const { reporter, body } = scopes;
  switch (node.kind) {
    case "expression":
      return resolveExpression(scopes, node.value);
    case "let":
      return resolveLet(scopes, node);
    case "functionDeclaration":
      scopes.declare(node.name, roleOf(node));
      return resolveFunction(scopes, node.value);
    case "proveDeclaration":
      resolveProve(scopes, node.value);
      return void scopes.declare(node.name, roleOf(node));
    case "circuitDeclaration":
      return resolveCircuit(scopes, node);
    case "assignment":
      return resolveAssignment(scopes, node);
    case "return":
      if (body.depth === 0 && !body.isInCircuit) scopes.module.mayEndProgram = true;
      return node.value && resolveExpression(scopes, node.value);
    case "break":
    case "continue":
      if (body.openLoops === 0) reporter.error(node, `\`${node.kind}\` outside of a loop`);
      return;
    case "inputs":
      for (const { name } of node.inputs) scopes.declare(name, "unresolved");
      return reporter.error(node, "inputs cannot be declared here", {
        note: "`public` and `witness` lines stand directly in a `prove` block, or at top level",
      });
    case "importModule":
    case "importCircuit":
    case "importNames":
      for (const name of importedNames(node)) scopes.declare(name, "unresolved");
      return reporter.error(node, "`import` is only allowed at the top level of a file");
    case "export":
    case "exportNames":
      if (node.kind === "export") resolveStatement(scopes, node.declaration);
      return reporter.error(node, "`export` is only allowed at the top level of a file");
  }
}

function resolveLet(scopes: Scopes, node: ast.Let): void {
  resolveExpression(scopes, node.value);
  checkAnnotation(scopes, node);
  // Checking `Bool[n]` walks the value, which outside a circuit need not be a list at all.
  if (node.type?.base === "Bool" && (node.type.length === undefined || scopes.body.isInCircuit)) {
    scopes.resolution.boolDeclarations.add(node);
  }
  const variable = scopes.declare(node.name, roleOf(node));
  if (!node.isMutable) variable.circuit = scopes.resolution.variables.get(node.value)?.circuit;
}

function resolveAssignment(scopes: Scopes, { target, value }: ast.Assignment): void {
  if (target.kind === "name") resolveTarget(scopes, target);
  else {
    resolveChain(scopes, target);
    const { head, links } = target;
    if (links.length === 1 && scopes.resolution.variables.get(head)?.module) {
      scopes.reporter.error(target, "cannot assign to a member of a module");
    }
  }
  resolveExpression(scopes, value);
}

function resolveTarget(scopes: Scopes, name: ast.Name): void {
  const variable = scopes.lookUp(name);
  if (!variable || variable.role === "unresolved") return;
  const { role } = variable;
  const suggestion = role === "let" ? `declare it with \`mut ${name.text}\`` : undefined;
  if (variable.isGlobal && (role !== "mut" || scopes.importedVariables.has(variable))) {
    const what = role === "builtin" ? "the built-in" : "immutable variable";
    const isImported = scopes.importedVariables.has(variable);
    const details = isImported ? { note: "it is imported" } : { suggestion };
    return scopes.reporter.error(name, `cannot assign to ${what} \`${name.text}\``, details);
  }
  variable.assignments.push(name.start);
  if (variable.depth !== scopes.body.depth) variable.isAssignedByClosure = true;
  if (role === "let" || role === "function" || role === "proof") {
    const message = `assignment to \`${name.text}\`, which is not declared \`mut\``;
    scopes.warnAbout(name, "W008", message, { suggestion });
  }
}

function resolveExpression(scopes: Scopes, node: ast.Expression): void {
  if (scopes.openExpressions === MAX_EXPRESSION_DEPTH) {
    if (scopes.reporter.hasErrors) return;
    const message = `nested too deeply: the limit is ${MAX_EXPRESSION_DEPTH} operations`;
    return scopes.reporter.error(node, message, { suggestion: NESTING_ADVICE });
  }
  scopes.openExpressions++;
  resolveParts(scopes, node);
  scopes.openExpressions--;
}

function resolveParts(scopes: Scopes, node: ast.Expression): void {
  switch (node.kind) {
    case "literal":
      return resolveLiteral(scopes, node);
    case "name":
      return resolveName(scopes, node);
    case "path":
      return resolvePath(scopes, node);
    case "group":
      return resolveExpression(scopes, node.inner);
    case "list":
      return resolveAll(scopes, node.items);
    case "map":
      return resolveAll(scopes, node.entries.map((entry) => entry.value));
    case "unary":
      return resolveUnary(scopes, node);
    case "binary":
      return resolveAll(scopes, [node.first, ...node.steps.map((step) => step.operand)]);
    case "logical":
      return resolveAll(scopes, node.operands);
    case "chain":
      return resolveChain(scopes, node);
    case "block":
      return resolveBlock(scopes, node.statements);
    case "if":
      resolveAll(scopes, node.arms.flatMap((arm) => [arm.condition, arm.body]));
      return node.otherwise && resolveExpression(scopes, node.otherwise);
    case "while":
    case "for":
      return resolveLoop(scopes, node);
    case "function":
      return resolveFunctionExpression(scopes, node);
    case "prove":
      return resolveProve(scopes, node);
  }
}

function resolveAll(scopes: Scopes, nodes: readonly ast.Expression[]): void {
  for (const node of nodes) resolveExpression(scopes, node);
}

function resolveLiteral(scopes: Scopes, node: ast.Literal): void {
  if (node.value.kind !== "int" || node.value.value <= INT_MAX) return;
  // In a circuit every number is a field element, so digits of any length make one.
  if (scopes.body.isInCircuit) {
    return void scopes.resolution.constants.set(node, { kind: "field", value: node.value.value });
  }
  scopes.reporter.error(node, "IntegerOverflow: this integer literal is out of range", {
    note: `an Int lies between ${INT_MIN} and ${INT_MAX}`,
    suggestion: "write `0p` before it for a Field, or `0i256d` for a BigInt",
  });
}

function resolveUnary(scopes: Scopes, node: ast.Unary): void {
  const { operator, operand } = node;
  // The least Int is the one whose digits alone are out of range.
  const isLeastInt = operator === "-" && operand.kind === "literal" &&
    operand.value.kind === "int" && operand.value.value === -INT_MIN;
  if (isLeastInt) scopes.resolution.constants.set(node, { kind: "int", value: INT_MIN });
  else resolveExpression(scopes, operand);
}

function resolveName(scopes: Scopes, name: ast.Name): void {
  if (!scopes.find(name.text) && bindElementName(scopes, name)) return;
  const variable = scopes.lookUp(name);
  if (variable) variable.isRead = true;
}

function resolveChain(scopes: Scopes, node: ast.Chain): void {
  const { variables } = scopes.resolution;
  if (!bindAliasMember(scopes, node) && !bindHostCall(scopes, node)) {
    resolveExpression(scopes, node.head);
  }
  let previous: Variable | undefined = variables.get(node.head);
  for (const link of node.links) {
    if (link.kind === "index") resolveExpression(scopes, link.index);
    else if (link.kind !== "member") {
      placeArguments(scopes, link, link.kind === "call" ? previous : variables.get(link));
      resolveAll(scopes, link.args.map((argument) => argument.value));
    }
    previous = undefined;
  }
}

function resolveBlock(scopes: Scopes, statements: readonly ast.Statement[]): void {
  checkReachable(scopes, statements);
  scopes.enterBlock();
  for (const statement of statements) resolveStatement(scopes, statement);
  scopes.leaveBlock();
}

function resolveLoop(scopes: Scopes, node: ast.While | ast.For): void {
  const header = node.kind === "for" ? node.iterable : node.condition;
  if (header) resolveAll(scopes, header.kind === "range" ? [header.from, header.to] : [header]);
  scopes.enterBlock();
  if (node.kind === "for") scopes.declare(node.variable, "loop");
  scopes.body.openLoops++;
  resolveBlock(scopes, node.body.statements);
  scopes.body.openLoops--;
  scopes.leaveBlock();
}

function resolveFunctionExpression(scopes: Scopes, node: ast.FunctionLiteral): void {
  scopes.enterBlock();
  if (node.name) scopes.declare(node.name, "self");
  resolveFunction(scopes, node);
  scopes.leaveBlock();
}

function resolveFunction(scopes: Scopes, node: ast.FunctionLiteral): void {
  scopes.inBody("function", () => {
    for (const { name } of node.parameters) scopes.declare(name, "parameter");
    resolveBlock(scopes, node.body.statements);
  });
}

function resolveProve(scopes: Scopes, node: ast.Prove): void {
  scopes.inBody("prove", () => {
    bindProveInputs(scopes, node);
    resolveBlock(scopes, node.body.statements.filter((statement) => statement.kind !== "inputs"));
  });
}

function resolveCircuit(scopes: Scopes, node: ast.CircuitDeclaration): void {
  scopes.declare(node.name, roleOf(node)).circuit = namesOf(node.inputs);
  scopes.inBody("circuit", () => {
    for (const { name, length } of distinctInputs(scopes, node.inputs)) {
      scopes.declare(name, "input").length = length;
    }
    resolveBlock(scopes, node.body.statements);
  });
}
