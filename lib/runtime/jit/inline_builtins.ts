/** Fast paths for the commonest built-ins. Each gives its result in `result`. */

import { Op } from "../../language/bytecode/opcodes.ts";
import { BytesField } from "../memory/bytes.ts";
import { ClosureField } from "../memory/closures.ts";
import { TableField } from "../memory/key_tables.ts";
import { ListField } from "../memory/lists.ts";
import { MapField } from "../memory/maps.ts";
import { MAX_SHORT_LENGTH } from "../memory/strings.ts";
import { highOf, Tag } from "../memory/value.ts";
import { routineOf } from "../vm/link.ts";
import type { Native } from "../vm/machine.ts";
import { TYPE_NAMES } from "../vm/type_names.ts";
import type { I32, I64, Label, Statement } from "../../support/wasm/code.ts";
import { branch, branchIf, rarelyBranchIf, select, when } from "../../support/wasm/control.ts";
import { i32, i64 } from "../../support/wasm/numbers.ts";
import {
  boxBool,
  boxInt,
  isInt,
  isOneCharacter,
  lengthOfString,
  nil,
  overflows,
  shortString,
  slotAt,
  tagBits,
} from "./codec.ts";
import { receive, send } from "./emit_channels.ts";
import { pushInPlace } from "./emit_collections.ts";
import { entryOr, findEntry, putEntry } from "./emit_maps.ts";
import { cellIn, intIn, lacksHigh, unlessInt, unlessTag } from "./guards.ts";
import { Listing, UNSURE, UNWIND } from "./protocol.ts";
import type { Operand } from "./registers.ts";
import type { FastPath, Unit } from "./unit.ts";

type Inline = (unit: Unit, args: readonly Operand[], fails: Label) => Statement;

/** The fast paths, each with its built-in and the number of arguments that it is for. */
const INLINES: readonly (readonly [name: string, count: number, Inline])[] = [
  ["len", 1, length],
  ["typeof", 1, typeOf],
  ["to_string", 1, making(({ textOf }, [value]) => textOf(value))],
  ["assert", 1, assert],
  ["%await", 1, awaitPlain],
  ["channel_send", 2, send],
  ["channel_receive", 1, receive],
  ["%generator", 1, newGenerator],

  ["abs", 1, absolute],
  ["min", 2, extreme(i64.leS)],
  ["max", 2, extreme(i64.geS)],
  ["min", 1, extremeItem(-1)],
  ["max", 1, extremeItem(1)],
  ["compare", 2, asking("compare", signOf)],
  ["parse_int", 1, parseInt],

  ["push", 2, push],
  ["pop", 1, pop],
  ["repeat", 2, making(({ repeatList }, [list, times]) => repeatList(list, times))],
  ["reverse", 1, making(({ reverse }, [sequence]) => reverse(sequence))],
  ["enumerate", 1, making(({ enumerate }, [list]) => enumerate(list))],
  ["%sort", 1, making(({ sortPositions }, [keys]) => sortPositions(keys))],
  ["index_of", 2, asking("indexOf", (position) => boxInt(i64.extendS(position)))],
  ["contains", 2, asking("indexOf", (position) => boxBool(i32.geS(position, 0)))],

  ["get", 3, get],
  ["set", 3, set],
  ["contains_key", 2, containsKey],
  ["remove", 2, remove],
  ["keys", 1, listing(Listing.Keys)],
  ["values", 1, listing(Listing.Values)],
  ["entries", 1, listing(Listing.Pairs)],
  ["%spread_map", 2, spreadMap],

  ["substring", 3, substring],
  ["starts_with", 2, asking("startsWith", boxBool)],
  ["ends_with", 2, asking("endsWith", boxBool)],
  ["split", 2, making(({ split }, [text, separator]) => split(text, separator))],
  ["join", 2, making(({ join }, [items, separator]) => join(items, separator))],
  ["replace", 3, making(({ replace }, [text, old, by]) => replace(text, old, by))],
  ["trim", 1, making(({ trim }, [text]) => trim(text))],
  ["lines", 1, making(({ lines }, [text]) => lines(text))],
  ["code_point", 1, codePoint],
  ["from_code_point", 1, fromCodePoint],
  ["chars", 1, making(({ characters }, [text]) => characters(text))],
  ["to_upper", 1, making(({ swapCase }, [text]) => swapCase(text, i32.const(0x61)))],
  ["to_lower", 1, making(({ swapCase }, [text]) => swapCase(text, i32.const(0x41)))],
];

const BY_CALL = new Map(INLINES.map(([name, count, inline]) => [`${name}/${count}`, inline]));

