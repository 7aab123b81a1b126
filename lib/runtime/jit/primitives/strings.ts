/**
 * Making strings, as in `memory/strings.ts`. Only Latin-1 text is handled here.
 *
 * A span is an address in its low half and a length in its high half, or `CANNOT`. Text is read and
 * written in whole words, and what lies past its end is masked off.
 */

import type { DeclareLocal, I32, I64, Local, Statement } from "../../../support/wasm/code.ts";
import {
  branchIf,
  loop,
  returns,
  select,
  tailCall,
  when,
  whileLoop,
} from "../../../support/wasm/control.ts";
import { i32, type I32Like, i64 } from "../../../support/wasm/numbers.ts";
import { TEXT_SCRATCH } from "../../memory/layout.ts";
import {
  GROWING_LENGTH,
  MAX_SHORT_LENGTH,
  MAX_STRING_LENGTH,
  SHORT_LENGTH_SHIFT,
  SHORT_STRING,
  StringField,
} from "../../memory/strings.ts";
import { highOf, Tag } from "../../memory/value.ts";
import {
  handle,
  high,
  isInline,
  isInt,
  lengthOfShort,
  shortString,
  tagBits,
  unboxInt,
} from "../codec.ts";
import { spendOnBytes } from "./allocation.ts";
import {
  answer,
  firstNonZeroByte,
  increase,
  isA,
  type Library,
  NO_VALUE,
  unless,
  words,
} from "./library.ts";

/** Where short strings, or the digits of an Int, are put so that they too have an address. */
export const LEFT_TEXT = TEXT_SCRATCH, RIGHT_TEXT = TEXT_SCRATCH + 24;
export const THIRD_TEXT = TEXT_SCRATCH + 48;
const NEW_TEXT = TEXT_SCRATCH + 56, LONGEST_INT = 24;

export function span(start: I32Like, length: I32Like): I64 {
  return i64.or(i64.extendU(i32.const(start)), i64.shl(i64.extendU(i32.const(length)), 32));
}

export const startOf = i32.wrap;
export const lengthOf = high;

/** Replaces a string with its span, or else runs `otherwise`. */
export function toSpan(
  { call }: Library,
  text: Local<"i64">,
  scratch: number,
  otherwise: Statement,
): Statement {
  return when(i64.eqz(text.tee(call.spanOf(text, i32.const(scratch)))), otherwise);
}

const bitsIn = (byteCount: I32): I64 => i64.extendU(i32.shl(byteCount, 3));

/** Ones in the first `byteCount` bytes, of which there are fewer than eight. */
function maskOf(byteCount: I32): I64 {
  return i64.sub(i64.shl(1, bitsIn(byteCount)), 1);
}

export function shortOf(characters: I64, length: I32): I64 {
  const highWord = i32.or(SHORT_STRING, i32.shl(length, SHORT_LENGTH_SHIFT));
  return i64.or(characters, i64.shl(i64.extendU(highWord), 32));
}

function shortAt(start: I32, length: I32): I64 {
  return shortOf(i64.and(i64.load(start), maskOf(length)), length);
}

export function defineStrings(library: Library): void {
  defineSpans(library);
  defineNewTexts(library);
  defineConcatenate(library);
}

/** Finds the characters of a string, or runs `ifWide`. Those of a short one are put in `scratch`. */
export function readText(
  text: I64,
  scratch: I32Like,
  start: Local<"i32">,
  length: Local<"i32">,
  ifWide: Statement,
): Statement {
  const cell = i32.wrap(text);
  return when(
    isInline(text),
    [i64.store(start.tee(i32.const(scratch)), text), length.set(lengthOfShort(text))],
    [
      when(i32.and(i32.load(cell, StringField.Form), 1), ifWide),
      start.set(i32.load(cell, StringField.Characters)),
      length.set(i32.load(cell, StringField.Length)),
    ],
  );
}

