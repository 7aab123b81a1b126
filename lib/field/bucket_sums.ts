/**
 * Adds points up in numbered buckets, with affine additions that share their inversions.
 *
 * A bucket holds at most one point. When a second arrives, both leave for the batch, and their sum
 * comes back later like any other point. So the additions of a batch never depend on each other,
 * however unevenly the points fall.
 */

import { type CurveExports, INFINITY, JOB_WORDS, NEGATED } from "./codegen/curve_code.ts";
import { ELEMENT_BYTES } from "./codegen/montgomery.ts";
import type { Curve } from "./curve.ts";
import type { Workspace } from "./workspace.ts";

/** Large enough to hide the inversion, and small enough to stay in the cache. */
const BATCH_SIZE = 1024;

export class BucketSums {
  readonly #workspace: Workspace;
  readonly #group: CurveExports;
  readonly #buckets: Uint32Array;

  readonly #jobs = new Uint32Array(BATCH_SIZE * JOB_WORDS);
  /** For each job, twice its bucket, plus 1 if its sum is to be negated. */
  readonly #destinations = new Uint32Array(BATCH_SIZE);
  #jobCount = 0;
  readonly #jobsAddress: number;
  readonly #scratch: number;

  /** Partial sums stand from `#firstSlot` on. Points below it are the caller's. */
  readonly #firstSlot: number;
  readonly #freeSlots: Uint32Array;
  #freeCount: number;

  /** Every point to be added must already be in the workspace. */
  constructor(workspace: Workspace, curve: Curve, bucketCount: number) {
    const pointBytes = 2 * curve.degree * ELEMENT_BYTES;
    this.#workspace = workspace;
    this.#group = workspace.group(curve);
    this.#buckets = new Uint32Array(bucketCount);
    this.#jobsAddress = workspace.allocate(this.#jobs.byteLength);
    this.#scratch = workspace.allocate((BATCH_SIZE + 1) * pointBytes);
    const slotCount = this.#freeCount = bucketCount + JOB_WORDS * BATCH_SIZE;
    this.#firstSlot = workspace.allocate(slotCount * pointBytes);
    this.#freeSlots = new Uint32Array(slotCount);
    for (let at = 0; at < slotCount; at++) {
      this.#freeSlots[at] = this.#firstSlot + (slotCount - 1 - at) * pointBytes;
    }
  }

  /** `point` is a reference. */
  add(bucket: number, point: number): void {
    this.#place(bucket, point);
    while (this.#jobCount === BATCH_SIZE) this.#runBatch();
  }

  /** A reference to each bucket's sum. */
  finish(): Uint32Array {
    while (this.#jobCount > 0) this.#runBatch();
    return this.#buckets;
  }

  #place(bucket: number, point: number): void {
    if (point === INFINITY) return;
    const waiting = this.#buckets[bucket];
    if (waiting === INFINITY) {
      this.#buckets[bucket] = point;
      return;
    }
    this.#buckets[bucket] = INFINITY;
    // The kernel negates only its second point, so -P + Q is taken as -(P - Q).
    const sign = waiting & NEGATED, job = this.#jobCount++;
    this.#jobs[JOB_WORDS * job] = this.#freeSlots[--this.#freeCount];
    this.#jobs[JOB_WORDS * job + 1] = waiting ^ sign;
    this.#jobs[JOB_WORDS * job + 2] = point ^ sign;
    this.#destinations[job] = bucket << 1 | sign;
  }

  #runBatch(): void {
    const count = this.#jobCount, jobs = this.#jobs;
    const done = new Uint32Array(this.#workspace.memory.buffer, this.#jobsAddress, jobs.length);
    done.set(jobs);
    this.#group.addBatch(this.#jobsAddress, count, this.#scratch);
    // Each finished job makes at most one new job, which so overwrites only what has been read.
    this.#jobCount = 0;
    for (let job = 0; job < count; job++) {
      const first = JOB_WORDS * job, destination = this.#destinations[job];
      this.#release(jobs[first + 1]);
      this.#release(jobs[first + 2]);
      if (done[first] === INFINITY) this.#release(jobs[first]);
      else this.#place(destination >>> 1, done[first] + (destination & NEGATED));
    }
  }

  #release(point: number): void {
    if (point >= this.#firstSlot) this.#freeSlots[this.#freeCount++] = point & ~NEGATED;
  }
}
