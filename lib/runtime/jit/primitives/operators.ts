/** Operators on operands whose types vary, as in `vm/arithmetic.ts` and `vm/comparison.ts`. */

import { Op } from "../../../language/bytecode/opcodes.ts";
import type { DeclareLocal, F64, I32, I64, Local, Statement } from "../../../support/wasm/code.ts";
import { rarely, returns, select, when } from "../../../support/wasm/control.ts";
import { f64, i32, i64 } from "../../../support/wasm/numbers.ts";
import { FREE_BYTES } from "../../memory/meter.ts";
import { StringField } from "../../memory/strings.ts";
import { Tag } from "../../memory/value.ts";
import {
  boxInt,
  equalsOnlyItself,
  isInlineFloat,
  isInt,
  packFloat,
  tagBits,
  unboxInlineFloat,
  unboxInt,
} from "../codec.ts";
import { intOperation } from "../int_operations.ts";
import { UNSURE, UNWIND } from "../protocol.ts";
import { answer, isA, lesser, type Library, NO_ANSWER, repeat, unless, words } from "./library.ts";
import { countOf, itemOf } from "./lists.ts";
import { compareBytes, LEFT_TEXT, readText, RIGHT_TEXT } from "./strings.ts";

/** Puts an Int or a Float in `into`, or else runs `otherwise`. */
function readReal(value: I64, into: Local<"f64">, otherwise: Statement): Statement {
  const unusual = when(isA(value, Tag.BoxedFloat), into.set(f64.load(i32.wrap(value))), otherwise);
  return when(
    isInlineFloat(value),
    into.set(unboxInlineFloat(value)),
    when(isInt(value), into.set(f64.convert(unboxInt(value))), unusual),
  );
}

export function defineOperators(library: Library): void {
  const { helpers } = library, fails = returns(i64.const(UNWIND));

  library.define(
    "packFloat",
    ({ parameters: [float], local }) => returns(packFloat(float, local("i64"), helpers.boxFloat)),
  );

  const operators = [
    ["addReals", Op.Add, f64.add],
    ["subtractReals", Op.Sub, f64.sub],
    ["multiplyReals", Op.Mul, f64.mul],
    ["divideReals", Op.Div, f64.div],
  ] as const;
  for (const [name, op, onFloats] of operators) {
    library.define(name, ({ parameters: [a, b], local }) => {
      const word = local("i64"), x = local("f64"), y = local("f64");
      const failIf = (test: I32): Statement => rarely(test, fails);
      return [
        when(isInt(i64.or(a, b)), [
          a.set(unboxInt(a)),
          b.set(unboxInt(b)),
          intOperation(op, word, a, b, undefined, failIf),
          returns(boxInt(word)),
        ]),
        readReal(a, x, fails),
        readReal(b, y, fails),
        returns(packFloat(onFloats(x, y), word, helpers.boxFloat)),
      ];
    });
  }
  defineEqual(library);
  defineOrder(library);
}

function defineEqual(library: Library): void {
  library.define("equal", ({ parameters: [a, b], local }) => {
    const order = local("i32"),
      length = (text: I64): I32 => i32.load(i32.wrap(text), StringField.Length);
    const index = local("i32"), left = i32.wrap(a), right = i32.wrap(b);
    const [x, y] = [left, right].map((list) => itemOf(list, index));
    const ofFlatLists = [
      when(i32.eq(left, right), answer(1)),
      when(i32.ne(countOf(left), countOf(right)), answer(0)),
      unless(library.call.spend(countOf(left)), NO_ANSWER),
      repeat(index, countOf(left), [
        when(isA(x, Tag.List), NO_ANSWER),
        when(i32.ne(order.tee(library.call.equal(x, y)), 1), returns(order)),
      ]),
      answer(1),
    ];
    const byOrder = [
      order.set(library.call.order(a, b)),
      returns(select(i32.eq(order, UNSURE), order, i32.eqz(order))),
    ];
    return [
      when(i32.and(isA(a, Tag.String), isA(b, Tag.String)), [
        when(i64.eq(a, b), answer(1)),
        when(i32.ne(length(a), length(b)), answer(0)),
        byOrder,
      ]),
      when(
        i32.or(isInt(i64.or(a, b)), i32.or(equalsOnlyItself(a), equalsOnlyItself(b))),
        returns(i64.eq(a, b)),
      ),
      when(i32.or(i32.geU(tagBits(a), Tag.Foreign), i32.geU(tagBits(b), Tag.Foreign)), byOrder),
      when(i32.ne(tagBits(a), tagBits(b)), answer(0)),
      when(isA(a, Tag.List), ofFlatLists),
      NO_ANSWER,
    ];
  });
}

const isText = (value: I64): I32 => i32.eq(tagBits(value), Tag.String);

/** Sorting is mostly this, so it makes no call. */
function orderTexts(local: DeclareLocal, a: I64, b: I64): Statement {
  const [left, leftLength, right, rightLength, shared] = words(local, 5);
  return [
    readText(a, LEFT_TEXT, left, leftLength, NO_ANSWER),
    readText(b, RIGHT_TEXT, right, rightLength, NO_ANSWER),
    when(i32.gtU(shared.tee(lesser(leftLength, rightLength)), FREE_BYTES), NO_ANSWER),
    compareBytes(local, left, right, shared, i32.sub(leftLength, rightLength)),
  ];
}

function defineOrder(library: Library): void {
  library.define("order", ({ parameters: [a, b], local }) => {
    const x = local("f64"), y = local("f64");
    const sign = <T>(less: (a: T, b: T) => I32, a: T, b: T): Statement =>
      returns(i32.sub(less(b, a), less(a, b)));
    return [
      when(i32.and(isText(a), isText(b)), orderTexts(local, a, b)),
      when(isInt(i64.or(a, b)), sign<I64>(i64.ltS, unboxInt(a), unboxInt(b))),
      readReal(a, x, NO_ANSWER),
      readReal(b, y, NO_ANSWER),
      unless(i32.and(f64.eq(x, x), f64.eq(y, y)), NO_ANSWER),
      sign<F64>(f64.lt, x, y),
    ];
  });
}
