/** The budget, allocation and the write barrier, as in `memory/meter.ts` and `memory/heap.ts`. */

import type { I32, Statement } from "../../../support/wasm/code.ts";
import { choose, rarely, returns, when, whileLoop } from "../../../support/wasm/control.ts";
import { i32, type I32Like, i64 } from "../../../support/wasm/numbers.ts";
import { RunField } from "../../memory/arena.ts";
import {
  ARENA_RUNS,
  BLOCK_ARENAS,
  Control,
  GRANULE_SHIFT,
  LARGEST_TABLED_BLOCK,
  REMEMBERED_HIGH,
  REMEMBERED_LIMIT,
} from "../../memory/layout.ts";
import { BYTES_PER_INSTRUCTION, FREE_BYTES } from "../../memory/meter.ts";
import { isAtLimit, isInline, isOld, markOf, mayBeHandle } from "../codec.ts";
import {
  answer,
  firstNonZeroByte,
  increase,
  lesser,
  type Library,
  NO_CELL,
  unless,
  words,
} from "./library.ts";

/** Runs `otherwise` if the slice of the budget does not cover work on this many bytes. */
export function spendOnBytes({ call }: Library, count: I32, otherwise: Statement): Statement {
  const cost = i32.divU(count, BYTES_PER_INSTRUCTION);
  return rarely(i32.gtU(count, FREE_BYTES), unless(call.spend(cost), otherwise));
}

export function defineAllocation(library: Library): void {
  const { call, helpers } = library;

  library.define("spend", ({ parameters: [instructions], local }) => {
    const fuel = local("i32");
    return [
      when(i32.ltS(fuel.tee(i32.sub(i32.load(Control.Fuel), instructions)), 0), answer(0)),
      i32.store(Control.Fuel, fuel),
      answer(1),
    ];
  });

  library.define("findFreeCell", ({ parameters: [run], local }) => {
    const [cell, end] = words(local, 2), marks = local("i64");
    const isInWindow = (condition: I32): I32 => choose(i32.ltU(cell, end), condition, i32.const(0));
    const granules = (count: I32Like): I32 => i32.shl(count, GRANULE_SHIFT);
    return [
      unless(isAtLimit(run), answer(1)),
      cell.set(i32.load(run, RunField.Cursor)),
      end.set(i32.load(run, RunField.WindowEnd)),
      whileLoop(isInWindow(isOld(cell)), increase(cell, i32.load(run, RunField.CellBytes))),
      i32.store(run, cell, RunField.Cursor),
      // Only the start of a cell is ever marked, so the next mark can be sought eight at a time.
      whileLoop(
        isInWindow(i64.eqz(marks.tee(i64.load(markOf(cell))))),
        increase(cell, granules(8)),
      ),
      increase(cell, granules(firstNonZeroByte(marks))),
      i32.store(run, lesser(cell, end), RunField.Limit),
      returns(i32.eqz(isAtLimit(run))),
    ];
  });

  library.define("refill", ({ parameters: [first, second] }) => [
    when(i32.and(call.findFreeCell(first), call.findFreeCell(second)), answer(0)),
    returns(helpers.reserve(first, second)),
  ]);

  library.define("allocate", ({ parameters: [run], local }) => {
    const cell = local("i32");
    return [
      rarely(isAtLimit(run), when(call.refill(run, run), NO_CELL)),
      cell.set(i32.load(run, RunField.Cursor)),
      i32.store(run, i32.add(cell, i32.load(run, RunField.CellBytes)), RunField.Cursor),
      returns(cell),
    ];
  });

  library.define("allocateUncharged", ({ parameters: [size] }) => {
    const none = i32.const(0);
    const arena = i32.load8U(i32.shrU(i32.sub(size, 1), GRANULE_SHIFT), BLOCK_ARENAS);
    return [
      rarely(i32.gtU(size, LARGEST_TABLED_BLOCK), returns(helpers.allocateSlowly(none, size))),
      returns(call.allocate(i32.add(i32.mul(arena, RunField.Size), ARENA_RUNS))),
    ];
  });

  library.define("allocateBlock", ({ parameters: [size] }) => [
    spendOnBytes(library, size, NO_CELL),
    returns(call.allocateUncharged(size)),
  ]);

  library.define("allocateBlockFor", ({ parameters: [owner, size] }) => [
    spendOnBytes(library, size, NO_CELL),
    rarely(isOld(owner), returns(helpers.allocateSlowly(owner, size))),
    returns(call.allocateUncharged(size)),
  ]);

  library.define("remember", ({ parameters: [slot], local }) => {
    const value = i64.load(slot), end = local("i32");
    return [
      when(i32.or(isInline(value), i32.eqz(mayBeHandle(value))), returns()),
      end.set(i32.load(Control.RememberedEnd)),
      when(i32.or(i32.eq(end, REMEMBERED_LIMIT), isOld(i32.load(slot))), returns()),
      i32.store(end, slot),
      i32.store(Control.RememberedEnd, i32.add(end, 4)),
      when(i32.geU(end, REMEMBERED_HIGH), i32.store(Control.IsCollectionDue, 1)),
    ];
  });
}
