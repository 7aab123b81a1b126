/** Turns resolved modules into a Program, by sending each node to the rule for its kind. */

import { Op } from "../bytecode/opcodes.ts";
import type { Global, Program } from "../bytecode/program.ts";
import type * as ast from "../syntax/ast.ts";
import { emitAssignment, emitChain } from "./emit_chains.ts";
import { addCircuit, describeEntryCircuit, emitProve } from "./emit_circuits.ts";
import { emitList, emitMap } from "./emit_collections.ts";
import {
  emitBlock,
  emitBody,
  emitFor,
  emitIf,
  emitLoopExit,
  emitReturn,
  emitWhile,
  markItemsAsBool,
} from "./emit_control.ts";
import { addFunction, defineFunction, emitFunction } from "./emit_functions.ts";
import { emitImport } from "./emit_imports.ts";
import {
  emitBinary,
  emitLogical,
  emitUnary,
  isBoolOrConstant,
  markAsBool,
} from "./emit_operators.ts";
import { Emitter, Unit } from "./emitter.ts";
import type { Module, Resolution, Variable } from "./resolution.ts";

/** `modules` are free of errors, and the entry comes first. */
export function generate(modules: readonly Module[], resolution: Resolution): Program {
  const [entry] = modules;
  const unit = new Unit(resolution);
  const out = new Generator(unit, entry);
  const circuit = describeEntryCircuit(out);
  emitBody(out, entry.statements, { start: out.source.text.length });
  return {
    main: out.finish({ name: "main", arity: 0, ...circuit }),
    prototypes: unit.prototypes,
    globals: [...unit.slots.keys()].map((variable) => describeGlobal(variable, entry)),
    files: modules.map(({ path, reporter }) => ({ name: path, text: reporter.source.text })),
  };
}

function describeGlobal(variable: Variable, entry: Module): Global {
  const { name } = variable;
  const isBuiltin = variable.role === "builtin";
  const meaning = entry.globals.get(name);
  return { name, isBuiltin, isVisible: meaning ? meaning === variable : isBuiltin };
}

class Generator extends Emitter {
  override inner(module?: Module): Emitter {
    if (module) return new Generator(this.unit, module);
    return new Generator(this.unit, this.module, this);
  }

  override expression(node: ast.Expression, destination: number): void {
    const base = this.top;
    const constant = this.constantOf(node);
    if (constant) this.loadConstant(constant, destination, node);
    else this.#compute(node, destination);
    this.top = base;
  }

  #compute(node: ast.Expression, destination: number): void {
    const load = (item: ast.Expression, register: number): void => this.expression(item, register);
    switch (node.kind) {
      case "name":
        return this.#name(node, destination);
      case "path":
        return this.loadVariable(this.resolution.variableOf(node), destination, node);
      case "group":
        return this.expression(node.inner, destination);
      case "list":
        return emitList(this, node.items, load, destination, node);
      case "map": {
        const entries = node.entries.map(({ key, value }) => [key.text, value] as const);
        return emitMap(this, entries, load, destination, node);
      }
      case "unary":
        return emitUnary(this, node, destination);
      case "binary":
        return emitBinary(this, node, destination);
      case "logical":
        return emitLogical(this, node, destination);
      case "chain":
        return emitChain(this, node, destination);
      case "function":
        return emitFunction(this, node, destination);
      case "prove":
        return emitProve(this, node, destination);
      case "block":
      case "if":
      case "while":
      case "for":
        return this.#evaluate(node, destination);
    }
  }

  /** Like `expression`, but the value may be unwanted, and then some forms need not make one. */
  #evaluate(node: ast.Expression, destination?: number): void {
    switch (node.kind) {
      case "block":
        return emitBlock(this, node, destination);
      case "if":
        return emitIf(this, node, destination);
      case "while":
        emitWhile(this, node);
        return this.loadNil(destination, node);
      case "for":
        emitFor(this, node);
        return this.loadNil(destination, node);
      default: {
        const base = this.top;
        this.expression(node, destination ?? this.push());
        this.top = base;
      }
    }
  }

  #name(node: ast.Name, a: number): void {
    const element = this.resolution.elements.get(node);
    if (!element) return this.loadVariable(this.resolution.variableOf(node), a, node);
    const [b, c] = [this.scratchFor(a), this.push()];
    this.loadVariable(element.array, b, node);
    this.emit(Op.LoadInt, { a: c, x: element.index }, node);
    this.emit(Op.GetIndex, { a, b, c }, node);
  }

  override statement(node: ast.Statement, destination?: number): void {
    switch (node.kind) {
      case "expression":
        return this.#evaluate(node.value, destination);
      case "return":
        return emitReturn(this, node);
      case "break":
      case "continue":
        return emitLoopExit(this, node);
      case "export":
        return this.statement(node.declaration, destination);
      case "proveDeclaration":
        this.#bind(node);
        if (destination === undefined) return;
        return this.loadVariable(this.resolution.variableOf(node.name), destination, node);
      case "let":
        this.#bind(node);
        break;
      case "functionDeclaration":
        defineFunction(this, node.name, () => addFunction(this, node.value));
        break;
      case "circuitDeclaration":
        defineFunction(this, node.name, () => addCircuit(this, node));
        break;
      case "assignment":
        emitAssignment(this, node);
        break;
      case "importModule":
      case "importCircuit":
      case "importNames":
        emitImport(this, node);
        break;
      case "inputs":
      case "exportNames":
        break;
    }
    this.loadNil(destination, node);
  }

  #bind(node: ast.Let | ast.ProveDeclaration): void {
    const register = this.push();
    this.expression(node.value, register);
    if (node.kind === "let" && this.resolution.boolDeclarations.has(node)) {
      if (node.type?.length !== undefined) markItemsAsBool(this, register, node.name);
      else if (!isBoolOrConstant(this, node.value)) markAsBool(this, register, node.name);
    }
    this.define(this.resolution.variableOf(node.name), register, node.name);
  }
}
