/** Compiles the instructions for records, and the look-ups in maps. */

import { ForeignField } from "../memory/foreign_objects.ts";
import { findKey, hashOfKey, TableField } from "../memory/key_tables.ts";
import { SLOT_BYTES } from "../memory/layout.ts";
import { MapField } from "../memory/maps.ts";
import { canBeInShape } from "../memory/shapes.ts";
import { readString } from "../memory/strings.ts";
import { highOf, Tag, type TagSet, tagSet } from "../memory/value.ts";
import { recordShape } from "../vm/collections.ts";
import type { I32, I64, Label, Statement } from "../../support/wasm/code.ts";
import { branch, branchIf, choose, rarelyBranchIf, when } from "../../support/wasm/control.ts";
import { i32, i64 } from "../../support/wasm/numbers.ts";
import { allocate, arenaForValues, fillBlock, storeInto } from "./allocation.ts";
import { handle, nil } from "./codec.ts";
import { ERROR_PROPERTIES } from "./errors.ts";
import { isUnknown, tagsOf, UNKNOWN, withTag } from "./facts.ts";
import { cellIn, expect, unlessTag } from "./guards.ts";
import { Exit, UNSURE } from "./protocol.ts";
import type { Operand } from "./registers.ts";
import type { FastPath, Unit } from "./unit.ts";

export const MAP_TAGS: TagSet = tagSet(Tag.Map);

export function emitBuildRecord(unit: Unit): void {
  const { b, c } = unit.step, { maps } = unit.vm.heap;
  const shape = recordShape(unit.vm, unit.site), storage = arenaForValues(unit, c);
  if (shape === 0 || c > 0 && !storage) return unit.executeSlowly(withTag(Tag.Map));
  const [map, values] = allocate(unit, storage ? [maps, storage] : [maps]);
  unit.emit(
    fillBlock(unit, values, b, c),
    i32.store(map, shape, MapField.Keys),
    i32.store(map, storage ? values : 0, MapField.Values),
    i32.store(map, c, MapField.Capacity),
  );
  unit.give({ ...withTag(Tag.Map), shape }, handle(highOf(Tag.Map), map));
}

/** A look-up within so many instructions of another is often of the same key. */
const NEARBY = 12;

/**
 * Runs `search`, which leaves a slot in `pointers[1]`, unless the entry that was just found has this
 * key, as in `m[k] = m[k] + 1`. The table itself is asked, so a change to the map cannot mislead.
 */
function lookUp(unit: Unit, map: Operand, key: Operand, search: Statement): Statement {
  const { lastEntry, pointers: [, slot] } = unit, distance = unit.pc - unit.lastLookUp;
  const anew = [search, lastEntry.set(slot)];
  unit.lastLookUp = unit.pc;
  if (distance <= 0 || distance > NEARBY) return anew;
  const cell = cellIn(unit, map), table = i32.load(cell, MapField.Keys), boxed = unit.boxed(key);
  const offset = slot.tee(i32.sub(lastEntry, i32.load(cell, MapField.Values)));
  const isLast = choose(
    i32.ltU(offset, i32.mul(i32.load(table, TableField.Used), SLOT_BYTES)),
    // A removed key leaves a `nil`.
    i32.and(i64.eq(i64.load(i32.add(table, slot), TableField.Keys), boxed), i64.ne(boxed, nil())),
    i32.const(0),
  );
  return when(isLast, slot.set(lastEntry), anew);
}

/** Leaves the slot of `map[key]`, or 0 if there is none, in `pointers[1]`. */
export function findEntry(unit: Unit, map: Operand, key: Operand, fails: Label): Statement {
  const search = unit.primitives.findValue(cellIn(unit, map), unit.boxed(key));
  return [
    unlessTag(unit, map, Tag.Map, fails),
    lookUp(unit, map, key, rarelyBranchIf(i32.eq(unit.pointers[1].tee(search), UNSURE), fails)),
  ];
}

/** The value that `findEntry` found. */
export function entryOr(unit: Unit, absent: I64 = nil()): I64 {
  const slot = unit.pointers[1];
  return choose(slot, i64.load(slot), absent);
}

export function putEntry(
  unit: Unit,
  map: Operand,
  key: Operand,
  value: Operand,
  fails: Label,
): Statement {
  const cell = cellIn(unit, map), slot = unit.pointers[1];
  const place = unit.primitives.placeValue(cell, unit.boxed(key));
  return [
    unlessTag(unit, map, Tag.Map, fails),
    lookUp(unit, map, key, unit.metered(rarelyBranchIf(i32.eqz(slot.tee(place)), fails))),
    storeInto(unit, cell, slot, value),
  ];
}

/**
 * `findEntry` for the site's constant key. Records of different shapes often have a key in the same
 * position, so the one where the site last found it is tried before the hash table.
 */
