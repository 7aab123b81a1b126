/** The value codec of `memory/value.ts`, as WebAssembly. */

import { RunField } from "../memory/arena.ts";
import { EXPONENT_OFFSET } from "../memory/floats.ts";
import { GRANULE_SHIFT, PAGE_BYTES, SLOT_BYTES } from "../memory/layout.ts";
import { IteratorField, ListField } from "../memory/lists.ts";
import {
  MAX_SHORT_LENGTH,
  SHORT_LENGTH_SHIFT,
  SHORT_STRING,
  StringField,
} from "../memory/strings.ts";
import { highOf, INLINE_BIT, Tag } from "../memory/value.ts";
import type { F64, I32, I64, Local, Statement } from "../../support/wasm/code.ts";
import { after, choose, rarely, select } from "../../support/wasm/control.ts";
import { f64, i32, type I32Like, i64 } from "../../support/wasm/numbers.ts";

const PAYLOAD_MASK = (1n << 60n) - 1n;
const FLOAT_TAG_BITS = BigInt(Tag.Float) << 60n;
const FLOAT_OFFSET = BigInt(EXPONENT_OFFSET) << 32n;

export function bitsOf(high: number, low = 0): bigint {
  return BigInt(high >>> 0) << 32n | BigInt(low >>> 0);
}

export function high(value: I64): I32 {
  return i32.wrap(i64.shrU(value, 32));
}

/** The top four bits of a value. All the foreign kinds share tag 14. */
export function tagBits(value: I64): I32 {
  return i32.wrap(i64.shrU(value, 60));
}

export function handle(highWord: number, cell: I32): I64 {
  return i64.or(bitsOf(highWord), i64.extendU(cell));
}

export function isInt(value: I64): I32 {
  return i64.eqz(i64.shrU(value, 60));
}

export function unboxInt(value: I64): I64 {
  return i64.shrS(i64.shl(value, 4), 4);
}

export function boxInt(int: I64): I64 {
  return i64.and(int, PAYLOAD_MASK);
}

export function overflows(int: I64): I32 {
  return i64.ne(unboxInt(int), int);
}

export function boxBool(condition: I32): I64 {
  return i64.shl(i64.extendU(i32.add(condition, Tag.False)), 60);
}

export function isFalsy(value: I64): I32 {
  return i32.ltU(i32.sub(tagBits(value), Tag.Nil), 2);
}

export function isInline(value: I64): I32 {
  return i32.and(high(value), INLINE_BIT);
}

/** Whether a value's tag is that of a handle. The few inline values with such a tag pass too. */
export function mayBeHandle(value: I64): I32 {
  return i32.ltU(i32.sub(tagBits(value), Tag.String), Tag.Float - Tag.String);
}

/** `nil`, a Bool, and what is inline but no number, equal nothing with other bits. */
export function equalsOnlyItself(value: I64): I32 {
  const isSingleton = i32.ltU(i32.sub(tagBits(value), Tag.Nil), 3);
  return i32.or(isSingleton, i32.and(mayBeHandle(value), i32.ne(isInline(value), 0)));
}

/** Whether the arena whose run is at this address has used up its run of free cells. */
export function isAtLimit(run: I32Like): I32 {
  return i32.eq(i32.load(run, RunField.Cursor), i32.load(run, RunField.Limit));
}

export function markOf(cell: I32): I32 {
  const offset = i32.shrU(i32.and(cell, PAGE_BYTES - 1), GRANULE_SHIFT);
  return i32.add(i32.and(cell, -PAGE_BYTES), offset);
}

export function isOld(cell: I32): I32 {
  return i32.load8U(markOf(cell));
}

export function isInlineFloat(value: I64): I32 {
  return i64.geU(value, FLOAT_TAG_BITS);
}

const LAST_ZERO = i64.const(FLOAT_TAG_BITS + 1n);
const ZERO_SHIFT = i64.const(-FLOAT_TAG_BITS), SHIFT = i64.const(FLOAT_OFFSET - FLOAT_TAG_BITS);
const FIRST_USUAL = i64.const(FLOAT_OFFSET + 2n), USUAL_COUNT = i64.const((1n << 60n) - 2n);

export function unboxInlineFloat(value: I64): F64 {
  const shift = select(i64.leU(value, LAST_ZERO), ZERO_SHIFT, SHIFT);
  return f64.fromBits(i64.rotr(i64.add(value, shift), 1));
}

/**
 * Encodes a float as a value. `rotated` is a spare local, and `box` allocates a cell if one is
 * needed.
 */
export function packFloat(float: F64, rotated: Local<"i64">, box: (float: F64) => I32): I64 {
  return after(rotated.set(i64.rotl(i64.bitsOf(float), 1)), packRotated(rotated, box));
}

/** The part of `packFloat` that is the same for every float. */
export function packRotated(rotated: Local<"i64">, box: (float: F64) => I32): I64 {
  const isUnusual = i64.geU(i64.sub(rotated, FIRST_USUAL), USUAL_COUNT);
  const boxed = handle(highOf(Tag.BoxedFloat), box(f64.fromBits(i64.rotr(rotated, 1))));
  return after(
    rarely(
      isUnusual,
      rotated.set(choose(i64.leU(rotated, 1), i64.or(rotated, FLOAT_TAG_BITS), boxed)),
      rotated.set(i64.sub(rotated, SHIFT)),
    ),
    rotated,
  );
}

export function slotAt(first: I32, index: I32): I32 {
  return i32.add(first, i32.shl(index, Math.log2(SLOT_BYTES)));
}

export function nil(): I64 {
  return i64.const(bitsOf(highOf(Tag.Nil)));
}

/** The value of a Latin-1 text of up to seven characters. */
export function shortString(text: string): I64 {
  let bits = bitsOf(SHORT_STRING | text.length << SHORT_LENGTH_SHIFT);
  for (let at = 0; at < text.length; at++) bits |= BigInt(text.charCodeAt(at)) << BigInt(8 * at);
  return i64.const(bits);
}

export function lengthOfShort(text: I64): I32 {
  return i32.and(i32.shrU(high(text), SHORT_LENGTH_SHIFT), MAX_SHORT_LENGTH);
}

export function lengthOfString(text: I64): I32 {
  return choose(isInline(text), lengthOfShort(text), i32.load(i32.wrap(text), StringField.Length));
}

export function missing(): I64 {
  return i64.const(bitsOf(highOf(Tag.Nil), 1));
}

export function isOneCharacter(value: I64): I32 {
  return i32.eq(high(value), SHORT_STRING | 1 << SHORT_LENGTH_SHIFT);
}

/** Initialises a new cell as a list with no spare capacity. */
export function fillList(list: I32, items: I32Like, count: I32Like): Statement {
  return [
    i32.store(list, items, ListField.Items),
    i32.store(list, count, ListField.Length),
    i32.store(list, count, ListField.Capacity),
    i32.store(list, 0, ListField.Backing),
  ];
}

/** Initialises a new cell as an iterator over a list, which must then copy before it is written. */
export function fillIterator(iterator: I32, list: I32): Statement {
  const items = i32.load(list, ListField.Items);
  return [
    i32.store(iterator, items, IteratorField.Items),
    i32.store(iterator, items, IteratorField.Next),
    i32.store(iterator, slotAt(items, i32.load(list, ListField.Length)), IteratorField.End),
    i32.store(iterator, i32.load(list, ListField.Backing), IteratorField.Backing),
    i32.store(list, 0, ListField.Capacity),
  ];
}
