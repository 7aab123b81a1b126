/** Sums of multiples of many points, by Pippenger's bucket method. */

import { SCALAR_BITS } from "../field/bn254.ts";
import { NUMBER_BYTES, numbersToBytes, viewOf } from "../field/bytes.ts";
import { SLOTS_IN_FLIGHT } from "./codegen/bucket_code.ts";
import { REFERENCE_BYTES } from "./codegen/curve_code.ts";
import { times } from "../field/codegen/limbs.ts";
import { type JobQueue, runOnThisThread, withCurvePool } from "./plan_runner.ts";
import type { Curve } from "./curve.ts";
import { ADDITION_COST, entry, inRuns, type Job, Layout, PART_COST, type Step } from "./plan.ts";
import { effectiveCount, Windows } from "./windows.ts";

/** Encoded points, and a canonical scalar for each. */
export type Terms = readonly [points: Uint8Array, scalars: Uint8Array];

/** The cost of a bucket, in additions: reducing it takes two, but its first point took none. */
const COST_OF_BUCKET = 1.3;

/**
 * Submits the sum of each scalar times its point. Call the result after `pool.finish` to get it.
 */
export function multiScalar(
  pool: JobQueue,
  curve: Curve,
  terms: readonly Terms[],
): () => Uint8Array {
  const { job, bitsOfPart } = sumInParts(curve, terms);
  const parts = pool.submit(job);
  return () => {
    if (job.plan.parts.length === 1) return parts;
    const sum = joinParts(curve, parts, bitsOfPart);
    parts.fill(0);
    return sum;
  };
}

/** One point times a scalar. */
export function multipleOf(point: Uint8Array, scalar: bigint): Terms {
  return [point, numbersToBytes([scalar])];
}

/** The points as they are, each times 1. */
export function eachOnce({ encodedBytes }: Curve, points: Uint8Array): Terms {
  const ones = new Uint8Array(points.length / encodedBytes * NUMBER_BYTES);
  for (let at = 0; at < ones.length; at += NUMBER_BYTES) ones[at] = 1;
  return [points, ones];
}

/** Up to this many terms, the buckets take longer to plan than the sum takes without them. */
const MAX_TERMS_BY_BITS = 16;

/** The encoded sum of a few terms, on this thread. It erases their scalars. */
export function sumOfFew(curve: Curve, ...terms: Terms[]): Uint8Array {
  try {
    const count = countOf(terms);
    if (count <= MAX_TERMS_BY_BITS) {
      const step: SumStep = (
        total,
        points,
        scalars,
      ) => ["sumByBits", total, points, count, scalars];
      return sumInOneStep(curve, count, inputsOf(terms), step);
    }
    return withCurvePool(undefined, (pool) => {
      const sum = multiScalar(pool, curve, terms);
      pool.finish();
      return sum();
    });
  } finally {
    for (const [, scalars] of terms) scalars.fill(0);
  }
}

function countOf(terms: readonly Terms[]): number {
  return terms.reduce((sum, [, scalars]) => sum + scalars.length / NUMBER_BYTES, 0);
}

/** All the points, and then all the scalars. */
function inputsOf(terms: readonly Terms[]): Uint8Array[] {
  return [0, 1].flatMap((side) => terms.map((term) => term[side]));
}

/** Each part sums a run of windows as if they were the lowest. `joinParts` shifts the sums. */
function sumInParts(curve: Curve, terms: readonly Terms[]): { job: Job; bitsOfPart: number } {
  const count = countOf(terms);
  const effective = terms.reduce((sum, term) => sum + effectiveTerms(curve, term), 0);
  const windows = Windows.cheapest(effective, COST_OF_BUCKET);
  const costOfWindow = ADDITION_COST[curve.name] *
    (effective + COST_OF_BUCKET * windows.largestDigit);
  const windowsOfPart = Math.min(windows.count, Math.ceil(PART_COST / costOfWindow));

  const layout = new Layout(curve);
  const { points, inputAddress, decode } = layout.inputPoints(count);
  const scalars = layout.bytes(count * NUMBER_BYTES);
  const outputAddress = layout.bytes(curve.encodedBytes);
  const buckets = new Buckets(layout, windows, windowsOfPart);
  const parts = inRuns(windows.count, windowsOfPart, (first, length) => ({
    steps: [
      buckets.begin,
      ...times(length, (at): Step => {
        return [
          "addByDigit",
          buckets.byDigit[at],
          points,
          count,
          ...windows.digits(scalars, first + at),
        ];
      }),
      ...buckets.reduce(length, outputAddress),
    ],
    outputBytes: curve.encodedBytes,
  }));
  const job = {
    plan: {
      curve,
      memoryBytes: layout.end,
      inputAddress,
      outputAddress,
      preparation: [decode],
      parts,
    },
    inputs: inputsOf(terms),
    // Each point is also decoded, however short its scalar is.
    cost: windows.count * costOfWindow + ADDITION_COST[curve.name] * count,
  };
  return { job, bitsOfPart: windowsOfPart * windows.width };
}

