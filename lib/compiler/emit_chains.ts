/** Code for calls, indexing and members, and for assignments. */

import { Op } from "../bytecode/opcodes.ts";
import type * as ast from "../syntax/ast.ts";
import type { Emitter } from "./emitter.ts";
import type { Place } from "./frame.ts";

export function emitChain(out: Emitter, node: ast.Chain, destination: number): void {
  const { head, links } = node;
  const [first] = links;
  const work = out.scratchFor(destination);
  const exported = out.resolution.variables.get(first);
  let current = work;
  if (!exported) current = out.operand(head, work, first.kind === "index" ? [first.index] : []);
  for (const link of links) {
    const result = link === links[links.length - 1] ? destination : work;
    const place = placeOf(link, link === first ? head : undefined);
    if (link === first && exported) {
      out.loadVariable(exported, link.kind === "method" ? work : result, place);
      if (link.kind === "method") emitCall(out, Op.Call, link, result, place);
    } else if (link.kind === "call" || link.kind === "method") {
      out.move(work, current, place);
      emitCall(out, link.kind === "call" ? Op.Call : Op.Invoke, link, result, place);
    } else {
      const { x, register } = emitKey(out, link, current === work ? undefined : work);
      const op = register === undefined ? Op.GetField : Op.GetIndex;
      out.emit(op, { a: result, b: current, c: register, x }, place);
    }
    out.top = work + 1;
    current = work;
  }
}

/** An error in a link points at the name that it calls or reads, else at its bracket. */
function placeOf(link: ast.Link, head?: ast.Expression): Place {
  if (link.kind === "member" || link.kind === "method") return link.name;
  return link.kind === "call" && (head?.kind === "name" || head?.kind === "path") ? head : link;
}

/** The callee or receiver is in the top register. */
function emitCall(
  out: Emitter,
  op: Op.Call | Op.Invoke,
  link: ast.CallLink | ast.MethodLink,
  a: number,
  place: Place,
): void {
  const b = out.top - 1;
  const places = out.resolution.argumentPlaces.get(link);
  if (places) out.push(places.length);
  link.args.forEach(({ value }, i) =>
    out.expression(value, places ? b + 1 + places[i] : out.push())
  );
  const x = op === Op.Invoke && link.kind === "method" ? out.string(link.name.text) : 0;
  out.emit(op, { a, b, c: link.args.length, x }, place);
}

/** A key is the string constant `x` if it can be, and is otherwise put in a register. */
function emitKey(
  out: Emitter,
  link: ast.MemberLink | ast.IndexLink,
  spare?: number,
  later?: readonly ast.Expression[],
): { x?: number; register?: number } {
  if (link.kind === "member") return { x: out.string(link.name.text) };
  const constant = out.constantOf(link.index);
  if (constant?.kind === "string") return { x: out.string(constant.value) };
  return { register: out.operand(link.index, spare, later) };
}

export function emitAssignment(out: Emitter, { target, value }: ast.Assignment): void {
  const base = out.top;
  if (target.kind === "name") assignVariable(out, target, value);
  else assignElement(out, target, value);
  out.top = base;
}

function assignVariable(out: Emitter, name: ast.Name, value: ast.Expression): void {
  const variable = out.resolution.variableOf(name);
  const register = out.registerOf(variable);
  if (register !== undefined) return out.expression(value, register);
  const a = out.operand(value);
  if (variable.isGlobal) out.emit(Op.SetGlobal, { a, x: out.unit.slotOf(variable) }, name);
  else out.emit(Op.SetUpvalue, { a, x: out.upvalueOf(variable) }, name);
}

function assignElement(out: Emitter, target: ast.Chain, value: ast.Expression): void {
  const links = target.links.slice(0, -1);
  const link = target.links[links.length] as ast.MemberLink | ast.IndexLink;
  const container = links.length === 0 ? target.head : { ...target, links };
  const a = out.operand(
    container,
    undefined,
    link.kind === "index" ? [link.index, value] : [value],
  );
  const { x, register } = emitKey(out, link, undefined, [value]);
  const item = out.operand(value);
  if (register === undefined) out.emit(Op.SetField, { a, b: item, x }, placeOf(link));
  else out.emit(Op.SetIndex, { a, b: register, c: item }, placeOf(link));
}
