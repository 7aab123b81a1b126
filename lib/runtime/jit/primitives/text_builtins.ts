/** The built-ins on strings, as in `builtins/strings.ts` and `builtins/search.ts`. */

import type { DeclareLocal, I32, I64, Local, Statement } from "../../../support/wasm/code.ts";
import { after, choose, returns, select, when, whileLoop } from "../../../support/wasm/control.ts";
import { i32, i64 } from "../../../support/wasm/numbers.ts";
import { ListField } from "../../memory/lists.ts";
import { FREE_BYTES } from "../../memory/meter.ts";
import { highOf, Tag } from "../../memory/value.ts";
import { handle, high, slotAt } from "../codec.ts";
import { UNSURE } from "../protocol.ts";
import { spendOnBytes } from "./allocation.ts";
import {
  answer,
  firstNonZeroByte,
  increase,
  isA,
  type Library,
  NO_ANSWER,
  NO_VALUE,
  repeat,
  unless,
  words,
} from "./library.ts";
import { countOf, itemOf } from "./lists.ts";
import {
  LEFT_TEXT,
  lengthOf,
  RIGHT_TEXT,
  shortOf,
  span,
  startOf,
  THIRD_TEXT,
  toSpan,
} from "./strings.ts";

/** The search here compares at each position, so a longer part is left to the linear one. */
const LONGEST_PART = 32;

const EVERY_BYTE = 0x0101_0101_0101_0101n;

const LINE_FEED = 0x0a, CARRIAGE_RETURN = 0x0d;

const byteOf = (text: I64, index: I32): I32 => i32.load8U(i32.add(startOf(text), index));
const partOf = (text: I64, from: I32, to: I32): I64 =>
  span(i32.add(startOf(text), from), i32.sub(to, from));

export function defineTextBuiltins(library: Library): void {
  defineIndexOf(library);
  defineAffixTests(library);
  defineSplitting(library);
  defineJoin(library);
  defineConversions(library);
}

/** Replaces both strings with their spans, unless the search is not one for here. */
function startSearch(
  library: Library,
  text: Local<"i64">,
  part: Local<"i64">,
  otherwise: Statement,
): Statement {
  return [
    toSpan(library, text, LEFT_TEXT, otherwise),
    toSpan(library, part, RIGHT_TEXT, otherwise),
    when(i32.geU(i32.sub(lengthOf(part), 1), LONGEST_PART), otherwise),
  ];
}

/** Runs `found` with `at` on each match that does not overlap the one before it. */
function forEachMatch(
  { call }: Library,
  local: DeclareLocal,
  text: I64,
  part: I64,
  at: Local<"i32">,
  found: Statement,
): Statement {
  const word = local("i64");
  const restDiffers = choose(
    i32.eq(lengthOf(part), 1),
    i32.const(0),
    call.compareBytes(i32.add(startOf(text), at), startOf(part), lengthOf(part)),
  );
  const isInRange = i32.leS(at, i32.sub(lengthOf(text), lengthOf(part)));
  // A byte of the word that equals the first of `part` becomes 0, and then gets its top bit set.
  const differences = i64.xor(
    i64.load(i32.add(startOf(text), at)),
    i64.mul(i64.load8U(startOf(part)), EVERY_BYTE),
  );
  const zeros = i64.and(i64.sub(word.tee(differences), EVERY_BYTE), i64.xor(word, -1));
  return [
    at.set(i32.const(0)),
    whileLoop(isInRange, [
      increase(at, firstNonZeroByte(word.tee(i64.and(zeros, 0x80n * EVERY_BYTE)))),
      when(i32.and(i64.ne(word, 0), isInRange), [
        unless(restDiffers, [found, increase(at, i32.sub(lengthOf(part), 1))]),
        increase(at),
      ]),
    ]),
  ];
}

/** Charges as `findAll` does, for a search that has read `count` characters. */
function spendOnSearch(
  library: Library,
  text: I64,
  part: I64,
  count: I32,
  otherwise: Statement,
): Statement {
  const bytes = select(i32.eq(lengthOf(part), 1), count, i32.mul(count, 4));
  return when(i32.leU(lengthOf(part), lengthOf(text)), spendOnBytes(library, bytes, otherwise));
}

function defineIndexOf(library: Library): void {
  const { call } = library;
  library.define("indexOf", ({ parameters: [whole, part], local }) => {
    const [at, isEqual] = words(local, 2), list = i32.wrap(whole);
    const length = countOf(list);
    const inList = [
      repeat(at, length, [
        isEqual.set(call.equal(itemOf(list, at), part)),
        when(i32.eq(isEqual, UNSURE), NO_ANSWER),
        when(isEqual, [unless(call.spend(i32.add(at, 1)), NO_ANSWER), returns(at)]),
      ]),
      unless(call.spend(length), NO_ANSWER),
      answer(-1),
    ];
    return [
      when(isA(whole, Tag.List), inList),
      startSearch(library, whole, part, NO_ANSWER),
      forEachMatch(library, local, whole, part, at, [
        spendOnSearch(library, whole, part, i32.add(at, lengthOf(part)), NO_ANSWER),
        returns(at),
      ]),
      spendOnSearch(library, whole, part, lengthOf(whole), NO_ANSWER),
      answer(-1),
    ];
  });
}

