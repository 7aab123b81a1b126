/** The loops over many points, which are the steps that plans are made of. */

import type { DeclareLocal, I32, Local, Statement } from "../../../support/wasm/code.ts";
import { returns, select, when } from "../../../support/wasm/control.ts";
import { signature } from "../../../support/wasm/module.ts";
import { i32, i64, memory } from "../../../support/wasm/numbers.ts";
import { NUMBER_BYTES } from "../../field/bytes.ts";
import { defineBuckets } from "./bucket_code.ts";
import { defineCombine } from "./combination_code.ts";
import { type CurveRoutines, INFINITY, OFF_CURVE, REFERENCE_BYTES } from "./curve_code.ts";
import { advance, countDown, type KernelBuilder } from "../../field/codegen/kernel_builder.ts";

/** Where the digits of a window are: `width` bits, `shift` bits into a word of each scalar. */
export type Digits = [firstWord: number, shift: number, width: number];

/** The arguments of each step. `buckets`, `points` and `table` are arrays of references. */
export interface GroupSteps {
  /** Gives 1 if a point is off the curve. `bytes` may be the end of `room`. */
  decode: [points: number, count: number, room: number, bytes: number];
  encode: [points: number, count: number, bytes: number];
  /** Empties the buckets. Sums go to `slots`, below which all other points must stand. */
  begin: [buckets: number, count: number, slots: number];
  /** Completes every addition that is still queued. */
  finish: [];
  /** Adds each point to a bucket of its own. With a `stride` of 0, they are all the same point. */
  addEach: [buckets: number, points: number, count: number, stride: number];
  /** Adds point `i` to bucket `i >> shift & mask`, unless that is 0. */
  addByIndex: [buckets: number, points: number, count: number, shift: number, mask: number];
  /** Adds each point to the bucket of its scalar's digit. */
  addByDigit: [buckets: number, points: number, count: number, ...Digits];
  /** Adds the entry for each scalar's digit to that scalar's bucket. */
  addFromTable: [buckets: number, table: number, count: number, ...Digits];
  /** Sets a bucket to the sum of `2^(i * bits) * points[i]`, which takes one slot. */
  sumByPowers: [bucket: number, points: number, count: number, bits: number];
  /** Sets a bucket to the sum of each scalar times its point, which takes one slot. */
  sumByBits: [bucket: number, points: number, count: number, scalars: number];
  /** Adds each of the `terms` to its sum. `combination_code.ts` describes the operands. */
  combine: [
    sums: number,
    sumCount: number,
    terms: number,
    termCount: number,
    tables: number,
    digitCount: number,
  ];
}

const entry = (array: I32, index: I32): I32 => i32.add(array, i32.mul(index, REFERENCE_BYTES));

