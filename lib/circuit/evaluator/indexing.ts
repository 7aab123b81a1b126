/** Reading and writing the contents of lists and maps. */

import { Fault } from "../../memory/fault.ts";
import { fitsInt, readInt, setExactInt } from "../../memory/ints.ts";
import { RESULT, type Slot, SLOT_BYTES } from "../../memory/layout.ts";
import { listLength } from "../../memory/lists.ts";
import { findValue } from "../../memory/maps.ts";
import { cellOf, copyValue, Tag, tagOf } from "../../memory/value.ts";
import { getIndex, setIndex } from "../../vm/collections.ts";
import { displayBriefly } from "../../vm/display.ts";
import { aType } from "../../vm/type_names.ts";
import type { Signal } from "../constraints/mod.ts";
import { contentsOf, isList, isMap, isMutable, positionOf } from "./containers.ts";
import type { Evaluation } from "./evaluation.ts";
import { ContentPlace } from "./places.ts";
import { Selection } from "./selection.ts";
import { invalid, isBoolAt, setSignal, signalAt, wireAt } from "./values.ts";

/** The key as the VM takes it, with any known number as an Int, or else its signal. */
function resolveKey(run: Evaluation, container: Slot, key: Slot): Slot | Signal {
  const { vm } = run, { heap } = vm;
  if (tagOf(heap, key) === Tag.Int) return key;
  const isSequence = isList(heap, container) || tagOf(heap, container) === Tag.String;
  const known = isSequence ? run.tryToKnow(key, "an index") : undefined;
  if (known !== undefined) {
    if (!fitsInt(known)) {
      const advice = "`/` divides in the field here, and `int_div` as Ints do";
      throw new Fault(
        "OutOfBounds",
        `index ${known} is outside ${aType(vm, container)}; ${advice}`,
      );
    }
    const slot = heap.allocateBlock(SLOT_BYTES);
    setExactInt(heap, slot, known);
    return slot;
  }
  const wire = wireAt(vm, key);
  if (!wire || isList(heap, container)) return wire?.signal ?? key;
  throw invalid(`a wire cannot index ${aType(vm, container)}; put the choices in a list`);
}

/** The items of a list, with a bit for each that says whether `index` names it. */
function candidates(run: Evaluation, list: Slot, index: Signal): [Slot[], readonly Signal[]] {
  const items = contentsOf(run.vm.heap, list);
  if (items.length === 0) throw new Fault("OutOfBounds", "every index is outside an empty list");
  return [items, run.builder.selectors(index, items.length)];
}

export function readContent(run: Evaluation, out: Slot, container: Slot, key: Slot): void {
  const { vm } = run, index = resolveKey(run, container, key);
  if (typeof index === "number") {
    const isSlice = isList(vm.heap, container) && tagOf(vm.heap, index) === Tag.Range;
    getIndex(vm, out, container, index);
    return isSlice ? run.ledger.recordBirth(out) : undefined;
  }
  const [items, bits] = candidates(run, container, index);
  const signals = items.map((item) => signalAt(vm, item));
  if (signals.every((signal) => signal !== undefined)) {
    const areBools = items.every((item) => isBoolAt(vm, item));
    return setSignal(vm, out, run.builder.pick(signals, index), areBools);
  }
  const chosen = vm.heap.allocateBlock(SLOT_BYTES);
  copyValue(vm.heap, chosen, items[0]);
  for (let i = 1; i < items.length; i++) {
    new Selection(run, bits[i]).select(RESULT, items[i], chosen);
    copyValue(vm.heap, chosen, RESULT);
  }
  copyValue(vm.heap, out, chosen);
}

export function writeContent(run: Evaluation, container: Slot, key: Slot, value: Slot): void {
  const { vm } = run, { heap } = vm, index = resolveKey(run, container, key);
  if (isMutable(heap, container)) run.ledger.requireWritable(container);
  if (typeof index === "number") {
    touchContent(run, container, index);
    return setIndex(vm, container, index, value);
  }
  const [items, bits] = candidates(run, container, index);
  items.forEach((item, position) => {
    new Selection(run, bits[position]).select(RESULT, value, item);
    run.journal.write(new ContentPlace(heap, container, position), RESULT);
  });
}

/** Whether no other path can see the container, so that writes to it need no record. */
export function isOwn({ vm, ledger, journal }: Evaluation, container: Slot): boolean {
  return ledger.isBornSince(cellOf(vm.heap, container), journal.start);
}

/** A key that the container cannot take is left for the VM to report. */
function touchContent(run: Evaluation, container: Slot, key: Slot): void {
  const { vm, journal } = run, { heap } = vm, cell = cellOf(heap, container);
  if (!isMutable(heap, container) || isOwn(run, container)) return;
  if (isList(heap, container)) {
    const index = tagOf(heap, key) === Tag.Int ? readInt(heap, key) : -1;
    if (index < 0 || index >= listLength(heap, cell)) return;
    return journal.touch(new ContentPlace(heap, container, index));
  }
  if (!isMap(heap, container)) {
    throw invalid(`a write to ${aType(vm, container)} cannot depend on a wire; use a list`);
  }
  if (tagOf(heap, key) !== Tag.String) return;
  const content = findValue(heap, cell, key);
  if (content === 0) {
    throw invalid(
      `a map cannot gain the key ${displayBriefly(vm, key)} under a condition on a wire, because ` +
        "its keys would depend on the inputs; give it the key before the `if`",
    );
  }
  journal.touch(new ContentPlace(heap, container, positionOf(heap, container, content)));
}

/** Call this before anything changes the size of a container. */
export function requireResizable(run: Evaluation, container: Slot, operation: string): void {
  if (!isMutable(run.vm.heap, container)) return;
  run.ledger.requireWritable(container);
  if (isOwn(run, container)) return;
  const { module, prototype } = run.frame.routine;
  throw invalid(
    `\`${module.isBuiltin ? prototype.name : operation}\` cannot depend on a wire, because the ` +
      "length of a list or map is settled before the inputs are known; keep every item, and " +
      "choose its value, as in `xs.push(if keep { x } else { 0 })`",
  );
}
