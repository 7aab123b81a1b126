/**
 * Code for blocks, branches and loops.
 *
 * The JIT and the circuit builder rely on its shape. The arms of a branch meet again at a later
 * instruction. A loop is contiguous, has a first instruction of its own, and has one backward
 * jump, at its end.
 */

import { Op } from "../bytecode/opcodes.ts";
import type * as ast from "../syntax/ast.ts";
import { isExit } from "../syntax/ast.ts";
import { emitJumpIf, markAsBool } from "./emit_operators.ts";
import type { Emitter, Loop } from "./emitter.ts";
import type { PendingJumps, Place } from "./frame.ts";

/** The closing brace of a block, for the instructions that no statement asks for. */
export function endOf(block: ast.Block): Place {
  return { start: block.end - 1 };
}

/** Its scope takes in the registers from `base` up. */
export function emitBlock(
  out: Emitter,
  block: ast.Block,
  destination?: number,
  base = out.top,
): void {
  const last = block.statements.at(-1);
  for (const node of block.statements) out.statement(node, node === last ? destination : undefined);
  if (!last) out.loadNil(destination, block);
  if (!isExit(last)) out.closeUpvalues(base, endOf(block));
  out.release(base);
}

export function emitIf(out: Emitter, node: ast.If, destination?: number): void {
  const { arms, otherwise } = node;
  const toEnd: PendingJumps = [];
  for (const arm of arms) {
    const toNext: PendingJumps = [];
    emitJumpIf(out, arm.condition, false, toNext);
    emitBlock(out, arm.body, destination);
    const isLastCode = arm === arms.at(-1) && !otherwise && destination === undefined;
    if (!isLastCode && !isExit(arm.body.statements.at(-1))) {
      toEnd.push(out.emit(Op.Jump, {}, endOf(arm.body)));
    }
    out.land(toNext);
  }
  if (otherwise) emitBlock(out, otherwise, destination);
  else out.loadNil(destination, node);
  out.land(toEnd);
}

export function emitWhile(out: Emitter, node: ast.While): void {
  const header = beginLoop(out, node);
  const exits: PendingJumps = [];
  if (node.condition) emitJumpIf(out, node.condition, false, exits);
  emitLoopBody(out, node, header, { base: out.top, breaks: exits, continues: [] });
}

export function emitFor(out: Emitter, node: ast.For): void {
  const { iterable } = node;
  const a = out.push();
  if (iterable.kind === "range") {
    out.expression(iterable.from, a);
    out.expression(iterable.to, out.push());
  } else out.emit(Op.GetIter, { a, b: out.operand(iterable, a) }, iterable);
  const header = beginLoop(out, node);
  const exit = out.emit(iterable.kind === "range" ? Op.ForRange : Op.ForIter, { a }, iterable);
  const item = out.push();
  out.declare(out.resolution.variableOf(node.variable), item);
  emitLoopBody(out, node, header, { base: item, breaks: [exit], continues: [] });
  out.top = a;
}

/** A loop that applies `markAsBool` to each item of a list. */
export function markItemsAsBool(out: Emitter, list: number, place: Place): void {
  const a = out.push(2);
  out.emit(Op.GetIter, { a, b: list }, place);
  const header = out.emit(Op.ForIter, { a }, place);
  markAsBool(out, a + 1, place);
  out.emit(Op.Jump, { x: header }, place);
  out.land([header]);
  out.top = a;
}

/** Gives the index of the loop's first instruction. */
function beginLoop(out: Emitter, place: Place): number {
  // A loop at the very start of another would share its header, so a jump sets the two apart.
  if (out.lastLoopHeader === out.pc) out.land([out.emit(Op.Jump, {}, place)]);
  return out.lastLoopHeader = out.pc;
}

function emitLoopBody(out: Emitter, node: ast.While | ast.For, header: number, loop: Loop): void {
  const outer = out.loop;
  out.loop = loop;
  emitBlock(out, node.body, undefined, loop.base);
  out.loop = outer;
  out.land(loop.continues);
  out.emit(Op.Jump, { x: header }, node);
  out.land(loop.breaks);
}

export function emitLoopExit(out: Emitter, node: ast.LoopExit): void {
  const { base, breaks, continues } = out.loop!;
  out.closeUpvalues(base, node);
  (node.kind === "break" ? breaks : continues).push(out.emit(Op.Jump, {}, node));
}

export function emitReturn(out: Emitter, node: ast.Return): void {
  const base = out.top;
  const a = node.value && out.operand(node.value);
  // A module's code gives `nil` to say that it ended the program.
  const hasValue = a !== undefined && (out.parent !== undefined || out.module.file === 0);
  out.emit(Op.Return, hasValue ? { a, b: 1, c: 1 } : { c: 1 }, node);
  out.top = base;
}

/** A whole function's statements, and the return of the last one's value. */
export function emitBody(out: Emitter, statements: readonly ast.Statement[], end: Place): void {
  const last = statements.at(-1);
  for (const node of statements.slice(0, -1)) out.statement(node);
  if (last?.kind === "expression") {
    out.emit(Op.Return, { a: out.operand(last.value), b: 1 }, last);
  } else if (last?.kind === "proveDeclaration") {
    const a = out.push();
    out.statement(last, a);
    out.emit(Op.Return, { a, b: 1 }, last);
  } else {
    if (last) out.statement(last);
    if (last?.kind !== "return") out.emit(Op.Return, {}, end);
  }
}