/** Exports each of `GroupSteps`, its name after `prefix`. */
export function defineGroup(kernel: KernelBuilder, curve: CurveRoutines, prefix: string): void {
  const buckets = defineBuckets(kernel, curve), { begin, add, finish, keepSlot } = buckets;
  const step = (name: keyof GroupSteps, arity: number, write: StepCode): void =>
    void kernel.routine(arity, write, prefix + name);

  kernel.module.define(
    signature(["i32", "i32", "i32", "i32"], "i32"),
    ({ parameters: [point, count, room, bytes] }) => [
      countDown(count, [
        i32.store(point, curve.decode(room, bytes)),
        when(i32.eq(i32.load(point), OFF_CURVE), returns(i32.const(1))),
        advance(point, REFERENCE_BYTES),
        advance(room, curve.pointBytes),
        advance(bytes, curve.encodedBytes),
      ]),
      returns(i32.const(0)),
    ],
    `${prefix}decode`,
  );

  step("encode", 3, ([point, count, bytes]) =>
    countDown(count, [
      curve.encode(bytes, i32.load(point)),
      advance(point, REFERENCE_BYTES),
      advance(bytes, curve.encodedBytes),
    ]));

  step("begin", 3, ([buckets, count, slots]) => [
    memory.fill(buckets, INFINITY, i32.mul(count, REFERENCE_BYTES)),
    begin(slots),
  ]);

  step("finish", 0, () => finish());

  step("addEach", 4, ([bucket, point, count, stride]) =>
    countDown(count, [
      add(bucket, i32.load(point)),
      advance(bucket, REFERENCE_BYTES),
      advance(point, stride),
    ]));

  step("addByIndex", 5, ([buckets, points, index, shift, mask]) => {
    const key = i32.and(i32.shrU(index, shift), mask);
    return countDown(index, when(key, add(entry(buckets, key), i32.load(entry(points, index)))));
  });

  step(
    "addByDigit",
    6,
    ([buckets, point, ...digits], local) =>
      forEachDigit(
        digits,
        local,
        point,
        (size, sign) =>
          when(i32.load(point), add(entry(buckets, size), i32.or(i32.load(point), sign))),
      ),
  );

  step(
    "addFromTable",
    6,
    ([bucket, table, ...digits], local) =>
      forEachDigit(
        digits,
        local,
        bucket,
        (size, sign) => add(bucket, i32.xor(i32.load(entry(table, size)), sign)),
      ),
  );

  defineCombine(kernel, curve, buckets, `${prefix}combine`);

  // Both of these follow Horner's rule, in projective coordinates.
  const total = kernel.reserve(curve.projectiveBytes), term = kernel.reserve(curve.projectiveBytes);
  const doubleTotal = curve.addProjective(total, total, total);
  const addToTotal = (point: I32): Statement =>
    when(point, [curve.toProjective(term, point), curve.addProjective(total, total, term)]);
  const sumInto = (bucket: I32, steps: Statement): Statement => [
    curve.toProjective(total, INFINITY),
    steps,
    keepSlot((slot) => i32.store(bucket, curve.toAffine(slot, i32.const(total)))),
  ];

  step("sumByPowers", 4, ([bucket, points, index, bits], local) => {
    const left = local("i32"), point = i32.load(entry(points, index));
    const addPoint = [countDown(left, doubleTotal), addToTotal(point), left.set(bits)];
    return sumInto(bucket, countDown(index, addPoint));
  });

  step("sumByBits", 4, ([bucket, points, count, scalars], local) => {
    const bit = local("i32"), index = local("i32"), point = i32.load(entry(points, index));
    const scalar = i32.add(scalars, i32.mul(index, NUMBER_BYTES));
    const byte = i32.load8U(i32.add(scalar, i32.shrU(bit, 3)));
    const isSet = i32.and(i32.shrU(byte, i32.and(bit, 7)), 1);
    const addBit = [
      doubleTotal,
      index.set(count),
      countDown(index, when(isSet, addToTotal(point))),
    ];
    return sumInto(bucket, [bit.set(i32.const(8 * NUMBER_BYTES)), countDown(bit, addBit)]);
  });
}

type StepCode = Parameters<KernelBuilder["routine"]>[1];

/**
 * Visits the digits that are not 0, while `cursor` moves along an array of references. They are in
 * Booth's recoding: a window's top bit counts as negative, and is added to the next window.
 */
function forEachDigit(
  [count, word, shift, width]: readonly Local<"i32">[],
  local: DeclareLocal,
  cursor: Local<"i32">,
  visit: (size: I32, isNegative: I32) => Statement,
): Statement {
  const bits = local("i32"), size = local("i32"), isNegative = i32.shrU(bits, width);
  const fromBitBelow = i32.wrap(i64.shrU(i64.shl(i64.load32U(word), 1), i64.extendU(shift)));
  return countDown(count, [
    bits.set(i32.and(fromBitBelow, i32.sub(i32.shl(2, width), 1))),
    size.set(i32.shrU(i32.add(bits, 1), 1)),
    size.set(select(isNegative, i32.sub(i32.shl(1, width), size), size)),
    when(size, visit(size, isNegative)),
    advance(word, NUMBER_BYTES),
    advance(cursor, REFERENCE_BYTES),
  ]);
}