function defineSpans(library: Library): void {
  library.define("spanOf", ({ parameters: [text, scratch], local }) => {
    const [start, length] = words(local, 2);
    return [
      when(i32.ne(tagBits(text), Tag.String), NO_VALUE),
      readText(text, scratch, start, length, NO_VALUE),
      returns(span(start, length)),
    ];
  });

  library.define("copyText", ({ parameters: [to, text], local }) => {
    const [from, left] = words(local, 2), old = i64.load(to);
    return [
      from.set(startOf(text)),
      left.set(lengthOf(text)),
      whileLoop(i32.geU(left, 8), [
        i64.store(to, i64.load(from)),
        [increase(to, 8), increase(from, 8), increase(left, -8)],
      ]),
      i64.store(to, i64.xor(old, i64.and(i64.xor(old, i64.load(from)), maskOf(left)))),
    ];
  });

  library.define(
    "compareBytes",
    ({ parameters: [a, b, count], local }) => compareBytes(local, a, b, count, i32.const(0)),
  );
}

/** Returns the difference of the first of `count` bytes that differ, or else `tie`. */
export function compareBytes(local: DeclareLocal, a: I32, b: I32, count: I32, tie: I32): Statement {
  const changed = local("i64"), at = local("i32");
  const [left, right] = [a, b].map((start) => i32.add(start, at));
  return [
    loop((next) => [
      when(i64.eqz(changed.tee(i64.xor(i64.load(left), i64.load(right)))), [
        branchIf(i32.ltU(at.tee(i32.add(at, 8)), count), next),
        returns(tie),
      ]),
    ]),
    increase(at, firstNonZeroByte(changed)),
    returns(select(i32.ltU(at, count), i32.sub(i32.load8U(left), i32.load8U(right)), tie)),
  ];
}

function defineNewTexts(library: Library): void {
  const { call } = library;

  library.define("startText", ({ parameters: [length, spare] }) => [
    when(i32.leU(length, MAX_SHORT_LENGTH), answer(NEW_TEXT)),
    returns(call.allocateBlock(i32.add(length, spare))),
  ]);

  library.define("finishText", ({ parameters: [characters, length, spare], local }) => {
    const cell = local("i32");
    return [
      when(i32.leU(length, MAX_SHORT_LENGTH), returns(shortAt(characters, length))),
      unless(cell.tee(library.allocateIn(library.heap.strings)), NO_VALUE),
      i32.store(cell, characters, StringField.Characters),
      i32.store(cell, length, StringField.Length),
      i32.store(cell, 0, StringField.Hash),
      i32.store(cell, i32.shl(spare, 1), StringField.Form),
      returns(handle(highOf(Tag.String), cell)),
    ];
  });

  library.define("newText", ({ parameters: [text], local }) => {
    const block = local("i32"), length = lengthOf(text);
    return [
      when(i32.leU(length, MAX_SHORT_LENGTH), returns(shortAt(startOf(text), length))),
      unless(block.tee(call.allocateBlock(length)), NO_VALUE),
      call.copyText(block, text),
      returns(call.finishText(block, length, i32.const(0))),
    ];
  });
}

const SHORT_DIGITS_END = 10 ** MAX_SHORT_LENGTH;

/**
 * Replaces an Int below that end with its digits, as a short string. It splits the number into halves,
 * quarters and digits, side by side in one word, and divides each by multiplying.
 */
function toShortDigits(value: Local<"i64">, part: Local<"i64">): Statement {
  const split = (quotients: I64, divisor: number, width: number): Statement => [
    part.set(quotients),
    value.set(i64.or(part, i64.shl(i64.sub(value, i64.mul(part, divisor)), width))),
  ];
  const zeroBits = i64.and(i64.ctz(i64.or(value, 1n << 56n)), -8);
  const length = i32.sub(8, i32.shrU(i32.wrap(part), 3));
  return [
    split(i64.shrU(i64.mul(value, 109_951_163), 40), 10_000, 32),
    split(i64.and(i64.shrU(i64.mul(value, 10_486), 20), 0x7f_0000_007fn), 100, 16),
    split(i64.and(i64.shrU(i64.mul(value, 103), 10), 0x000f_000f_000f_000fn), 10, 8),
    part.set(zeroBits),
    value.set(shortOf(i64.shrU(i64.or(value, 0x3030_3030_3030_3030n), part), length)),
  ];
}