/** The `effectiveCount` of the terms, without points at infinity, which are common in keys. */
function effectiveTerms({ encodedBytes }: Curve, [points, scalars]: Terms): number {
  const view = viewOf(points);
  return effectiveCount(scalars, (at) => view.getInt32(at * encodedBytes, true) !== 0);
}

/** The buckets of one part. */
class Buckets {
  /** For each window, a bucket for each digit. */
  readonly byDigit: number[];
  readonly begin: Step;
  readonly #byHalf: number[][];
  readonly #byBit: number;
  /** The width of the low half of a digit. The high half is no wider. */
  readonly #halfBits: number;

  constructor(layout: Layout, readonly windows: Windows, windowCount: number) {
    const first = layout.end;
    this.#halfBits = Math.ceil(windows.width / 2);
    this.byDigit = times(windowCount, () => layout.references(windows.largestDigit + 1));
    this.#byHalf = times(windowCount, () => times(2, () => layout.references(1 << this.#halfBits)));
    this.#byBit = layout.references(windowCount * windows.width);
    const count = (layout.end - first) / REFERENCE_BYTES;
    this.begin = ["begin", first, count, layout.points(count + 3 * SLOTS_IN_FLIGHT + 1)];
  }

  /**
   * Sums the buckets, each times its digit. The usual running sum is one long chain, which cannot
   * be batched. Here buckets are summed by each half of their digit, and those few sums by the bits
   * that are set in them.
   */
  reduce(windowCount: number, output: number): Step[] {
    const { width, largestDigit } = this.windows, halfBits = this.#halfBits, byBit = this.#byBit;
    const halfCount = 1 << halfBits, halves = this.#byHalf.slice(0, windowCount);
    const sumByHalf = halves.flatMap((pair, window) =>
      pair.map((sums, half): Step => {
        return [
          "addByIndex",
          sums,
          this.byDigit[window],
          largestDigit + 1,
          half * halfBits,
          halfCount - 1,
        ];
      })
    );
    const sumByBit = halves.flatMap((pair, window) =>
      times(width, (bit): Step => {
        const beforeSum = entry(byBit, window * width + bit - 1);
        return [
          "addByIndex",
          beforeSum,
          pair[bit < halfBits ? 0 : 1],
          halfCount,
          bit % halfBits,
          1,
        ];
      })
    );
    return [
      ["finish"],
      ...sumByHalf,
      ["finish"],
      ...sumByBit,
      ["finish"],
      ["sumByPowers", byBit, byBit, windowCount * width, 1],
      ["encode", byBit, 1, output],
    ];
  }
}

function joinParts(curve: Curve, sums: Uint8Array, bitsOfPart: number): Uint8Array {
  const count = sums.length / curve.encodedBytes;
  const step: SumStep = (total, points) => ["sumByPowers", total, points, count, bitsOfPart];
  return sumInOneStep(curve, count, [sums], step);
}

/** Takes the addresses of the sum's bucket, of the points, and of their scalars if they have any. */
type SumStep = (total: number, points: number, scalars: number) => Step;

function sumInOneStep(
  curve: Curve,
  count: number,
  inputs: Uint8Array[],
  step: SumStep,
): Uint8Array {
  const layout = new Layout(curve), { points, inputAddress, decode } = layout.inputPoints(count);
  const scalars = layout.bytes(count * NUMBER_BYTES);
  const total = layout.references(1), outputAddress = layout.bytes(curve.encodedBytes);
  const steps: Step[] = [
    ["begin", total, 1, layout.points(1)],
    step(total, points, scalars),
    ["encode", total, 1, outputAddress],
  ];
  const parts = [{ steps, outputBytes: curve.encodedBytes }], preparation = [decode];
  const plan = { curve, memoryBytes: layout.end, inputAddress, outputAddress, preparation, parts };
  return runOnThisThread({ plan, inputs, cost: count * SCALAR_BITS });
}
