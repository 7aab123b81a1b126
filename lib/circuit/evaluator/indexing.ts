/** Reading and writing the contents of lists and maps. */

import { Fault } from "../../runtime/memory/fault.ts";
import type { Heap } from "../../runtime/memory/heap.ts";
import { fitsInt, readInt, setExactInt } from "../../runtime/memory/ints.ts";
import { KEY_TAGS } from "../../runtime/memory/key_tables.ts";
import { RESULT, type Slot, SLOT_BYTES } from "../../runtime/memory/layout.ts";
import { listLength } from "../../runtime/memory/lists.ts";
import { findValue } from "../../runtime/memory/maps.ts";
import { cellOf, copyValue, hasTagIn, Tag, tagOf, tagSet } from "../../runtime/memory/value.ts";
import { getIndex, setIndex } from "../../runtime/vm/collections.ts";
import { displayBriefly } from "../../runtime/vm/display.ts";
import { aType } from "../../runtime/vm/type_names.ts";
import type { Signal } from "../../proving/gadgets/mod.ts";
import { contentsOf, isList, isMap, isMutable, positionOf } from "./containers.ts";
import type { Evaluation } from "./evaluation.ts";
import { lineageOfChoice, setLineage } from "./lint/lineage.ts";
import { checkScaledQuotient } from "./lint/quotients.ts";
import { checkMapKey } from "./map_keys.ts";
import { Selection } from "./selection.ts";
import { enforceOnWrite } from "./types.ts";
import { invalid, isBoolAt, setSignal, signalAt, wireAt } from "./values.ts";
import { pickItem, storeAt } from "./wire_index.ts";

const SEQUENCE_TAGS = tagSet(Tag.List, Tag.String, Tag.Bytes);

/** The key as the VM takes it, with any known number as an Int, or else its signal. */
function resolveKey(run: Evaluation, container: Slot, key: Slot): Slot | Signal {
  const { vm } = run, { heap } = vm;
  if (isMap(heap, container)) checkMapKey(run, container, key);
  if (tagOf(heap, key) === Tag.Int) return key;
  const isSequence = hasTagIn(heap, container, SEQUENCE_TAGS);
  const known = isSequence ? run.tryToKnow(key, "an index") : undefined;
  if (known !== undefined) {
    if (!fitsInt(known)) {
      throw new Fault("OutOfBounds", `index ${known} is outside ${aType(vm, container)}`);
    }
    const slot = heap.allocateBlock(SLOT_BYTES);
    setExactInt(heap, slot, known);
    return slot;
  }
  const wire = wireAt(vm, key);
  checkScaledQuotient(run, key, "used as an index");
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
    return isSlice ? run.ownership.recordBirth(out) : undefined;
  }
  const [items, bits] = candidates(run, container, index);
  const signals = items.map((item) => signalAt(vm, item));
  if (signals.every((signal) => signal !== undefined)) {
    const areBools = items.every((item) => isBoolAt(vm, item));
    setSignal(vm, RESULT, run.builder.pick(signals, index), areBools);
    setLineage(run, RESULT, lineageOfChoice(run, items));
    return copyValue(vm.heap, out, RESULT);
  }
  copyValue(vm.heap, out, pickItem(run, items, bits));
}

export function writeContent(run: Evaluation, container: Slot, key: Slot, value: Slot): void {
  const { vm } = run, { heap } = vm, index = resolveKey(run, container, key);
  if (isMutable(heap, container)) run.ownership.requireWritable(container);
  if (typeof index !== "number") {
    const [items, bits] = candidates(run, container, index),
      chosen = heap.allocateBlock(SLOT_BYTES);
    enforceOnWrite(run, container, 0, value);
    return items.forEach((item, position) => {
      new Selection(run, bits[position]).select(chosen, value, item);
      storeAt(run, container, position, chosen);
    });
  }
  const position = positionOfKey(heap, container, index);
  if (position !== undefined) return storeAt(run, container, position, value);
  requireNewKeyAllowed(run, container, index);
  setIndex(vm, container, index, value);
  if (isMap(heap, container)) {
    enforceOnWrite(run, container, positionOfKey(heap, container, index)!, value);
  }
}

/** The position of the content that a list or a map already has under this key. */
function positionOfKey(heap: Heap, container: Slot, key: Slot): number | undefined {
  const cell = cellOf(heap, container), tag = tagOf(heap, key);
  if (isList(heap, container)) {
    const index = tag === Tag.Int ? readInt(heap, key) : -1;
    return index >= 0 && index < listLength(heap, cell) ? index : undefined;
  }
  const content = isMap(heap, container) && hasTagIn(heap, key, KEY_TAGS)
    ? findValue(heap, cell, key)
    : 0;
  return content === 0 ? undefined : positionOf(heap, container, content);
}

/** Whether no other path can see the container, so that writes to it need no record. */
export function isOwn({ vm, ownership, journal }: Evaluation, container: Slot): boolean {
  return ownership.isBornSince(cellOf(vm.heap, container), journal.start);
}

/** A key that the container cannot take is left for the VM to report. */
function requireNewKeyAllowed(run: Evaluation, container: Slot, key: Slot): void {
  const { vm } = run, { heap } = vm;
  if (!isMutable(heap, container) || isList(heap, container)) return;
  if (isOwn(run, container) && !run.views.involves(cellOf(heap, container))) return;
  if (!isMap(heap, container)) {
    throw invalid(`a write to ${aType(vm, container)} cannot depend on a wire; use a list`);
  }
  if (!hasTagIn(heap, key, KEY_TAGS)) return;
  throw invalid(
    `a map cannot gain the key ${
      displayBriefly(vm, key)
    } under a condition on a wire, or once it ` +
      "has been read at one, because its keys would depend on the inputs; give it the key earlier",
  );
}

/** Call this before anything changes the size or the order of a container. */
export function requireRearrangeable(run: Evaluation, container: Slot, operation: string): void {
  if (!isMutable(run.vm.heap, container)) return;
  run.ownership.requireWritable(container);
  if (isOwn(run, container) && !run.views.involves(cellOf(run.vm.heap, container))) return;
  const { module, prototype } = run.frame.routine;
  throw invalid(
    `\`${module.isBuiltin ? prototype.name : operation}\` cannot depend on a wire, because the ` +
      "length and order of a list or map are settled before the inputs are known; keep every item, and " +
      "choose its value, as in `xs.push(if keep { x } else { 0 })` or `if c { xs[i] = x }`",
  );
}