function defineAffixTests(library: Library): void {
  for (const name of ["startsWith", "endsWith"] as const) {
    library.define(name, ({ parameters: [text, part] }) => {
      const skipped = name === "endsWith" ? i32.sub(lengthOf(text), lengthOf(part)) : 0;
      const start = i32.add(startOf(text), skipped);
      return [
        toSpan(library, text, LEFT_TEXT, NO_ANSWER),
        toSpan(library, part, RIGHT_TEXT, NO_ANSWER),
        when(i32.gtU(lengthOf(part), lengthOf(text)), answer(0)),
        when(i32.gtU(lengthOf(part), FREE_BYTES), NO_ANSWER),
        returns(i32.eqz(library.call.compareBytes(start, startOf(part), lengthOf(part)))),
      ];
    });
  }
}

function defineSplitting(library: Library): void {
  const { call } = library;

  library.define("split", ({ parameters: [text, separator], local }) => {
    const [at, from, count, list] = words(local, 4), piece = local("i64");
    const slot = slotAt(i32.load(list, ListField.Items), count);
    const addPiece = (to: I32): Statement => [
      when(i64.eqz(piece.tee(call.newText(partOf(text, from, to)))), NO_VALUE),
      i64.store(slot, piece),
    ];
    return [
      piece.set(text),
      startSearch(library, text, separator, NO_VALUE),
      forEachMatch(library, local, text, separator, at, increase(count)),
      spendOnSearch(library, text, separator, lengthOf(text), NO_VALUE),
      unless(list.tee(call.newList(i32.add(count, 1))), NO_VALUE),
      count.set(i32.const(0)),
      forEachMatch(library, local, text, separator, at, [
        addPiece(at),
        increase(count),
        from.set(i32.add(at, lengthOf(separator))),
      ]),
      // A lone piece is the text itself, which `piece` starts as.
      when(count, addPiece(lengthOf(text)), i64.store(slot, piece)),
      returns(handle(highOf(Tag.List), list)),
    ];
  });

  // The interpreter splits and joins. Within these bounds it charges only for the search and the join.
  library.define("replace", ({ parameters: [text, old, replacement], local }) => {
    const [at, from, count, length, block, end] = words(local, 6);
    const append = (piece: I64): Statement => [
      call.copyText(end, piece),
      increase(end, lengthOf(piece)),
    ];
    const growth = i32.mul(count, i32.sub(lengthOf(replacement), lengthOf(old)));
    return [
      startSearch(library, text, old, NO_VALUE),
      toSpan(library, replacement, THIRD_TEXT, NO_VALUE),
      when(i32.gtU(i32.or(lengthOf(text), lengthOf(replacement)), FREE_BYTES), NO_VALUE),
      forEachMatch(library, local, text, old, at, increase(count)),
      when(i32.geU(count, FREE_BYTES / 8), NO_VALUE),
      spendOnSearch(library, text, old, lengthOf(text), NO_VALUE),
      unless(call.spend(i32.add(count, 1)), NO_VALUE),
      length.set(i32.add(lengthOf(text), growth)),
      unless(end.tee(block.tee(call.startText(length, i32.const(0)))), NO_VALUE),
      forEachMatch(library, local, text, old, at, [
        append(partOf(text, from, at)),
        append(replacement),
        from.set(i32.add(at, lengthOf(old))),
      ]),
      append(partOf(text, from, lengthOf(text))),
      returns(call.finishText(block, length, i32.const(0))),
    ];
  });

  library.define("lines", ({ parameters: [whole], local }) => {
    const [start, end, list, byte] = words(local, 4), text = local("i64"), line = local("i64");
    const length = countOf(list);
    const isByte = (at: I32, test: I32): I32 =>
      choose(i32.ltU(at, lengthOf(text)), after(byte.set(byteOf(text, at)), test), i32.const(0));
    const isFeed = i32.eq(byte, LINE_FEED), isReturn = i32.eq(byte, CARRIAGE_RETURN);
    return [
      text.set(whole),
      toSpan(library, text, THIRD_TEXT, NO_VALUE),
      spendOnBytes(library, i32.mul(lengthOf(text), 4), NO_VALUE),
      unless(list.tee(call.newList(i32.const(0))), NO_VALUE),
      whileLoop(i32.ltU(start, lengthOf(text)), [
        whileLoop(isByte(end, i32.eqz(i32.or(isFeed, isReturn))), increase(end)),
        unless(call.spend(i32.const(1)), NO_VALUE),
        when(
          i32.eq(length, i32.load(list, ListField.Capacity)),
          unless(call.growList(list), NO_VALUE),
        ),
        when(i64.eqz(line.tee(call.slice(whole, i64.extendU(start), i64.extendU(end)))), NO_VALUE),
        i64.store(slotAt(i32.load(list, ListField.Items), length), line),
        i32.store(list, i32.add(length, 1), ListField.Length),
        when(isReturn, when(isByte(i32.add(end, 1), isFeed), increase(end))),
        start.set(end.tee(i32.add(end, 1))),
      ]),
      returns(handle(highOf(Tag.List), list)),
    ];
  });

  library.define("characters", ({ parameters: [text], local }) => {
    const [at, list] = words(local, 2);
    const character = shortOf(i64.extendU(byteOf(text, at)), i32.const(1));
    return [
      toSpan(library, text, LEFT_TEXT, NO_VALUE),
      unless(list.tee(call.newList(lengthOf(text))), NO_VALUE),
      repeat(at, lengthOf(text), i64.store(slotAt(i32.load(list, ListField.Items), at), character)),
      returns(handle(highOf(Tag.List), list)),
    ];
  });
}

