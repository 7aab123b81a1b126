/** Each gadget beside its meaning in plain arithmetic. A model gives `false` where it must fail. */

import { AND, constant, OR, type Signal, XOR } from "../../../lib/proving/gadgets/mod.ts";
import * as curve from "../../../lib/math/curve/babyjub.ts";
import { plainPoseidon } from "../../../lib/math/poseidon/plain.ts";
import { poseidon } from "../../../lib/math/poseidon/poseidon.ts";
import { invert, pow, reduce } from "../../../lib/math/field/scalar.ts";
import type { TestBuilder } from "./harness.ts";

export interface Operation {
  readonly arity: number;
  readonly build: (builder: TestBuilder, ...operands: Signal[]) => unknown;
  readonly model: (...operands: bigint[]) => (bigint | boolean)[] | false;
  /** Whether some of its constraints follow from the others, so that a cheat would not miss them. */
  readonly overlaps?: true;
}

function operation(model: Operation["model"], build: Operation["build"]): Operation {
  return { arity: model.length, build, model };
}

/** The gadget's results, of which there may be none, one or several. */
export function apply(op: Operation, builder: TestBuilder, operands: Signal[]): Signal[] {
  return [op.build(builder, ...operands) ?? []].flat() as Signal[];
}

export function expected(op: Operation, operands: bigint[]): bigint[] | undefined {
  const results = op.model(...operands);
  return results ? results.map((result) => reduce(BigInt(result))) : undefined;
}

const fit = (bits: number, ...values: bigint[]) => values.every((x) => x < 1n << BigInt(bits));
const bitsOf = (x: bigint, count: number) =>
  Array.from({ length: count }, (_, i) => x >> BigInt(i) & 1n);

function comparison(
  method: "less" | "lessOrEqual" | "greater" | "greaterOrEqual",
  compare: (x: bigint, y: bigint) => boolean,
  bits = 252,
): Operation {
  return operation((x, y) => fit(bits, x, y) && [compare(x, y)], (b, x, y) => {
    if (bits < 252) [x, y].forEach((side) => b.rangeCheck(side, bits));
    return b[method](x, y);
  });
}

function division(bits: number): Operation {
  return operation(
    (x, y) => fit(bits, x, y) && y !== 0n && [x / y, x % y],
    (b, x, y) => [b.intDiv(x, y, bits), b.intMod(x, y, bits)],
  );
}

/** A function of the bits of two numbers of two bits each. */
function bitwise(table: number, model: (x: bigint, y: bigint) => bigint): Operation {
  return operation((x, y) => fit(2, x, y) && [model(x, y)], (b, ...operands) => {
    const [x, y] = operands.map((side) => (b.rangeCheck(side, 2), b.wordOf(side)!.low(2)));
    return b.signalOfWord(b.bitwise(table, x, y));
  });
}

