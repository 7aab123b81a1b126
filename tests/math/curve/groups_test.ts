import assert from "node:assert/strict";
import { concatBytes } from "@noble/hashes/utils.js";
import { numbersToBytes } from "../../../lib/math/field/bytes.ts";
import { OffCurveError, runOnThisThread } from "../../../lib/math/curve/plan_runner.ts";
import { decodePoint, encodePoint } from "../../../lib/math/curve/curve.ts";
import { generatorMultiples } from "../../../lib/math/curve/fixed_base.ts";
import { sumOfFew } from "../../../lib/math/curve/multi_scalar.ts";
import { add, mul, neg, ORDER } from "../../../lib/math/field/scalar.ts";
import { effectiveCount, Windows } from "../../../lib/math/curve/windows.ts";
import { withWorkspace } from "../../../lib/math/curve/workspace.ts";
import { EDGE_SCALARS, seededScalars } from "../../harness/scalars.ts";
import { GROUPS, sumOf } from "./curve_helpers.ts";

for (const { curve, Point, coordinates } of GROUPS) {
  const expected = (scalar) => coordinates(Point.BASE.multiplyUnsafe(scalar));
  const multiples = (scalars) =>
    runOnThisThread(generatorMultiples(curve, [numbersToBytes(scalars)]));
  const sum = (points, scalars) => sumOf(curve, points, numbersToBytes(scalars));

  /** The points are known multiples of the generator, so noble has only one product to take. */
  const checkSum = (logarithms, scalars) => {
    const total = logarithms.reduce((total, k, at) => add(total, mul(k, scalars[at])), 0n);
    const points = multiples(logarithms);
    assert.deepEqual(sum(points, scalars), expected(total));
    if (scalars.length > 20) return;
    assert.deepEqual(
      decodePoint(sumOfFew(curve, [points, numbersToBytes(scalars)])),
      expected(total),
    );
  };

  Deno.test(`${curve.name}: multiples of the generator agree with noble`, () => {
    const scalars = [...EDGE_SCALARS, ...seededScalars(5)];
    assert.deepEqual(multiples(scalars), concatBytes(...scalars.map(expected).map(encodePoint)));
  });

  Deno.test(`${curve.name}: sums of every size agree with noble`, () => {
    for (const count of [0, 1, 2, 3, 16, 17, 300, 4200]) {
      checkSum(seededScalars(count), seededScalars(count, 2n));
    }
    checkSum(seededScalars(EDGE_SCALARS.length), EDGE_SCALARS);
  });

  Deno.test(`${curve.name}: infinity, doubling and cancelling inside a bucket`, () => {
    const [k, s] = seededScalars(2);
    checkSum([0n, k, 0n], [s, s, 1n]);
    checkSum([k, k], [s, s]);
    checkSum([k, neg(k)], [s, s]);
    checkSum([k, k], [s, neg(s)]);
    checkSum([k, k], [0n, 0n]);
    checkSum([k, neg(k), k, k, add(k, k), 5n], Array(6).fill(ORDER - 1n));
    const few = (seed, choices) =>
      seededScalars(3000, seed).map((x) => choices[x % BigInt(choices.length)]);
    checkSum(few(1n, [0n, 1n, 2n, neg(1n), neg(2n)]), few(2n, [0n, 1n, 1n, s, neg(s)]));
  });

  Deno.test(`${curve.name}: a point off the curve is refused`, () => {
    const point = encodePoint(curve.generator.with(0, 7n));
    assert.throws(() => sum(point, [0n]), OffCurveError);
  });
}

Deno.test("signed digits add up to their scalar at every width", () => {
  const [{ curve, Point, coordinates }] = GROUPS, scalars = [...EDGE_SCALARS, ...seededScalars(3)];
  const points = scalars.map((k) => encodePoint(coordinates(Point.BASE.multiplyUnsafe(k))));
  const squares = scalars.reduce((total, k) => add(total, mul(k, k)), 0n);
  const expected = coordinates(Point.BASE.multiplyUnsafe(squares));
  const { cheapest } = Windows;
  try {
    for (let width = 2; width <= 16; width++) {
      Windows.cheapest = () => new Windows(width);
      assert.deepEqual(sumOf(curve, concatBytes(...points), numbersToBytes(scalars)), expected);
    }
  } finally {
    Windows.cheapest = cheapest;
  }
});

Deno.test("a sample of the scalars tells their work, whatever period they have", () => {
  for (const period of [1, 2, 3, 8, 32]) {
    const scalars = Array.from({ length: 8192 }, (_, at) => at % period ? 0n : ORDER - 1n);
    const ratio = effectiveCount(numbersToBytes(scalars)) / (scalars.length / period);
    assert.ok(0.5 <= ratio && ratio <= 2, `${ratio} for ${period}`);
  }
  assert.equal(effectiveCount(new Uint8Array()), 0);
});

Deno.test("a job leaves nothing in the workspace, even if it fails", () => {
  const before = withWorkspace((workspace) => workspace).bytes.slice();
  runOnThisThread(generatorMultiples(GROUPS[0].curve, [numbersToBytes(seededScalars(50))]));
  let used;
  const job = (workspace) => {
    used = workspace;
    workspace.store(numbersToBytes(seededScalars(5)));
    throw new Error("stopped");
  };
  assert.throws(() => withWorkspace(job), /stopped/);
  const after = used.bytes;
  assert.equal(after.findIndex((byte, at) => byte !== (before[at] ?? 0)), -1);
});