export function findMember(unit: Unit, map: Operand, fails: Label): Statement {
  const { site: { shape, position, constant }, vm: { heap }, pointers: [, slot] } = unit;
  // Hashing a long key costs fuel.
  if (!canBeInShape(heap, constant)) return branch(fails);
  const cell = cellIn(unit, map), key = unit.registers.constant(constant).code as I64;
  const hash = i32.const(hashOfKey(heap, constant));
  const search = rarelyBranchIf(
    i32.eq(slot.tee(unit.primitives.findHashed(cell, key, hash)), UNSURE),
    fails,
  );
  if (shape === 0) return [unlessTag(unit, map, Tag.Map, fails), search];
  const isThere = choose(
    i32.gtU(i32.load(slot.tee(i32.load(cell, MapField.Keys)), TableField.Used), position),
    i64.eq(i64.load(slot, TableField.Keys + position * SLOT_BYTES), key),
    i32.const(0),
  );
  return [
    unlessTag(unit, map, Tag.Map, fails),
    when(isThere, slot.set(valueAt(cell, position)), search),
  ];
}

function valueAt(map: I32, position: number): I32 {
  return i32.add(i32.load(map, MapField.Values), position * SLOT_BYTES);
}

/** A field that has never been read is often one of an Error, in a `catch`. */
function ownerTags(unit: Unit): TagSet {
  return unit.seen(unit.site.runs === 0 ? tagSet(Tag.Map, Tag.Error) : MAP_TAGS);
}

/** The record of a field instruction, which is expected to be a map if it always has been. */
export function recordIn(unit: Unit, register: number): Operand {
  const value = unit.read(register);
  const isExpected = isUnknown(value.fact) && ownerTags(unit) === MAP_TAGS;
  return isExpected ? expect(unit, value, withTag(Tag.Map)) : value;
}

/** The slot of the site's field, if the record's shape is known or has always been the same. */
export function fieldSlot(unit: Unit, map: Operand): I32 | undefined {
  const { site, vm: { heap } } = unit, cell = cellIn(unit, map);
  const isSteady = unit.maySpeculate && !site.isPolymorphic && site.nextShape === 0 &&
    map.fact.high === highOf(Tag.Map);
  const shape = map.fact.shape ?? (isSteady ? site.shape : 0);
  if (shape === 0 || !canBeInShape(heap, site.constant)) return undefined;
  const isLastMet = shape === site.shape && site.nextShape === 0;
  const position = isLastMet ? site.position : findKey(heap, shape, site.constant);
  if (position < 0) return undefined;
  if (map.fact.shape === undefined) {
    unit.leaveIf(i32.ne(i32.load(cell, MapField.Keys), shape), Exit.Miss);
    if (map.register !== undefined) unit.registers.facts[map.register] = { ...map.fact, shape };
  }
  return valueAt(cell, position);
}

export function emitGetField(unit: Unit): void {
  const owner = recordIn(unit, unit.step.b), slot = fieldSlot(unit, owner);
  if (slot) return unit.give(UNKNOWN, i64.load(slot));
  const paths: FastPath[] = [], tags = tagsOf(owner.fact, ownerTags(unit));
  if (tags & MAP_TAGS) {
    paths.push((fails) => [findMember(unit, owner, fails), unit.result.set(entryOr(unit))]);
  }
  if (tags & tagSet(Tag.Error)) paths.push((fails) => errorProperty(unit, owner, fails));
  unit.executeWith(...paths);
}

/** Reads a part of an Error that compiled code has thrown. */
function errorProperty(unit: Unit, error: Operand, fails: Label): Statement {
  const { site: { constant }, vm: { heap }, pointers: [, parts] } = unit;
  const part = canBeInShape(heap, constant)
    ? ERROR_PROPERTIES.get(readString(heap, constant))
    : undefined;
  if (part === undefined) return branch(fails);
  return [
    unlessTag(unit, error, Tag.Error, fails),
    branchIf(i32.eqz(parts.tee(i32.load(cellIn(unit, error), ForeignField.Parts))), fails),
    unit.result.set(i64.load(parts, part * SLOT_BYTES)),
  ];
}

export function emitSetField(unit: Unit): void {
  const { site: { shape, nextShape, constant }, step: { a, b }, pointers: [, slot] } = unit;
  const map = recordIn(unit, a), known = fieldSlot(unit, map), value = unit.read(b);
  const cell = cellIn(unit, map);
  if (known) return unit.emit(storeInto(unit, cell, known, value));
  const extend: FastPath = (fails) => [
    unlessTag(unit, map, Tag.Map, fails),
    branchIf(i32.ne(i32.load(cell, MapField.Keys), shape), fails),
    unit.metered(
      branchIf(i32.eqz(slot.tee(unit.primitives.extendRecord(cell, i32.const(nextShape)))), fails),
    ),
    storeInto(unit, cell, slot, value),
  ];
  const overwrite: FastPath = (fails) => [
    findMember(unit, map, fails),
    branchIf(i32.eqz(slot), fails),
    storeInto(unit, cell, slot, value),
  ];
  const extendsRecord = nextShape !== 0 && canBeInShape(unit.vm.heap, constant);
  unit.executeWith(...extendsRecord ? [extend, overwrite] : [overwrite]);
}