/** Gadgets of a few constraints each. */
export const SMALL: Record<string, Operation> = {
  add: operation((x, y) => [x + y], (b, x, y) => b.add(x, y)),
  sub: operation((x, y) => [x - y], (b, x, y) => b.sub(x, y)),
  neg: operation((x) => [-x], (b, x) => b.neg(x)),
  mul: operation((x, y) => [x * y], (b, x, y) => b.mul(x, y)),
  div: operation((x, y) => y !== 0n && [x * invert(y)], (b, x, y) => b.div(x, y)),
  power: operation((x) => [x ** 5n, 1n], (b, x) => [b.pow(x, 5n), b.pow(x, 0n)]),
  negativePower: operation((x) => x !== 0n && [pow(x, -3n)], (b, x) => b.pow(x, -3n)),
  asBool: operation((x) => fit(1, x) && [x], (b, x) => b.asBool(x)),
  not: operation((x) => fit(1, x) && [!x], (b, x) => b.not(x)),
  and: operation((x, y) => fit(1, x, y) && [x & y], (b, x, y) => b.and(x, y)),
  or: operation((x, y) => fit(1, x, y) && [x | y], (b, x, y) => b.or(x, y)),
  select: operation((c, x, y) => fit(1, c) && [c ? x : y], (b, c, x, y) => b.select(c, x, y)),
  swap: operation((c, x, y) => fit(1, c) && (c ? [y, x] : [x, y]), (b, c, x, y) => b.swap(c, x, y)),
  equal: operation((x, y) => [x === y], (b, x, y) => b.equal(x, y)),
  notEqual: operation((x, y) => [x !== y], (b, x, y) => b.notEqual(x, y)),
  assert: operation((x) => x === 1n && [], (b, x) => b.assert(x)),
  assertEqual: operation((x, y) => x === y && [], (b, x, y) => b.assertEqual(x, y)),
  rangeCheck: operation((x) => fit(3, x) && [], (b, x) => b.rangeCheck(x, 3)),
  decompose: operation((x) => fit(2, x) && bitsOf(x, 2), (b, x) => b.decompose(x, 2)),
  less: comparison("less", (x, y) => x < y, 2),
  lessOrEqual: comparison("lessOrEqual", (x, y) => x <= y, 2),
  greater: comparison("greater", (x, y) => x > y, 3),
  greaterOrEqual: comparison("greaterOrEqual", (x, y) => x >= y, 3),
  division: division(3),
  bitAnd: bitwise(AND, (x, y) => x & y),
  bitOr: bitwise(OR, (x, y) => x | y),
  bitXor: bitwise(XOR, (x, y) => x ^ y),
  pick: operation(
    (i, x, y) => i < 3n && [[x, y, x][Number(i)]],
    (b, i, x, y) => b.pick([x, y, x], i),
  ),
  selectors: operation(
    (i) => i < 3n && [i === 0n, i === 1n, i === 2n],
    (b, i) => b.selectors(i, 3),
  ),
};

/** Gadgets of hundreds of constraints, at the widest that they allow. */
export const LARGE: Record<string, Operation> = {
  widestRange: operation((x) => fit(253, x) && [x >> 252n], (b, x) => b.decompose(x, 253)[252]),
  widestLess: comparison("less", (x, y) => x < y),
  widestLessOrEqual: comparison("lessOrEqual", (x, y) => x <= y),
  widestDivision: division(126),
  poseidon: operation((x, y) => [poseidon(x, y)], (b, x, y) => b.poseidon(x, y)),
  poseidonOfOne: operation((x) => [plainPoseidon(x)], (b, x) => b.poseidon(x)),
  poseidonOfThree: operation(
    (x, y, z) => [plainPoseidon(x, y, z)],
    (b, x, y, z) => b.poseidon(x, y, z),
  ),
  canonicalBits: operation((x) => [x & 1n, x >> 253n], (b, x) => {
    const bits = b.decompose(x, 254);
    return [bits[0], bits[253]];
  }),
  fieldLess: operation((x, y) => [x < y], (b, x, y) => b.fieldLess(x, y)),
  addPoints: operation(
    (x, y) => curve.isOnCurve({ x, y }) && Object.values(curve.addPoints({ x, y }, { x, y })),
    (b, x, y) => b.addPoints([x, y], [x, y]),
  ),
  multiplyPoint: operation(
    (x, y, k) =>
      curve.isOnCurve({ x, y }) && fit(10, k) && Object.values(curve.multiplyPoint({ x, y }, k)),
    (b, x, y, k) => (b.rangeCheck(k, 10), b.multiplyPoint([x, y], k)),
  ),
  multiplyBase: operation(
    (k) => fit(10, k) && Object.values(curve.multiplyPoint(curve.BASE, k)),
    (
      b,
      k,
    ) => (b.rangeCheck(k, 10),
      b.multiplyPoint([constant(curve.BASE.x), constant(curve.BASE.y)], k)),
  ),
  merkleRoot: operation(
    (side, x, y) => fit(1, side) && [side ? poseidon(y, x) : poseidon(x, y)],
    (b, side, x, y) => b.merkleRoot(x, [y], [side]),
  ),
};