function defineJoin(library: Library): void {
  const { call } = library;
  library.define("join", ({ parameters: [items, separator], local }) => {
    const [at, length, block, end] = words(local, 4), piece = local("i64"), total = local("i64");
    const count = countOf(i32.wrap(items));
    const forEachPiece = (action: (piece: I64) => Statement): Statement =>
      repeat(at, count, [
        when(at, action(separator)),
        piece.set(itemOf(i32.wrap(items), at)),
        toSpan(library, piece, LEFT_TEXT, NO_VALUE),
        action(piece),
      ]);
    return [
      unless(isA(items, Tag.List), NO_VALUE),
      toSpan(library, separator, RIGHT_TEXT, NO_VALUE),
      unless(call.spend(count), NO_VALUE),
      forEachPiece((text) => total.set(i64.add(total, i64.extendU(lengthOf(text))))),
      when(high(total), NO_VALUE),
      length.set(i32.wrap(total)),
      unless(end.tee(block.tee(call.startText(length, i32.const(0)))), NO_VALUE),
      forEachPiece((text) => [call.copyText(end, text), increase(end, lengthOf(text))]),
      returns(call.finishText(block, length, i32.const(0))),
    ];
  });
}

function defineConversions(library: Library): void {
  const { call } = library;

  library.define("trim", ({ parameters: [text], local }) => {
    const [from, to, byte] = words(local, 3), whole = local("i64");
    const isSpace = (at: I32): I32 =>
      choose(
        i32.ltU(from, to),
        i32.or(i32.eq(byte.tee(byteOf(whole, at)), 0x20), i32.ltU(i32.sub(byte, 0x09), 5)),
        i32.const(0),
      );
    // Latin-1 has white space of its own above ASCII.
    const unlessAscii = when(i32.gtU(byte, 0x7f), NO_VALUE);
    return [
      whole.set(text),
      toSpan(library, whole, LEFT_TEXT, NO_VALUE),
      to.set(lengthOf(whole)),
      [whileLoop(isSpace(from), increase(from)), unlessAscii],
      [whileLoop(isSpace(i32.sub(to, 1)), increase(to, -1)), unlessAscii],
      spendOnBytes(library, i32.mul(i32.sub(lengthOf(whole), i32.sub(to, from)), 4), NO_VALUE),
      returns(call.slice(text, i64.extendU(from), i64.extendU(to))),
    ];
  });

  library.define("swapCase", ({ parameters: [text, first], local }) => {
    const [at, byte, block] = words(local, 3), length = lengthOf(text);
    const isLetter = i32.ltU(i32.sub(byte, first), 26);
    return [
      toSpan(library, text, LEFT_TEXT, NO_VALUE),
      spendOnBytes(library, length, NO_VALUE),
      unless(block.tee(call.startText(length, i32.const(0))), NO_VALUE),
      repeat(at, length, [
        when(i32.gtU(byte.tee(byteOf(text, at)), 0x7f), NO_VALUE),
        i32.store8(i32.add(block, at), i32.xor(byte, i32.shl(isLetter, 5))),
      ]),
      returns(call.finishText(block, length, i32.const(0))),
    ];
  });

  library.define("parseDigits", ({ parameters: [text], local }) => {
    const [at, digit] = words(local, 2), value = local("i64"), fails = returns(i64.const(-1));
    return [
      toSpan(library, text, LEFT_TEXT, fails),
      when(i32.geU(i32.sub(lengthOf(text), 1), 15), fails),
      repeat(at, lengthOf(text), [
        when(i32.gtU(digit.tee(i32.sub(byteOf(text, at), "0".charCodeAt(0))), 9), fails),
        value.set(i64.add(i64.mul(value, 10), i64.extendU(digit))),
      ]),
      returns(value),
    ];
  });
}
