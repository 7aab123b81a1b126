/** Points in a workspace, named by the references of the curve kernel. */

import { BucketSums } from "./bucket_sums.ts";
import { type CurveExports, INFINITY, OFF_CURVE } from "./codegen/curve_code.ts";
import { ELEMENT_BYTES } from "./codegen/montgomery.ts";
import type { Curve } from "./curve.ts";
import type { Workspace } from "./workspace.ts";

/** Told how much of a job is done, from 0 to 1. */
export type OnFraction = (fraction: number) => void;

export class OffCurveError extends Error {
  constructor(curve: Curve) {
    super(`a point of ${curve.name} is not on the curve`);
  }
}

export class Group {
  readonly #kernel: CurveExports;
  readonly #elementBytes: number;

  constructor(readonly workspace: Workspace, readonly curve: Curve) {
    this.#kernel = workspace.group(curve);
    this.#elementBytes = curve.degree * ELEMENT_BYTES;
  }

  decode(bytes: Uint8Array): Uint32Array {
    const { workspace, curve } = this;
    const points = new Uint32Array(bytes.length / curve.encodedBytes);
    const pointBytes = 2 * this.#elementBytes;
    const target = workspace.allocate(points.length * pointBytes);
    workspace.scoped(() => {
      const source = workspace.store(bytes);
      for (let at = 0; at < points.length; at++) {
        points[at] = this.#kernel.decode(
          target + at * pointBytes,
          source + at * curve.encodedBytes,
        );
      }
    });
    if (points.includes(OFF_CURVE)) throw new OffCurveError(curve);
    return points;
  }

  encode(points: ArrayLike<number>): Uint8Array {
    const { workspace, curve: { encodedBytes } } = this;
    return workspace.scoped(() => {
      const target = workspace.allocate(points.length * encodedBytes);
      for (let at = 0; at < points.length; at++) {
        this.#kernel.encode(target + at * encodedBytes, points[at]);
      }
      return workspace.bytes.slice(target, target + points.length * encodedBytes);
    });
  }

  /** The sum in each bucket of the points that `fill` adds. They must exist beforehand. */
  sumInBuckets(bucketCount: number, fill: (buckets: BucketSums) => void): Uint32Array {
    const buckets = new BucketSums(this.workspace, this.curve, bucketCount);
    fill(buckets);
    return buckets.finish();
  }

  /** The sum of `2^i * points[i]`, by Horner's rule. */
  sumByPowersOfTwo(points: ArrayLike<number>): number {
    const kernel = this.#kernel;
    const total = this.workspace.allocate(3 * this.#elementBytes);
    const term = this.workspace.allocate(3 * this.#elementBytes);
    kernel.toProjective(total, INFINITY);
    for (let at = points.length - 1; at >= 0; at--) {
      kernel.addProjective(total, total, total);
      if (points[at] === INFINITY) continue;
      kernel.toProjective(term, points[at]);
      kernel.addProjective(total, total, term);
    }
    return kernel.toAffine(term, total) >>> 0;
  }
}
