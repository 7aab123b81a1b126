/** `Arena.findFreeCell`, for the support functions and for compiled code. */

import { RunField } from "../memory/arena.ts";
import type { I32, Statement } from "../wasm/code.ts";
import { choose, returns, when, whileLoop } from "../wasm/control.ts";
import type { ModuleBuilder } from "../wasm/module.ts";
import { i32, type I32Like } from "../wasm/numbers.ts";
import { isOld } from "./codec.ts";
import { SUPPORT } from "./protocol.ts";

/** Whether the arena whose run is at `run` has a free cell, as far as can be found without help. */
export type HasFreeCell = (run: I32Like, cellBytes: I32Like) => I32;

export function defineFindFreeCell(builder: ModuleBuilder): HasFreeCell {
  const find = builder.define(SUPPORT.findFreeCell, ({ parameters: [run, cellBytes], local }) => {
    const cell = local("i32"), end = local("i32");
    const skipWhile = (condition: I32): Statement =>
      whileLoop(
        choose(i32.ltU(cell, end), condition, i32.const(0)),
        cell.set(i32.add(cell, cellBytes)),
      );
    return [
      when(i32.eqz(isAtLimit(run)), returns(i32.const(1))),
      cell.set(i32.load(run, RunField.Cursor)),
      end.set(i32.load(run, RunField.WindowEnd)),
      skipWhile(isOld(cell)),
      i32.store(run, cell, RunField.Cursor),
      skipWhile(i32.eqz(isOld(cell))),
      i32.store(run, cell, RunField.Limit),
      returns(i32.eqz(isAtLimit(run))),
    ];
  }, "findFreeCell");
  return (run, cellBytes) =>
    choose(isAtLimit(run), find(i32.const(run), i32.const(cellBytes)), i32.const(1));
}

export function isAtLimit(run: I32Like): I32 {
  return i32.eq(i32.load(run, RunField.Cursor), i32.load(run, RunField.Limit));
}
