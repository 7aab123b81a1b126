/** Code that builds lists and maps. */

import { Op } from "../bytecode/opcodes.ts";
import type { Emitter } from "./emitter.ts";
import type { Place } from "./frame.ts";

/** How many items wait in registers at once, which bounds what a literal adds to a frame. */
const BATCH = 32;

/** Leaves an item's value in a register. */
type Load<Item> = (item: Item, register: number) => void;

/** Loads items into the top register and those after it. */
function loadRun<Item>(out: Emitter, items: readonly Item[], load: Load<Item>): void {
  items.forEach((item, index) => load(item, index === 0 ? out.top - 1 : out.push()));
}

export function emitList<Item>(
  out: Emitter,
  items: readonly Item[],
  load: Load<Item>,
  destination: number,
  place: Place,
): void {
  const work = out.scratchFor(destination);
  const list = items.length <= BATCH ? destination : work;
  loadRun(out, items.slice(0, BATCH), load);
  out.emit(Op.BuildList, { a: list, b: work, c: Math.min(items.length, BATCH) }, place);
  for (let done = BATCH; done < items.length; done += BATCH) {
    out.top = work + 1;
    const batch = items.slice(done, done + BATCH);
    const b = out.push();
    loadRun(out, batch, load);
    out.emit(Op.AppendList, { a: list, b, c: batch.length }, place);
  }
  out.move(destination, list, place);
}

export function emitMap<Item>(
  out: Emitter,
  entries: readonly (readonly [key: string, value: Item])[],
  load: Load<Item>,
  destination: number,
  place: Place,
): void {
  const keys: string[] = [];
  for (const [key] of entries) {
    if (keys.length === BATCH || keys.includes(key)) break;
    keys.push(key);
  }
  const work = out.scratchFor(destination);
  const map = keys.length === entries.length ? destination : work;
  loadRun(out, entries.slice(0, keys.length).map(([, value]) => value), load);
  const x = out.constant({ kind: "keys", keys });
  out.emit(Op.BuildRecord, { a: map, b: work, c: keys.length, x }, place);
  for (const [key, value] of entries.slice(keys.length)) {
    out.top = work + 1;
    const b = out.push();
    load(value, b);
    out.emit(Op.SetField, { a: map, b, x: out.string(key) }, place);
  }
  out.move(destination, map, place);
}
