import assert from "node:assert/strict";
import { concatBytes } from "@noble/hashes/utils.js";
import { decodePoint } from "../../../lib/math/curve/curve.ts";
import { numbersToBytes } from "../../../lib/math/field/bytes.ts";
import {
  OffCurveError,
  runOnThisThread,
  withCurvePool,
} from "../../../lib/math/curve/plan_runner.ts";
import { PartStatus } from "../../../lib/support/threads/worker.ts";
import { generatorMultiples } from "../../../lib/math/curve/fixed_base.ts";
import { multiScalar } from "../../../lib/math/curve/multi_scalar.ts";
import { add, mul } from "../../../lib/math/field/scalar.ts";
import { hostThreads } from "../../../lib/runtime/host/threads.ts";
import { seededScalars } from "../../harness/scalars.ts";
import { GROUPS, sumOf } from "./curve_helpers.ts";

const [{ curve, Point, coordinates }] = GROUPS;
const values = seededScalars(4000), scalars = numbersToBytes(values);
const points = runOnThisThread(generatorMultiples(curve, [scalars]));
const squares = values.reduce((total, k) => add(total, mul(k, k)), 0n);
const expected = coordinates(Point.BASE.multiplyUnsafe(squares));

/** One real worker, which gets the first part: the caller is held until that has been reported. */
function eagerWorker(prelude = "") {
  const threads = {
    count: 2,
    jobs: [],
    running: 0,
    spawn(code) {
      const worker = hostThreads().spawn(prelude + code);
      threads.running++;
      return {
        postMessage(message) {
          worker.postMessage(message);
          Atomics.wait(message.job.statuses, 0, PartStatus.Pending, 60_000);
          threads.jobs.push({ ...message.job, first: message.job.statuses[0] });
        },
        terminate() {
          worker.terminate();
          threads.running--;
        },
      };
    },
  };
  return threads;
}

function assertLeftNothing({ jobs: [{ inputs, outputs }], running }) {
  assert.equal(running, 0);
  for (const bytes of [...inputs, ...outputs]) assert.ok(bytes.every((byte) => byte === 0));
}

Deno.test("a worker's parts add up to the same sum, and what it was sent is erased", () => {
  const threads = eagerWorker();
  assert.deepEqual(sumOf(curve, points, scalars, threads), expected);
  assert.equal(threads.jobs[0].first, PartStatus.Done);
  assertLeftNothing(threads);
});

Deno.test("a worker gives the same multiples of the generator", () => {
  const threads = eagerWorker();
  const twice = withCurvePool(threads, (pool) => {
    const output = pool.submit(generatorMultiples(curve, [scalars, scalars]));
    pool.finish();
    return output;
  });
  assert.deepEqual([twice.slice(0, points.length), twice.slice(points.length)], [points, points]);
  assert.equal(threads.jobs[0].first, PartStatus.Done);
});

Deno.test("a worker's memory serves a larger job and then a smaller one", () => {
  const threads = eagerWorker(), counts = [values.length, 2 * values.length, 100];
  const sums = withCurvePool(threads, (pool) => {
    const terms = [concatBytes(points, points), concatBytes(scalars, scalars)];
    const results = counts.map((count) =>
      multiScalar(pool, curve, [[
        terms[0].subarray(0, 64 * count),
        terms[1].subarray(0, 32 * count),
      ]])
    );
    pool.finish();
    return results.map((result) => decodePoint(result()));
  });
  const squaresOf = (count) =>
    [...values, ...values].slice(0, count).reduce((total, k) => add(total, mul(k, k)), 0n);
  assert.deepEqual(
    sums,
    counts.map((count) => coordinates(Point.BASE.multiplyUnsafe(squaresOf(count)))),
  );
  assert.deepEqual(threads.jobs.map(({ first }) => first), counts.map(() => PartStatus.Done));
});

Deno.test("a worker has erased its memory by the time that a failed job ends", () => {
  // The worker reports through `Atomics.store`, which here notes whether the memory holds anything.
  const threads = eagerWorker(`
    const { store } = Atomics;
    let memory;
    WebAssembly.Memory = class extends WebAssembly.Memory {
      constructor(size) { super(size); memory = this; }
    };
    Atomics.store = (statuses, part, status) =>
      store(statuses, part, new Uint8Array(memory.buffer).some((byte) => byte) ? status : -1);
  `);
  const work = (pool) => {
    multiScalar(pool, curve, [[points, scalars]]);
    throw new Error("stopped");
  };
  assert.throws(() => withCurvePool(threads, work), /stopped/);
  const [{ statuses, first }] = threads.jobs;
  assert.equal(first, PartStatus.Done);
  assert.equal(statuses.findLast((status) => status !== PartStatus.Pending), -1);
  assertLeftNothing(threads);
});

Deno.test("the part of a worker that gets no memory is done again", () => {
  const threads = eagerWorker("WebAssembly.Memory = undefined;");
  assert.deepEqual(sumOf(curve, points, scalars, threads), expected);
  assert.equal(threads.jobs[0].first, PartStatus.Failed);
});

Deno.test("a point off the curve is refused, whichever thread meets it", () => {
  const threads = eagerWorker(), damaged = points.with(100, points[100] ^ 1);
  assert.throws(() => sumOf(curve, damaged, scalars, threads), OffCurveError);
  assert.equal(threads.jobs[0].first, PartStatus.Failed);
  assertLeftNothing(threads);
});

Deno.test("workers that cannot start, never start or die with a part change nothing", () => {
  const die = ({ job }) => Atomics.add(job.nextPart, 0, 1);
  const spawns = [
    () => assert.fail("no threads here"),
    () => hostThreads().spawn(""),
    () => ({ postMessage: die, terminate() {} }),
  ];
  for (const spawn of spawns) {
    assert.deepEqual(sumOf(curve, points, scalars, { count: 2, spawn }), expected);
  }
});

Deno.test("a small job spawns no worker", () => {
  const threads = eagerWorker();
  sumOf(curve, points.slice(0, 64 * 300), scalars.slice(0, 32 * 300), threads);
  assert.deepEqual(threads.jobs, []);
});