export function inlinePaths(unit: Unit, native: Native, args: readonly Operand[]): FastPath[] {
  const inline = BY_CALL.get(`${native.name}/${args.length}`);
  return inline && isCore(unit, native) ? [(fails) => inline(unit, args, fails)] : [];
}

/** A member of a module, such as the `split` of `std:regex`, may share a core built-in's name. */
export function isCore({ vm: { builtins } }: Unit, native: Native): boolean {
  const { natives, globals, methods } = builtins;
  return native === natives[globals.get(native.name) ?? methods.get(native.name) ?? -1];
}

/** For a primitive that checks its arguments itself, and gives a new value. */
function making(call: (primitives: Unit["primitives"], args: readonly I64[]) => I64): Inline {
  return (unit, args, fails) =>
    unit.resultOf(call(unit.primitives, args.map((value) => unit.boxed(value))), fails);
}

/** For a primitive that answers a question about two values. */
function asking(
  name: "compare" | "indexOf" | "startsWith" | "endsWith",
  box: (answer: I32) => I64,
): Inline {
  return (unit, [whole, part], fails) => {
    const [, answer] = unit.pointers,
      call = unit.primitives[name](unit.boxed(whole), unit.boxed(part));
    return [
      unit.metered(rarelyBranchIf(i32.eq(answer.tee(call), UNSURE), fails)),
      unit.result.set(box(answer)),
    ];
  };
}

function length(unit: Unit, [value]: readonly Operand[], fails: Label): Statement {
  const cell = cellIn(unit, value), boxed = unit.boxed(value);
  const give = (count: I32): Statement => unit.result.set(i64.extendU(count));
  const ifTag = (tag: Tag, count: I32, otherwise: Statement): Statement =>
    when(lacksHigh(unit, value, highOf(tag)), otherwise, give(count));
  const ofBytes = ifTag(Tag.Bytes, i32.load(cell, BytesField.Length), branch(fails));
  const ofMap = ifTag(Tag.Map, i32.load(i32.load(cell, MapField.Keys), TableField.Count), ofBytes);
  const ofString = when(i32.eq(tagBits(boxed), Tag.String), give(lengthOfString(boxed)), ofMap);
  return ifTag(Tag.List, i32.load(cell, ListField.Length), ofString);
}

function typeOf(unit: Unit, [value]: readonly Operand[], fails: Label): Statement {
  const tag = tagBits(unit.boxed(value));
  return [...TYPE_NAMES].filter(([, name]) => name.length <= MAX_SHORT_LENGTH)
    .reduceRight<Statement>(
      (otherwise, [known, name]) =>
        when(i32.eq(tag, known), unit.result.set(shortString(name)), otherwise),
      branch(fails),
    );
}

function assert(unit: Unit, [condition]: readonly Operand[], fails: Label): Statement {
  return [
    rarelyBranchIf(lacksHigh(unit, condition, highOf(Tag.True)), fails),
    unit.result.set(nil()),
  ];
}

function awaitPlain(unit: Unit, [value]: readonly Operand[], fails: Label): Statement {
  return [
    branchIf(i32.eqz(lacksHigh(unit, value, highOf(Tag.Foreign))), fails),
    unit.result.set(unit.boxed(value)),
  ];
}

/** The compiler makes the body's closure just before the call, which tells the size of its frame. */
function newGenerator(unit: Unit, [value]: readonly Operand[], fails: Label): Statement {
  const before = unit.flow.code[unit.pc - 1], closure = cellIn(unit, value);
  if (before?.op !== Op.Closure) return branch(fails);
  const { id, prototype } = routineOf(unit.vm, unit.routine.module, before.x);
  if (!prototype.isGenerator) return branch(fails);
  const registers = i32.const(Math.max(1, prototype.maxSlots));
  return [
    unlessTag(unit, value, Tag.Closure, fails),
    rarelyBranchIf(i32.ne(i32.load(closure, ClosureField.Function), id), fails),
    unit.resultOf(unit.primitives.newGenerator(closure, registers), fails),
  ];
}

function absolute(unit: Unit, [value]: readonly Operand[], fails: Label): Statement {
  const int = intIn(unit, value), { word } = unit;
  return [
    unlessInt(unit, value, fails),
    rarelyBranchIf(overflows(word.tee(select(i64.ltS(int, 0), i64.sub(0, int), int))), fails),
    unit.result.set(word),
  ];
}

