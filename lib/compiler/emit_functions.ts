/** Code for functions. */

import { Op } from "../bytecode/opcodes.ts";
import type { BoolAnnotations } from "../bytecode/program.ts";
import type * as ast from "../syntax/ast.ts";
import { emitBody, endOf } from "./emit_control.ts";
import type { Emitter } from "./emitter.ts";

export function declareParameters(out: Emitter, parameters: readonly ast.Parameter[]): void {
  for (const { name } of parameters) out.declare(out.resolution.variableOf(name), out.push());
}

/** Adds the function's prototype to the program, and gives its index. */
export function addFunction(outer: Emitter, node: ast.FunctionLiteral): number {
  const out = outer.inner();
  declareParameters(out, node.parameters);
  emitBody(out, node.body.statements, endOf(node.body));
  const head = { name: node.name?.text ?? "", arity: node.parameters.length };
  return out.unit.add(out.finish({ ...head, ...boolsOf(node) }));
}

function boolsOf(node: ast.FunctionLiteral): { bools?: BoolAnnotations } {
  const parameters = node.parameters.flatMap(({ type }, i) => type?.base === "Bool" ? [i] : []);
  const result = node.result?.base === "Bool";
  return result || parameters.length > 0 ? { bools: { parameters, result } } : {};
}

/** Binds a name to a closure that can call itself by that name. `add` makes its prototype. */
export function defineFunction(out: Emitter, name: ast.Name, add: () => number): void {
  const variable = out.resolution.variableOf(name);
  const a = out.push();
  if (!variable.isGlobal) out.declare(variable, a, out.pc + 1);
  out.emit(Op.Closure, { a, x: add() }, name);
  if (variable.isGlobal) out.define(variable, a, name);
}

export function emitFunction(out: Emitter, node: ast.FunctionLiteral, destination: number): void {
  const { name } = node;
  if (!name || !out.resolution.variableOf(name).isCaptured) {
    return void out.emit(Op.Closure, { a: destination, x: addFunction(out, node) }, node);
  }
  // The name is a local of a scope that holds nothing else.
  const base = out.top;
  defineFunction(out, name, () => addFunction(out, node));
  out.closeUpvalues(base, node);
  out.move(destination, base, node);
  out.release(base);
}