/** Puts the span of the digits of any Int in `into`. */
function toDigits(value: I64, into: Local<"i64">, at: Local<"i32">, scratch: number): Statement {
  const int = unboxInt(value), end = scratch + LONGEST_INT;
  const prepend = (character: I32Like): Statement => i32.store8(at.tee(i32.sub(at, 1)), character);
  return [
    at.set(i32.const(end)),
    into.set(select(i64.ltS(int, 0), i64.sub(0, int), int)),
    loop((next) => [
      prepend(i32.add(i32.wrap(i64.remU(into, 10)), "0".charCodeAt(0))),
      branchIf(i64.ne(into.tee(i64.divU(into, 10)), 0), next),
    ]),
    when(i64.ltS(int, 0), prepend("-".charCodeAt(0))),
    into.set(span(at, i32.sub(end, at))),
  ];
}

function defineConcatenate(library: Library): void {
  const { call } = library;

  library.define("concatenate", ({ parameters: [a, b], local }) => {
    const length = local("i32"), part = local("i64");
    const isShort = (text: I64): I32 => i32.eq(i32.shrU(high(text), 27), SHORT_STRING >>> 27);
    const charactersOf = (text: I64): I64 => i64.and(text, (1n << 56n) - 1n);
    const joined = i64.or(charactersOf(a), i64.shl(charactersOf(b), bitsIn(lengthOfShort(a))));
    return [
      when(isInt(i64.or(a, b)), NO_VALUE),
      [a, b].map((value) => when(i64.ltU(value, SHORT_DIGITS_END), toShortDigits(value, part))),
      when(i32.and(isShort(a), isShort(b)), [
        length.set(i32.add(lengthOfShort(a), lengthOfShort(b))),
        when(i32.leU(length, MAX_SHORT_LENGTH), returns(shortOf(joined, length))),
      ]),
      tailCall(call.concatenateSpans(a, b)),
    ];
  });

  library.define("textOf", ({ parameters: [value], local }) => [
    when(i64.ltU(value, SHORT_DIGITS_END), [toShortDigits(value, local("i64")), returns(value)]),
    tailCall(call.concatenateSpans(shortString(""), value)),
  ]);

  library.define("concatenateSpans", ({ parameters: [a, b], local }) => {
    const left = local("i64"), right = local("i64"), [length, spare, block] = words(local, 3);
    const readSpan = (value: I64, into: Local<"i64">, scratch: number): Statement =>
      when(
        isInt(value),
        toDigits(value, into, block, scratch),
        [into.set(value), toSpan(library, into, scratch, NO_VALUE)],
      );
    const isGrowing = i32.and(
      i32.geU(lengthOf(left), GROWING_LENGTH),
      i32.gtU(lengthOf(left), i32.shl(lengthOf(right), 1)),
    );
    const appendInPlace = [
      when(i32.gtU(length, MAX_STRING_LENGTH), NO_VALUE),
      spendOnBytes(library, lengthOf(right), NO_VALUE),
      b.set(call.finishText(startOf(left), length, i32.sub(spare, lengthOf(right)))),
      when(i64.eqz(b), NO_VALUE),
      i32.store(i32.wrap(a), 0, StringField.Form),
      call.copyText(i32.add(startOf(left), lengthOf(left)), right),
      returns(b),
    ];
    return [
      readSpan(a, left, LEFT_TEXT),
      readSpan(b, right, RIGHT_TEXT),
      when(i32.and(i32.eqz(lengthOf(left)), isA(b, Tag.String)), returns(b)),
      length.set(i32.add(lengthOf(left), lengthOf(right))),
      when(isA(a, Tag.String), spare.set(i32.shrU(i32.load(i32.wrap(a), StringField.Form), 1))),
      when(i32.and(i32.ne(spare, 0), i32.geU(spare, lengthOf(right))), appendInPlace),
      spare.set(select(isGrowing, i32.shrU(length, 1), i32.const(0))),
      unless(block.tee(call.startText(length, spare)), NO_VALUE),
      call.copyText(block, left),
      call.copyText(i32.add(block, lengthOf(left)), right),
      returns(call.finishText(block, length, spare)),
    ];
  });
}