function extreme(keepsFirst: (a: I64, b: I64) => I32): Inline {
  return (unit, args, fails) => {
    const [a, b] = args.map((value) => unit.boxed(value)), [, order] = unit.pointers;
    const [left, right] = args.map((value) => intIn(unit, value)), { result, word } = unit;
    const ofReals = [
      rarelyBranchIf(i32.eq(tagBits(result), Tag.String), fails),
      rarelyBranchIf(i32.eq(order.tee(unit.primitives.order(result, word)), UNSURE), fails),
      order.set(keepsFirst(i64.extendS(order), i64.const(0))),
    ];
    return [
      [result.set(a), word.set(b)],
      when(isInt(i64.or(result, word)), order.set(keepsFirst(left, right)), ofReals),
      result.set(select(order, result, word)),
    ];
  };
}

function extremeItem(sign: number): Inline {
  return (unit, [list], fails) => {
    const item = unit.primitives.extremeItem(unit.boxed(list), i32.const(sign));
    return unit.metered(rarelyBranchIf(i64.eq(unit.result.tee(item), UNWIND), fails));
  };
}

function signOf(order: I32): I64 {
  return boxInt(i64.extendS(i32.sub(i32.gtS(order, 0), i32.ltS(order, 0))));
}

function codePoint(unit: Unit, [value]: readonly Operand[], fails: Label): Statement {
  const text = unit.boxed(value);
  return [
    rarelyBranchIf(i32.eqz(isOneCharacter(text)), fails),
    unit.result.set(i64.and(text, 0xff)),
  ];
}

function fromCodePoint(unit: Unit, [value]: readonly Operand[], fails: Label): Statement {
  const point = unit.result.tee(unit.boxed(value));
  return [
    rarelyBranchIf(i64.gtU(point, 0xff), fails),
    unit.result.set(i64.or(unit.result, shortString("\0"))),
  ];
}

function parseInt(unit: Unit, [text]: readonly Operand[], fails: Label): Statement {
  const value = unit.primitives.parseDigits(unit.boxed(text));
  return branchIf(i64.ltS(unit.result.tee(value), 0), fails);
}

function push(unit: Unit, [list, item]: readonly Operand[], fails: Label): Statement {
  return [pushInPlace(unit, list, item, fails), unit.result.set(nil())];
}

function pop(unit: Unit, [value]: readonly Operand[], fails: Label): Statement {
  const list = cellIn(unit, value), [, last] = unit.pointers;
  return [
    unlessTag(unit, value, Tag.List, fails),
    last.set(i32.sub(i32.load(list, ListField.Length), 1)),
    rarelyBranchIf(i32.geU(last, i32.load(list, ListField.Capacity)), fails),
    i32.store(list, last, ListField.Length),
    unit.result.set(i64.load(slotAt(i32.load(list, ListField.Items), last))),
  ];
}

function get(unit: Unit, [map, key, fallback]: readonly Operand[], fails: Label): Statement {
  return [findEntry(unit, map, key, fails), unit.result.set(entryOr(unit, unit.boxed(fallback)))];
}

function set(unit: Unit, [map, key, value]: readonly Operand[], fails: Label): Statement {
  return [putEntry(unit, map, key, value, fails), unit.result.set(nil())];
}

function containsKey(unit: Unit, [map, key]: readonly Operand[], fails: Label): Statement {
  return [findEntry(unit, map, key, fails), unit.result.set(boxBool(i32.ne(unit.pointers[1], 0)))];
}

function remove(unit: Unit, [map, key]: readonly Operand[], fails: Label): Statement {
  const removed = unit.result.tee(unit.primitives.removeEntry(cellIn(unit, map), unit.boxed(key)));
  return [unlessTag(unit, map, Tag.Map, fails), rarelyBranchIf(i64.eq(removed, UNWIND), fails)];
}

function listing(wanted: Listing): Inline {
  return (unit, [map], fails) => [
    unlessTag(unit, map, Tag.Map, fails),
    unit.resultOf(unit.primitives.listEntries(cellIn(unit, map), i32.const(wanted)), fails),
  ];
}

function spreadMap(unit: Unit, [target, source]: readonly Operand[], fails: Label): Statement {
  const copy = unit.primitives.copyRecord(cellIn(unit, target), cellIn(unit, source));
  return [
    unlessTag(unit, target, Tag.Map, fails),
    unlessTag(unit, source, Tag.Map, fails),
    unit.metered(branchIf(i32.eqz(copy), fails)),
    unit.result.set(unit.boxed(target)),
  ];
}

function substring(unit: Unit, [text, from, to]: readonly Operand[], fails: Label): Statement {
  const boxed = unit.boxed(text);
  return [
    branchIf(i32.ne(tagBits(boxed), Tag.String), fails),
    unlessInt(unit, from, fails),
    unlessInt(unit, to, fails),
    unit.resultOf(unit.primitives.slice(boxed, intIn(unit, from), intIn(unit, to)), fails),
  ];
}
